// What is being written. It outlives a visit to another page, and a reload.

import { go } from "./dom.js";

/** @import { Kind } from "./types.js" */

/** What was too large for the browser's storage, by key. @type {Map<string, any>} */
const overflow = new Map();

/**
 * A value that lasts as long as the browser's tab.
 * @template T
 */
export class Stash {
  #key;

  /** @param {string} key */
  constructor(key) {
    this.#key = key;
  }

  /** @returns {T | null} */
  get() {
    return overflow.get(this.#key) ?? JSON.parse(sessionStorage.getItem(this.#key) ?? "null");
  }

  /** @param {T | null} value */
  put(value) {
    // First, or a reload might bring back an older value in place of one that does not fit.
    sessionStorage.removeItem(this.#key);
    overflow.delete(this.#key);
    try {
      if (value !== null) sessionStorage.setItem(this.#key, JSON.stringify(value));
    } catch {
      overflow.set(this.#key, value);
    }
  }
}

/** The request that the day's form and the JSON editor both show. @type {Stash<{ kind: Kind, text: string }>} */
export const draft = new Stash("forebay.draft");

/**
 * Opens a request for changes: a dispatch in the day's form, and a study in the JSON editor.
 * @param {Kind} kind
 * @param {unknown} request
 */
export function editRequest(kind, request) {
  draft.put({ kind, text: pretty(request) });
  go(kind === "dispatch" ? "#/plan" : "#/new");
}

/**
 * Indented JSON in which a series, or a point of a curve, stays on one line.
 * @param {unknown} value
 * @returns {string}
 */
export function pretty(value, indent = "") {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const [open, close] = isList ? "[]" : "{}";
  const items = Object.entries(value).map(
    ([key, item]) => (isList ? "" : `${JSON.stringify(key)}: `) + pretty(item, `${indent}  `),
  );
  const isFlat = Object.values(value).every((item) => typeof item !== "object" || item === null);
  if (isFlat && (isList || items.length <= 3)) return open + items.join(", ") + close;
  return `${open}\n${indent}  ${items.join(`,\n${indent}  `)}\n${indent}${close}`;
}
