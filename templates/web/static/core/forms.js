// Forms: their values, their faults, and what they keep. controls.html says what the data- attributes mean.
import { find, findAll } from "./dom.js";
import { recall, remember } from "./memory.js";
import { tellIn } from "./outcome.js";
import { t } from "./words.js";

/** @type {Record<string, (text: string) => unknown>} */
const CONVERSIONS = {
  lines: (text) => text.split("\n").filter((line) => line.trim()),
  words: (text) => text.split(/[\s,;]+(?=[^\W\d])/),
  true: () => true,
};

/** @type {(form: ParentNode, selector: string) => Control[]} */
const controls = (form, selector) => findAll(selector, form);

/** @type {(control: Control, type: string) => control is HTMLInputElement} */
const isOfType = (control, type) => control.type === type;

/**
 * Return the control of this name that is in use. It is our own fault if there is none.
 * @param {ParentNode} form
 * @param {string} name
 * @returns {HTMLInputElement}
 */
export function control(form, name) {
  return find(`[name="${name}"]:enabled`, form);
}

/** @type {(form: ParentNode, name?: string) => File | undefined} */
export const chosenFile = (form, name = "file") => control(form, name).files?.[0];

/** Have a form act as if it had been typed in. @param {HTMLElement} form */
export function changed(form) {
  form.dispatchEvent(new Event("input"));
}

/** Return what a control says, or "" if it says nothing. @param {Control} each */
function textOf(each) {
  if (isOfType(each, "checkbox")) return each.checked ? "true" : "";
  if (isOfType(each, "radio")) return each.checked ? each.value : "";
  return each.value.trim();
}

/**
 * Return the form's filled controls, nested by the dots in their names.
 * @param {HTMLElement} form
 */
export function valuesOf(form) {
  /** @type {Json} */
  const values = {};
  for (const each of controls(form, "[name]:enabled:not([type=file])")) {
    const text = textOf(each);
    if (!text) continue;
    const steps = each.name.split(".");
    let owner = values;
    for (const step of steps.slice(0, -1)) {
      owner[step] ??= {};
      owner = owner[step];
    }
    const convert = CONVERSIONS[each.type === "checkbox" ? "true" : (each.dataset.as ?? "")];
    owner[steps[steps.length - 1]] = convert ? convert(text) : text;
  }
  return values;
}

/** Return the values without those that are for the page alone. @param {Json} values */
export function sendable(values) {
  return Object.fromEntries(Object.entries(values).filter(([name]) => !name.startsWith("_")));
}

/**
 * Give controls values, by their names.
 * @param {HTMLElement} form
 * @param {Json} values
 */
export function setValues(form, values) {
  for (const each of controls(form, "[name]:not([type=file])")) {
    if (each.name in values) setValue(each, values[each.name]);
  }
  changed(form);
}

/** @type {(each: Control, value: unknown) => void} */
function setValue(each, value) {
  if (isOfType(each, "checkbox")) each.checked = Boolean(value);
  else if (isOfType(each, "radio")) each.checked = each.value === value;
  else each.value = String(value ?? "");
}

/**
 * Mark the controls that faults point to. Return the faults, each named by its control's label.
 * @param {HTMLElement} form
 * @param {Fault[]} errors
 */
export function markFaults(form, errors = []) {
  for (const each of findAll("[aria-invalid]", form)) each.removeAttribute("aria-invalid");
  return errors.map((fault) => {
    const pointer = (fault.pointer ?? "").replace(/^\/marks\/0/, "/mark").replace(/^\/rows\/0/, "/row");
    const name = `${pointer.slice(1).replaceAll("/", ".")}.`;
    const owner = controls(form, "[name]:enabled").find((each) => name.startsWith(`${each.name.replace(/^_/, "")}.`));
    owner?.setAttribute("aria-invalid", "true");
    owner?.closest("details")?.setAttribute("open", "");
    const label = owner
      ?.closest(owner.type === "radio" ? "[role=radiogroup]" : "label")
      ?.querySelector("span")
      ?.firstChild?.textContent?.trim();
    return { ...fault, where: label ?? (owner ? "" : fault.where) };
  });
}

/**
 * Empty all that was typed for one body or site. Return whether there was anything.
 * @param {HTMLElement} form
 * @param {string} spared a selector of further controls to leave as they are
 */
export function forget(form, spared = "select[data-subject]") {
  const before = JSON.stringify(valuesOf(form));
  for (const each of controls(form, `[name]:not([data-keep], [type=hidden], [name=_mode], ${spared})`)) {
    if (each instanceof HTMLSelectElement) each.selectedIndex = usualIndex(each);
    else if (isOfType(each, "checkbox") || isOfType(each, "radio")) each.checked = each.defaultChecked;
    else each.value = each.defaultValue;
  }
  return JSON.stringify(valuesOf(form)) !== before;
}

/** @param {HTMLSelectElement} select */
function usualIndex(select) {
  const index = [...select.options].findIndex((option) => option.defaultSelected);
  return Math.max(0, index);
}

/**
 * Bring a fresh form to life.
 * @param {HTMLElement} form
 */
export function enliven(form) {
  form.addEventListener("submit", (event) => event.preventDefault()); // Enter in a box never prints or spends
  form.addEventListener("input", ({ target }) => target === form || clearMessages(form), true);
  forgetWhenSubjectChanges(form);
  keepStationsChoices(form);
  form.addEventListener("input", () => showWhatApplies(form), true);
  showWhatApplies(form);
}

/** @param {HTMLElement} form */
function clearMessages(form) {
  if (form.querySelector(".messages")) tellIn(form);
}

/** @param {HTMLElement} form */
function forgetWhenSubjectChanges(form) {
  for (const subject of controls(form, "[data-subject]")) {
    const isTyped = subject.type === "text";
    let namedAnother = !isTyped; // an ID that is typed for the first time belongs with the rest
    subject.addEventListener("focus", () => {
      namedAnother ||= subject.value !== "";
    });
    subject.addEventListener("input", () => {
      if (namedAnother && forget(form, `[name="${subject.name}"], select[data-subject]`) && isTyped) {
        tellIn(form, { notices: [t.forgotten] });
      }
      namedAnother = !isTyped;
      showWhatApplies(form);
    });
  }
}

/** @type {WeakMap<Control, string>} */
const usualValues = new WeakMap();

/** @param {HTMLElement} form */
function keepStationsChoices(form) {
  for (const each of controls(form, "[data-keep]")) {
    const usual = each.type === "radio" ? "" : each.value;
    usualValues.set(each, usual);
    const kept = keptValue(each);
    const isOffered = !(each instanceof HTMLSelectElement) || [...each.options].some(({ value }) => value === kept);
    if (kept !== undefined && isOffered) setValue(each, kept);
    each.addEventListener("input", () => keep(each));
  }
}

/** Return what is remembered for a control of the station's. @param {Control} each */
export function keptValue(each) {
  return recall(each.dataset.keep ?? "", usualValues.get(each));
}

/** Remember what a control of the station's has now. @param {Control} each */
export function keep(each) {
  remember(each.dataset.keep ?? "", each.value, usualValues.get(each));
}

/** @param {HTMLElement} form */
function showWhatApplies(form) {
  for (const medium of controls(form, "[name=_medium]")) {
    const [printer] = controls(form, "[name=printer]");
    medium.value = printer.querySelector(":checked")?.getAttribute("data-medium") ?? "file";
  }
  for (const group of /** @type {HTMLFieldSetElement[]} */ (findAll("[data-when]", form))) {
    const [name, ...wanted] = (group.dataset.when ?? "").split(" ");
    const [source] = controls(form, `[name="${name}"]:enabled:not([type=radio]:not(:checked))`);
    const isUnasked = !source && controls(form, `[name="${name}"]:not([type=radio])`).length > 0;
    group.disabled = isUnasked || !wanted.includes(source?.value || "-");
  }
  for (const upload of findAll(".upload", form)) {
    find("output", upload).textContent = upload.querySelector("input")?.files?.[0]?.name ?? "";
  }
}

/**
 * Show or hide a group of controls that only sometimes applies. What is hidden is never sent.
 * @param {HTMLElement} form
 * @param {string} name the fieldset's class
 * @param {boolean} applies
 */
export function offer(form, name, applies) {
  /** @type {HTMLFieldSetElement} */ (find(`fieldset.${name}`, form)).disabled = !applies;
}
