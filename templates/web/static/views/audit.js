// Scan a place and all that is in it, and see what is missing or should not be there. Nothing is recorded.
import { post } from "../core/api.js";
import { bold, box, find, make, paragraph, put } from "../core/dom.js";
import { addressOf } from "../core/router.js";
import { t } from "../core/words.js";
import { takePlaceAndBodies } from "../parts/place-scans.js";
import { showVerdict } from "../parts/verdict.js";

/** @param {View} view */
export function showAudit(view) {
  const verdict = find(".verdict", view.root);
  const findings = find(".findings", view.root);
  /** @type {string[]} */
  let scans = [];

  takePlaceAndBodies(view, {
    atPlace(audit) {
      scans = [];
      put(findings, ...(audit ? describe(audit) : []));
    },
    async withBody(place, scan) {
      const alone = await post("/v1/track/audit", { place, numbers: [scan] });
      const isRepeated = scans.includes(scan);
      if (!isRepeated) scans.push(scan);
      const all = await post("/v1/track/audit", { place, numbers: scans });
      const [stray] = alone.unexpected;
      const doubts = [...alone.notices, ...(isRepeated ? [t.places.scanned_twice] : [])];
      if (stray) showVerdict(verdict, "wrong", stray.number, t.places.unexpected_here, stray.message);
      else
        showVerdict(verdict, doubts.length ? "doubtful" : "right", alone.found[0], t.places.expected_here, ...doubts);
      put(findings, ...describe(all));
    },
  });
}

/** @param {Json} audit */
function describe({ place, found, missing, unexpected }) {
  /** @type {(list: unknown[], name: string, isBad: boolean) => HTMLElement} */
  const tile = (list, name, isBad) => box(isBad && list.length ? "error" : "", bold(String(list.length)), name);
  // A card opens in another tab, as this one holds the scans.
  const links = missing.map((/** @type {string} */ number) =>
    make("a", { href: addressOf("body", number), target: "_blank" }, number),
  );
  return [
    make("h2", {}, place),
    box(
      "tiles",
      tile(found, t.places.found, false),
      tile(missing, t.places.missing, true),
      tile(unexpected, t.places.unexpected, true),
    ),
    !missing.length && !unexpected.length && found.length && paragraph("success", t.places.all_found),
    missing.length && make("h3", {}, t.places.missing),
    box("numbers", ...links),
    ...unexpected.map((/** @type {Json} */ stray) => paragraph("error", bold(`${stray.number}: `), stray.message)),
  ];
}
