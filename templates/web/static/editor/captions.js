// A row's text, as a template has it and as a person reads it. A caption that we know stays one, and so is translated.
import { station } from "../core/words.js";

const SERIES = "{{ words[series] }}";
const RELATED = "{% if related %}{{ words.related }}: {{ related | join(', ') }}{% endif %}";

/** Return whether a row is the one that shows related numbers, if there are any. @param {TemplateRow} row */
export const showsRelated = (row) => row.text === RELATED;

/** @returns {TemplateRow} */
export const rowOfRelated = () => ({ type: "text", text: RELATED, height: 2 });

/**
 * Return a row's text in plain words. One that does more than name captions is shown as it is.
 * @param {string} text
 * @param {Record<string, string>} captions by their names
 */
export function plainText(text, captions) {
  const plain = text
    .replaceAll(SERIES, station.captions.PM)
    .replace(/\{\{ words\.(\w+) \}\}/g, (whole, name) => captions[name] ?? whole);
  return /\{[{%]/.test(plain) ? text : plain;
}

/**
 * Return what a person typed as a row's text.
 * @param {string} plain
 * @param {Record<string, string>} captions
 */
export function templateText(plain, captions) {
  if (/\{[{%]/.test(plain)) return plain;
  const parts = plain.split("|").map((part) => {
    const name = Object.keys(captions).find((each) => captions[each] === part.trim());
    if (name === "PM") return SERIES;
    return name ? `{{ words.${name} }}` : part.replaceAll("{#", "{{ '{#' }}"); // which would begin a comment
  });
  return parts.join("|");
}

/**
 * Return the name by which a new line is filled in, from its caption.
 * @param {string} text as the template has it
 * @param {(string | undefined)[]} taken the names of the other lines
 */
export function fieldName(text, taken) {
  const words = text.match(/^\{\{ words\.(\w+) \}\}$/)?.[1] ?? text;
  const stem =
    words
      .toLowerCase()
      .match(/[\p{L}\d]+/gu)
      ?.join("_") ?? "line";
  let name = stem;
  for (let number = 2; taken.includes(name); number += 1) name = `${stem}_${number}`;
  return name;
}
