// A scanner is a keyboard that types fast and ends with Enter. Wherever it types, it only ever looks a number up.
import { all, announce } from "./common.js";

const PAUSE = 350; // ms without a key, which ends a run of them
const FAST = 40; // ms a key, which no person keeps up
const NUMBER = /(?:[PAQ][M?]|X[PAQ])\S{1,4}[^\p{L}\d\s]\S{4}.*$/u; // or an exercise's, in any keyboard layout

let run = { text: "", first: 0, last: -Infinity };
let lastLetter = -Infinity;
let deafUntil = 0;

const takesText = (element) => element.matches("input[data-as], textarea");
const takesNumbers = (element) => element.matches("[name=number], [name=id], [name$='.id'], [name$=related], [name=search]");

function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

function scanned(target) {
  const number = run.text.match(NUMBER)?.[0];
  const isFast = (run.last - run.first) / run.text.length < FAST;
  if (isFast) return number ?? (/^\p{L}*[^\p{L}\s]\S{2,}/u.test(run.text) && run.text.length > 4 ? run.text : null);
  return takesNumbers(target) ? null : number;
}

function undo(text) {
  const { target, value } = run;
  if (!target.matches("input[data-as], textarea, select")) return;
  target.value = takesText(target) && text !== run.text ? target.value.replace(text, "") : value;
  target.dispatchEvent(new Event("input", { bubbles: true }));
}

function typed({ key, target, timeStamp }) {
  if (timeStamp - run.last > PAUSE || target !== run.target) run = { text: "", first: timeStamp, target, value: target.value };
  run.text += key;
  run.last = timeStamp;
  if (key !== " ") lastLetter = timeStamp;
}

function ended(event) {
  const { key, target, timeStamp } = event;
  if (timeStamp < deafUntil) return swallow(event); // some send Enter twice
  const text = timeStamp - run.last <= PAUSE && !(key === "Tab" && takesText(target)) && scanned(target);
  if (text && !target.closest("#check, #sheets, #measures, #printer")) {
    swallow(event);
    undo(text);
    deafUntil = timeStamp + PAUSE;
    for (const dialog of all("dialog[open]")) dialog.close();
    announce("scan", text);
  }
  run.last = -Infinity;
  if (key === "Tab" || takesText(target)) lastLetter = -Infinity;
}

addEventListener("keydown", (event) => {
  if (event.key === "Enter" || event.key === "Tab") ended(event);
  else if (event.key?.length === 1 && !event.metaKey && event.ctrlKey === event.altKey) typed(event);
}, true);

// A space or an Enter that follows other keys so closely is part of a scan, even of one that is no number.
addEventListener("click", (event) => event.isTrusted && !event.detail && event.timeStamp - lastLetter < PAUSE && swallow(event), true);
addEventListener("focusin", () => run.target === document.activeElement || (lastLetter = -Infinity));
