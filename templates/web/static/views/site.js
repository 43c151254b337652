// One site: its marking, what its wall lacks, its history, and a button for each next step.
import { asRefusal, get, path } from "../core/api.js";
import { button } from "../core/buttons.js";
import { box, bullets, facts, find, make, paragraph, put, table } from "../core/dom.js";
import { go } from "../core/router.js";
import { dotted, fill, localTime, station, t } from "../core/words.js";
import { addNews, beginSite, correctSite, removeSite, setLine } from "../parts/site-changes.js";
import { markPainted, printForWall, printPapers } from "../parts/site-printing.js";
import { badgesOf, pictureOf } from "../parts/site-summary.js";

/** @param {View} view its argument is the site's ID */
export async function showSite({ root, argument, signal }) {
  const section = find("section", root);
  try {
    put(section, ...drawSite(await get(path`/v1/sites/${argument}`), signal));
  } catch (error) {
    const refusal = asRefusal(error);
    const begin = button(
      t.site.new,
      async () => {
        const begun = await beginSite(argument);
        if (begun) go("site", begun.id, begun.outcome);
      },
      "primary",
    );
    const isNew = refusal.has("no-such-site");
    const reason = isNew
      ? paragraph("notice", fill(t.site.not_yet, { id: argument }))
      : paragraph("error", refusal.message);
    put(
      section,
      box("card stack narrow", make("h1", { class: "figure" }, argument), reason, isNew && box("actions", begin)),
    );
  }
}

/** @type {(site: Site, signal: AbortSignal) => Child[]} */
function drawSite(site, signal) {
  /** @type {Step} */
  const step = (text, act, kind = "") =>
    button(
      text,
      async () => {
        const outcome = await act();
        const isStale = outcome || (await get(path`/v1/sites/${site.id}`)).version !== site.version;
        if (isStale && !signal.aborted) return go("site", site.id, outcome);
        return outcome;
      },
      kind,
    );

  const { triage, edition } = site.mark;
  const [, meanings] = Object.entries(station.meanings).find(([editions]) => editions.includes(edition ?? "-")) ?? [];
  const heading = box("line", make("h1", { class: "figure" }, site.id), ...badgesOf(site));
  const warnings = site.warnings.map((warning) => paragraph("error", warning));
  const summary = box(
    "card stack",
    pictureOf(site, "site-picture"),
    facts([[t.site.triage, meanings?.[triage] ?? triage]]),
  );
  const steps = box(
    "card steps first-on-phone",
    step(t.site.add, () => addNews(site), "primary large"),
    ...stepsForWall(site, step),
    ...otherSteps(site, step),
  );
  const history = box("card stack", make("h2", {}, t.body.history), drawHistory(site));
  return [heading, ...warnings, box("sided", summary, steps), history];
}

/** @type {(site: Site, step: Step) => Child[]} */
function stepsForWall(site, step) {
  const isBehind = site.wall === "behind";
  return [
    make("h2", {}, isBehind ? t.site.wall_lacks : t.site.the_wall),
    isBehind && bullets(site.to_paint),
    isBehind && step(t.site.update, () => printForWall(site, { update: true }), "primary"),
    step(t.site.print_whole, () => printForWall(site, { update: false }), site.wall === "unpainted" ? "primary" : ""),
    site.wall !== "painted" && step(t.site.painted, () => markPainted(site)),
  ];
}

/** @type {(site: Site, step: Step) => Child[]} */
function otherSteps(site, step) {
  const remove = button(
    t.site.remove,
    async () => {
      const outcome = await removeSite(site);
      if (outcome) go("sites", "", outcome);
    },
    "wary",
  );
  return [
    make("h2", {}, t.site.more),
    step(t.site.papers, () => printPapers(site)),
    step(t.body.correct, () => correctSite(site)),
    site.state !== "complete" && step(t.site.complete, () => setLine(site, "complete")),
    step(t.site.reopen, () => setLine(site, "reopen")),
    remove,
  ];
}

/** @param {Site} site */
function drawHistory({ history }) {
  const rows = [...history]
    .reverse()
    .map((event) => [localTime(event.at), dotted(event.what, event.reason), dotted(event.who, event.station)]);
  return table([t.columns.time, t.columns.what, t.columns.who], rows);
}
