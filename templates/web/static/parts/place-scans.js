// What a move and an audit share: a place is scanned or typed first, and then bodies.
import { asRefusal, post } from "../core/api.js";
import { find } from "../core/dom.js";
import { control } from "../core/forms.js";
import { inTurn } from "../core/pace.js";
import { isNumber, isPlace, takeScans } from "../core/scanner.js";
import { t } from "../core/words.js";
import { showVerdict } from "./verdict.js";

// Whoever comes to the laptop later may scan a body only to look it up, and must not record it at the last place.
const IDLE = 5 * 60 * 1000; // ms

/**
 * Have a text box give its text on Enter, or when the button beside it is pressed.
 * @param {HTMLInputElement} box
 * @param {HTMLElement} button
 * @param {(text: string) => unknown} take
 */
export function whenEntered(box, button, take) {
  const enter = () => {
    const text = box.value.trim();
    box.value = "";
    if (text) take(text);
  };
  button.addEventListener("click", enter);
  box.addEventListener("keydown", ({ key }) => key === "Enter" && enter());
}

/**
 * Take the view's scans, one after another.
 * @param {View} view
 * @param {object} steps
 * @param {(audit?: Json) => void} steps.atPlace is given what should be at a new place, or nothing when there is none
 * @param {(place: string, scan: string) => Promise<void>} steps.withBody which may throw a Refusal
 * @param {boolean} [steps.records] whether that records the body at the place
 */
export function takePlaceAndBodies({ root, signal }, { atPlace, withBody, records }) {
  const form = find("form", root);
  const verdict = find(".verdict", root);
  const queue = inTurn();
  let place = "";
  let idleTimer = 0;

  function leavePlace() {
    place = "";
    atPlace();
    showVerdict(verdict, "waiting", t.places.scan_place);
  }

  /** @param {string} text */
  async function enterPlace(text) {
    leavePlace();
    const audit = await post("/v1/track/audit", { place: text, numbers: [] });
    place = audit.place;
    atPlace(audit);
    showVerdict(verdict, "right", place, t.places.scan_bodies);
  }

  /** @type {(text: string, isOfPlace: boolean) => Promise<void>} */
  async function take(text, isOfPlace) {
    clearTimeout(idleTimer);
    idleTimer = setTimeout(leavePlace, IDLE);
    try {
      if (isOfPlace) await enterPlace(text);
      else if (place) await withBody(place, text);
      else showVerdict(verdict, "wrong", text, t.places.place_first);
    } catch (error) {
      const reasons = asRefusal(error).errors.map(({ detail }) => detail);
      // It may have been the next place's label, misread. The bodies that follow must not go to the last place.
      if (!isNumber(text)) leavePlace();
      showVerdict(verdict, "wrong", text, t.places.not_recorded, ...reasons, !place && t.places.scan_place);
    }
  }

  const takeAny = (/** @type {string} */ text) => queue(() => take(text, isPlace(text)));
  takeScans(takeAny, signal);
  addEventListener("place-scanned", (event) => takeAny(/** @type {CustomEvent} */ (event).detail), { signal });
  // A photograph that was not read may have been of the next place's label. An audit records nothing, and goes on.
  if (records) addEventListener("scan-unread", () => queue(async () => leavePlace()), { signal });
  signal.addEventListener("abort", () => clearTimeout(idleTimer));
  form.addEventListener("submit", (event) => event.preventDefault());
  whenEntered(control(form, "place"), find(".use-place", form), (text) => {
    queue(() => take(text, true));
    control(form, "number").focus();
  });
  whenEntered(control(form, "number"), find(".use-number", form), takeAny);
  leavePlace();
}
