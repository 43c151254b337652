// Pictures of labels and pages, as they will print.
import { asRefusal, post } from "../core/api.js";
import { button } from "../core/buttons.js";
import { box, make, paragraph, put } from "../core/dom.js";
import { markFaults } from "../core/forms.js";
import { linesOf } from "../core/outcome.js";
import { throttle } from "../core/pace.js";
import { fill, t } from "../core/words.js";

/** @type {(svg: string) => string} */
export const svgSource = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;

/** @type {(page: Json) => string} */
export const sizeInWords = ({ width, height }) => `${Math.round(width)} × ${Math.round(height)} mm`;

/** @param {Json[]} pages each with its SVG and its size */
export function picturesOf(pages) {
  const figures = pages.map((page) => {
    const image = make("img", { src: svgSource(page.svg), alt: page.name ?? t.preview });
    return make("figure", {}, image, make("figcaption", {}, sizeInWords(page)));
  });
  return box("labels", ...figures);
}

/**
 * Keep a panel true to a form.
 * @param {HTMLElement} form
 * @param {HTMLElement} panel
 * @param {() => Promise<Child[]>} draw which may throw a Refusal
 */
export function follow(form, panel, draw) {
  const refresh = throttle(async () => {
    try {
      put(panel, ...(await draw()));
      markFaults(form);
    } catch (error) {
      put(panel, ...linesOf({ errors: markFaults(form, asRefusal(error).errors) }));
    }
  }, 120);
  form.addEventListener("input", refresh);
  return refresh;
}

/**
 * Keep a panel showing the pages that a form would print, one at a time.
 * @param {HTMLElement} form
 * @param {HTMLElement} panel
 * @param {() => Promise<Json | undefined> | Json | undefined} request for /v1/preview; undefined while there is none
 */
export function previewPages(form, panel, request) {
  let page = 1;
  form.addEventListener("input", () => {
    page = 1;
  });
  const refresh = follow(form, panel, async () => {
    const body = await request();
    if (!body) return [paragraph("empty", t.preview_hint)];
    const shown = await post(`/v1/preview?page=${page}`, body);
    return [picturesOf([shown]), shown.pages > 1 && pager(shown.pages), ...linesOf(shown)];
  });

  /** @param {number} pages */
  function pager(pages) {
    /** @type {(sign: string, name: string, step: number) => HTMLElement} */
    const turner = (sign, name, step) => {
      const turn = button(sign, () => {
        page = ((page - 1 + step + pages) % pages) + 1;
        refresh();
      });
      turn.ariaLabel = name;
      return turn;
    };
    return box("line pager", turner("‹", t.previous, -1), fill(t.page_of, { page, pages }), turner("›", t.next, 1));
  }
  return refresh;
}
