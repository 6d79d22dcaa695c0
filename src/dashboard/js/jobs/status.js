// How a job's state is shown, in the list and on its page.

import { h } from "../dom.js";
import { day, KIND_NAMES } from "../format.js";

/** @import { Job } from "../types.js" */

/** @type {Record<string, string>} */
const TONES = {
  running: "busy",
  optimal: "good",
  feasible: "warn",
  best_effort: "bad",
  unserved: "bad",
  undetermined: "bad",
  infeasible: "bad",
  failed: "bad",
};

/** @param {Job} job */
export function isActive(job) {
  return job.status === "queued" || job.status === "running";
}

/** @param {Job} job */
export function jobTitle(job) {
  return job.name || KIND_NAMES[job.kind];
}

/**
 * The day that it plans, where its labels say so, or else its kind.
 * @param {Job} job
 */
export function jobSubject({ labels, kind }) {
  return labels?.day ? `For ${day(labels.day)}` : KIND_NAMES[kind];
}

/**
 * The outcome once there is one: a job that succeeded may still have found no schedule.
 * @param {Job} job
 */
export function stateOf(job) {
  return job.outcome ?? job.status;
}

/**
 * Whether its schedule leaves load unserved, which an outcome of optimal does not tell.
 * @param {Job} job
 */
export function isBlackout({ unserved_mwh }) {
  return (unserved_mwh ?? 0) >= 0.01;
}

/** @param {string} state a status or an outcome */
export function badge(state) {
  return h("span", { class: `badge ${TONES[state] ?? ""}` }, state.replace("_", " "));
}
