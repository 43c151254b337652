// Sticker sheets: choosing one by its size and picture, and knowing its next free cell.
import { ask, get, path, save, send } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { openDialog } from "../core/dialogs.js";
import { bold, find, findAll, make, paragraph, put } from "../core/dom.js";
import { changed, control, keep, sendable } from "../core/forms.js";
import { fill, t } from "../core/words.js";
import { svgSource } from "./pictures.js";

const MOST_SHOWN = 30;
const NEAR = 1.5; // mm, within which a typed size is a sticker's

/** @type {Stock[]} */
let stocks = [];

export async function loadStocks() {
  stocks = (await get("/v1/stocks")).stocks;
}

/** @type {(name: string) => Stock | undefined} */
const stockNamed = (name) => stocks.find((stock) => stock.name === name);

/** @type {(form: HTMLElement) => HTMLInputElement | null} */
const freeCellIn = (form) => form.querySelector("[name='layout.start']:enabled");

/** Bring a form's choosers of sheets to life. @param {HTMLElement} form */
export function offerSheets(form) {
  for (const chooser of findAll(".sheet", form)) {
    /** @type {HTMLInputElement} */
    const input = find("input", chooser);
    const button = find("button", chooser);
    const show = () => {
      const stock = stockNamed(input.value);
      if (!stock) return;
      put(
        button,
        ...describe(stock, Number(freeCellIn(form)?.value) || 1),
        make("span", { class: "end" }, t.sheets.choose),
      );
    };
    form.addEventListener("input", show);
    show();
    whenPressed(button, async () => {
      const name = await choose(input.value);
      if (!name || name === input.value) return;
      input.value = name;
      keep(input);
      setFreeCell(form, 1);
    });
  }
}

/**
 * Move the first free cell on past some labels, so that a sheet which is fed again is not overprinted.
 * @param {HTMLElement} form
 * @param {number} labels
 */
export function useCells(form, labels) {
  const freeCell = freeCellIn(form);
  const stock = freeCell && stockNamed(control(form, "layout.sheet").value);
  if (!stock?.columns) return;
  const used = (Number(freeCell?.value) || 1) - 1 + labels;
  setFreeCell(form, (used % (stock.columns * stock.rows)) + 1);
}

/** @type {(form: HTMLElement, cell: number) => void} */
function setFreeCell(form, cell) {
  const freeCell = freeCellIn(form);
  if (freeCell) {
    freeCell.value = String(cell);
    keep(freeCell);
  }
  changed(form);
}

/** @type {(stock: Stock, freeCell: number) => HTMLElement[]} */
function describe(stock, freeCell) {
  const [width, height] = stock.label.map((side) => Number(side.toFixed(1)));
  const size = stock.columns
    ? fill(t.sheets.size, { count: stock.columns * stock.rows, width, height })
    : t.sheets.plain;
  return [pictureOf(stock, freeCell), make("span", {}, bold(size), make("br", {}), stock.name)];
}

/** Return a sheet in small, with its used cells blank. @type {(stock: Stock, freeCell: number) => HTMLElement} */
function pictureOf({ page, label, columns, rows, offset, pitch }, freeCell) {
  const cells = Array.from({ length: columns * rows }, (_, index) => {
    const x = offset[0] + (index % columns) * pitch[0];
    const y = offset[1] + Math.floor(index / columns) * pitch[1];
    const colour = index + 1 < freeCell ? "#fff" : "#ffb38a";
    return `<rect x="${x}" y="${y}" width="${label[0]}" height="${label[1]}" fill="${colour}"/>`;
  });
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${page.join(" ")}" stroke="#b83f00" stroke-width="2">`;
  return make("img", { src: svgSource(`${svg}${cells.join("")}</svg>`), alt: "", class: "sheet-picture" });
}

/** Numbers are a sticker's sides in mm, and anything else is part of a name. @type {(stock: Stock, text: string) => boolean} */
function matches(stock, text) {
  const size = text.replaceAll(",", ".").match(/^(\d{1,3}(?:\.\d+)?)\s*(?:[x×*]\s*([\d.]+)?)?(?:\s*mm)?$/);
  if (!size) {
    const names = [stock.name, ...stock.also].join(" ");
    return text.split(/[\s-]+/).every((word) => names.includes(word));
  }
  const sides = size.slice(1).filter(Boolean).map(Number);
  const isNear = (/** @type {number[]} */ label) => sides.every((side, index) => Math.abs(side - label[index]) < NEAR);
  return isNear(stock.label) || isNear([...stock.label].reverse());
}

/** Return the name of the sheet that the person chooses, if any. @param {string} present */
async function choose(present) {
  let chosen = "";
  await openDialog("sheets", {
    prepare(form) {
      const pick = (name = "") => {
        chosen = name;
        if (name) form.closest("dialog")?.close();
      };
      form.addEventListener("input", () => listStocks(form, pick));
      for (const own of findAll(".own-sheet", form)) own.onclick = async () => pick(await addOwnSheet());
      whenPressed(find(".calibrate", form), async () => {
        await save(await send("GET", path`/v1/calibration?sheet=${present}`));
      });
    },
  });
  return chosen;
}

/** @type {(form: HTMLElement, pick: (name: string) => void) => void} */
function listStocks(form, pick) {
  const wanted = control(form, "search").value.trim().toLowerCase();
  const found = stocks.filter((stock) => matches(stock, wanted));
  const choiceOf = (/** @type {Stock} */ stock) =>
    make("button", { type: "button", click: () => pick(stock.name) }, ...describe(stock, 1));
  put(
    find(".stocks", form),
    ...found.slice(0, MOST_SHOWN).map(choiceOf),
    !found.length && paragraph("hint", t.sheets.none),
    found.length > MOST_SHOWN && paragraph("hint", t.sheets.narrow),
  );
}

/** @returns {Promise<string | undefined>} */
function addOwnSheet() {
  return openDialog("measures", {
    async act(values) {
      const { name } = await ask("PUT", path`/v1/stocks/${values._name ?? "-"}`, sendable(values));
      await loadStocks();
      return name;
    },
  });
}
