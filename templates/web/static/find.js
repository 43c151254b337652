// One number: its history, and all that can be done from it.
import { $, announce, button, fill, json, language, line, make, onShown, put, queued, refusal, say, steadily, t, table, told, when, withLocalTimes } from "./common.js";
import { picture } from "./delivery.js";
import { ask, control, located, sendable, values } from "./forms.js";
import { coming, spend } from "./issue.js";

const form = $("#find-form");
const box = control(form, "number");
const route = (number, action = "") => `/v1/numbers/${encodeURIComponent(number)}${action}`;
const templateName = (name) => t.templates[name] ?? name ?? t.usual;

export const numberLink = (number) => button(number, () => announce("scan", number), "quiet number");

// Keeps a dialog's picture true to its controls.
function previewing(fetchIt) {
  return (dialog) => {
    put($(".coming", dialog));
    dialog.oninput = steadily(async () => {
      put($(".coming", dialog), ...(await fetchIt(values(dialog)).catch((problem) => told(located(dialog, problem)))));
    }, 150);
  };
}

function printing(id, entry, job, prepare = () => {}) {
  const preview = previewing(async (found) => {
    const shown = await json("/v1/preview", job(found));
    return [make("div", { class: "labels" }, picture(shown)), ...told(shown)];
  });
  return ask(id, {
    subject: entry.number,
    prepare: (dialog) => (prepare(dialog), preview(dialog)),
    async act(found, headers) {
      if (id === "reprint" && entry.labels.length && !found.reprint) throw refusal(t.number.reason_needed, "/reprint");
      const accepted = await json("/v1/jobs", job(found), headers);
      return { success: queued(accepted.id), notices: accepted.notices };
    },
  });
}

function reprint(entry) {
  const kind = /^[PA]M/.test(entry.number) ? "tag" : "worksite";
  const labels = entry.labels.length ? entry.labels : [{ kind, id: entry.number, language }];
  const options = labels.map((mark, index) => make("option", { value: index }, `${templateName(mark.template)} · ${mark.id}`));
  const job = (found) => ({ ...sendable(found), marks: [labels[found._label]] });
  return printing("reprint", entry, job, (dialog) => put(control(dialog, "_label"), ...options));
}

function addSample(entry) {
  return printing("sample", entry, ({ _template, copies, fields, printer, layout }) => ({
    printer,
    layout,
    marks: [{ kind: "tag", id: entry.number, template: _template, copies, fields, language }],
  }));
}

function addPart(entry) {
  const [, country, scene = ""] = entry.number.match(/^PM(\w+)-\d+(?:-(\w+))?/);
  const order = (found) => ({ ...sendable(found), series: "PM", country, template: "part", related: [entry.number], language });
  let next;
  const preview = previewing(async (found) => coming((next = await json("/v1/numbers/preview", order(found)))));
  return ask("part", {
    subject: entry.number,
    prepare: (dialog) => ((control(dialog, "scene").value = scene), preview(dialog)),
    act: async (found, headers) => spend(order(found), next ?? (await json("/v1/numbers/preview", order(found))), headers),
  });
}

function withReason(id, number, success, body = []) {
  const act = async (found) => ({ ...(await json(route(number, `/${id}`), found)), success: fill(success, { number }) });
  return ask(id, { subject: number, body, act }).finally(() => announce("register"));
}

export const settle = (number, clash) => withReason("settle", number, t.number.settled, [withLocalTimes(clash)]);

function actions(entry) {
  const action = (text, act, kind) => button(text, () => act(entry).then((outcome) => outcome && lookUp(entry.number, outcome)), kind);
  const isRemains = entry.number.startsWith("PM");
  return make("div", { class: "actions" },
    entry.clash && action(t.number.settle, () => settle(entry.number, entry.clash), "primary"),
    ...(entry.void ? [] : [
      action(entry.labels.length ? t.number.reprint : t.print, reprint),
      /^[PA]M/.test(entry.number) && action(t.number.sample, addSample),
      isRemains && action(t.number.part, addPart),
      action(t.number.void, () => withReason("void", entry.number, t.number.voided), "danger-outline"),
    ]));
}

function historyRow(event, number) {
  const what = [t.events[event.event], event.template && templateName(event.template), t.labels[event.state]];
  const who = [event.who !== "local" && event.who, event.station];
  const detail = [event.number !== number && event.number, event.detail, event.reason, event.related, event.job && `${t.job} ${event.job}`];
  return [when(event.at), ...[what, who, detail].map((parts) => parts.filter(Boolean).join(" · "))];
}

// One of the bodies that had a number, with what tells it from the other.
function bodyLine(row) {
  const facts = [row.place, row.station, when(row.at), row.location];
  return line("", numberLink(row.number), " ", facts.filter(Boolean).join(" · "));
}

function entryOf(entry) {
  return [
    make("h2", { class: "figure" }, entry.number),
    entry.void && line("error", make("b", {}, `${t.events.void}: `), entry.void),
    entry.clash && line("error", make("b", {}, `${t.events.clash}: `), withLocalTimes(entry.clash)),
    ...entry.warnings.map((warning) => line("error", warning)),
    ...entry.bodies.map(bodyLine),
    entry.related.length && line("", `${t.number.related}: `, ...entry.related.map(numberLink)),
    entry.also.length && line("", `${t.number.also}: ${entry.also.join(", ")}`),
    entry.location.length && line("", `${t.number.location}: `, make("b", {}, entry.location.join(" / "))),
    entry.released_to.length && line("", `${t.number.released_to}: `, make("b", {}, entry.released_to.join(" / "))),
    actions(entry),
    table([t.columns.time, t.columns.what, t.columns.who, t.columns.note], entry.history.map((event) => historyRow(event, entry.number))),
  ];
}

let asked = 0;

async function lookUp(typed, outcome = {}) {
  const turn = ++asked;
  put($("#found")); // so that nothing can be done to the number before
  box.value = typed;
  box.focus();
  box.select();
  try {
    const entry = await json(route(typed));
    if (turn !== asked) return;
    const { number } = entry;
    const other = /^[PA]M\w+-\d+/.test(typed) && !`${typed}-`.startsWith(`${number}-`);
    put($("#found"), ...entryOf(entry));
    located(form);
    say(form, other ? { notices: [fill(t.other_form, { typed, number })] } : outcome);
  } catch (problem) {
    if (turn !== asked) return;
    say(form, { errors: problem.errors.map(({ detail }) => ({ detail })) });
    const { candidates } = problem.errors[0];
    if (candidates) put($("#found"), line("", ...candidates.map(numberLink)));
  }
}

form.addEventListener("submit", () => box.value.trim() && lookUp(box.value.trim()));
onShown("find", () => box.focus());
addEventListener("scan", ({ detail }) => {
  announce("go", "find");
  lookUp(detail);
});
