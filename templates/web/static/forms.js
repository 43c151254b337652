// Forms and dialogs: their values, their faults, and buttons that act once.
import { $, all, put, refusal, say, t } from "./common.js";

const CONVERT = {
  lines: (text) => text.split("\n").filter((line) => line.trim()),
  words: (text) => text.split(/[\s,;]+(?=[^\W\d])/),
  true: () => true,
};

export const control = (form, name) => $(`[name="${name}"]:enabled`, form);
export const changed = (form) => form.dispatchEvent(new Event("input"));

// The form's filled controls, nested by the dots in their names.
export function values(form) {
  const found = {};
  for (const each of all("[name]:enabled:not([type=file])", form)) {
    const text = each.type === "checkbox" ? each.checked : each.value.trim();
    if (!text) continue;
    const path = each.name.split(".");
    const last = path.pop();
    path.reduce((inner, step) => (inner[step] ??= {}), found)[last] = CONVERT[each.dataset.as]?.(text) ?? text;
  }
  return found;
}

// Names that begin with _ are for the page alone.
export const sendable = (found) => Object.fromEntries(Object.entries(found).filter(([name]) => name[0] !== "_"));

export function withFile(file, fields = {}) {
  if (!file) throw refusal(t.choose_file, "/file");
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) for (const each of [value].flat()) body.append(name, each);
  body.append("file", file);
  return body;
}

// Marks the controls that a problem points to, and names each fault by its control's label.
export function located(form, problem = { errors: [] }) {
  for (const each of all("[aria-invalid]", form)) each.removeAttribute("aria-invalid");
  if (!problem.errors) throw problem;
  const controls = all("[name]:enabled", form);
  const errors = problem.errors.map((error) => {
    const name = (error.pointer ?? "").replace(/^\/marks\/0/, "/mark").slice(1).replaceAll("/", ".");
    const found = controls.find((each) => `${name}.`.startsWith(`${each.name}.`));
    found?.setAttribute("aria-invalid", "true");
    found?.closest("details")?.setAttribute("open", "");
    const label = found?.closest("label")?.querySelector("span").firstChild.textContent.trim();
    return { ...error, where: label ?? error.where };
  });
  return { errors };
}

// <fieldset data-when="control a b"> is there only while that control is a or b. A hyphen stands for nothing chosen.
export function reveal(form) {
  const update = () => {
    const medium = control(form, "_medium");
    if (medium) medium.value = control(form, "printer").selectedOptions[0]?.dataset.medium ?? "file";
    for (const group of all("[data-when]", form)) {
      const [name, ...shown] = group.dataset.when.split(" ");
      group.disabled = !shown.includes(control(form, name)?.value || "-");
    }
  };
  form.addEventListener("input", update, true);
  form.addEventListener("submit", (event) => event.preventDefault()); // Enter in a box never prints or spends
  update();
}

const freshKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

// Runs `act`, and shows how it went. Its Idempotency-Key lasts until it has succeeded, so that a retry after a lost
// answer asks for the same thing; and the button rests meanwhile, so that a double click is one click.
export function acts(button, act, place = button.closest("form")) {
  let key = freshKey();
  if (button.renewKey) place.removeEventListener("input", button.renewKey);
  place.addEventListener("input", (button.renewKey = () => (key = freshKey())));
  button.onclick = async ({ detail: clicks }) => {
    if (button.hasAttribute("aria-disabled") || clicks > 1) return;
    button.setAttribute("aria-disabled", "true");
    try {
      const outcome = await act({ "Idempotency-Key": key });
      key = freshKey();
      located(place);
      say(place, outcome);
    } catch (problem) {
      say(place, located(place, problem));
    } finally {
      button.removeAttribute("aria-disabled");
    }
  };
}

// Gives what `act` gave, or undefined if the person went back. A fault keeps the dialog open.
export function ask(id, { subject = "", body = [], prepare, act = () => ({}) } = {}) {
  const dialog = $(`#${id}`);
  const form = $("form", dialog);
  for (const each of all("input:not([type=hidden], [name^=layout]), textarea", form)) each.value = each.defaultValue;
  for (const each of all("input[name=same_incident]", form)) each.checked = false;
  $(".subject", form).textContent = subject;
  if ($(".body", form)) put($(".body", form), ...body);
  form.oninput = null;
  located(form);
  say(form);
  prepare?.(form);
  changed(form);
  dialog.showModal();
  ($("input[data-as]:enabled", form) ?? $(".close", form)).focus();
  return new Promise((resolve) => {
    let running = Promise.resolve();
    $(".close", form).onclick = () => dialog.close();
    // What was asked for may still happen after the dialog has been closed, and must then be told.
    dialog.onclose = () => dialog.open || running.then(resolve, () => resolve());
    if (!$(".confirm", form)) return;
    acts($(".confirm", form), async (headers) => {
      await (running = Promise.resolve(act(values(form), headers, form)));
      dialog.close();
    });
  });
}

export function sure(subject, body, yes, act) {
  $("#sure .confirm").textContent = yes;
  return ask("sure", { subject, body, act });
}
