// What a person can record of a site.
import { asRefusal, get, path, post, refusal } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { find, findAll, paragraph } from "../core/dom.js";
import { sendable, setValues } from "../core/forms.js";
import { fill, t } from "../core/words.js";
import { offerDestinations } from "./destination.js";
import { deliverForWall, offerWallsLanguage } from "./site-printing.js";
import { pictureOf } from "./site-summary.js";
import { tickBox } from "./tick-box.js";

const VALUES = ["triage", "missing", "rescued", "recovered", "note", "arrow", "compact"];

/** Return today as a wall has it, such as 19Oct. Its months are English in every language. */
function today() {
  const [, month, day] = new Date().toDateString().split(" ");
  return day + month;
}

/** @param {HTMLElement} form */
function offerToday(form) {
  for (const box of /** @type {HTMLInputElement[]} */ (findAll("[name='row.date']", form))) box.defaultValue = today();
}

/** Return a dialog's values as a worksite's fields. @param {Json} values */
function newsIn({ id, row, printer, language, ...rest }) {
  return { ...sendable(rest), rows: row ? [row] : [] };
}

/** Its warnings are left out, as the site's card shows them. @type {(answer: Json) => Outcome} */
function outcomeOf({ changes, notices, warnings }) {
  const success = changes.length ? fill(t.site.recorded, { changes: changes.join("; ") }) : t.site.nothing_new;
  return { success, notices: notices.filter((/** @type {string} */ notice) => !warnings.includes(notice)) };
}

/** @param {string} id to begin with */
export function beginSite(id) {
  return openDialog("new-site", {
    prepare(form) {
      offerToday(form);
      setValues(form, { id });
    },
    async act(values) {
      if (!values.id) throw refusal(t.site.id_needed, "/id");
      const known = await get(path`/v1/sites/${values.id}`).catch(() => undefined);
      if (known) throw refusal(fill(t.site.exists, known), "/id");
      const answer = await post(path`/v1/sites/${values.id}`, newsIn(values));
      return { id: answer.id, outcome: outcomeOf(answer) };
    },
  });
}

/** Record what is new, and if the person wants, print what the wall then lacks. @param {Site} site */
export function addNews(site) {
  return openDialog("site-news", {
    subject: site.id,
    confirm: site.wall === "unpainted" ? t.site.save_and_print : undefined,
    prepare(form, signal) {
      offerToday(form);
      offerDestinations(form, signal);
      offerWallsLanguage(form, site);
      setValues(form, { edition: site.mark.edition });
    },
    async act(values, { key, button }) {
      const answer = await post(path`/v1/sites/${site.id}`, newsIn(values));
      const recorded = outcomeOf(answer);
      if (button === "also" || answer.wall === "painted") return recorded;
      try {
        const printed = await deliverForWall(answer, values, { update: answer.wall === "behind" }, key);
        const notices = [...(recorded.notices ?? []), ...(printed.notices ?? [])];
        return { success: [`${recorded.success} `, ...[printed.success].flat()], notices };
      } catch (error) {
        return { ...recorded, errors: asRefusal(error).errors }; // it is recorded, whatever became of the print
      }
    },
  });
}

/** @param {Site} site */
export function correctSite({ id, mark, version }) {
  /** @type {Json[]} */
  const rows = mark.rows ?? [];
  /** @type {string[]} */
  const hazards = mark.hazards ?? [];
  const given = VALUES.filter((name) => name in mark);
  const describe = (/** @type {string} */ name) => t.site.values[name] + (mark[name] === true ? "" : `: ${mark[name]}`);
  return openDialog("site-correct", {
    subject: id,
    body: [
      ...rows.map((row, index) => tickBox(`_rows.${index}`, `${row.team} ASR ${row.asr} ${row.date}`)),
      ...hazards.map((hazard, index) => tickBox(`_hazards.${index}`, hazard)),
      ...given.map((name) => tickBox(`_clear.${name}`, describe(name))),
    ],
    prepare: (form) => setValues(form, { edition: mark.edition }),
    async act({ _rows = {}, _hazards = {}, _clear = {}, edition, reason }) {
      const answer = await post(path`/v1/sites/${id}/correct`, {
        remove_rows: rows.filter((_, index) => _rows[index]),
        remove_hazards: hazards.filter((_, index) => _hazards[index]),
        clear: [...Object.keys(_clear), ...(edition ? [] : ["edition"])],
        add: edition === mark.edition ? {} : { edition },
        reason,
        seen: version,
      });
      return outcomeOf(answer);
    },
  });
}

/**
 * Give the site its completion line, or take that off. It counts only for the site as this person was shown it.
 * @param {Site} site
 * @param {"complete" | "reopen"} action
 */
export function setLine(site, action) {
  const words = t.site.line[action];
  return openDialog("reason", {
    subject: fill(words.title, site),
    body: [
      paragraph(action === "complete" ? "error" : "", words.hint),
      action === "complete" && pictureOf(site, "site-picture"),
    ],
    confirm: words.button,
    prepare: (form) => find(".confirm", form).classList.toggle("danger", action === "complete"),
    async act({ reason }) {
      const seen = action === "complete" ? site.version : undefined;
      return outcomeOf(await post(path`/v1/sites/${site.id}/${action}`, { reason, seen }));
    },
  });
}

/** @param {Site} site */
export function removeSite({ id }) {
  return openDialog("reason", {
    subject: `${t.site.remove}: ${id}`,
    body: [paragraph("", t.site.remove_hint)],
    confirm: t.site.remove,
    async act(values) {
      const { notices } = await post(path`/v1/sites/${id}/remove`, values);
      return { success: fill(t.site.removed, { id }), notices };
    },
  });
}
