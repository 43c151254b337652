// New numbers. The panel shows what would come next; or, until something is typed, what was just issued.
import { get, post } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { makeSure } from "../core/dialogs.js";
import { badge, box, find, make, paragraph, put } from "../core/dom.js";
import { changed, enliven, forget, sendable, valuesOf } from "../core/forms.js";
import { linesOf, tell } from "../core/outcome.js";
import { throttle } from "../core/pace.js";
import { linkTo } from "../core/router.js";
import { fill, station, t } from "../core/words.js";
import { offerDestinations } from "../parts/destination.js";
import { watchQueue } from "../parts/live.js";
import { describeNext, labelsOfNext, runsOf, spend } from "../parts/numbers.js";
import { follow } from "../parts/pictures.js";
import { useCells } from "../parts/sheets.js";

/** @param {View} view */
export function showIssue({ root, signal }) {
  const form = find("form", root);
  const display = find(".display", root);
  const coming = box("coming");
  put(display, coming);
  enliven(form);
  offerDestinations(form, signal);
  follow(form, coming, () => drawNext(orderOf(form)));
  form.addEventListener("input", ({ target }) => target === form || put(display, coming));
  changed(form);

  whenPressed(find(".primary", form), async (key) => {
    const order = orderOf(form);
    const next = await post("/v1/numbers/preview", order);
    const body = [...describeNext(next), paragraph("", t.issuing.final)];
    const confirm = order.printer ? t.issuing.and_print : t.issuing.and_download;
    const issued = await makeSure(t.issuing.sure, body, confirm, () => spend(order, next, key));
    if (!issued) return;
    forget(form);
    useCells(form, issued.labels);
    changed(form);
    // A scan may have led elsewhere while the station was answering.
    if (signal.aborted)
      return {
        ...issued.outcome,
        notices: [fill(t.issuing.issued_are, { numbers: runsOf(issued.numbers).join(", ") })],
      };
    tell();
    put(display, ...drawIssued(issued, next, signal));
    scrollTo(0, 0);
  });
}

/** @param {HTMLElement} form */
function orderOf(form) {
  const values = valuesOf(form);
  const order = sendable(values);
  const [, sort, name] = values._labels?.match(/^(\w+):(.*)/) ?? [];
  if (sort) order[sort] = name;
  return order;
}

/** @param {Json} order */
async function drawNext(order) {
  const isBlank = !order.country && !order.sector && !(order.team && order.edition === "2027");
  if (isBlank) return [paragraph("empty", t[station.work].issue_hint)];
  const next = await post("/v1/numbers/preview", order);
  return [make("h2", { class: "not-yet" }, t.issuing.next), ...describeNext(next), ...labelsOfNext(next)];
}

/**
 * @param {Awaited<ReturnType<typeof spend>>} issued
 * @param {Json} shown the preview that was confirmed
 * @param {AbortSignal} signal
 */
function drawIssued({ numbers, job, outcome }, shown, signal) {
  const runs = runsOf(numbers).map((run) => paragraph("figure", run));
  const heading = paragraph("", fill(t.issuing.issued, { count: numbers.length }));
  const card = numbers.length === 1 && station.work === "mortuary" && linkTo("body", numbers[0], t.issuing.open_card);
  return [
    box("verdict right", heading, ...runs, card && paragraph("", card)),
    job && jobLine(job, signal),
    ...linesOf({ ...outcome, success: !job && outcome.success }),
    ...labelsOfNext(shown),
  ];
}

/** Return a line that follows a job, as issuing is no proof of printing. @type {(job: number, signal: AbortSignal) => HTMLElement} */
function jobLine(job, signal) {
  const line = box("line");
  const refresh = throttle(async () => {
    const { state, printer } = await get(`/v1/jobs/${job}`).catch(() => ({ state: "unknown", printer: "" }));
    put(line, linkTo("queue", "", `${t.jobs.job} ${job}`), printer, badge(state, t.states[state]));
  }, 300);
  watchQueue(() => (line.isConnected || !line.children.length ? refresh() : undefined), signal);
  return line;
}
