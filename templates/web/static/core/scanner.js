// A scanner is a keyboard that types fast and ends with Enter. Wherever it types, it never prints or confirms.
import { findAll } from "./dom.js";
import { tell } from "./outcome.js";
import { station, t } from "./words.js";

const PAUSE = 350; // ms without a key, which ends a run of them
const FAST = 40; // ms a key, which no person keeps up
const SHORTEST_CODE = 3;
// A PM or AM number, or an exercise's, in any keyboard layout. A slow scanner is known only by this.
const NUMBER = /(?:[PAQ][M?]|X[PAQ])\S{1,4}[^\p{L}\d\s]\S{4}.*$/u;
const PLACE = /(?:EX:)?PLACE:.+$/;
const BOXES_FOR_NUMBERS = "[data-takes-scans], [name$=id], [name$=related], [name=search], [name=_first]";
const DIALOGS_THAT_TAKE_SCANS = ["check", "darkness", "place", "sheets", "measures", "printer"]
  .map((name) => `[data-name=${name}]`)
  .join();

/** @type {{text: string, first: number, last: number, target?: Element, valueBefore?: string}} */
let run = { text: "", first: 0, last: -Infinity };
let lastLetter = -Infinity;
let deafUntil = 0;

/** @type {((text: string) => unknown)[]} */
const listeners = [];

/** @type {(text: string) => boolean} */
export const isPlace = (text) => PLACE.test(text);

/** @type {(text: string) => boolean} */
export const isNumber = (text) => NUMBER.test(text.toUpperCase());

/**
 * Take every scan from now on, in place of whoever had them, until the signal ends that.
 * @param {(text: string) => unknown} listener
 * @param {AbortSignal} [signal]
 */
export function takeScans(listener, signal) {
  listeners.push(listener);
  signal?.addEventListener("abort", () => listeners.splice(listeners.indexOf(listener), 1));
}

export function startScanner() {
  addEventListener("keydown", onKey, true);
  // A space or an Enter that follows other keys so closely is part of a scan, and must press no button.
  addEventListener("click", swallowIfFromScan, true);
  addEventListener("focusin", () => {
    if (run.target !== document.activeElement) lastLetter = -Infinity;
  });
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (!(event.target instanceof Element) || event.repeat) return;
  const isCharacter = event.key?.length === 1 && !event.metaKey && event.ctrlKey === event.altKey; // both is AltGr
  if (event.key === "Enter" || event.key === "Tab") endRun(event, event.target);
  else if (isCharacter) addToRun(event, event.target);
}

/** @param {MouseEvent} event */
function swallowIfFromScan(event) {
  const isByKeyboard = event.isTrusted && !event.detail;
  if (isByKeyboard && event.timeStamp - lastLetter < PAUSE) swallow(event);
}

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** @type {(element: Element) => boolean} */
const takesText = (element) => element.matches("input:not([type]), textarea");

/** @type {(event: KeyboardEvent, target: Element) => void} */
function addToRun({ key, timeStamp }, target) {
  // The page may move the focus in the middle of a scan, which must not cut it in two.
  const pause = timeStamp - run.last;
  if (pause > PAUSE || (target !== run.target && pause > FAST)) {
    run = { text: "", first: timeStamp, last: timeStamp, target, valueBefore: /** @type {Control} */ (target).value };
  }
  run.text += key;
  run.last = timeStamp;
  if (key !== " ") lastLetter = timeStamp;
}

/** @type {(event: KeyboardEvent, target: Element) => void} */
function endRun(event, target) {
  if (event.timeStamp < deafUntil && event.timeStamp - run.last > PAUSE) return swallow(event); // some send two Enters
  const movesOn = event.key === "Tab" && takesText(target);
  const text = event.timeStamp - run.last <= PAUSE && !movesOn ? scannedText(target) : undefined;
  run.last = -Infinity;
  if (event.key === "Tab" || takesText(target)) lastLetter = -Infinity;
  if (!text || target.closest(DIALOGS_THAT_TAKE_SCANS)) return;
  swallow(event);
  takeOutOfControl(text, target);
  deafUntil = event.timeStamp + PAUSE;
  passScanOn(text);
}

/** Give a code to whoever takes scans now, be it from a scanner or from a photograph. @param {string} text */
export function passScanOn(text) {
  // A practice label's codes begin with X, and practice has the same numbers as the real register.
  if (station.practice && /^[PA]M\w+-\d/.test(text)) return tell({ errors: [{ detail: t.practice.real_tag }] });
  for (const dialog of /** @type {HTMLDialogElement[]} */ (findAll("dialog"))) dialog.close();
  listeners[listeners.length - 1](text);
}

/** Return the code that the run of keys ends in, if it was a scan. @param {Element} target */
function scannedText(target) {
  const code = (run.text.match(PLACE) ?? run.text.match(NUMBER))?.[0];
  const isFast = run.text.length >= SHORTEST_CODE && (run.last - run.first) / (run.text.length - 1) < FAST;
  if (isFast) return code ?? run.text;
  return target.matches(BOXES_FOR_NUMBERS) ? undefined : code;
}

/** Undo what the scanner typed into a control. @type {(text: string, target: Element) => void} */
function takeOutOfControl(text, target) {
  if (!takesText(target) && !target.matches("select")) return;
  const control = /** @type {Control} */ (target);
  const followsTyping = takesText(target) && text !== run.text;
  control.value = followsTyping ? control.value.replace(text, "") : (run.valueBefore ?? "");
  control.dispatchEvent(new Event("input", { bubbles: true }));
}
