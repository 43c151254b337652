// The bodies that have one number, side by side, and the two ways to put that right.
import { path, post } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { box, facts, find, make, paragraph } from "../core/dom.js";
import { offer, sendable } from "../core/forms.js";
import { linkTo } from "../core/router.js";
import { fill, localTime, t, templateName } from "../core/words.js";
import { captionOf } from "./body-changes.js";
import { countLabels, offerDestinations } from "./destination.js";
import { deliverRecorded } from "./numbers.js";
import { useCells } from "./sheets.js";

/** @type {(entry: Entry, step: Step) => HTMLElement} */
export function drawClash(entry, step) {
  const isOfPeople = /^[PA]M/.test(entry.number);
  const words = isOfPeople ? t.clash : t.site_clash;
  const rivals = entry.rivals.map((rival) => {
    const renumbering = isOfPeople && step(t.clash.renumber, () => renumber(entry, rival), "primary");
    return box("rival", make("h3", {}, rival.is_own ? t.clash.here : rival.station), describe(rival), renumbering);
  });
  return box(
    "card stack",
    make("h2", {}, entry.clash ? words.title : t.clash.void_title),
    paragraph("", entry.clash ? words.hint : t.clash.void_hint),
    box("rivals", ...rivals),
    entry.clash &&
      box(
        "actions",
        step(words.settle, () => settle(entry.number, words)),
      ),
  );
}

/** @param {Json} rival */
function describe(rival) {
  /** @type {[string, ...Child[]][]} */
  const lines = Object.entries(rival.fields).map(([name, texts]) => [captionOf(name), texts.join(" / ")]);
  return facts([
    [t.columns.number, rival.number],
    [t.columns.time, localTime(rival.at)],
    [t.columns.who, rival.operator],
    [t.body.labels, rival.labels.map(templateName).join(", ")],
    ...lines,
    [t.body.related, rival.other_numbers.join(", ")],
  ]);
}

/** @type {(entry: Entry, rival: Json) => Promise<Outcome | undefined>} */
function renumber(entry, rival) {
  return openDialog("renumber", {
    body: [box("group", describe(rival))],
    prepare(form, signal) {
      offer(form, "released", entry.released_to.length > 0);
      find("[name=released_to]", form).append(...entry.released_to.map((name) => make("option", {}, name)));
      offerDestinations(form, signal);
    },
    async act(values, { form }) {
      const address = path`/v1/numbers/${entry.number}/renumber?file=true`;
      const done = await post(address, { ...sendable(values), body: rival.position });
      useCells(form, countLabels(done.marks));
      const outcome = await deliverRecorded(done, values.layout, done.new);
      return {
        ...outcome,
        leadsTo: done.new,
        success: [`${t.clash.renumbered} `, linkTo("body", done.new), ". ", ...[outcome.success].flat()],
      };
    },
  });
}

/** @type {(number: string, words: Json) => Promise<Outcome | undefined>} */
function settle(number, words) {
  return openDialog("reason", {
    subject: `${words.settle}: ${number}`,
    body: [paragraph("", words.settle_hint)],
    confirm: t.clash.settle_button,
    async act(values) {
      const { notices } = await post(path`/v1/numbers/${number}/settle`, values);
      return { success: fill(t.clash.settled, { number }), notices };
    },
  });
}
