// More labels for a body that has its number: a set, one label, a reprint, or a part's tag.
import { post, refusal } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { find, make, put } from "../core/dom.js";
import { control, offer, sendable, setValues, valuesOf } from "../core/forms.js";
import { recall } from "../core/memory.js";
import { dotted, fill, language, station, t, templateName } from "../core/words.js";
import { countLabels, offerDestinations, print } from "./destination.js";
import { deliverRecorded, describeNext, labelsOfNext, spend } from "./numbers.js";
import { follow, previewPages } from "./pictures.js";
import { useCells } from "./sheets.js";

const captionsLanguage = () => recall("captions", language) ?? language;

/** @type {(entry: Entry, template: string) => boolean} */
const hasLabel = (entry, template) => entry.labels.some((label) => label.template === template);

/**
 * Return the sets that a number may get. One whose labels it has already is no next step, and is not offered here.
 * @param {Entry} entry
 */
export function setsFor(entry) {
  const keys = Object.keys(station.labels[entry.number.slice(0, 2)]).filter((key) => key.startsWith("set:"));
  const fresh = keys.filter((key) => !repeats(entry, key));
  const hasTag = entry.what !== "";
  return fresh.map((key) => ({
    key,
    name: station.set_names[key.slice("set:".length)],
    isNext: hasTag || templatesOf(key).some((name) => station.remains.includes(name)),
  }));
}

/** @param {string} key such as set:examination or template:bag */
function templatesOf(key) {
  const name = key.slice(key.indexOf(":") + 1);
  return key.startsWith("set:") ? station.sets[name] : [name];
}

/** Return whether a choice has a label that the number has had. @type {(entry: Entry, key: string) => boolean} */
function repeats(entry, key) {
  if (key.startsWith("again:")) return true;
  return templatesOf(key).some((name) => hasLabel(entry, name) && !station.samples.includes(name));
}

/** @type {(entry: Entry, values: Json) => Json[]} */
function marksOf(entry, { _labels: key, _fields: typed = {} }) {
  if (key.startsWith("again:")) return [entry.labels[Number(key.slice("again:".length))]];
  return templatesOf(key).map((template) => {
    const fields = Object.fromEntries(Object.entries(typed).filter(([name]) => name in station.lines[template]));
    return { kind: "tag", id: entry.number, template, fields, language: captionsLanguage() };
  });
}

/** @type {(entry: Entry) => HTMLElement[]} */
function choicesFor(entry) {
  const again = entry.labels.map((label, index) => {
    const sample = station.samples.includes(label.template) ? Object.values(label.fields ?? {}) : [];
    const name = dotted(templateName(label.template), label.id !== entry.number && label.id, ...sample);
    return make("option", { value: `again:${index}` }, fill(t.body.again, { name }));
  });
  const offered = Object.entries(station.labels[entry.number.slice(0, 2)]);
  const fresh = offered.filter(([key]) => key.startsWith("set:") || !repeats(entry, key));
  return [...fresh.map(([value, name]) => make("option", { value }, name)), ...again];
}

/**
 * Ask which labels a number is to get, and print them. With no printer they are recorded and downloaded.
 * @param {Entry} entry
 * @param {string} chosen the choice to begin with
 */
export function printLabels(entry, chosen = "template:sample") {
  /** @param {Json} values */
  const requestOf = (values) => ({ ...sendable(values), marks: marksOf(entry, values) });
  return openDialog("labels", {
    subject: entry.number,
    prepare(form, signal) {
      const select = control(form, "_labels");
      put(select, ...choicesFor(entry));
      if (findOption(select, chosen)) select.value = chosen;
      form.addEventListener("input", () => offer(form, "reason", repeats(entry, select.value)));
      offerDestinations(form, signal);
      previewPages(form, find(".coming", form), () => requestOf(valuesOf(form)));
    },
    async act(values, { form, key }) {
      if (repeats(entry, values._labels) && !values.reprint) throw refusal(t.body.reason_needed, "/reprint");
      const request = requestOf(values);
      const outcome = values.printer
        ? await print(request, key)
        : await deliverRecorded(await post("/v1/labels", request), values.layout, entry.number);
      useCells(form, countLabels(request.marks));
      return outcome;
    },
  });
}

/** @type {(select: Element, value: string) => boolean} */
const findOption = (select, value) => [...select.children].some((option) => option.getAttribute("value") === value);

/** Issue a number for a part of a body, linked to the body's own. @param {Entry} entry */
export function addPart(entry) {
  const [, country, scene] = entry.number.match(/^PM(\w+)-\d+(?:-(\w+))?/) ?? [];
  const shared = { series: "PM", country, template: "part", related: [entry.number], language: captionsLanguage() };
  /** @type {Json | undefined} */
  let shown;
  return openDialog("part", {
    subject: entry.number,
    prepare(form, signal) {
      offerDestinations(form, signal);
      follow(form, find(".coming", form), async () => {
        const next = await post("/v1/numbers/preview", { ...sendable(valuesOf(form)), ...shared });
        shown = next;
        return [...describeNext(next), ...labelsOfNext(next)];
      });
      setValues(form, { scene });
    },
    async act(values, { form, key }) {
      const order = { ...sendable(values), ...shared };
      const { numbers, labels, outcome } = await spend(order, shown ?? (await post("/v1/numbers/preview", order)), key);
      useCells(form, labels);
      return { ...outcome, success: [`${fill(t.body.part_is, { number: numbers[0] })} `, ...[outcome.success].flat()] };
    },
  });
}
