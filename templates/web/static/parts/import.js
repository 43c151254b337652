// Importing another station's file. It cannot be undone, so what it would do is shown first.
import { post, refusal, withFile } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { bold, box, bullets, find, make, paragraph } from "../core/dom.js";
import { chosenFile, control, offer, setValues, valuesOf } from "../core/forms.js";
import { dotted, fill, station, t } from "../core/words.js";
import { register } from "./live.js";
import { follow } from "./pictures.js";

export function importFile() {
  /** @type {File | undefined} */
  let shownFile;
  return openDialog("import", {
    prepare(form) {
      // The word on one file's incident must never be taken for the next file's.
      control(form, "file").addEventListener("input", () => setValues(form, { same_incident: false }));
      follow(form, find(".body", form), async () => {
        const file = chosenFile(form);
        if (!file) return [paragraph("hint", t.register.import_hint)];
        const values = valuesOf(form);
        const merged = await post("/v1/register/import", withFile(file, { ...values, dry_run: true }));
        offer(form, "same", merged.refusals.length > 0 || Boolean(values.same_incident));
        shownFile = file;
        return describe(merged);
      });
    },
    async act(values, { form }) {
      const file = chosenFile(form);
      if (file && file !== shownFile) throw refusal(t.wait);
      const merged = await post("/v1/register/import", withFile(file, values));
      register.refresh();
      const success = dotted(t.register.imported, `${t.register.added}: ${merged.added}`);
      return { success, notices: merged.notices.length ? [merged.notices.join(" ")] : [] };
    },
  });
}

/** @param {Json} merged the answer of a dry run */
function describe({ added, known, clashes, news, notices, refusals }) {
  /** @type {(count: number, name: string, kind?: string) => HTMLElement} */
  const tile = (count, name, kind = "") => box(kind, bold(String(count)), name);
  const clashTile = tile(clashes.length, t[station.work].in_clash, clashes.length ? "error" : "");
  return [
    ...refusals.map((/** @type {string} */ text) => paragraph("error", text)),
    box("tiles", tile(added, t.register.added), tile(known, t.register.known), clashTile),
    notices.length && box("notice", bullets(notices)),
    news.length &&
      make("details", {}, make("summary", {}, fill(t.register.news, { count: news.length })), bullets(news)),
  ];
}
