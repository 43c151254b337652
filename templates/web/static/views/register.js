// The register as a whole: its incidents, its backups, its exchanges with other stations, and its papers.
import { asRefusal, get, path, post, save, send, withFile } from "../core/api.js";
import { button, giveActions } from "../core/buttons.js";
import { makeSure, openDialog } from "../core/dialogs.js";
import { badge, bold, find, make, paragraph, put } from "../core/dom.js";
import { chosenFile, sendable } from "../core/forms.js";
import { tell } from "../core/outcome.js";
import { reloadAt } from "../core/router.js";
import { dotted, fill, localTime, station, t } from "../core/words.js";
import { backupInWords } from "../parts/frame.js";
import { importFile } from "../parts/import.js";
import { register } from "../parts/live.js";
import { restore } from "../parts/recovery.js";

/** @param {View} view */
export async function showRegister({ root, signal }) {
  giveActions(root, {
    begin: beginIncident,
    backUp: async () => downloaded(await send("POST", "/v1/register/backup", {})).finally(register.refresh),
    export: async (format) => downloaded(await send("GET", `/v1/register/export?format=${format}`)),
    import: importFile,
    restore,
    book: enterBook,
    booklets: makeBooklets,
  });
  register.watch((now) => {
    const automatic = now.automatic_backups ? t.register.automatic : t.register.not_automatic;
    put(find(".last-backup", root), bold(backupInWords(now)), make("br", {}), automatic);
  }, signal);
  try {
    put(find(".incidents", root), ...(await get("/v1/incidents")).incidents.map(drawIncident));
  } catch (error) {
    tell(asRefusal(error));
  }
}

/** @param {Response} response */
async function downloaded(response) {
  const { name, notices } = await save(response);
  return { success: fill(t.downloaded, { name }), notices };
}

/** @param {Json} incident */
function drawIncident(incident) {
  const name = incident.name || t.incidents.unnamed;
  const opening = station.admin && button(t.incidents.open, () => openIncident(incident.number, name), "end");
  const about = make("span", { class: "hint" }, dotted(fill(t.incidents.numbers, incident), localTime(incident.begun)));
  return make("li", {}, bold(name), about, incident.is_open ? badge("ready end", t.incidents.is_open) : opening);
}

/** @param {Json} opened */
function showOpened({ name, notices }) {
  reloadAt("register", { success: fill(t.incidents.opened, { name: name || t.incidents.unnamed }), notices });
}

function beginIncident() {
  return openDialog("incident", { act: async (values) => showOpened(await post("/v1/incidents", values)) });
}

/** @type {(number: number, name: string) => Promise<void>} */
function openIncident(number, name) {
  const act = async () => showOpened(await post("/v1/incidents/open", { name: String(number) }));
  return makeSure(name, [paragraph("", t.incidents.open_hint)], t.incidents.open, act);
}

function enterBook() {
  return openDialog("book", {
    async act(values) {
      const { numbers, notices } = await post(path`/v1/numbers/${values._first ?? "-"}/take`, sendable(values));
      return { success: fill(t.register.taken, { first: numbers[0], last: numbers[numbers.length - 1] }), notices };
    },
  });
}

function makeBooklets() {
  return openDialog("booklets", {
    act: async (values, { form }) => downloaded(await send("POST", "/v1/stamp", withFile(chosenFile(form), values))),
  });
}
