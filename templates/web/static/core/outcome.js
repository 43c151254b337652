// Telling a person how something went.
import { bold, find, paragraph, put } from "./dom.js";

const MOST_ERRORS = 20;

/**
 * Return the lines of an outcome.
 * @param {Outcome} outcome
 * @returns {Child[]}
 */
export function linesOf({ success, notices = [], errors = [] } = {}) {
  const faults = errors.slice(0, MOST_ERRORS);
  return [
    success && paragraph("success", ...[success].flat()),
    ...faults.map((fault) => paragraph("error", fault.where && bold(`${fault.where}: `), fault.detail)),
    errors.length > MOST_ERRORS && paragraph("error", "…"),
    ...[...new Set(notices)].map((notice) => paragraph("notice", notice)),
  ];
}

/**
 * Show an outcome at the top of the page, in place of the last. It goes when the person moves on.
 * @param {Outcome} [outcome]
 */
export function tell(outcome) {
  const place = find("#outcome");
  put(place, ...linesOf(outcome));
  if (place.children.length) place.scrollIntoView({ block: "nearest" });
}

/**
 * Show an outcome within a form, beside its button.
 * @param {HTMLElement} form
 * @param {Outcome} [outcome]
 */
export function tellIn(form, outcome) {
  put(find(".messages", form), ...linesOf(outcome));
}
