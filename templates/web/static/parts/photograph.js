// A phone has no scanner. The station reads the code in its photograph, which then counts as a scan.
import { asRefusal, post, withFile } from "../core/api.js";
import { find } from "../core/dom.js";
import { tell } from "../core/outcome.js";
import { inTurn } from "../core/pace.js";
import { passScanOn } from "../core/scanner.js";
import { t } from "../core/words.js";

export function takePhotographs() {
  /** @type {HTMLInputElement} */
  const camera = find("#camera input");
  const queue = inTurn(); // a place's label and then a body must be taken in that order
  camera.addEventListener("change", () => {
    const file = camera.files?.[0];
    camera.value = "";
    if (file) queue(() => read(file));
  });
}

/** @param {File} file */
async function read(file) {
  tell({ notices: [t.wait] });
  try {
    const { text } = await post("/v1/photograph", withFile(file));
    tell();
    passScanOn(text);
  } catch (error) {
    tell(asRefusal(error));
    dispatchEvent(new Event("scan-unread"));
  }
}
