// What is always in sight: the incident, the operator, the last backup, practice, and anything that has gone wrong.
import { ownOperator, send } from "../core/api.js";
import { whenPressed } from "../core/buttons.js";
import { makeSure, openDialog } from "../core/dialogs.js";
import { box, find, findAll, make, paragraph, showList } from "../core/dom.js";
import { setValues } from "../core/forms.js";
import { remember } from "../core/memory.js";
import { linkTo } from "../core/router.js";
import { fill, localTime, station, t } from "../core/words.js";
import { printers, register, stoppedJobs } from "./live.js";

const DAY = 24 * 60 * 60 * 1000; // ms, after which a backup is overdue

/** @typedef {{text: string, view?: string, argument?: string, isMild?: boolean}} Alert */

export function startFrame() {
  for (const watched of [register, printers, stoppedJobs]) watched.watch(showAlerts);
  register.watch(showRegister);
  showOperator();
  whenPressed(find("#operator"), changeOperator);
  for (const button of findAll("#leave-practice")) whenPressed(button, leavePractice);
  for (const button of findAll("#sign-out")) whenPressed(button, signOut);
  const header = find("header");
  const measure = () => document.documentElement.style.setProperty("--header", `${header.offsetHeight}px`);
  new ResizeObserver(measure).observe(header);
}

/** @type {string | undefined} */
let shownStation;

/** @param {Json} now */
function showRegister(now) {
  // Another browser has opened another incident. Nothing on this page is about that one.
  if (shownStation && shownStation !== now.station) location.reload();
  shownStation = now.station;
  find("#incident").textContent = now.incident ?? t.incidents.unnamed;
  find("#backup").textContent = backupInWords(now);
  find("#backup").classList.toggle("overdue", !(Date.now() - Date.parse(now.backed_up) < DAY));
}

/** @param {Json} now the register's state */
export function backupInWords(now) {
  return now.backed_up ? fill(t.register.backed_up, { time: localTime(now.backed_up) }) : t.register.never;
}

function showAlerts() {
  const now = register.value ?? {};
  const blocked = (printers.value ?? []).filter(({ state }) => state === "blocked");
  const waiting = stoppedJobs.value?.length;
  /** @type {(Alert | false)[]} */
  const alerts = [
    printers.isOffline && { text: t.offline },
    now.hold && { text: now.message, view: "setup" },
    now.disk_fault && { text: now.disk_fault },
    now.clashes && { text: fill(t[station.work].clashes, now), view: "bodies", argument: "clash" },
    ...blocked.map(({ name, message }) => ({ text: `${fill(t.alerts.blocked, { name })} ${message}`, view: "queue" })),
    Boolean(waiting) && { text: fill(t.alerts.jobs, { count: waiting }), view: "queue", isMild: true },
    now.from_sources && { text: fill(t.alerts.sources, now), view: "sources", isMild: true },
    now.backup_fault && { text: now.backup_fault, view: "setup", isMild: true },
  ];
  showList(find("#alerts"), /** @type {Alert[]} */ (alerts.filter(Boolean)), alertLine);
}

/** @param {Alert} alert */
function alertLine({ text, view = "", argument = "", isMild }) {
  const link = station.views.includes(view) && linkTo(view, argument, t.alerts.show);
  return box(isMild ? "alert mild" : "alert", make("span", {}, text), link);
}

function showOperator() {
  find("#operator span").textContent = ownOperator() || station.operator || t.operator.nobody;
}

async function changeOperator() {
  await openDialog("operator", {
    prepare(form) {
      setValues(form, { name: ownOperator() });
      form.addEventListener("submit", () => find(".confirm", form).click());
    },
    async act({ name = "" }) {
      const before = ownOperator();
      remember("operator", name, station.operator ?? "");
      await send("GET", "/v1/register").catch((refusal) => {
        remember("operator", before, station.operator ?? ""); // a name that is refused would bar every request
        throw refusal;
      });
    },
  });
  showOperator();
}

/** The real station is on another port of this machine, and gave that when it started the practice. */
async function leavePractice() {
  const port = Number(sessionStorage.getItem("real-port"));
  const body = [paragraph("", t.practice.destroy)];
  if (!port)
    await openDialog("tell", { subject: t.practice.leave, body: [...body, paragraph("", t.practice.restart)] });
  else if (await makeSure(t.practice.leave, body, t.practice.to_real))
    location.assign(`http://${location.hostname}:${port}/`);
}

async function signOut() {
  await send("DELETE", "/session");
  location.reload();
}
