// The public API. Paths are relative, so that the page also works under a proxy's prefix.

import { h } from "./dom.js";
import { KIND_NAMES } from "./format.js";
import { replaceKey, storedKey } from "./key.js";
import { messageOf } from "./widgets.js";

/** @import { Example, Fault, Job, SolvedJob } from "./types.js" */

/** A refusal by the service, or no answer at all (status 0). */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   * @param {Fault[]} [faults]
   */
  constructor(status, detail, faults = []) {
    super(detail);
    this.status = status;
    this.faults = faults;
  }
}

/**
 * Each fault of a refusal, or else its one message.
 * @param {unknown} error
 */
export function sentencesOf(error) {
  const faults = error instanceof Problem ? error.faults : [];
  return faults.length > 0 ? faults.map((fault) => fault.detail) : [messageOf(error)];
}

/**
 * Asks for a key where one is needed, and throws a `Problem` for anything but success.
 * @param {string} path
 * @param {{ method?: string, body?: string | Blob, headers?: Record<string, string>, signal?: AbortSignal }} [options]
 * @returns {Promise<Response>}
 */
export async function send(path, options = {}) {
  const key = storedKey();
  const headers = new Headers({ ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) });
  if (typeof options.body === "string") headers.set("Content-Type", "application/json");
  const response = await fetch(path, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new Problem(0, "The service does not answer.");
  });
  if (response.ok) return response;
  if (response.status === 401 && (await replaceKey(key))) return send(path, options);
  // A proxy in between may answer with something other than a problem.
  const problem = await response.json().catch(() => ({}));
  throw new Problem(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
export async function get(path, signal) {
  return (await send(path, { signal })).json();
}

/**
 * @param {string} path
 * @param {string | Blob} [body]
 */
export async function post(path, body) {
  return (await send(path, { method: "POST", body })).json();
}

/** @param {string} id */
export function jobPath(id) {
  return `v1/jobs/${encodeURIComponent(id)}`;
}

/** @param {string} name */
export function cascadePath(name) {
  return `v1/cascades/${encodeURIComponent(name)}`;
}

/**
 * A page of jobs, newest first.
 * @param {string[][]} query names and values. One without a value is left out.
 * @param {AbortSignal} [signal]
 * @returns {Promise<{ jobs: Job[], next_cursor: string | null }>}
 */
export function listJobs(query, signal) {
  return get(`v1/jobs?${new URLSearchParams(query.filter(([, value]) => value))}`, signal);
}

/**
 * Null in place of the error that there is no such thing.
 * @param {unknown} error
 */
export function nullIfMissing(error) {
  if (error instanceof Problem && error.status === 404) return null;
  throw error;
}

/**
 * A job's result, with the request as it was solved.
 * @param {string} id
 * @param {AbortSignal} [signal]
 * @returns {Promise<SolvedJob<any>>}
 */
export async function getSolved(id, signal) {
  const [result, request] = await Promise.all(
    ["result", "request"].map((part) => get(`${jobPath(id)}/${part}`, signal)),
  );
  return { result, request };
}

/**
 * The names of the stored cascades.
 * @param {AbortSignal} [signal]
 * @returns {Promise<string[]>}
 */
export async function listCascades(signal) {
  const { cascades } = await get("v1/cascades", signal);
  return cascades.map((/** @type {{ name: string }} */ cascade) => cascade.name);
}

/**
 * The bundled requests.
 * @param {AbortSignal} signal
 * @returns {Promise<Example[]>}
 */
export async function listExamples(signal) {
  const { examples } = await get("v1/examples", signal);
  return examples.filter((/** @type {{ kind: string }} */ example) => Object.hasOwn(KIND_NAMES, example.kind));
}

/** @param {string} name */
export function getExample(name) {
  return get(`v1/examples/${encodeURIComponent(name)}`);
}

/**
 * Saves an answer as a file. A plain link could not send the key.
 * @param {string} path
 * @param {string} fileName
 */
export async function download(path, fileName) {
  const href = URL.createObjectURL(await (await send(path)).blob());
  h("a", { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
