// A stored cascade. It is only ever replaced or removed in the version that the user has seen.

import { cascadePath, nullIfMissing, Problem, send } from "../api.js";
import { pretty } from "../draft.js";

/** @typedef {{ etag: string, text: string }} Version */

/** The stored cascade is not the version that was expected. */
export class Conflict extends Error {
  /** @param {Version | null} current null if there is none now */
  constructor(current) {
    super(`Someone has ${current ? "changed" : "deleted"} this cascade since you opened it.`);
    this.current = current;
  }
}

/**
 * Null if none is stored under the name.
 * @param {string} name
 * @param {AbortSignal} [signal]
 * @returns {Promise<Version | null>}
 */
export async function fetchVersion(name, signal) {
  const response = await send(cascadePath(name), { signal }).catch(nullIfMissing);
  return response && { etag: response.headers.get("ETag") ?? "", text: pretty(await response.json()) };
}

/**
 * @param {string} name
 * @param {Version | null} expected null where the name must be free
 * @param {string} text
 * @returns {Promise<Version>}
 */
export async function storeVersion(name, expected, text) {
  const response = await change(name, expected, { method: "PUT", body: text });
  return { etag: response.headers.get("ETag") ?? "", text };
}

/**
 * @param {string} name
 * @param {Version | null} expected
 */
export async function removeVersion(name, expected) {
  await change(name, expected, { method: "DELETE" }).catch((error) => {
    const isGoneAlready = error instanceof Conflict && !error.current;
    return isGoneAlready || nullIfMissing(error);
  });
}

/**
 * @param {string} name
 * @param {Version | null} expected
 * @param {{ method: string, body?: string }} options
 */
async function change(name, expected, options) {
  /** @type {Record<string, string>} */
  const headers = expected ? { "If-Match": expected.etag } : { "If-None-Match": "*" };
  try {
    return await send(cascadePath(name), { ...options, headers });
  } catch (error) {
    throw error instanceof Problem && error.status === 412 ? new Conflict(await fetchVersion(name)) : error;
  }
}
