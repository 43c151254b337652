// Jobs, as they go; and asking a person about the labels that are uncertain.
import { get, post } from "../core/api.js";
import { button } from "../core/buttons.js";
import { makeSure, openDialog } from "../core/dialogs.js";
import { badge, bold, box, find, make, paragraph, put, showList } from "../core/dom.js";
import { control } from "../core/forms.js";
import { throttle } from "../core/pace.js";
import { dotted, fill, localTime, t, templateName } from "../core/words.js";
import { printers, watchQueue } from "./live.js";

const FIRST_SHOWN = 20;
const MOST_SHOWN = 1000;
const STATES_SHOWN_FIRST = ["review", "blocked", "failed", "printing"]; // however old they are
const CANNOT_BE_REACHED = ["offline", "silent", "garbled"];

/** Keep a view's list of jobs true. @param {View} view */
export function showJobs({ root, signal }) {
  const list = find(".jobs", root);
  const older = find(".older", root);
  let limit = FIRST_SHOWN;

  const refresh = throttle(async () => {
    const queries = [...STATES_SHOWN_FIRST.map((state) => `&state=${state}`), ""];
    const pages = await Promise.all(queries.map((query) => get(`/v1/jobs?limit=${limit}${query}`))).catch(() => []);
    if (!pages.length) return; // the frame says that the station does not answer
    /** @type {Json[]} */
    const jobs = [...new Map(pages.flatMap((page) => page.jobs).map((job) => [job.id, job])).values()];
    if (jobs.length) showList(list, await Promise.all(jobs.map(withoutProgress)), drawJob);
    else put(list, make("li", { class: "empty" }, t.jobs.none));
    for (const job of jobs) showProgress(find(`#job-${job.id}`, list), job.counts);
    older.hidden = !pages[pages.length - 1].next || limit >= MOST_SHOWN;
  }, 300);

  older.onclick = () => {
    limit = Math.min(MOST_SHOWN, limit + 50);
    refresh();
  };
  watchQueue(refresh, signal);
}

/**
 * Return what a job's card is drawn from. Its counts are left out, so that its buttons stay put while it prints.
 * @param {Json} job
 */
async function withoutProgress({ counts, labels, updated, ...job }) {
  const out = labels.filter((/** @type {Json} */ label) => ["printed", "sent"].includes(label.state));
  return {
    ...job,
    isWaiting: Boolean(counts.pending || counts.sending),
    cautions: [...new Set(out.map((/** @type {Json} */ label) => label.message))].filter(Boolean),
    held: job.state === "printing" ? [] : job.held,
    doubts: await labelsInDoubt(job, counts),
  };
}

/** One in a printer that cannot be reached counts too, as that may never come back. @type {(job: Json, counts: Json) => Promise<Json[]>} */
async function labelsInDoubt(job, counts) {
  const states = [];
  if (counts.uncertain) states.push("uncertain");
  if (counts.sending && CANNOT_BE_REACHED.includes(job.reason)) states.push("sending");
  const pages = await Promise.all(states.map((state) => get(`/v1/jobs/${job.id}/labels?state=${state}&limit=20`)));
  return pages.flatMap((page) => page.labels);
}

/** @type {(card: HTMLElement, counts: Json) => void} */
function showProgress(card, counts) {
  card.querySelector("progress")?.setAttribute("value", (counts.printed ?? 0) + (counts.sent ?? 0));
  find(".counts", card).textContent = dotted(
    ...Object.entries(counts).map(([state, count]) => `${t.labels[state]}: ${count}`),
  );
}

/** A tag's name ends in its template. @param {string} name */
function inOwnWords(name) {
  return name.replace(/(?<= )\w+$/, templateName);
}

/** @param {Json} job */
function drawJob(job) {
  const title = `${t.jobs.job} ${job.id}`;
  const what = `${inOwnWords(job.name)}${job.total > 1 ? " …" : ""} → ${job.printer}`;
  return make(
    "li",
    { class: "card stack", id: `job-${job.id}` },
    box("line", bold(title), what, badge(job.state, t.states[job.state])),
    job.state !== "done" && make("progress", { max: job.total, "aria-label": title }),
    paragraph(
      "hint",
      dotted(localTime(job.created), job.who !== "local" && job.who, job.reprint),
      " · ",
      make("span", { class: "counts" }),
    ),
    job.reason && (job.isWaiting || !job.doubts.length) && paragraph("error", job.message),
    ...job.cautions.map((/** @type {string} */ text) => paragraph("notice", text)),
    ...job.doubts.map((/** @type {Json} */ label) => drawDoubt(job, label)),
    job.isWaiting && drawActions(job),
  );
}

/**
 * Return a button that posts to one of a job's routes, after a question if there is one.
 * @param {string} text
 * @param {string} address
 * @param {Json} body
 * @param {string} question
 */
function action(text, address, body = {}, question = "") {
  return button(text, async () => {
    const act = () => post(address, body);
    await (question ? makeSure(question, [], t.yes, act) : act());
  });
}

/** @param {Json} job */
function drawActions(job) {
  return box(
    "actions",
    ["review", "failed"].includes(job.state) && action(t.jobs.resume, `/v1/jobs/${job.id}/resume`),
    job.state !== "printing" && button(t.printers.move, () => moveJob(job)),
    action(t.jobs.cancel, `/v1/jobs/${job.id}/cancel`, {}, fill(t.jobs.sure, job)),
  );
}

/** @param {Json} job */
async function moveJob(job) {
  const names = (printers.value ?? []).map(({ name }) => name).filter((name) => name !== job.printer);
  await openDialog("move-job", {
    subject: `(${t.jobs.job} ${job.id})`,
    prepare: (form) => put(control(form, "printer"), ...names.map((name) => make("option", {}, name))),
    act: (values) => post(`/v1/jobs/${job.id}/move`, values),
  });
}

/** @type {(job: Json, label: Json) => HTMLElement} */
function drawDoubt(job, { position, name, message }) {
  const address = `/v1/jobs/${job.id}/resolve`;
  const emptied = job.held.includes(position);
  const question = emptied ? t.jobs.emptied : "";
  const answers = box(
    "actions",
    action(t.jobs.came_out, address, { came_out: [position], emptied }, question),
    action(t.jobs.again, address, { again: [position], emptied }, question),
  );
  const asking = bold(fill(t.jobs.doubt, { position, name: inOwnWords(name) }));
  return box(
    "doubt",
    make("img", { src: `/v1/jobs/${job.id}/labels/${position}/picture`, alt: name }),
    box("stack", asking, paragraph("", emptied ? t.jobs.in_printer : message), answers),
  );
}
