// A site at a glance.
import { path } from "../core/api.js";
import { badge, make } from "../core/dom.js";
import { language, t } from "../core/words.js";

/** @type {(site: Site, kind: string) => HTMLElement} */
export function pictureOf(site, kind) {
  const src = path`/v1/sites/${site.id}/picture?language=${language}&version=${site.version}`;
  return make("img", { src, class: kind, alt: t.site.picture, loading: "lazy" });
}

/** @param {Site} site */
export function badgesOf({ state, wall }) {
  return [badge(state, t.site.states[state]), badge(wall, t.site.walls[wall])];
}
