// A team's kit, as one download.
import { save, send } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { find } from "../core/dom.js";
import { enliven, valuesOf } from "../core/forms.js";
import { tellIn } from "../core/outcome.js";
import { fill, t } from "../core/words.js";
import { offerSheets } from "../parts/sheets.js";

/** @param {View} view */
export function showKit({ root }) {
  const form = find("form", root);
  enliven(form);
  offerSheets(form);
  whenPressed(find(".primary", form), async () => {
    tellIn(form, { notices: [t.kit.wait] });
    const { name, notices } = await save(await send("POST", "/v1/kit", valuesOf(form)));
    tellIn(form, { success: fill(t.downloaded, { name }), notices });
  });
}
