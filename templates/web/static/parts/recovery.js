// What both the first visit and the settings offer: restoring a backup, and practice.
import { post, withFile } from "../core/api.js";
import { openDialog } from "../core/dialogs.js";
import { chosenFile } from "../core/forms.js";
import { tell } from "../core/outcome.js";
import { reloadAt } from "../core/router.js";
import { language, t } from "../core/words.js";

export function restore() {
  return openDialog("restore", {
    async act(values, { form }) {
      const { notices } = await post(`/v1/register/restore?${new URLSearchParams(values)}`, withFile(chosenFile(form)));
      reloadAt("bodies", { success: t.setup.restored, notices });
    },
  });
}

export async function practise() {
  tell({ notices: [t.wait] });
  const { address } = await post("/v1/practice");
  location.assign(`${address}/?${new URLSearchParams({ lang: language, "real-port": location.port })}`);
}
