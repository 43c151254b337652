// Asking the station.
import { make } from "./dom.js";
import { recall } from "./memory.js";
import { language, station, t } from "./words.js";

/** The station has refused, or has not answered. */
export class Refusal extends Error {
  /** @param {Fault[]} errors */
  constructor(errors) {
    super(errors[0].detail);
    this.errors = errors;
  }

  /** @param {string} code */
  has(code) {
    return this.errors.some((fault) => fault.code === code);
  }
}

/** @type {(detail: string, pointer?: string) => Refusal} */
export const refusal = (detail, pointer = "") => new Refusal([{ detail, pointer }]);

/**
 * Return what was caught if it is a refusal. Anything else is a fault of our own, and is thrown again.
 * @param {unknown} error
 */
export function asRefusal(error) {
  if (error instanceof Refusal) return error;
  throw error;
}

/** Return the name that someone gave at this browser, in place of the station's usual operator. */
export function ownOperator() {
  return recall("operator", station.operator ?? "") ?? "";
}

/**
 * Return a path with each value escaped: path`/v1/sites/${id}`.
 * @param {TemplateStringsArray} texts
 * @param {unknown[]} values
 */
export function path(texts, ...values) {
  return String.raw(texts, ...values.map((value) => encodeURIComponent(String(value))));
}

/**
 * Send a request and return its response, or throw a Refusal.
 * @param {string} method
 * @param {string} address
 * @param {Json | FormData} [body]
 * @param {string} [key] an idempotency key, under which the station acts only once
 */
export async function send(method, address, body, key) {
  // The first two have messages come in the page's language, and name options by their labels.
  const headers = new Headers({ "Accept-Language": language, "Markings-Client": "page" });
  if (ownOperator()) headers.set("Markings-Operator", encodeURIComponent(ownOperator()));
  if (key) headers.set("Idempotency-Key", key);
  const isJson = body !== undefined && !(body instanceof FormData);
  if (isJson) headers.set("Content-Type", "application/json");
  const response = await fetch(address, { method, headers, body: isJson ? JSON.stringify(body) : body }).catch(() => {
    throw new Refusal([{ detail: t.offline, code: "offline" }]);
  });
  if (response.ok) return response;
  if (response.status === 401 && address !== "/session") location.reload();
  throw new Refusal((await response.json()).errors);
}

/** @type {(method: string, address: string, body?: Json | FormData, key?: string) => Promise<any>} */
export const ask = async (method, address, body, key) => (await send(method, address, body, key)).json();

/** @type {(address: string) => Promise<any>} */
export const get = (address) => ask("GET", address);

/** @type {(address: string, body?: Json | FormData, key?: string) => Promise<any>} */
export const post = (address, body = {}, key = undefined) => ask("POST", address, body, key);

/**
 * Put a response's file into the browser's downloads. Return its name, and the notices that came with it.
 * @param {Response} response
 * @param {string} [stem] for the name, so that yesterday's tags do not have the name of today's
 * @returns {Promise<{name: string, notices: string[]}>}
 */
export async function save(response, stem) {
  const given = response.headers.get("Content-Disposition")?.split('"')[1] ?? "";
  const name = stem ? stem + given.slice(given.lastIndexOf(".")) : given;
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return { name, notices: JSON.parse(response.headers.get("Markings-Notices") ?? "[]") };
}

/**
 * Return a body with a file and its options.
 * @param {File | undefined} file
 * @param {Json} options
 */
export function withFile(file, options = {}) {
  if (!file) throw refusal(t.choose_file, "/file");
  const body = new FormData();
  for (const [name, value] of Object.entries(options)) {
    for (const each of [value].flat()) body.append(name, each);
  }
  body.append("file", file);
  return body;
}
