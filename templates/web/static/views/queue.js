// The printers, and their jobs.
import { showJobs } from "../parts/jobs.js";
import { showPrinters } from "../parts/printers.js";

/** @param {View} view */
export function showQueue(view) {
  showPrinters(view);
  showJobs(view);
}
