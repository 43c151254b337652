// Asking what a template or a set is to be called.
import { asRefusal, refusal } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { offer, setValues } from "../core/forms.js";
import { t } from "../core/words.js";

/**
 * Ask for a name, and save under it. One that is in use is replaced only once the person has ticked that.
 * @param {string} usual
 * @param {(name: string, replace: boolean) => Promise<void>} saveAs
 */
export function askNameAndSave(usual, saveAs) {
  return openDialog("save-as", {
    prepare: (form) => setValues(form, { _name: usual }),
    async act({ _name, replace = false }, { form }) {
      if (!_name) throw refusal(t.editor.name_needed, "/name");
      try {
        await saveAs(_name, replace);
      } catch (error) {
        offer(form, "replace", replace || asRefusal(error).has("name-in-use"));
        throw error;
      }
    },
  });
}
