// The label editor. It changes the table that a template's TOML file has, and keeps what it has no control for.
import { ask, asRefusal, get, path, post, withFile } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { box, find, make, paragraph } from "../core/dom.js";
import { changed, chosenFile, control, enliven, offer, setValues, valuesOf } from "../core/forms.js";
import { linesOf, tellIn } from "../core/outcome.js";
import { go, reloadAt } from "../core/router.js";
import { dotted, fill, language, station, t } from "../core/words.js";
import { fieldName } from "../editor/captions.js";
import { showInOrder } from "../editor/order.js";
import { describeRow, NEW_ROWS } from "../editor/rows.js";
import { askNameAndSave } from "../editor/saving.js";
import { offerDestinations } from "../parts/destination.js";
import { follow, sizeInWords } from "../parts/pictures.js";

const NEWEST_FORMAT = 3;

/** @param {View} view its argument is the template to start from */
export async function showEditor({ root, argument, signal }) {
  const form = find("form", root);
  const display = find(".display", root);
  const start = argument || control(form, "_from").value;
  control(form, "_from").addEventListener("change", () => go("editor", control(form, "_from").value));
  enliven(form);
  enliven(display);
  offerDestinations(display, signal);
  const opened = await get(path`/v1/templates/${start}`).catch((error) => tellIn(form, asRefusal(error)));
  if (!opened) return;

  /** @type {TemplateRow[]} */
  const rows = opened.template.rows;
  const captions = { ...station.captions, ...opened.template.words?.en, ...opened.template.words?.[language] };
  const showRows = () => showInOrder(find(".template-rows", form), rows, (row) => describeRow(row, captions));
  const draft = () => ({ ...opened.template, ...tableOf(valuesOf(form)), rows: withFieldNames(rows) });

  const refresh = follow(form, find(".proof", display), async () => {
    const query = new URLSearchParams({ based_on: start, ...valuesOf(display) });
    return drawProof(await post(`${path`/v1/templates/${start}/proof`}?${query}`, draft()));
  });
  display.addEventListener("input", refresh);
  whenPressed(find(".add-row", form), () => {
    rows.push(NEW_ROWS[control(form, "_new_row").value]());
    showRows();
    changed(form);
  });
  const pictureIsIn = offerPicture(form);
  whenPressed(find(".primary", form), () =>
    askNameAndSave(opened.own ? start : "", async (name, replace) => {
      await pictureIsIn();
      const saved = await ask("PUT", path`/v1/templates/${name}?based_on=${start}&replace=${replace}`, draft());
      reloadAt("editor", { success: fill(t.editor.saved, saved), notices: saved.notices }, saved.name);
    }),
  );
  showRows();
  setValues(form, { _from: start, ...valuesFor(opened.template), remains: opened.remains });
  find(".guard", form).hidden = !opened.remains;
  control(form, "remains").disabled = opened.remains;
}

/** Return the form's values for a template. @param {Json} template */
function valuesFor({ size, qr, code = "qr", qr_module, heading, hole, image }) {
  const holeKind = hole?.punched ? "punched" : "ring";
  return {
    size: `${size.replace("x", " x ")} mm`,
    code,
    qr_module,
    heading,
    _first_corner: qr[0],
    _second_corner: qr[1],
    _hole: hole ? holeKind : "none",
    "hole.x": hole?.x ?? 7.5,
    "hole.y": hole?.y ?? 7.5,
    "hole.diameter": hole?.diameter,
    "image.file": image?.file,
    "image.corner": image?.corner ?? "top-right",
    "image.height": image?.height ?? 10,
  };
}

/** Return the keys of a template that the form has controls for. @param {Json} values */
function tableOf({ size, code, qr_module, heading, remains, hole, image, _first_corner, _second_corner, _hole }) {
  return {
    format: NEWEST_FORMAT,
    description: undefined, // it told of the template that this began as
    size,
    code,
    qr_module,
    heading,
    remains,
    image,
    qr: [_first_corner, _second_corner].filter(Boolean),
    hole: _hole === "none" ? undefined : { ...hole, punched: _hole === "punched" },
  };
}

/** Return the rows, with a name for each new line that is filled in. @param {TemplateRow[]} rows */
function withFieldNames(rows) {
  const taken = rows.map((row) => row.field);
  return rows.map((row) => {
    if (row.type !== "write-in" || row.field) return row;
    const field = fieldName(row.text ?? "", taken);
    taken.push(field);
    return { ...row, field };
  });
}

/**
 * Send the station each picture that is chosen. Return a function that waits for the last one to be there.
 * @param {HTMLElement} form
 */
function offerPicture(form) {
  const file = control(form, "image.file");
  let sending = Promise.resolve();
  form.addEventListener("input", () => offer(form, "picture", file.value !== ""), true);
  whenPressed(find(".no-picture", form), () => setValues(form, { "image.file": "" }));
  control(form, "_picture").addEventListener("change", () => {
    sending = post("/v1/pictures", withFile(chosenFile(form, "_picture"))).then(
      (saved) => setValues(form, { "image.file": saved.file }),
      (error) => tellIn(form, asRefusal(error)),
    );
  });
  return () => sending;
}

/** @param {Json} proof */
function drawProof(proof) {
  const image = make("img", { class: "dots", src: `data:image/png;base64,${proof.png}`, alt: t.preview });
  const caption = make("figcaption", {}, dotted(sizeInWords(proof), fill(t.editor.dots, proof)));
  const codes = Object.keys(proof.designed).map((name) => {
    const counts = { name: t.editor.symbologies[name], read: proof.read[name], designed: proof.designed[name] };
    const scans = counts.read >= counts.designed;
    return paragraph(scans ? "success" : "error", fill(scans ? t.editor.scans : t.editor.does_not_scan, counts));
  });
  return [
    box("verdicts", ...codes),
    box("labels", make("figure", {}, image, caption)),
    ...linesOf(proof),
    paragraph("hint", t.editor.proof_hint),
  ];
}
