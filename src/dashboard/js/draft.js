// What is being written. It outlives a visit to another page, and a reload.

import { go } from "./dom.js";

/** @import { TableFile } from "./plan/table-file.js" */
/** @import { Cascade, Job, Kind } from "./types.js" */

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

/**
 * @typedef {object} Draft
 * @property {Kind} kind
 * @property {string} text
 * @property {boolean} [isUnsent] it has changes that were not solved
 * @property {Job["labels"]} [labels] for its job
 * @property {Cascade} [basis] the cascade whose ids it uses, which may have changed since
 * @property {string} [outOfReach] the job that it would go on from, if that one's schedule covered its start
 * @property {string[]} [notes] what the form changed by itself
 */

/** The request that the day's form and the JSON editor both show. @type {Stash<Draft>} */
export const draft = new Stash("forebay.draft");

/** The draft's files that wait as previews. They do not outlive a reload. @type {Set<TableFile>} */
export const waitingFiles = new Set();

/** @param {Partial<Draft>} change */
export function updateDraft(change) {
  draft.put({ kind: "dispatch", text: "", ...draft.get(), ...change });
}

/** @param {string[]} notes */
export function addNotes(notes) {
  updateDraft({ notes: [...(draft.get()?.notes ?? []), ...notes] });
}

/**
 * The one way to put another request in the draft's place, so that none is lost without a question. It opens a
 * dispatch in the day's form, and a study in the JSON editor.
 * @param {Draft} next
 * @returns {boolean} false if the user keeps the draft
 */
export function openDraft(next) {
  const isBegun = draft.get()?.isUnsent || waitingFiles.size > 0;
  if (isBegun && !confirm("You have begun a plan, and not solved it. Discard it?")) return false;
  waitingFiles.clear();
  draft.put(next);
  go(next.kind === "dispatch" ? "#/plan" : "#/new");
  return true;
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
