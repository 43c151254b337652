// Making and finding elements. Text only ever enters the page as text, never as markup.

/**
 * Return the element that a selector finds. It is our own fault if there is none.
 * @template {Element} [E=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} within
 * @returns {E}
 */
export function find(selector, within = document) {
  const element = within.querySelector(selector);
  if (!element) throw new Error(`The page has no ${selector}`);
  return /** @type {E} */ (element);
}

/**
 * @template {Element} [E=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} within
 * @returns {E[]}
 */
export function findAll(selector, within = document) {
  return /** @type {E[]} */ ([...within.querySelectorAll(selector)]);
}

/**
 * Return a new element. An attribute that is a function listens for the event of that name.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | ((event: any) => unknown)>} attributes
 * @param {Child[]} children
 */
export function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, String(value));
  }
  put(element, ...children);
  return element;
}

/**
 * Replace what an element holds.
 * @param {Element} element
 * @param {Child[]} children
 */
export function put(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/**
 * Return a fresh copy of a <template>'s element. Nothing that was typed into an earlier copy is in it.
 * @param {string} id
 */
export function copyOf(id) {
  return document.importNode(/** @type {HTMLTemplateElement} */ (find(`#${id}`)).content, true);
}

/** @type {(kind: string, ...children: Child[]) => HTMLElement} */
export const box = (kind, ...children) => make("div", { class: kind }, ...children);

/** @type {(kind: string, ...children: Child[]) => HTMLElement} */
export const paragraph = (kind, ...children) => make("p", { class: kind, dir: "auto" }, ...children);

/** @type {(text: string) => HTMLElement} */
export const bold = (text) => make("b", {}, text);

/** @type {(state: string, text: string) => HTMLElement} */
export const badge = (state, text) => make("span", { class: `state ${state}` }, text);

/** @type {(lines: string[]) => HTMLElement} */
export const bullets = (lines) => make("ul", { class: "bullets" }, ...lines.map((line) => make("li", {}, line)));

/**
 * Return a table that folds into lines on a phone.
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
export function table(headings, rows) {
  const head = make("tr", {}, ...headings.map((text) => make("th", { scope: "col" }, text)));
  const body = rows.map((cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, cell))));
  return make("table", { class: "folding" }, make("thead", {}, head), make("tbody", {}, ...body));
}

/**
 * Return a list of named facts, without those that are empty.
 * @param {[string, ...Child[]][]} named
 */
export function facts(named) {
  const known = named.filter(([, ...values]) => values.some(Boolean));
  const pairs = known.flatMap(([name, ...values]) => [make("dt", {}, name), make("dd", {}, ...values)]);
  return make("dl", { class: "facts" }, ...pairs);
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/**
 * Show a list, and draw again only the items that changed, so that no button is swept from under a finger.
 * @template Item
 * @param {Element} list
 * @param {Item[]} items
 * @param {(item: Item) => Element} draw
 */
export function showList(list, items, draw) {
  const old = new Map([...list.children].map((child) => [drawnFrom.get(child), child]));
  const wanted = items.map((item) => {
    const key = JSON.stringify(item);
    const child = old.get(key) ?? draw(item);
    drawnFrom.set(child, key);
    return child;
  });
  for (const child of [...list.children]) {
    if (!wanted.includes(child)) child.remove();
  }
  for (const [index, child] of wanted.entries()) {
    if (list.children[index] !== child) list.insertBefore(child, list.children[index] ?? null);
  }
}
