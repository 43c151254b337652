// A spreadsheet: shown as a table with each fault at its cell, and then printed or added to the log of sites.
import { asRefusal, post, withFile } from "../core/api.js";
import { button, whenPressed } from "../core/buttons.js";
import { bold, box, find, findAll, paragraph, put } from "../core/dom.js";
import { chosenFile, control, enliven, forget, sendable, setValues, valuesOf } from "../core/forms.js";
import { linesOf } from "../core/outcome.js";
import { throttle } from "../core/pace.js";
import { go } from "../core/router.js";
import { fill, station, t } from "../core/words.js";
import { deliverTyped, offerDestinations, suggestLayout } from "../parts/destination.js";
import { drawSheet } from "../parts/list-table.js";
import { useCells } from "../parts/sheets.js";

/** A file that is dropped anywhere on the page opens here. */
export function takeDroppedFiles() {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    const files = event.dataTransfer?.files;
    if (!files?.length || (event.target instanceof Element && event.target.matches("[type=file]"))) return;
    event.preventDefault();
    if (document.body.dataset.view !== "list") go("list");
    const input = control(find("#view"), "file");
    input.files = files;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

/** @param {View} view its argument is what to make from the list */
export function showList({ root, argument, signal }) {
  const form = find("form", root);
  const input = control(form, "file");
  /** What the person has said that each column holds, by its heading. @type {Map<string, string>} */
  const columns = new Map();
  let lastName = "";

  function request() {
    const { layout, form: made, ...rest } = sendable(valuesOf(form));
    const column = [...columns].map(([heading, field]) => `${heading}=${field}`);
    return withFile(chosenFile(form), { ...layout, ...rest, ...(made && made !== "log" && { form: made }), column });
  }

  enliven(form);
  offerDestinations(form, signal);
  suggestLayout(form, (values) => (station.work === "mortuary" ? "tag" : values.form && "form"));
  input.addEventListener("click", () => {
    input.value = ""; // so that choosing the mended file again counts as a change
  });
  input.addEventListener("input", () => {
    if (chosenFile(form)?.name === lastName) return;
    if (lastName) forget(form, "[name=file], [name=form]"); // what was said of one file is not true of another
    lastName = chosenFile(form)?.name ?? "";
    columns.clear();
  });
  form.addEventListener(
    "input",
    throttle(async () => chosenFile(form) && check(form, request(), columns), 200),
  );
  setValues(form, { form: argument });

  for (const each of findAll(".deliver", form)) {
    whenPressed(each, async (key) => {
      const outcome = await deliverTyped(request(), valuesOf(form), key);
      if (outcome) useCells(form, outcome.labels);
      return outcome;
    });
  }
  for (const each of findAll(".log", form)) whenPressed(each, () => addToSites(request()));
}

/** @param {FormData} request */
async function addToSites(request) {
  const { sites, notices } = await post("/v1/sites", request);
  const count = sites.filter((/** @type {Json} */ site) => site.changes.length).length;
  go("sites", "", { success: fill(t.lists.logged, { count, total: sites.length }), notices });
}

/** @type {(form: HTMLElement, request: FormData, columns: Map<string, string>) => Promise<void>} */
async function check(form, request, columns) {
  const verdict = find(".verdict-of-list", form);
  const tables = find(".tables", form);
  form.ariaBusy = "true";
  try {
    const list = await post("/v1/table", request);
    const focused = document.activeElement?.closest(".tables select")?.ariaLabel;
    put(verdict, ...describe(list, form));
    put(tables, ...list.sheets.map((/** @type {Json} */ sheet) => drawSheet(sheet, columns)));
    findAll("select", tables)
      .find((select) => select.ariaLabel === focused)
      ?.focus();
  } catch (error) {
    const { errors } = asRefusal(error);
    if (errors.some((fault) => fault.options?.length)) find("details", form).setAttribute("open", "");
    put(verdict, ...linesOf({ errors }));
    put(tables);
  } finally {
    form.ariaBusy = null;
  }
}

/** @type {(list: Json, form: HTMLElement) => Child[]} */
function describe(list, form) {
  const rows = list.sheets.flatMap((/** @type {Json} */ sheet) => sheet.rows);
  /** @type {Fault[]} */
  const faults = [...list.faults, ...rows.flatMap((/** @type {Json} */ row) => row.faults)];
  const summary = list.faults_in_all
    ? paragraph("error", bold(fill(t.lists.faults, { count: list.faults_in_all })))
    : paragraph("success", bold(fill(t.lists.checked, list)));
  const needsDateOrder = faults.some((fault) => fault.options?.includes("day_first"));
  return [summary, needsDateOrder && askDateOrder(form), ...linesOf({ errors: list.faults, notices: list.notices })];
}

/** @param {HTMLElement} form */
function askDateOrder(form) {
  const dayFirst = button(t.lists.day_first, () => setValues(form, { day_first: true, month_first: false }));
  const monthFirst = button(t.lists.month_first, () => setValues(form, { day_first: false, month_first: true }));
  return box("notice stack", bold(t.lists.dates), box("actions", dayFirst, monthFirst));
}
