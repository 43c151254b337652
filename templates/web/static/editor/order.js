// A list whose items a person can move and take out.
import { box, make, put } from "../core/dom.js";
import { fill, t } from "../core/words.js";

/**
 * Draw a list, with buttons that change the array itself and then tell the form.
 * @template Item
 * @param {HTMLElement} list
 * @param {Item[]} items
 * @param {(item: Item) => {name: string, parts: Child[], mustStay?: boolean}} describe
 */
export function showInOrder(list, items, describe) {
  /**
   * @param {{sign: string, label: string, isPossible: boolean}} look
   * @param {() => unknown} change
   */
  function changer({ sign, label, isPossible }, change) {
    const button = make("button", { type: "button", "aria-label": label, title: label }, sign);
    button.disabled = !isPossible;
    button.onclick = () => {
      change();
      showInOrder(list, items, describe);
      [...list.querySelectorAll("button")].find((each) => each.ariaLabel === label)?.focus();
      list.dispatchEvent(new Event("input", { bubbles: true }));
    };
    return button;
  }

  const lines = items.map((item, index) => {
    const { name, parts, mustStay } = describe(item);
    const moveBy = (/** @type {number} */ step) => () => items.splice(index + step, 0, ...items.splice(index, 1));
    const buttons = box(
      "order",
      changer({ sign: "↑", label: fill(t.editor.up, { name }), isPossible: index > 0 }, moveBy(-1)),
      changer({ sign: "↓", label: fill(t.editor.down, { name }), isPossible: index < items.length - 1 }, moveBy(1)),
      changer({ sign: "×", label: fill(t.editor.remove, { name }), isPossible: !mustStay }, () =>
        items.splice(index, 1),
      ),
    );
    return make("li", {}, ...parts, buttons);
  });
  put(list, ...lines);
}
