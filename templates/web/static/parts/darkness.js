// Choosing a printer's darkness from a test strip.
import { ask, get, path, post } from "../core/api.js";
import { button, whenPressed } from "../core/buttons.js";
import { openDialog } from "../core/dialogs.js";
import { find, put } from "../core/dom.js";
import { control, setValues } from "../core/forms.js";
import { tellIn } from "../core/outcome.js";
import { fill, t } from "../core/words.js";
import { queuedInWords } from "./destination.js";

/** @param {string} name the printer's */
export async function chooseDarkness(name) {
  const address = path`/v1/printers/${name}/darkness`;
  const { trials } = await get(address);
  return openDialog("darkness", {
    subject: `· ${name}`,
    prepare(form) {
      const pick = (/** @type {number} */ trial) => button(String(trial), () => setValues(form, { text: trial }));
      put(find(".trials", form), ...trials.map(pick));
      whenPressed(find(".print-strip", form), async () => {
        const job = await post(address);
        tellIn(form, { success: queuedInWords(job.id), notices: job.notices });
        control(form, "text").select(); // for the scan
      });
    },
    async act({ text = "" }) {
      return { success: fill(t.printers.darkness_set, await ask("PUT", address, { text })) };
    },
  });
}
