// How two versions of a cascade differ, and how two people's changes to one are joined.

import { holds } from "../forms/form.js";

/**
 * A sentence for each figure or curve that differs.
 * @param {any} before
 * @param {any} after
 * @param {string[]} [path] the names and ids that lead to them
 * @returns {string[]}
 */
export function changesBetween(before, after, path = []) {
  if (isSame(before, after)) return [];
  const [old, now] = [before, after].map(partsOf);
  if (old && now) {
    // An id says more than the name of its list.
    const holder = Array.isArray(after) ? path.slice(0, -1) : path;
    const keys = [...new Set([...old.keys(), ...now.keys()])];
    return keys.flatMap((key) => changesBetween(old.get(key), now.get(key), [...holder, key]));
  }
  const name = path.join(": ");
  if (after === undefined) return [`${name} was removed.`];
  if (holds(before) || holds(after)) return [`${name} was ${before === undefined ? "added" : "changed"}.`];
  return [`${name} is now ${after}${before === undefined ? "" : `, and was ${before}`}.`];
}

/**
 * Both sets of changes to a version. Where both changed the same figure, mine stands.
 * @param {any} base
 * @param {any} mine
 * @param {any} theirs
 * @returns {any}
 */
export function joinChanges(base, mine, theirs) {
  if (isSame(mine, base)) return theirs;
  const [my, their] = [mine, theirs].map(partsOf);
  if (isSame(theirs, base) || !my || !their || Array.isArray(mine) !== Array.isArray(theirs)) return mine;
  const old = partsOf(base);
  const keys = [...new Set([...my.keys(), ...their.keys()])];
  const joined = keys.map((key) => [key, joinChanges(old?.get(key), my.get(key), their.get(key))]);
  const kept = joined.filter(([, part]) => part !== undefined);
  return Array.isArray(mine) ? kept.map(([, part]) => part) : Object.fromEntries(kept);
}

/**
 * An object's fields by name, or a list's members by id. Null for what changes only as a whole, such as a curve.
 * @param {unknown} value
 * @returns {Map<string, any> | null}
 */
function partsOf(value) {
  if (!Array.isArray(value)) return holds(value) ? new Map(Object.entries(value)) : null;
  const byId = new Map(value.map((member) => [member?.id, member]));
  return byId.size === value.length && !byId.has(undefined) ? byId : null;
}

/**
 * @param {unknown} a
 * @param {unknown} b
 */
function isSame(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}
