// What a person can record of one body from its card: its place, a correction, or that its number is void.
import { path, post } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { make, paragraph } from "../core/dom.js";
import { fill, station, t } from "../core/words.js";
import { tickBox } from "./tick-box.js";

/** Return what a label's line is called. @param {string} field */
export function captionOf(field) {
  return Object.values(station.lines).find((lines) => field in lines)?.[field] ?? field;
}

/** @param {Entry} entry */
export function move({ number }) {
  return openDialog("place", {
    subject: number,
    async act({ place }) {
      const tracked = await post("/v1/track", { place, numbers: [number] });
      return { success: fill(t.places.recorded, tracked), notices: tracked.notices };
    },
  });
}

/** @param {Entry} entry */
export function correct(entry) {
  const onLabels = entry.labels.flatMap((label) => Object.keys(station.lines[label.template] ?? {}));
  const names = [...new Set([...Object.keys(entry.fields), ...onLabels])];
  const now = (/** @type {string} */ name) => entry.fields[name]?.join(" / ") ?? "";
  const boxes = names.map((name, index) => {
    const input = make("input", {
      name: `_fields.${index}`,
      value: now(name),
      "data-as": "",
      dir: "auto",
      autocomplete: "off",
    });
    return make("label", {}, make("span", {}, captionOf(name)), input);
  });
  const links = [...entry.related, ...entry.also];
  const ticks = links.map((link, index) => tickBox(`_remove.${index}`, fill(t.body.take_off, { text: link })));
  return openDialog("correct", {
    subject: entry.number,
    body: [...boxes, ...ticks],
    async act({ _fields = {}, _remove = {}, _related, _also, reason }) {
      const typed = names.map((name, index) => [name, _fields[index] ?? ""]);
      const { notices } = await post(path`/v1/numbers/${entry.number}/correct`, {
        fields: Object.fromEntries(typed.filter(([name, text]) => text !== now(name))),
        remove: links.filter((_, index) => _remove[index]),
        related: _related && [_related],
        also: _also && [_also],
        reason,
      });
      return { success: t.body.corrected, notices };
    },
  });
}

/** @param {Entry} entry */
export function voidNumber({ number, state }) {
  return openDialog("reason", {
    subject: fill(t.body.void_title, { number }),
    body: [paragraph("", t.body.void_hint), state === "tagged" && paragraph("notice", t.body.void_on_remains)],
    confirm: t.body.void_button,
    async act(values) {
      const { notices } = await post(path`/v1/numbers/${number}/void`, values);
      return { success: fill(t.body.voided, { number }), notices };
    },
  });
}
