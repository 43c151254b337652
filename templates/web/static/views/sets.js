// Putting together the labels that each number gets.
import { ask, path } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { bold, find } from "../core/dom.js";
import { control, enliven } from "../core/forms.js";
import { go, reloadAt } from "../core/router.js";
import { fill, station, t, templateName } from "../core/words.js";
import { showInOrder } from "../editor/order.js";
import { askNameAndSave } from "../editor/saving.js";

/** @param {View} view its argument is the set to start from */
export function showSets({ root, argument }) {
  const form = find("form", root);
  const from = control(form, "_from");
  if (argument in station.sets) from.value = argument;
  const templates = [...(station.sets[from.value] ?? [])];
  const describe = (/** @type {string} */ template) => ({
    name: templateName(template),
    parts: [bold(templateName(template))],
  });
  const showLabels = () => showInOrder(find(".template-rows", form), templates, describe);

  enliven(form);
  from.addEventListener("change", () => go("sets", from.value));
  whenPressed(find(".add-row", form), () => {
    templates.push(control(form, "_new_label").value);
    showLabels();
  });
  whenPressed(find(".primary", form), () =>
    askNameAndSave(from.value in t.sets ? "" : from.value, async (name, replace) => {
      const saved = await ask("PUT", path`/v1/sets/${name}?replace=${replace}`, { templates });
      reloadAt("sets", { success: fill(t.editor.saved, saved) }, saved.name);
    }),
  );
  showLabels();
}
