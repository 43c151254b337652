// New numbers: showing what would come next, and spending it.
import { path, post } from "../core/api.js";
import { paragraph } from "../core/dom.js";
import { linesOf } from "../core/outcome.js";
import { dotted, fill, t } from "../core/words.js";
import { countLabels, downloadRecorded, queuedInWords } from "./destination.js";
import { register } from "./live.js";
import { picturesOf } from "./pictures.js";

/** @type {(number: string) => number} */
const serialOf = (number) => Number(number.match(/^(?:[PA]M\w+|.*)-(\d+)/)?.[1]);

/**
 * Return each unbroken run of some numbers in words. A book or a void may lie between two.
 * @param {string[]} numbers
 */
export function runsOf(numbers) {
  /** @type {{first: string, last: string}[]} */
  const runs = [];
  for (const number of numbers) {
    const run = runs[runs.length - 1];
    if (run && serialOf(number) === serialOf(run.last) + 1) run.last = number;
    else runs.push({ first: number, last: number });
  }
  return runs.map((run) => (run.first === run.last ? run.first : fill(t.issuing.range, run)));
}

/**
 * Return the lines that say which numbers an order would give.
 * @param {Json} next the answer of /v1/numbers/preview
 */
export function describeNext(next) {
  const left = fill(next.block ? t.issuing.left_in_block : t.issuing.left, next);
  return [
    ...runsOf(next.numbers).map((run) => paragraph("figure modest", run)),
    next.count > 1 && paragraph("", fill(t.issuing.count, next)),
    paragraph("hint", dotted(next.country && fill(t.issuing.country, next), left)),
    ...linesOf(next),
  ];
}

/** @param {Json} next */
export function labelsOfNext(next) {
  return [picturesOf(next.labels), next.more && paragraph("hint", t.issuing.more)];
}

/**
 * Issue the numbers that a person was shown. If another has taken them meanwhile, none is issued.
 * @param {Json} order
 * @param {Json} next
 * @param {string} key
 * @returns {Promise<{numbers: string[], job: number | null, labels: number, outcome: Outcome}>}
 */
export async function spend(order, next, key) {
  const issued = await post(path`/v1/numbers?first=${next.first}&file=true`, order, key);
  register.refresh();
  const outcome = await deliverRecorded(issued, order.layout, runsOf(issued.numbers)[0]);
  return { numbers: issued.numbers, job: issued.job, labels: countLabels(issued.marks), outcome };
}

/**
 * Return where the labels went that an answer tells of. With no job, they are downloaded now.
 * @param {Json} answer with its job, marks and notices
 * @param {Json | undefined} layout
 * @param {string} stem of a file's name
 * @returns {Promise<Outcome>}
 */
export async function deliverRecorded({ job, marks, notices }, layout, stem) {
  const outcome = job ? { success: queuedInWords(job) } : await downloadRecorded({ marks, layout }, stem);
  return { ...outcome, notices };
}
