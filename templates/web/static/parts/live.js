// How the station stands now: its register, its printers and its jobs. Any part of the page may watch these.
import { asRefusal, get } from "../core/api.js";
import { repeat, throttle } from "../core/pace.js";

/**
 * Something that is asked of the station again and again.
 * @template Value
 */
class Watched {
  /** @type {Value | undefined} */
  value;
  isOffline = false;
  #changes = new EventTarget();

  /** @param {() => Promise<Value>} fetchIt */
  constructor(fetchIt) {
    this.refresh = throttle(async () => {
      try {
        this.value = await fetchIt();
        this.isOffline = false;
      } catch (error) {
        this.isOffline = asRefusal(error).has("offline");
      }
      this.#changes.dispatchEvent(new Event("fresh"));
    }, 300);
  }

  /**
   * Call a function with the value now, if it is known, and each time that it has been asked for again.
   * @param {(value: Value) => unknown} listener
   * @param {AbortSignal} [signal]
   */
  watch(listener, signal) {
    const tellListener = () => this.value !== undefined && listener(this.value);
    this.#changes.addEventListener("fresh", tellListener, { signal });
    tellListener();
  }
}

/** @type {Watched<Json>} */
export const register = new Watched(() => get("/v1/register"));

/** @type {Watched<Printer[]>} */
export const printers = new Watched(async () => {
  /** @type {Printer[]} */
  const all = (await get("/v1/printers")).printers;
  // A station with no printer has a folder in its place, where nobody at the page would find the labels.
  return all.filter(({ name, driver, labels }) => name !== "folder" || driver !== "folder" || labels);
});

/** The jobs that cannot go on until a person acts. @type {Watched<Json[]>} */
export const stoppedJobs = new Watched(async () => {
  const lists = await Promise.all(["review", "failed"].map((state) => get(`/v1/jobs?state=${state}&limit=100`)));
  return lists.flatMap((list) => list.jobs);
});

/** @type {EventSource} */
let queueEvents;

/**
 * Call a function now, and whenever a job or a label changes.
 * @param {() => unknown} listener
 * @param {AbortSignal} signal
 */
export function watchQueue(listener, signal) {
  for (const kind of ["open", "job", "label", "reset"]) queueEvents.addEventListener(kind, listener, { signal });
  listener();
}

/** Start asking, and wait for the first answers. */
export async function startWatching() {
  queueEvents = new EventSource("/v1/events");
  for (const kind of ["open", "job", "reset", "error"]) {
    queueEvents.addEventListener(kind, printers.refresh);
    queueEvents.addEventListener(kind, stoppedJobs.refresh);
  }
  await Promise.all([printers.refresh(), register.refresh()]);
  repeat(printers.refresh, 3000);
  repeat(register.refresh, 4000);
}
