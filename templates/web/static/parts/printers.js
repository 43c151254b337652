// Printers: how each is, and adding, changing and testing them.
import { ask, get, path, post } from "../core/api.js";
import { button, whenPressed } from "../core/buttons.js";
import { makeSure, openDialog } from "../core/dialogs.js";
import { badge, bold, box, find, findAll, make, paragraph, showList } from "../core/dom.js";
import { control, offer, sendable, setValues } from "../core/forms.js";
import { dotted, fill, station, t } from "../core/words.js";
import { chooseDarkness } from "./darkness.js";
import { queuedInWords } from "./destination.js";
import { printers } from "./live.js";
import { checkPrinter } from "./printer-check.js";

/** Keep a view's list of printers true. @param {View} view */
export function showPrinters({ root, signal }) {
  const list = find(".printers", root);
  printers.watch((all) => {
    if (all.length) showList(list, all, drawPrinter);
    else showList(list, [t.printers.none], (text) => make("li", { class: "empty" }, text));
  }, signal);
  for (const add of findAll(".add-printer", root)) whenPressed(add, () => edit("").finally(printers.refresh));
}

/** @param {Printer} printer */
function drawPrinter({ name, state, driver, media, has_darkness, reason, message }) {
  /** @type {(text: string, act: (name: string) => Promise<Outcome | undefined>, kind?: string) => HTMLElement} */
  const action = (text, act, kind = "quiet") => button(text, () => act(name).finally(printers.refresh), kind);
  return make(
    "li",
    { class: "card stack" },
    box("line", bold(name), badge(state, t.states[state])),
    paragraph("hint", dotted(t.drivers[driver ?? ""] ?? driver, media)),
    reason && paragraph(state === "blocked" ? "error" : "notice", message),
    box(
      "actions",
      action(t.printers.test, test, ""),
      driver !== "folder" && action(t.printers.check, checkPrinter),
      station.admin && has_darkness && action(t.printers.darkness, chooseDarkness),
      station.admin && reason === "certificate" && action(t.printers.trust, trust),
      station.admin && action(t.printers.change, edit),
      station.admin && action(t.printers.remove, remove),
    ),
  );
}

/** @param {string} name of the printer to change, or "" to add one */
async function edit(name) {
  const settings = name ? await get(path`/v1/printers/${name}`) : {};
  const installed = (await get("/v1/installed-printers")).names;
  return openDialog("printer", {
    subject: name,
    prepare(form) {
      offerInstalled(form, installed);
      setValues(form, { ...settings, _name: name || freeName() });
      control(form, "_name").readOnly = Boolean(name);
    },
    async act(values) {
      const changes = { ...sendable(values), cut: yesOrNo(values.cut), ribbon: yesOrNo(values.ribbon) };
      const address = path`/v1/printers/${values._name ?? "-"}?replace=${Boolean(name)}`;
      const { told, notices } = await ask("PUT", address, changes);
      const learnt = Object.keys(told).length
        ? ` ${fill(t.printers.told, { settings: Object.values(told).join(", ") })}`
        : "";
      return { success: fill(t.printers.saved, { name: values._name }) + learnt, notices };
    },
  });
}

/** Return a choice that may be left open. @param {string | undefined} chosen */
const yesOrNo = (chosen) => (chosen ? chosen === "true" : undefined);

/** Return a name that no printer has, so that an address is all that must be typed. */
function freeName() {
  const taken = (printers.value ?? []).map(({ name }) => name);
  let number = 1;
  while (taken.includes(`${t.printers.title} ${number}`)) number += 1;
  return `${t.printers.title} ${number}`;
}

/** @type {(form: HTMLElement, names: string[]) => void} */
function offerInstalled(form, names) {
  if (!names.length) return;
  offer(form, "installed", true);
  const select = control(form, "_installed");
  select.append(...names.map((name) => make("option", {}, name)));
  select.addEventListener("change", () => {
    const driver = control(form, "driver").value || (select.value && "system");
    setValues(form, { address: select.value && `system://${select.value}`, driver });
  });
}

/** @param {string} name */
async function test(name) {
  const job = await post(path`/v1/printers/${name}/test`);
  return { success: [`${t.printers.testing} `, ...queuedInWords(job.id)], notices: job.notices };
}

/** @param {string} name */
function remove(name) {
  return makeSure(fill(t.printers.sure_remove, { name }), [], t.printers.remove, () =>
    ask("DELETE", path`/v1/printers/${name}`),
  );
}

/** @param {string} name */
function trust(name) {
  return makeSure(name, [paragraph("", t.printers.trust_hint)], t.printers.trust, () =>
    post(path`/v1/printers/${name}/trust`),
  );
}
