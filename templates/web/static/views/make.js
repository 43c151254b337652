// Any one mark or label, typed into a form, with its picture beside it.
import { whenPressed } from "../core/buttons.js";
import { find, findAll } from "../core/dom.js";
import { changed, enliven, forget, setValues, valuesOf } from "../core/forms.js";
import { deliverTyped, offerDestinations, suggestLayout } from "../parts/destination.js";
import { previewPages } from "../parts/pictures.js";
import { useCells } from "../parts/sheets.js";

/** @param {View} view its argument is the kind to begin with */
export function showMake({ root, argument, signal }) {
  const form = find("form", root);
  for (const rows of findAll(".rows", form)) offerRows(rows);
  enliven(form);
  offerDestinations(form, signal);
  suggestLayout(form, (values) => values.mark.kind);
  previewPages(form, find(".display", root), () => (isUnfinished(form) ? undefined : requestOf(valuesOf(form))));
  setValues(form, argument ? { "mark.kind": argument } : {});

  for (const button of findAll(".deliver", form)) {
    whenPressed(button, async (key) => {
      const values = valuesOf(form);
      const outcome = await deliverTyped(requestOf(values), values, key);
      if (!outcome?.labels) return outcome;
      forget(form);
      useCells(form, outcome.labels);
      changed(form);
      return outcome;
    });
  }
}

/** Return whether something that is needed is still empty, so that a refusal would only scold. @param {HTMLElement} form */
function isUnfinished(form) {
  const needed = /** @type {Control[]} */ (findAll("[data-needed]:enabled:not(.rows *)", form));
  return needed.some((each) => !each.value.trim());
}

/** @param {Json} values */
function requestOf({ mark, layout, printer, _facts }) {
  const rows = mark.rows && Object.values(mark.rows);
  return { marks: [{ ...mark, rows, triage: mark.triage ?? _facts }], layout, printer };
}

/** Give a worksite or a form its first row, and a button for more. @param {HTMLElement} rows */
function offerRows(rows) {
  /** @type {HTMLTemplateElement} */
  const template = find("template", rows);
  const addRow = () => {
    const row = document.importNode(template.content, true);
    const index = findAll("[role=group]", rows).length;
    for (const each of /** @type {Control[]} */ (findAll("[name]", row)))
      each.name = each.name.replace("N", `${index}`);
    rows.append(row);
  };
  addRow();
  rows.nextElementSibling?.addEventListener("click", () => {
    addRow();
    find("[role=group]:last-child input", rows).focus();
  });
}
