// A printer's full check, in which the station asks and the person answers.
import { ask, asRefusal, get, path, post, save, send } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { openDialog } from "../core/dialogs.js";
import { bold, find, findAll, paragraph, put } from "../core/dom.js";
import { control } from "../core/forms.js";
import { tellIn } from "../core/outcome.js";
import { repeat, throttle } from "../core/pace.js";

/** @type {Record<string, string>} */
const LOOK_OF_FINDING = { passed: "success", failed: "error" };

/** @param {string} name */
export async function checkPrinter(name) {
  const address = path`/v1/printers/${name}/check`;
  await post(address);
  await openDialog("check", { subject: name, prepare: (form, signal) => converse(form, address, signal) });
  const { message } = await ask("DELETE", address);
  return { notices: message ? [message] : [] };
}

/** @type {(form: HTMLElement, address: string, signal: AbortSignal) => void} */
function converse(form, address, signal) {
  const box = control(form, "text");
  let shown = "";

  const refresh = throttle(async () => {
    try {
      const now = await get(address);
      if (JSON.stringify(now) !== shown) draw(form, now);
      shown = JSON.stringify(now);
    } catch (error) {
      tellIn(form, asRefusal(error));
    }
  }, 100);

  /** @param {string} text */
  async function answer(text) {
    find(".reply", form).hidden = true;
    find(".yes-or-no", form).hidden = true;
    box.value = "";
    await post(`${address}/answer`, { text });
    shown = "";
    refresh();
  }

  whenPressed(find(".reply button", form), () => answer(box.value));
  form.addEventListener("submit", () => answer(box.value));
  for (const each of /** @type {HTMLButtonElement[]} */ (findAll(".yes-or-no button", form))) {
    whenPressed(each, () => answer(each.value));
  }
  whenPressed(find(".record", form), async () => void (await save(await send("GET", `${address}/record`))));
  repeat(refresh, 400, signal);
}

/** @type {(form: HTMLElement, now: Json) => void} */
function draw(form, { findings, said, question, message, yes_or_no: isYesOrNo, verdict }) {
  put(
    find(".body", form),
    ...findings.map((/** @type {Json} */ { text, outcome }) => paragraph(LOOK_OF_FINDING[outcome] ?? "notice", text)),
    ...said.map((/** @type {string} */ text) => paragraph("", text)),
    (question ?? message) && paragraph("", bold(question ?? message)),
  );
  find(".reply", form).hidden = !question || isYesOrNo;
  find(".yes-or-no", form).hidden = !isYesOrNo;
  find(".record", form).hidden = !verdict;
  if (question) find(isYesOrNo ? ".yes-or-no button" : ".reply input", form).focus();
}
