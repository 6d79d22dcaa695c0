// How a job's state is shown, in the list and on its page.

import { h } from "../dom.js";
import { day, KIND_NAMES } from "../format.js";

/** @import { Job, Trouble } from "../types.js" */

/** @type {Record<string, string>} */
const TONES = {
  running: "busy",
  optimal: "good",
  feasible: "warn",
  best_effort: "bad",
  undetermined: "bad",
  infeasible: "bad",
  failed: "bad",
};

/** @type {Record<string, string>} */
const TROUBLE_NAMES = { load_unserved: "unserved", reserve_short: "reserve short", not_physical: "not physical" };

/** @param {Job} job */
export function hasSchedule({ outcome }) {
  return ["optimal", "feasible", "best_effort"].includes(outcome ?? "");
}

/** @param {Job} job */
export function isActive(job) {
  return job.status === "queued" || job.status === "running";
}

/** @param {Job} job */
export function jobTitle(job) {
  return job.name || job.labels.cascade || KIND_NAMES[job.kind];
}

/**
 * The day and the hour from which it plans, where its labels say so, or else its kind.
 * @param {Job} job
 */
export function jobSubject({ labels, kind }) {
  return labels.day ? `For ${day(labels.day)}${labels.from ? ` from ${labels.from}` : ""}` : KIND_NAMES[kind];
}

/**
 * The outcome once there is one: a job that succeeded may still have found no schedule.
 * @param {Job} job
 */
export function stateOf(job) {
  return job.outcome ?? job.status;
}

/**
 * Version 1.1 stored no troubles, but the unserved load.
 * @param {Job} job
 * @returns {Trouble[]}
 */
export function troublesOf({ troubles, unserved_mwh }) {
  return troubles.length === 0 && (unserved_mwh ?? 0) >= 0.01 ? ["load_unserved"] : troubles;
}

/**
 * A schedule with troubles shows those in place of an outcome that would look good.
 * @param {string} state a status or an outcome
 * @param {Trouble[]} [troubles]
 */
export function badges(state, troubles = []) {
  /**
   * @param {string} name
   * @param {string} [tone]
   */
  const badge = (name, tone = "") => h("span", { class: `badge ${tone}` }, name.replaceAll("_", " "));
  const own = (troubles.length === 0 || TONES[state] === "bad") && badge(state, TONES[state]);
  return h(
    "span",
    { class: "badges" },
    own,
    troubles.map((trouble) => badge(TROUBLE_NAMES[trouble] ?? trouble, "bad")),
  );
}
