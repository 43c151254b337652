// Printing a site's marking, its update and its papers, and saying that the wall has them.
import { asRefusal, path, post } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { bullets, find, paragraph } from "../core/dom.js";
import { offer, setValues, valuesOf } from "../core/forms.js";
import { t } from "../core/words.js";
import { download, offerDestinations, print } from "./destination.js";
import { previewPages } from "./pictures.js";

/**
 * Return what to ask of /v1/sites/ID/draw, for the way of marking that a form has chosen.
 * @param {Json} values
 * @param {{update: boolean}} wanted
 */
function wallDrawing({ _way: way, _paper: tile, language }, { update }) {
  const stencil = way === "stencils" || way === "cutter";
  return { update, freehand: !update && way !== "whole", language, layout: { tile, stencil } };
}

/** A wall keeps its language, unless a person chooses another. @type {(form: HTMLElement, site: Site) => void} */
export function offerWallsLanguage(form, { painted }) {
  if (painted?.language) setValues(form, { language: painted.language });
}

/** @param {Json} values */
function paperDrawing({ _paper_kind: kind, _paper: paper, language }) {
  return kind === "card" ? { language, layout: { fit: paper } } : { language, form: kind, paper };
}

/**
 * Return the request that draws a site.
 * @param {Site} site
 * @param {Json} drawing
 * @param {boolean} isPreview which the station does not count as drawn for the wall
 */
async function requestFor(site, drawing, isPreview) {
  const { marks, layout } = await post(path`/v1/sites/${site.id}/draw?preview=${isPreview}`, drawing);
  return { marks, layout };
}

/** @type {(site: Site, drawing: Json, values: Json, key: string) => Promise<Outcome>} */
async function deliver(site, drawing, { printer, _way: way }, key) {
  const request = await requestFor(site, drawing, false);
  if (printer) return print({ ...request, printer }, key);
  return download(request, site.id, way === "cutter" ? "svg" : "pdf");
}

/** @type {(site: Site, values: Json, wanted: {update: boolean}, key: string) => Promise<Outcome>} */
export function deliverForWall(site, values, wanted, key) {
  return deliver(site, wallDrawing(values, wanted), values, key);
}

/** @type {(name: string, site: Site, drawingOf: (values: Json) => Json) => Promise<Outcome | undefined>} */
function printWithPreview(name, site, drawingOf) {
  return openDialog(name, {
    subject: site.id,
    prepare(form, signal) {
      offerDestinations(form, signal);
      offerWallsLanguage(form, site);
      previewPages(form, find(".coming", form), () => requestFor(site, drawingOf(valuesOf(form)), true));
    },
    act: (values, { key }) => deliver(site, drawingOf(values), values, key),
  });
}

/** @type {(site: Site, wanted: {update: boolean}) => Promise<Outcome | undefined>} */
export const printForWall = (site, wanted) => printWithPreview("wall", site, (values) => wallDrawing(values, wanted));

/** @type {(site: Site) => Promise<Outcome | undefined>} */
export const printPapers = (site) => printWithPreview("papers", site, paperDrawing);

/** @param {Site} site */
export function markPainted(site) {
  return openDialog("painted", {
    subject: site.id,
    body: [paragraph("", t.site.painted_hint), bullets(site.to_paint)],
    async act({ _which }, { form }) {
      try {
        await post(path`/v1/sites/${site.id}/painted`, { seen: site.version, ...(_which && { [_which]: true }) });
      } catch (error) {
        offer(form, "which", Boolean(_which) || asRefusal(error).has("changed-since-drawn"));
        throw error;
      }
      return { success: t.saved };
    },
  });
}
