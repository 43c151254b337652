// A box to tick, for lists that only the script knows. It is the macro `tick` of controls.html.
import { make } from "../core/dom.js";

/** @type {(name: string, title: string) => HTMLElement} */
export function tickBox(name, title) {
  return make("label", { class: "tick wide" }, make("input", { type: "checkbox", name }), make("span", {}, title));
}
