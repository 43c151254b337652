// Where a scan leads, unless the view that is shown takes scans itself.
import { go } from "../core/router.js";
import { isNumber, isPlace } from "../core/scanner.js";
import { station } from "../core/words.js";

/** @param {string} text scanned, or typed into the box at the top */
export function lookUp(text) {
  if (station.work === "team") {
    if (isNumber(text)) go("body", text);
    else go("site", text.replace(/\/\d+$/, "")); // a victim's reference leads to the site
  } else if (isPlace(text)) {
    // The place is not put in the address, or going back in the browser would record bodies there again.
    go("move");
    dispatchEvent(new CustomEvent("place-scanned", { detail: text }));
  } else {
    go("body", text);
  }
}
