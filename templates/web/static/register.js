// The register: its list, its clashes, and its files. Also how it stands, which every tab shows.
import { $, all, announce, button, download, fill, json, line, link, make, onShown, put, say, show, station, steadily, t, table, when, withLocalTimes } from "./common.js";
import { numberLink, settle } from "./find.js";
import { acts, ask, control, located, values, withFile } from "./forms.js";

const search = $("#search-form");
const merging = $("#merge-form");
const PAGE = 50;
let offset = 0;

function row(entry) {
  const state = make("span", { class: `state ${entry.state}` }, t.register.states[entry.state]);
  const who = [entry.operator, entry.station].filter(Boolean).join(" · ");
  const note = [entry.place, ...entry.related, ...entry.also, entry.note, entry.location && `${t.number.location}: ${entry.location}`].filter(Boolean).join(" · ");
  return [numberLink(entry.number), state, when(entry.at), who, note];
}

function clashLine({ number, message }) {
  const act = () => settle(number, message).then((outcome) => say(search, outcome));
  return make("div", { class: "error" }, line("", make("b", {}, `${t.events.clash}: `), withLocalTimes(message)), button(t.number.settle, act));
}

const list = steadily(async () => {
  if ($("#register-tab").hidden) return;
  try {
    const query = new URLSearchParams({ ...values(search), offset, limit: PAGE });
    const [found, { clashes }] = await Promise.all([json(`/v1/numbers?${query}`), json("/v1/register/clashes")]);
    const counts = Object.entries(found.counts).map(([state, n]) => `${t.register.states[state]}: ${n}`);
    const { number, state, time, who, note } = t.columns;
    located(search);
    show($("#clashes"), clashes.slice(0, PAGE), clashLine);
    put($("#counts"), make("b", {}, fill(t.register.total, found)), ...counts.map((text) => ` · ${text}`));
    put($("#numbers"), found.total && table([number, state, time, who, note], found.numbers.map(row)));
    $("#earlier").hidden = !offset;
    $("#later").hidden = !found.next;
  } catch (problem) {
    say(search, located(search, problem));
  }
}, 200);

const standing = steadily(async () => {
  const now = await json("/v1/register").catch(() => null);
  if (!now) return;
  const alerts = [
    now.hold && [now.message, station.admin && "setup"],
    now.disk_fault && [now.disk_fault],
    now.clashes && [fill(t.alerts.clashes, now), "register"],
    now.backup_fault && [now.backup_fault, station.admin && "setup"],
  ];
  show($("#register-alerts"), alerts.filter(Boolean), ([text, tab]) => line("error", text, " ", tab && link(tab, t.tabs[tab])));
  const backup = now.backed_up ? fill(t.register.backed_up, { time: when(now.backed_up) }) : t.register.never;
  const parts = [now.incident, now.name, station.operator, now.block && fill(t.setup.own_block, now)];
  put($("#standing"), ...parts.map((text) => text && make("span", {}, text)), link("register", backup));
  put($("#last-backup"), make("b", {}, backup), make("br", {}), now.automatic_backups ? t.register.automatic : t.register.not_automatic);
  announce("standing", now);
}, 500);

search.addEventListener("input", () => {
  offset = 0;
  say(search);
  list();
});
$("#earlier").onclick = () => ((offset -= PAGE), list());
$("#later").onclick = () => ((offset += PAGE), list());
onShown("register", list);
for (const name of ["register", "tab"]) addEventListener(name, standing);
addEventListener("register", list);
setInterval(() => document.hidden || standing(), 15_000);

for (const each of all("[data-export]")) acts(each, () => download(`/v1/register/export?format=${each.dataset.export}`));
for (const each of all("#backup-form button")) acts(each, () => download("/v1/register/backup", {}).finally(standing));

control(merging, "file").onchange = async ({ target }) => {
  if (!target.files[0]) return;
  say(merging, { notices: [t.wait] });
  try {
    const merged = await json("/v1/register/import", withFile(target.files[0], values(merging)));
    const errors = merged.clashes.length ? [{ detail: fill(t.alerts.clashes, { clashes: merged.clashes.length }) }] : [];
    say(merging, { success: fill(t.register.merged, merged), errors, notices: [...merged.news, ...merged.notices] });
  } catch (problem) {
    say(merging, problem);
  }
  merging.reset(); // so that the word on one file's incident is never taken for the next file's
  announce("register");
};

acts($("#book"), () => ask("take", {
  async act({ id = "-", ...rest }) {
    const { numbers, notices } = await json(`/v1/numbers/${encodeURIComponent(id)}/take`, rest);
    announce("register");
    return { success: fill(t.register.taken, { first: numbers[0], last: numbers.at(-1) }), notices };
  },
}));
acts($("#booklets"), () => ask("stamp", { act: (found, _, form) => download("/v1/stamp", withFile(control(form, "file").files[0], found)) }));
