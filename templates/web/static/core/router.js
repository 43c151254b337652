// Which view is shown. It is copied afresh each time, so nothing that was typed outlives a visit.
import { copyOf, find, findAll, make, put } from "./dom.js";
import { tell } from "./outcome.js";
import { station, t } from "./words.js";

const TAB_OF_CARD = { body: "bodies", site: "sites", source: "sources" };

/** @type {Record<string, (view: View) => unknown>} */
let modules = {};
let visit = new AbortController();

/** @type {(view: string, argument?: string) => string} */
export const addressOf = (view, argument = "") => `#${view}${argument && `/${encodeURIComponent(argument)}`}`;

/** @type {(view: string, argument: string, text?: string) => HTMLElement} */
export const linkTo = (view, argument, text = argument) => make("a", { href: addressOf(view, argument) }, text);

/**
 * Show a view afresh, even if it is the one that is shown.
 * @param {string} view
 * @param {string} argument such as the body or the site
 * @param {Outcome} [outcome] of what led there
 */
export function go(view, argument = "", outcome = undefined) {
  const address = addressOf(view, argument);
  if (address !== location.hash) history.pushState(null, "", address);
  show(outcome);
}

/**
 * Load the whole page again, as the server must write it anew, and then show an outcome.
 * @param {string} view
 * @param {Outcome} outcome with text alone
 * @param {string} argument
 */
export function reloadAt(view, outcome, argument = "") {
  sessionStorage.setItem("outcome", JSON.stringify(outcome));
  history.replaceState(null, "", `/${addressOf(view, argument)}`);
  location.reload();
}

/** @param {typeof modules} views the function that brings each view to life */
export function startRouting(views) {
  modules = views;
  addEventListener("hashchange", () => show());
  // A link to the view that is shown changes no address, and must still give a fresh one.
  addEventListener("click", ({ target }) => {
    const link = target instanceof Element && target.closest("a[href^='#']");
    if (link && link.getAttribute("href") === location.hash) show();
  });
  show(JSON.parse(sessionStorage.getItem("outcome") ?? "{}"));
  sessionStorage.removeItem("outcome");
}

/** @param {Outcome} [outcome] */
function show(outcome) {
  const [asked, argument = ""] = location.hash.slice(1).split("/");
  const usual = station.is_new ? "welcome" : Object.values(station.tabs)[0][0];
  const view = station.views.includes(asked) ? asked : usual;
  visit.abort();
  visit = new AbortController();
  for (const dialog of /** @type {HTMLDialogElement[]} */ (findAll("dialog"))) dialog.close();
  const root = make("div", {}, copyOf(`view-${view}`));
  put(find("#view"), root);
  document.body.dataset.view = view;
  showTabs(view);
  scrollTo(0, 0);
  tell(outcome);
  modules[view]({ root, argument: decodeURIComponent(argument), signal: visit.signal });
}

/** @param {string} view */
function showTabs(view) {
  const listed = TAB_OF_CARD[/** @type {keyof TAB_OF_CARD} */ (view)] ?? view;
  const tab = Object.keys(station.tabs).find((name) => station.tabs[name].includes(listed));
  for (const link of findAll("#tabs a")) link.ariaCurrent = link.dataset.tab === tab ? "page" : null;
  const siblings = tab && listed === view ? station.tabs[tab] : [];
  const links = siblings.map((name) => {
    const link = linkTo(name, "", t[station.work].views?.[name] ?? t.views[name]);
    link.ariaCurrent = name === view ? "page" : null;
    return link;
  });
  put(find("#views"), ...(links.length > 1 ? links : []));
  for (const link of /** @type {HTMLAnchorElement[]} */ (findAll(".languages a"))) link.hash = location.hash;
}
