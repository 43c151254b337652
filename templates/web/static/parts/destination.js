// Where things go: to a printer, or into a file. destinations.html has the controls.
import { asRefusal, post, save, send } from "../core/api.js";
import { button } from "../core/buttons.js";
import { makeSure } from "../core/dialogs.js";
import { findAll, make, paragraph } from "../core/dom.js";
import { changed, keptValue, valuesOf } from "../core/forms.js";
import { linkTo } from "../core/router.js";
import { fill, station, t } from "../core/words.js";
import { printers } from "./live.js";
import { offerSheets } from "./sheets.js";

const NUMBERS_SHOWN = 12;

/** Which printers suit each use, the usual one first. @type {Record<string, (all: Printer[]) => Printer[]>} */
const SUITABLE = {
  any: (all) => all,
  labels: (all) => [...all].sort((one, other) => Number(other.labels) - Number(one.labels)),
  pages: (all) => all.filter((printer) => !printer.labels),
  rolls: (all) => all.filter((printer) => printer.labels),
};

/**
 * Bring a form's choice of printer and sheet to life.
 * @param {HTMLElement} form
 * @param {AbortSignal} signal
 */
export function offerDestinations(form, signal) {
  offerSheets(form);
  for (const select of /** @type {HTMLSelectElement[]} */ (findAll("[data-printers]", form))) {
    let offered = "";
    printers.watch((all) => {
      const suitable = SUITABLE[select.dataset.printers ?? ""](all);
      const key = JSON.stringify(suitable.map(({ name, labels }) => [name, labels]));
      if (key === offered) return;
      offered = key;
      offerPrinters(select, suitable);
      changed(form);
    }, signal);
  }
  nameMainButton(form);
}

/** @type {(select: HTMLSelectElement, suitable: Printer[]) => void} */
function offerPrinters(select, suitable) {
  for (const option of findAll("option:not([value=''])", select)) option.remove();
  for (const { name, labels } of suitable) {
    select.append(
      make("option", { value: name, "data-medium": labels ? "roll" : "office" }, fill(t.printers.option, { name })),
    );
  }
  const kept = keptValue(select);
  const isOffered = kept === "" || suitable.some(({ name }) => name === kept);
  // A team's marks are mostly too large for any printer. A mortuary's are labels, and go where its tags do.
  const forAny = station.work === "mortuary" ? suitable.find(({ labels }) => labels) : undefined;
  const usual = (select.dataset.printers === "any" ? forAny : suitable[0])?.name ?? "";
  select.value = isOffered ? (kept ?? "") : usual;
}

/** A dialog's "Print" says "Download" while there is no printer. @param {HTMLElement} form */
function nameMainButton(form) {
  /** @type {Record<string, string>} */
  const withoutPrinter = { [t.print]: t.download, [t.issuing.and_print]: t.issuing.and_download };
  for (const main of findAll(".confirm:last-child", form)) {
    const own = main.textContent ?? "";
    form.addEventListener("input", () => {
      main.textContent = valuesOf(form).printer ? own : (withoutPrinter[own] ?? own);
    });
  }
}

/** @type {(job: number) => Child[]} */
export const queuedInWords = (job) => [fill(t.jobs.queued, { job }), " ", linkTo("queue", "", t.jobs.watch)];

/**
 * Queue a job.
 * @param {Json | FormData} request
 * @param {string} key
 * @returns {Promise<Outcome>}
 */
export async function print(request, key) {
  const job = await post("/v1/jobs", request, key);
  return { success: queuedInWords(job.id), notices: job.notices };
}

/**
 * Draw a file and download it.
 * @param {Json | FormData} request
 * @param {string} [stem] of its name
 * @param {string} format
 * @returns {Promise<Outcome>}
 */
export async function download(request, stem, format = "pdf") {
  const fetchFile = async () => save(await send("POST", `/v1/render?format=${format}`, request), stem);
  const { name, notices } = await fetchFile();
  const again = button(t.download_again, async () => void (await fetchFile()));
  return { success: [fill(t.downloaded, { name }), again], notices };
}

/**
 * Download labels that are recorded already. A failure is then no refusal, and must leave a way to try again.
 * @param {Json} request
 * @param {string} stem
 * @returns {Promise<Outcome>}
 */
export async function downloadRecorded(request, stem) {
  try {
    return await download(request, stem);
  } catch (error) {
    return {
      success: button(t.download_again, () => downloadRecorded(request, stem)),
      errors: asRefusal(error).errors,
    };
  }
}

/**
 * Print or download what a person has typed or listed. Return undefined if they thought better of it.
 * @param {Json | FormData} request
 * @param {Json} values of the form
 * @param {string} key
 * @returns {Promise<Outcome & {labels: number} | undefined>}
 */
export async function deliverTyped(request, values, key) {
  const checked = await post("/v1/check", request);
  if (checked.void.length) return { errors: [{ detail: fill(t.body.voided, { number: checked.void[0] }) }], labels: 0 };
  if (checked.unissued.length && !(await confirmUnissued(checked.unissued, values.printer ? t.unissued : t.unrecorded)))
    return;
  const outcome = values.printer
    ? await print(request, key)
    : await download(request, checked.marks[0].id, values._format);
  return { ...outcome, labels: countLabels(checked.marks) };
}

/** @param {Json[]} marks */
export function countLabels(marks) {
  return marks.reduce((sum, { count = 1, copies = 1 }) => sum + count * copies, 0);
}

/** A number that was typed and never issued is most often a slip. @type {(numbers: string[], words: Json) => Promise<unknown>} */
function confirmUnissued(numbers, words) {
  const shown = numbers.slice(0, NUMBERS_SHOWN).join(", ") + (numbers.length > NUMBERS_SHOWN ? ", …" : "");
  const body = [paragraph("figure modest", shown), paragraph("notice", fill(words.why, { count: numbers.length }))];
  return makeSure(words.title, body, words.yes);
}

/**
 * Until a layout is chosen by hand, keep it the one that suits the kind of mark and the printer.
 * @param {HTMLElement} form
 * @param {(values: Json) => string} kindOf
 */
export function suggestLayout(form, kindOf) {
  const [mode] = /** @type {HTMLSelectElement[]} */ (findAll("[name=_mode]", form));
  let isChosen = false;
  mode.addEventListener("input", () => {
    isChosen = true;
  });
  form.addEventListener("input", () => {
    const values = valuesOf(form);
    const usual = usualLayout(kindOf(values), values._medium);
    if (isChosen || mode.value === usual) return;
    mode.value = usual;
    changed(form);
  });
}

/** @type {(kind: string, medium: string) => string} */
function usualLayout(kind, medium) {
  if (["tag", "victim-tag", "label"].includes(kind)) return "sheet";
  return medium === "office" && kind !== "form" ? "fit" : "own";
}
