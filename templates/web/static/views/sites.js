// A team's sites, each with its picture and its state.
import { asRefusal, get } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { box, find, make, paragraph, put } from "../core/dom.js";
import { tell } from "../core/outcome.js";
import { addressOf, go } from "../core/router.js";
import { t } from "../core/words.js";
import { beginSite } from "../parts/site-changes.js";
import { badgesOf, pictureOf } from "../parts/site-summary.js";

/** @param {View} view */
export async function showSites({ root }) {
  whenPressed(find(".primary", root), async () => {
    const begun = await beginSite("");
    if (begun) go("site", begun.id, begun.outcome);
  });
  try {
    /** @type {Site[]} */
    const sites = (await get("/v1/sites")).sites;
    const inDoubtFirst = sites.sort((one, other) => Math.sign(other.warnings.length) - Math.sign(one.warnings.length));
    put(
      find(".sites", root),
      ...inDoubtFirst.map(drawTile),
      !sites.length && make("li", { class: "empty" }, t.site.none),
    );
  } catch (error) {
    tell(asRefusal(error));
  }
}

/** @param {Site} site */
function drawTile(site) {
  const link = make(
    "a",
    { class: "card", href: addressOf("site", site.id) },
    pictureOf(site, ""),
    make("h2", {}, site.id),
    box("line", ...badgesOf(site)),
    site.warnings.length && paragraph("fault", site.warnings[0]),
  );
  return make("li", {}, link);
}
