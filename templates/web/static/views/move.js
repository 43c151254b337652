// Scan a place and then bodies, and they are recorded there.
import { post } from "../core/api.js";
import { find, make } from "../core/dom.js";
import { linkTo } from "../core/router.js";
import { fill, t } from "../core/words.js";
import { takePlaceAndBodies } from "../parts/place-scans.js";
import { showVerdict } from "../parts/verdict.js";

/** @param {View} view */
export function showMove(view) {
  const tally = find(".tally", view.root);
  takePlaceAndBodies(view, {
    records: true,
    atPlace() {}, // the list stays, so that a person can see how far they had got
    async withBody(place, scan) {
      const { numbers, total, notices } = await post("/v1/track", { place, numbers: [scan] });
      const recorded = fill(t.places.recorded, { place, total });
      showVerdict(find(".verdict", view.root), notices.length ? "doubtful" : "right", numbers[0], recorded, ...notices);
      // A warning stays in the list, as the next scan may come before anyone has looked up.
      const warnings = notices.map((/** @type {string} */ text) => make("span", { class: "fault" }, text));
      tally.prepend(make("li", {}, linkTo("body", numbers[0]), place, ...warnings));
    },
  });
}
