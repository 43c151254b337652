// What this browser remembers. Only what belongs to the station may be put here, and never a body's or a site's facts.

const PREFIX = "markings.";

/**
 * Remember a choice that was made in place of the settings' own.
 * @param {string} key
 * @param {string} value
 * @param {string} usual what the settings have now
 */
export function remember(key, value, usual = "") {
  localStorage.setItem(PREFIX + key, JSON.stringify({ value, usual }));
}

/**
 * Return what was remembered; or undefined if nothing was, or if the settings have changed since.
 * @param {string} key
 * @param {string} usual
 * @returns {string | undefined}
 */
export function recall(key, usual = "") {
  const kept = JSON.parse(localStorage.getItem(PREFIX + key) ?? "null");
  return kept?.usual === usual ? kept.value : undefined;
}
