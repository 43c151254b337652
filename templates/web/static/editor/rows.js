// The rows of a template, each with the controls that change it.
import { bold, make } from "../core/dom.js";
import { fill, t } from "../core/words.js";
import { plainText, rowOfRelated, showsRelated, templateText } from "./captions.js";

const WITH_TEXT = ["title", "text", "write-in", "table"];

/** @type {Record<string, () => TemplateRow>} */
export const NEW_ROWS = {
  title: () => ({ type: "title", text: "" }),
  code128: () => ({ type: "code128", height: 9 }),
  text: () => ({ type: "text", text: "" }),
  "write-in": () => ({ type: "write-in", text: "" }),
  table: () => ({ type: "table", text: "{{ words.date }}|{{ words.signature }}" }),
  related: rowOfRelated,
};

/**
 * Return a row's name and controls, which change the row itself.
 * @param {TemplateRow} row
 * @param {Record<string, string>} captions
 */
export function describeRow(row, captions) {
  const kind = t.editor.types[showsRelated(row) ? "related" : row.type];
  const hasText = WITH_TEXT.includes(row.type) && !showsRelated(row);
  const name = (hasText && plainText(row.text ?? "", captions)) || kind;
  const parts = [
    bold(kind),
    hasText && textBox(row, captions, name),
    row.type === "title" && shapeChoice(row),
    heightBox(row, name),
  ];
  return { name, parts, mustStay: row.type === "number" };
}

/** @type {(row: TemplateRow, captions: Record<string, string>, name: string) => HTMLElement} */
function textBox(row, captions, name) {
  const input = make("input", { class: "caption", dir: "auto", "aria-label": fill(t.editor.text_of, { name }) });
  input.value = plainText(row.text ?? "", captions);
  input.placeholder = row.type === "text" ? t.editor.room_for_incident : t.editor.caption;
  input.addEventListener("input", () => {
    row.text = templateText(input.value, captions);
  });
  return input;
}

/** @param {TemplateRow} row */
function shapeChoice(row) {
  const shapes = Object.entries({ "": t.editor.none, ...t.editor.shapes });
  const select = make(
    "select",
    { "aria-label": t.editor.shape },
    ...shapes.map(([value, name]) => make("option", { value }, String(name))),
  );
  select.value = row.shape ?? "";
  select.addEventListener("input", () => {
    row.shape = select.value || undefined;
  });
  return select;
}

/** @type {(row: TemplateRow, name: string) => HTMLElement} */
function heightBox(row, name) {
  const label = fill(t.editor.height_of, { name });
  const input = make("input", {
    class: "height",
    inputmode: "decimal",
    placeholder: "mm",
    "aria-label": label,
    title: label,
  });
  input.value = String(row.height ?? "");
  input.addEventListener("input", () => {
    row.height = input.value.trim().replace(",", ".") || undefined;
  });
  return input;
}
