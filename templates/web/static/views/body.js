// One body's card: how it stands, what has happened to it, and a button for each next step.
import { asRefusal, get, path } from "../core/api.js";
import { button } from "../core/buttons.js";
import { badge, bold, box, facts, find, make, paragraph, put, table } from "../core/dom.js";
import { linesOf } from "../core/outcome.js";
import { addressOf, go, linkTo } from "../core/router.js";
import { dotted, fill, localTime, station, t, templateName } from "../core/words.js";
import { captionOf, correct, move, voidNumber } from "../parts/body-changes.js";
import { addPart, printLabels, setsFor } from "../parts/body-labels.js";
import { drawClash } from "../parts/clash.js";
import { register } from "../parts/live.js";

/** @param {View} view its argument is what was scanned or typed */
export async function showBody({ root, argument, signal }) {
  const section = find("section", root);
  try {
    /** @type {Entry} */
    const entry = await get(path`/v1/numbers/${argument}`);
    if (signal.aborted) return;
    put(section, ...drawCard(entry, argument, signal));
  } catch (error) {
    put(section, drawNotFound(argument, asRefusal(error).errors));
  }
}

/** @type {(typed: string, errors: Fault[]) => HTMLElement} */
function drawNotFound(typed, errors) {
  const candidates = (errors[0].candidates ?? []).map((number) => linkTo("body", number));
  const reasons = linesOf({ errors: errors.map(({ detail }) => ({ detail })) });
  const search = make("a", { href: addressOf("bodies", `?${typed}`) }, fill(t.body.search_for, { typed }));
  return box(
    "card stack narrow",
    make("h1", { class: "figure" }, typed),
    ...reasons,
    box("numbers", ...candidates),
    search,
  );
}

/** @type {(entry: Entry, typed: string, signal: AbortSignal) => Child[]} */
function drawCard(entry, typed, signal) {
  /** Return a button for a step, after which the card is drawn again. @type {Step} */
  const step = (text, act, kind = "") =>
    button(
      text,
      async () => {
        const outcome = await act();
        register.refresh();
        if (outcome && !signal.aborted) return go("body", outcome.leadsTo ?? entry.number, outcome);
        return outcome;
      },
      kind,
    );

  const isSpelledOtherwise = /^[PA]M\w+-\d+/.test(typed) && !`${typed}-`.startsWith(`${entry.number}-`);
  const summary = box(
    "card stack",
    box("line", make("h1", { class: "figure" }, entry.number), badge(entry.state, t.register.states[entry.state])),
    isSpelledOtherwise && paragraph("notice", fill(t.body.other_form, { typed, number: entry.number })),
    entry.void && paragraph("error", bold(`${t.events.void}: `), entry.void),
    ...entry.warnings.map((warning) => paragraph("error", warning)),
    ...entry.bodies.map(drawFormerHolder),
    drawFacts(entry),
  );
  const clash = entry.rivals.length > 0 && drawClash(entry, step);
  const history = box("card stack", make("h2", {}, t.body.history), drawHistory(entry));
  const steps = stepsFor(entry, step);
  if (!steps.some(Boolean)) return [summary, clash, history];
  return [clash, box("sided", summary, box("card steps", ...steps)), history];
}

/** @param {Json} row one of the bodies that had this number */
function drawFormerHolder(row) {
  return paragraph(
    "",
    linkTo("body", row.number),
    " ",
    dotted(row.place, row.station, localTime(row.at), row.location),
  );
}

/** @param {Entry} entry */
function drawFacts(entry) {
  const isTracked = station.work === "mortuary" && !entry.released_to.length;
  /** @type {[string, ...Child[]][]} */
  const lines = Object.entries(entry.fields).map(([name, texts]) => [captionOf(name), texts.join(" / ")]);
  return facts([
    [t.body.what, t.subjects[entry.what]],
    [t.body.location, entry.location.join(" / ") || (isTracked && t.body.nowhere)],
    [t.body.released_to, entry.released_to.join(" / ")],
    ...lines,
    [t.body.related, ...entry.related.map((other) => (/^[PA]M/.test(other) ? linkTo("body", other) : `${other} `))],
    [t.body.also, entry.also.join(", ")],
  ]);
}

/** @type {(entry: Entry, step: Step) => Child[]} */
function stepsFor(entry, step) {
  if (entry.void || entry.state === "void") return [];
  const voiding = step(t.body.void, () => voidNumber(entry), "wary");
  if (!/^[PA]M\d|^[PA]M[A-Z]+-/.test(entry.number)) return [linkTo("site", entry.number, t.site.open), voiding];
  const isRemains = entry.number.startsWith("PM");
  const release = make("a", { class: "button", href: addressOf("release", entry.number) }, t.places.release);
  return [
    make("h2", {}, t.body.labels),
    ...(entry.clash ? [paragraph("hint", t.clash.no_labels)] : labelSteps(entry, step)),
    make("h2", {}, t.body.record),
    step(t.body.move, () => move(entry)),
    isRemains && station.work === "mortuary" && release,
    step(t.body.correct, () => correct(entry)),
    voiding,
  ];
}

/** @type {(entry: Entry, step: Step) => Child[]} */
function labelSteps(entry, step) {
  return [
    ...setsFor(entry).map(({ key, name, isNext }) =>
      step(name, () => printLabels(entry, key), isNext ? "primary" : ""),
    ),
    step(t.body.other_label, () => printLabels(entry)),
    entry.labels.length && step(t.body.reprint, () => printLabels(entry, "again:0")),
    entry.number.startsWith("PM") && step(t.body.part, () => addPart(entry)),
  ];
}

/** Return a correction's "place=Hall" with each line's caption. @param {string} detail */
const withCaptions = (detail) =>
  detail.replace(/(^|; )([^\s=]+)=/g, (_, before, name) => `${before}${captionOf(name)}: `);

/** @param {Entry} entry */
function drawHistory({ number, history }) {
  const rows = [...history]
    .reverse()
    .map((event) => [
      localTime(event.at),
      dotted(t.events[event.event], event.template && templateName(event.template), t.labels[event.state]),
      dotted(
        event.number !== number && event.number,
        event.event === "correct" ? withCaptions(event.detail ?? "") : event.detail,
        event.reason,
        event.related,
        event.job && `${t.jobs.job} ${event.job}`,
      ),
      dotted(event.who !== "local" && event.who, event.station),
    ]);
  return table([t.columns.time, t.columns.what, t.columns.note, t.columns.who], rows);
}
