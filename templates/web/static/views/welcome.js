// The first visit: who is here and for what, and then the printer.
import { post } from "../core/api.js";
import { giveActions, whenPressed } from "../core/buttons.js";
import { find } from "../core/dom.js";
import { enliven, valuesOf } from "../core/forms.js";
import { reloadAt } from "../core/router.js";
import { showPrinters } from "../parts/printers.js";
import { practise, restore } from "../parts/recovery.js";
import { saveSettings } from "./setup.js";

/** @param {View} view */
export function showWelcome(view) {
  const form = find(".first-step", view.root);
  enliven(form);
  showPrinters(view);
  giveActions(view.root, { start: () => reloadAt("", {}), practise, restore });
  whenPressed(find(".primary", form), async () => {
    const block = valuesOf(form)._block;
    const saved = await saveSettings(form);
    const taken = block ? await post("/v1/register/block", { block }) : { notices: [] };
    form.hidden = true;
    find(".second-step", view.root).hidden = false;
    find(".second-step h1", view.root).focus();
    return { notices: [...saved.notices, ...taken.notices] };
  });
}
