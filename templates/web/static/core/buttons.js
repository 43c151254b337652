// Buttons that act once, and say how it went.
import { asRefusal } from "./api.js";
import { findAll, make } from "./dom.js";
import { markFaults } from "./forms.js";
import { tell, tellIn } from "./outcome.js";

/** @typedef {(key: string) => Promise<Outcome | void> | Outcome | void} Action */

const freshKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/**
 * Run an action when a button is pressed. The button rests meanwhile, so that a double click is one click.
 *
 * The action is given an idempotency key. That lasts until it has succeeded or the form has changed, so that a second
 * try after a lost answer asks for the same thing.
 * @param {HTMLElement} button
 * @param {Action} action
 */
export function whenPressed(button, action) {
  let key = freshKey();
  button.closest("form")?.addEventListener("input", (event) => {
    if (event.isTrusted) key = freshKey();
  });
  button.addEventListener("click", async ({ detail: clicks }) => {
    if (button.ariaDisabled || clicks > 1) return;
    const form = button.closest("form:has(.messages)");
    button.ariaDisabled = "true";
    try {
      const outcome = await action(key);
      key = freshKey();
      if (outcome) tell(outcome);
    } catch (error) {
      const { errors } = asRefusal(error);
      const isStillShown = form instanceof HTMLElement && form.isConnected;
      if (isStillShown) tellIn(form, { errors: markFaults(form, errors) });
      else tell({ errors });
    } finally {
      button.ariaDisabled = null;
    }
  });
}

/**
 * @param {string} text
 * @param {Action} action
 * @param {string} kind its class
 */
export function button(text, action, kind = "") {
  const element = make("button", { type: "button", class: kind }, text);
  whenPressed(element, action);
  return element;
}

/**
 * Give each <button data-does="NAME"> the action of that name, which is told the button's value.
 * @param {HTMLElement} root
 * @param {Record<string, (value: string) => ReturnType<Action>>} actions
 */
export function giveActions(root, actions) {
  for (const each of /** @type {HTMLButtonElement[]} */ (findAll("[data-does]", root))) {
    whenPressed(each, () => actions[each.dataset.does ?? ""](each.value));
  }
}
