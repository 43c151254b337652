// Settings, the block and files.
import { ask, asRefusal, post, withFile } from "../core/api.js";
import { giveActions, whenPressed } from "../core/buttons.js";
import { makeSure, openDialog } from "../core/dialogs.js";
import { bold, find, findAll, paragraph, put } from "../core/dom.js";
import { chosenFile, control, enliven, sendable, valuesOf } from "../core/forms.js";
import { tell } from "../core/outcome.js";
import { reloadAt } from "../core/router.js";
import { fill, t } from "../core/words.js";
import { register } from "../parts/live.js";
import { practise } from "../parts/recovery.js";

/** @param {View} view */
export function showSetup({ root, signal }) {
  const form = find("form.settings", root);
  enliven(form);
  whenPressed(find(".primary", form), async () => reloadSaved(await saveSettings(form)));
  giveActions(root, {
    block: takeBlock,
    moved: () => makeSure(t.setup.moved, [paragraph("", t.setup.moved_hint)], t.yes, () => changeRegister("moved", {})),
    practise,
    removeLogo: async () => reloadSaved(await ask("DELETE", "/v1/settings/logo")),
  });
  takeUploads(find("form.files", root));
  register.watch((now) => showBlocks(root, now), signal);
}

/** Save a form's settings. An empty box removes its setting. @param {HTMLElement} form */
export function saveSettings(form) {
  const emptied = /** @type {Control[]} */ (findAll("[name]:enabled", form)).map(({ name }) => [name, null]);
  return ask("PATCH", "/v1/settings", sendable({ ...Object.fromEntries(emptied), ...valuesOf(form) }));
}

/** @param {Json} answer */
function reloadSaved({ notices }) {
  reloadAt("setup", { success: t.saved, notices });
}

/** @type {(root: HTMLElement, now: Json) => void} */
function showBlocks(root, now) {
  find("[data-does=moved]", root).hidden = now.hold !== "moved";
  const others = now.other_blocks.map((/** @type {Json} */ other) =>
    paragraph("hint", `${other.block}: ${other.station}`),
  );
  put(find(".blocks", root), bold(now.block ? fill(t.setup.own_block, now) : t.setup.no_block), ...others);
}

/** A station that was on hold goes on under a new identity. @type {(route: string, body: Json) => Promise<void>} */
async function changeRegister(route, body) {
  reloadSaved(await post(`/v1/register/${route}`, body));
}

function takeBlock() {
  return openDialog("block", { act: (values) => changeRegister("block", values) });
}

/** @param {HTMLElement} form */
function takeUploads(form) {
  enliven(form);
  for (const [name, method, address] of [
    ["logo", "PUT", "/v1/settings/logo"],
    ["stocks", "POST", "/v1/stocks"],
  ]) {
    control(form, name).addEventListener("change", async () => {
      try {
        reloadSaved(await ask(method, address, withFile(chosenFile(form, name))));
      } catch (error) {
        tell(asRefusal(error));
      }
    });
  }
}
