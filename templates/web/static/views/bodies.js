// The register's list.
import { get } from "../core/api.js";
import { badge, bold, find, paragraph, put, table } from "../core/dom.js";
import { enliven, setValues, valuesOf } from "../core/forms.js";
import { linkTo } from "../core/router.js";
import { dotted, fill, localTime, station, t } from "../core/words.js";
import { follow } from "../parts/pictures.js";

const PAGE = 50;

/** @param {View} view its argument is a state to show, or after a ? what to search for */
export function showBodies({ root, argument }) {
  const form = find("form", root);
  const [earlier, later] = [find(".earlier", root), find(".later", root)];
  let offset = 0;
  enliven(form);
  form.addEventListener("input", () => {
    offset = 0;
  });

  const refresh = follow(form, find(".results", root), async () => {
    const filter = valuesOf(form);
    const found = await get(`/v1/numbers?${new URLSearchParams({ ...filter, offset: `${offset}`, limit: `${PAGE}` })}`);
    const counts = Object.entries(found.counts).map(([state, count]) =>
      badge(state, `${t.register.states[state]}: ${count}`),
    );
    put(find(".counts", root), bold(fill(t.register.total, found)), ...counts);
    earlier.hidden = !offset;
    later.hidden = !found.next;
    if (!found.total) return [paragraph("empty", Object.keys(filter).length ? t.register.no_match : t.register.none)];
    return [tableOf(found.numbers)];
  });

  /** @param {number} step */
  const turn = (step) => {
    offset += step;
    refresh();
    scrollTo(0, 0);
  };
  earlier.onclick = () => turn(-PAGE);
  later.onclick = () => turn(PAGE);
  setValues(form, argument.startsWith("?") ? { search: argument.slice(1) } : { state: argument });
}

/** @param {Json[]} rows */
function tableOf(rows) {
  const isMortuary = station.work === "mortuary";
  const { number, state, note, who, time } = t.columns;
  const cells = rows.map((row) => [
    linkTo("body", row.number),
    badge(row.state, t.register.states[row.state]),
    ...(isMortuary ? [dotted(row.location, row.released_to && fill(t.places.released, { to: row.released_to }))] : []),
    dotted(t.subjects[row.what], row.place, ...row.related, ...row.also, row.note),
    dotted(row.operator, row.station),
    localTime(row.at),
  ]);
  return table([number, state, ...(isMortuary ? [t.body.location] : []), note, who, time], cells);
}
