// Setting one source up, beside what it would do with a sample file.
import { ask, asRefusal, get, path, post, withFile } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { bold, box, find, findAll, make, paragraph } from "../core/dom.js";
import { changed, chosenFile, control, enliven, sendable, setValues, valuesOf } from "../core/forms.js";
import { linesOf, tell } from "../core/outcome.js";
import { go } from "../core/router.js";
import { fill, t } from "../core/words.js";
import { drawSheet } from "../parts/list-table.js";
import { printers } from "../parts/live.js";
import { follow, picturesOf } from "../parts/pictures.js";
import { offerSheets } from "../parts/sheets.js";

const NAMES_SHOWN = 12;
const MODES = ["fit", "sheet", "tile"];

/** @param {View} view its argument is the source to change, or nothing for a new one */
export async function showSource({ root, argument, signal }) {
  const form = find("form", root);
  /** What only the settings file has a place for, and must not be lost. @type {Json} */
  let unseen = {};
  const name = () => valuesOf(form)._name ?? "-";
  const settings = () => settingsOf(form, unseen);

  offerPrinters(form);
  enliven(form);
  offerSheets(form);
  whenPressed(find(".primary", form), async () => {
    const { notices } = await ask("PUT", path`/v1/sources/${name()}?replace=${Boolean(argument)}`, settings());
    go("sources", "", { success: t.saved, notices });
  });
  follow(form, find(".trial", root), async () => {
    if (!chosenFile(form)) return [paragraph("empty", t.sources.sample_hint)];
    const request = withFile(chosenFile(form), { settings: JSON.stringify(settings()) });
    return drawTrial(await post(path`/v1/sources/${name()}/trial`, request), form);
  });
  changed(form);
  if (!argument) return;
  try {
    const stored = await get(path`/v1/sources/${argument}`);
    if (!signal.aborted) unseen = fillIn(form, argument, stored);
  } catch (error) {
    tell(asRefusal(error));
  }
}

/** @param {HTMLElement} form */
function offerPrinters(form) {
  const options = (printers.value ?? []).map(({ name, labels }) =>
    make("option", { value: name, "data-medium": labels ? "roll" : "office" }, fill(t.printers.option, { name })),
  );
  find("[name=printer]", form).append(...options);
  find(".no-printer", form).hidden = options.length > 0;
}

/** Put a source's settings into the form. Return those that have no control. @type {(form: HTMLElement, name: string, stored: Json) => Json} */
function fillIn(form, name, { columns = {}, layout = {}, ...rest }) {
  const mode = MODES.find((each) => each in layout) ?? "own";
  const { [mode]: paper, ...otherLayout } = layout;
  const usualTemplate = rest.series === "AM" ? "file" : "body";
  /** @type {Json} */
  const values = {
    ...{ country: "", scene: "", language: "en", ...rest },
    _name: name,
    _labels: rest.set ? `set:${rest.set}` : `template:${rest.template ?? usualTemplate}`,
    _mode: mode,
    [`layout.${mode}`]: paper,
    columns: Object.entries(columns)
      .map((pair) => pair.join("="))
      .join("\n"),
  };
  // The settings file may have a choice that this page does not offer. Saving must not turn it into another.
  for (const select of /** @type {HTMLSelectElement[]} */ (findAll("select", form))) {
    const value = String(values[select.name] ?? "");
    const isOffered = [...select.options].some((option) => option.value === value);
    if (value && !isOffered) select.append(make("option", { value }, t.sources.actions[value] ?? value));
  }
  setValues(form, values);
  control(form, "_name").readOnly = true;
  const unseen = Object.entries(rest).filter(([key]) => ["kind", "edition"].includes(key) && !hasControl(form, key));
  return { ...Object.fromEntries(unseen), layout: otherLayout };
}

/** @type {(form: HTMLElement, name: string) => boolean} */
const hasControl = (form, name) => Boolean(form.querySelector(`[name=${name}]`));

/** Return the form as a source's settings. @type {(form: HTMLElement, unseen: Json) => Json} */
function settingsOf(form, { layout, ...unseen }) {
  const values = valuesOf(form);
  /** @type {Json} */
  const settings = { ...unseen, ...sendable(values), columns: Object.fromEntries(columnsOf(form)) };
  const [, sort, labels] = values._labels?.match(/^(\w+):(.*)/) ?? [];
  if (sort) settings[sort] = labels;
  if (values.printer) settings.layout = { ...layout, ...values.layout };
  return settings;
}

/** Return what the person has said that each column holds, by its heading. @param {HTMLElement} form */
function columnsOf(form) {
  /** @type {string[]} */
  const lines = valuesOf(form).columns ?? [];
  /** @type {Map<string, string>} */
  const columns = new Map();
  for (const line of lines) {
    const [, heading = line, field = ""] = line.match(/(.*)=(.*)/) ?? []; // a heading may have a = of its own
    columns.set(heading.trim(), field.trim());
  }
  return columns;
}

/** @type {(trial: Json, form: HTMLElement) => Child[]} */
function drawTrial(trial, form) {
  const counts = { new: 0, known: 0, changed: 0, ...trial.counts };
  /** @type {Json[]} */
  const fresh = trial.records.filter((/** @type {Json} */ record) => record.state === "new");
  const chosen = {
    set: (/** @type {string} */ heading, /** @type {string} */ field) => chooseColumn(form, heading, field),
  };
  return [
    make("h2", { class: "not-yet" }, t.sources.trial),
    trial.faults_in_all
      ? paragraph("error", bold(fill(t.sources.faults, { count: trial.faults_in_all })))
      : paragraph("success", bold(fill(t.sources.counts, counts))),
    ...linesOf({ errors: trial.faults, notices: trial.notices }),
    ...trial.sheets.map((/** @type {Json} */ sheet) => drawSheet(sheet, chosen, { key: t.sources.key })),
    fresh.length && box("numbers not-yet", ...fresh.slice(0, NAMES_SHOWN).map(({ name }) => make("span", {}, name))),
    trial.picture && picturesOf([trial.picture]),
  ];
}

/** Write a choice that was made above a column into the form. @type {(form: HTMLElement, heading: string, field: string) => void} */
function chooseColumn(form, heading, field) {
  const columns = columnsOf(form);
  if (field === "key") return setValues(form, { key: heading });
  columns.set(heading, field);
  setValues(form, { columns: [...columns].map((pair) => pair.join("=")).join("\n") });
}
