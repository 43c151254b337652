// What each source last brought, and the records that came back changed.
import { ask, asRefusal, get, path, post } from "../core/api.js";
import { button } from "../core/buttons.js";
import { makeSure } from "../core/dialogs.js";
import { badge, bold, box, facts, find, make, paragraph, showList, table } from "../core/dom.js";
import { repeat, throttle } from "../core/pace.js";
import { go, linkTo } from "../core/router.js";
import { dotted, fill, localTime, station, t } from "../core/words.js";
import { queuedInWords } from "../parts/destination.js";
import { register } from "../parts/live.js";

/** @typedef {(text: string, act: () => Promise<Outcome | undefined>, kind?: string) => HTMLElement} MakeButton */

/** @param {View} view */
export function showSources({ root, signal }) {
  const list = find(".sources", root);
  const refresh = throttle(async () => {
    try {
      const { sources } = await get("/v1/sources");
      if (sources.length) showList(list, sources, (source) => drawSource(source, action));
      else showList(list, [t.sources.none], (text) => make("li", { class: "empty" }, text));
    } catch (error) {
      showList(list, asRefusal(error).errors, ({ detail }) => make("li", { class: "error" }, detail));
    }
  }, 300);
  /** @type {MakeButton} */
  const action = (text, act, kind) => button(text, () => act().finally(refresh).finally(register.refresh), kind);
  repeat(refresh, 2000, signal);
}

/** @type {(source: Json, action: MakeButton) => HTMLElement} */
function drawSource(source, action) {
  const { name, printer, folder, fault, lists, changes } = source;
  const waiting = {
    changes: idsOf(changes),
    lists: idsOf(lists.filter((/** @type {Json} */ list) => list.needs_look)),
  };
  const remove = () =>
    makeSure(fill(t.sources.sure_remove, source), [paragraph("notice", t.sources.remove_hint)], t.printers.remove, () =>
      ask("DELETE", path`/v1/sources/${name}`),
    );
  return make(
    "li",
    { class: "card stack" },
    box(
      "line",
      make("h2", {}, name),
      paragraph("hint", dotted(t.sources.actions[source.action], printer)),
      station.admin &&
        box(
          "actions end",
          button(t.printers.change, () => go("source", name), "quiet"),
          action(t.printers.remove, remove, "quiet"),
        ),
    ),
    facts([
      [t.sources.address, make("code", {}, `${location.origin}${path`/v1/sources/${name}`}`)],
      [t.sources.folder, folder && make("code", {}, folder)],
    ]),
    fault && paragraph("error", fault),
    ...changes.map((/** @type {Json} */ change) => drawChange(source, change, action)),
    lists.length
      ? make("ul", { class: "brought" }, ...lists.map((/** @type {Json} */ each) => drawList(source, each, action)))
      : paragraph("hint", t.sources.nothing_yet),
    waiting.changes.length + waiting.lists.length > 1 &&
      box(
        "actions",
        action(t.sources.all_seen, () => markSeen(name, waiting)),
      ),
  );
}

/** @type {(things: Json[]) => number[]} */
const idsOf = (things) => things.map(({ id }) => id);

/** @type {(name: string, seen: Json) => Promise<Outcome>} */
const markSeen = (name, seen) => post(path`/v1/sources/${name}/seen`, seen);

/** Return a record's ID, as a link if it has a card. @type {(source: Json, name: string) => Child} */
function nameOf({ action }, name) {
  if (action === "issue") return linkTo("body", name);
  return action === "site" && station.views.includes("site") ? linkTo("site", name) : bold(name);
}

/** @type {(source: Json, change: Json, action: MakeButton) => HTMLElement} */
function drawChange(source, { id, key, name, time, differences }, action) {
  const rows = differences.map((/** @type {Json} */ { field, before, now }) => [
    station.columns[field] ?? t.sources.fields[field] ?? field,
    before || "—",
    bold(`→ ${now || "—"}`),
  ]);
  async function actOnIt() {
    const { job, notices } = await post(path`/v1/sources/${source.name}/changes/${id}`);
    return { success: job ? queuedInWords(job) : t.saved, notices };
  }
  return box(
    "changed stack",
    box(
      "line",
      badge("review", t.sources.changed),
      nameOf(source, name),
      paragraph("hint", dotted(key, localTime(time))),
    ),
    table([t.columns.what, t.sources.before, t.sources.now], rows),
    paragraph("", source.action === "issue" ? t.sources.changed_body : t.sources.changed_hint),
    box(
      "actions",
      t.sources.act[source.action] && action(t.sources.act[source.action], actOnIt),
      action(t.sources.seen, () => markSeen(source.name, { changes: [id] })),
    ),
  );
}

/** @type {(source: Json, list: Json, action: MakeButton) => HTMLElement} */
function drawList(source, list, action) {
  const { id, time, file, names, faults, notices, needs_look } = list;
  const remarks = [
    ...faults.map((/** @type {string} */ text) => paragraph("error", text)),
    ...notices.map((/** @type {string} */ text) => paragraph("notice", text)),
  ];
  const folded = make("details", {}, make("summary", {}, t.columns.note), box("stack", ...remarks));
  return make(
    "li",
    { class: "stack" },
    box(
      "line",
      faults.length ? badge("failed", t.sources.refused) : badge("done", t.sources.taken),
      bold(localTime(time)),
      paragraph("", dotted(file !== "upload" && file, !faults.length && fill(t.sources.counts, list))),
      needs_look && action(t.sources.seen, () => markSeen(source.name, { lists: [id] }), "end"),
    ),
    names.length && box("numbers", ...names.map((/** @type {string} */ name) => nameOf(source, name))),
    ...(needs_look ? remarks : [remarks.length && folded]),
  );
}
