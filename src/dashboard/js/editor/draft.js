// The request being written. It outlives a visit to another page, and a reload.

/** @import { Kind } from "../types.js" */

const ITEM = "forebay.draft";

/** @type {{ kind: Kind, text: string } | null} */
let draft = JSON.parse(sessionStorage.getItem(ITEM) ?? "null");

export function savedDraft() {
  return draft;
}

/**
 * @param {Kind} kind
 * @param {string} text
 */
export function saveDraft(kind, text) {
  draft = { kind, text };
  try {
    sessionStorage.setItem(ITEM, JSON.stringify(draft));
  } catch {
    // Too large for the browser's storage. A reload must not bring back an older draft in its place.
    sessionStorage.removeItem(ITEM);
  }
}

/**
 * Opens the editor on a request.
 * @param {Kind} kind
 * @param {unknown} request
 */
export function editRequest(kind, request) {
  saveDraft(kind, pretty(request));
  location.hash = "#/new";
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
