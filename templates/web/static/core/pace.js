// Doing things again and again, without piling them up.

/**
 * Return a function that runs the task at most once at a time, and once more if it was asked for meanwhile.
 * @param {() => Promise<unknown>} task
 * @param {number} pause ms between two runs
 */
export function throttle(task, pause) {
  let isRunning = false;
  let isWanted = false;
  return async function run() {
    isWanted = isRunning;
    if (isRunning) return;
    isRunning = true;
    try {
      await task();
    } finally {
      setTimeout(() => {
        isRunning = false;
        if (isWanted) run();
      }, pause);
    }
  };
}

/**
 * Run a task now, and then regularly while the page can be seen.
 * @param {() => unknown} task
 * @param {number} interval ms
 * @param {AbortSignal} [signal] which ends it
 */
export function repeat(task, interval, signal) {
  const timer = setInterval(() => document.hidden || task(), interval);
  signal?.addEventListener("abort", () => clearInterval(timer));
  task();
}

/** Return a function that runs tasks one after another, in the order given. Scans must keep their order. */
export function inTurn() {
  /** @type {Promise<unknown>} */
  let last = Promise.resolve();
  return (/** @type {() => Promise<unknown>} */ task) => {
    last = last.then(task, task);
    return last;
  };
}
