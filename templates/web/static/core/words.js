// The page's words and facts, which the server writes into it.

/** @type {(id: string) => any} */
const written = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "{}");

/** templates/words/page.toml, in the page's language. */
export const t = written("words");

/** @type {Station} */
export const station = written("station");

export const language = document.documentElement.lang;

/**
 * Return a text with its {placeholders} filled in.
 * @param {string} text
 * @param {Json} values
 */
export function fill(text, values) {
  return text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/**
 * Return those of the parts that are there, with dots between them.
 * @param {unknown[]} parts
 */
export function dotted(...parts) {
  return parts.filter(Boolean).join(" · ");
}

/**
 * Return a time in UTC as this computer's own.
 * @param {string | null} utc
 */
export function localTime(utc) {
  if (!utc) return "";
  return new Date(utc).toLocaleString(language, {
    day: "numeric",
    month: "short",
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
  });
}

/** @type {(name: string) => string} */
export const templateName = (name) => t.templates[name] ?? name;
