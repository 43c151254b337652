// Dialogs. Each is a fresh copy, and is thrown away when it closes.
import { whenPressed } from "./buttons.js";
import { copyOf, find, findAll, put } from "./dom.js";
import { changed, enliven, valuesOf } from "./forms.js";

/**
 * @template Result
 * @typedef {object} Question
 * @property {string} [subject] what it is about, for its heading
 * @property {Child[]} [body]
 * @property {string} [confirm] the words on its main button, in place of its own
 * @property {(form: HTMLElement, signal: AbortSignal) => unknown} [prepare]
 * @property {(values: Json, given: {form: HTMLElement, key: string, button: string}) => Result | Promise<Result>} [act]
 */

/**
 * Show a dialog. Return what `act` gave, or undefined if the person went back. A refusal keeps the dialog open.
 * @template Result
 * @param {string} name
 * @param {Question<Result>} question
 * @returns {Promise<Result | undefined>}
 */
export function openDialog(name, { subject = "", body = [], confirm, prepare, act } = {}) {
  /** @type {HTMLDialogElement} */
  const dialog = find("dialog", copyOf(`dialog-${name}`));
  const form = find("form", dialog);
  const life = new AbortController();
  find(".subject", form).textContent = subject;
  if (body.length) put(find(".body", form), ...body);
  if (confirm) find(".confirm:last-child", form).textContent = confirm;
  document.body.append(dialog);
  enliven(form);
  prepare?.(form, life.signal);
  changed(form);
  dialog.showModal();
  const [first = find(".close", form)] = findAll("input[data-as]:enabled:not(details *)", form);
  first.focus({ preventScroll: true });

  /** @type {Promise<any>} */
  let acting = Promise.resolve();
  find(".close", form).onclick = () => dialog.close();
  for (const button of /** @type {HTMLButtonElement[]} */ (findAll(".confirm", form))) {
    whenPressed(button, async (key) => {
      acting = (async () => (act ? act(valuesOf(form), { form, key, button: button.value }) : true))();
      await acting;
      dialog.close();
    });
  }
  return new Promise((resolve) => {
    dialog.onclose = () => {
      life.abort();
      dialog.remove();
      // What was asked for may still happen after the dialog has closed, and must then be told.
      acting.then(resolve, () => resolve(undefined));
    };
  });
}

/**
 * Ask whether the person is sure, and if so act.
 * @template Result
 * @param {string} subject
 * @param {Child[]} body
 * @param {string} confirm
 * @param {Question<Result>["act"]} [act]
 */
export function makeSure(subject, body, confirm, act) {
  return openDialog("sure", { subject, body, confirm, act });
}
