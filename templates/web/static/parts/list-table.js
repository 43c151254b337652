// One sheet of a list as a table, with a choice above each column and each fault at its cell.
import { box, make, paragraph } from "../core/dom.js";
import { fill, station, t } from "../core/words.js";

/** @typedef {{set: (heading: string, field: string) => unknown}} Chosen */

/**
 * @param {Json} sheet as /v1/table gives it
 * @param {Chosen} chosen which is told what the person says that a column holds
 * @param {Record<string, string>} more further things that a column may hold, each with its title
 */
export function drawSheet({ name, columns, rows, count }, chosen, more = {}) {
  const head = make(
    "tr",
    {},
    make("td", {}),
    ...columns.map((/** @type {Json} */ column) => drawHeading(column, chosen, { ...more, ...station.columns })),
  );
  const body = make("tbody", {}, ...rows.flatMap((/** @type {Json} */ row) => drawRow(row, columns)));
  const cells = make("table", {}, make("thead", {}, head), body);
  return box(
    "stack",
    name && make("h2", {}, name),
    make("div", { class: "cells", tabindex: 0, role: "group", "aria-label": name || t.lists.title }, cells),
    count > rows.length && paragraph("hint", fill(t.lists.some_rows, { shown: rows.length, count })),
  );
}

/** @type {(column: Json, chosen: Chosen, titles: Record<string, string>) => HTMLElement} */
function drawHeading({ heading, field }, chosen, titles) {
  const names = {
    "": t.lists.unused,
    ...(field && { [field]: titles[`fields.${field}`] ?? field }),
    ...titles,
    ignore: t.lists.ignore,
  };
  const options = Object.entries(names).map(([value, name]) => make("option", { value }, String(name)));
  const select = make("select", { "aria-label": fill(t.lists.holds, { heading }) }, ...options);
  select.value = field ?? "";
  select.addEventListener("input", () => chosen.set(heading, select.value || "ignore"));
  const isUsed = field && field !== "ignore";
  return make("th", { scope: "col", class: isUsed ? "" : "unused" }, box("", heading), select);
}

/** Return a row, and below it any faults of the row as a whole. @type {(row: Json, columns: Json[]) => Child[]} */
function drawRow(row, columns) {
  /** @type {(column: number | null) => HTMLElement[]} */
  const faultsAt = (column) => {
    const faults = row.faults.filter((/** @type {Json} */ fault) => fault.column === column);
    return faults.map((/** @type {Fault} */ fault) => paragraph("fault", fault.detail));
  };
  const cells = /** @type {string[]} */ (row.cells).map((text, column) => {
    const cell = make("td", {}, text, ...faultsAt(column));
    cell.classList.toggle("wrong", faultsAt(column).length > 0);
    cell.classList.toggle("unused", !columns[column].field);
    return cell;
  });
  const ofWholeRow = make("td", { class: "wrong", colspan: cells.length }, ...faultsAt(null));
  return [
    make("tr", {}, make("th", { scope: "row" }, String(row.number)), ...cells),
    faultsAt(null).length && make("tr", {}, make("td", {}), ofWholeRow),
  ];
}
