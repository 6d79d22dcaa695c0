// The ways into the day's form: a new day of a stored cascade, the day after a schedule, the rest of one, and a copy.

import { cascadePath, get, getSolved, jobPath, listCascades } from "../api.js";
import { go } from "../dom.js";
import { openDraft, pretty } from "../draft.js";
import { listOf } from "../forms/form.js";
import { dayOf, daysBetween, daysLater, dayStart, MINUTE_MS } from "../zones.js";
import { measuredState } from "./handover.js";
import { Plan } from "./plan.js";
import { newIds } from "./refit.js";

/** @import { Draft } from "../draft.js" */
/** @import { Cascade, Job, SolvedJob } from "../types.js" */

/** A control room wants a schedule whatever happens, and one that does not empty the lakes before midnight. */
const DEFAULTS = { lookahead_steps: 24, options: { allow_shortfall: true, best_effort: true } };

/**
 * Tomorrow.
 * @param {string | Cascade} cascade a stored one's name, or one in full
 */
export function newPlan(cascade) {
  const plan = new Plan({ cascade, start: null, steps: null, initial: {}, forecast: {}, ...structuredClone(DEFAULTS) });
  const today = dayStart(Date.now(), plan.zone);
  plan.setPeriod({ startMs: daysLater(today, 1, plan.zone), endMs: daysLater(today, 2, plan.zone) });
  return plan;
}

/**
 * False if the user keeps the plan that was begun.
 * @param {Plan} plan
 * @param {Partial<Draft>} [more]
 */
export function openPlan(plan, more) {
  const isOpened = openDraft({ kind: "dispatch", text: pretty(plan.request), ...more });
  if (isOpened) plan.take();
  return isOpened;
}

/**
 * Goes on to plan with a cascade that was just stored. A day that was being planned with it is kept.
 * @param {string} name
 * @param {Cascade} cascade
 * @returns {boolean} false if the user keeps a plan of another cascade
 */
export function planWith(name, cascade) {
  const plan = Plan.ofDraft();
  const planned = plan?.request.cascade;
  if (!plan || !(planned === name || hasSamePlants(planned, cascade))) return openPlan(newPlan(name));
  plan.request.cascade = name;
  plan.save(false);
  go("#/plan");
  return true;
}

/**
 * @param {string} formerName of a stored cascade
 * @param {string} name
 */
export function followRename(formerName, name) {
  const plan = Plan.ofDraft();
  if (plan?.request.cascade !== formerName) return;
  plan.request.cascade = name;
  plan.save(false);
}

/**
 * Under their ids or under new ones.
 * @param {Cascade} one
 * @param {Cascade} other
 */
function hasSamePlants(one, other) {
  const [plants, ids] = [listOf(one?.plants), newIds(one ?? other, other)];
  return plants.length === other.plants.length && plants.every((plant) => ids.get(plant?.id) !== null);
}

/**
 * One day on. A plan of several days keeps its length, and a simulation is followed by a single day.
 * @param {Job} job
 * @param {SolvedJob} solved
 */
export function planNextDay(job, solved) {
  return goOn(job, solved, ({ startMs, endMs, zone }) => {
    // A plan that was made again at 14:00 is the rest of so many whole days.
    const dates = daysBetween(dayOf(startMs, zone), dayOf(endMs, zone));
    const days = job.kind === "dispatch" ? dates + Number(daysLater(endMs, -dates, zone) > startMs) : 1;
    const isFromMidnight = days > 1 && startMs === dayStart(startMs, zone);
    return [isFromMidnight ? daysLater(startMs, 1, zone) : daysLater(endMs, 1 - days, zone), daysLater(endMs, 1, zone)];
  });
}

/**
 * The rest of a schedule, from one of its steps.
 * @param {Job} job
 * @param {SolvedJob} solved
 * @param {number} step
 */
export function planAgain(job, solved, step) {
  return goOn(job, solved, (plan) => {
    const startMs = plan.startMs + step * solved.result.step_minutes * MINUTE_MS;
    return [startMs, job.kind === "dispatch" ? plan.endMs : daysLater(startMs, 1, plan.zone)];
  });
}

/**
 * Opens the job's request on another period, with the state left to its schedule.
 * @param {Job} job
 * @param {SolvedJob} solved
 * @param {(plan: Plan) => number[]} periodAfter its start and its end
 */
async function goOn(job, { request, result }, periodAfter) {
  const { cascade, notes } = await cascadeNow(job.labels.cascade, request.cascade);
  const steps = result.system.solar_mw.length;
  const plan = new Plan(structuredClone({ ...request, cascade, steps, after: job.id, initial: {} }));
  // The plan that was issued is now this job's, which `after` gives.
  for (const name of ["days", "window_steps", "planned_running"]) delete plan.request[name];
  delete plan.request.options?.frozen_steps;
  const [startMs, endMs] = periodAfter(plan);
  // One that ends just then stays, since the unit may well still be out.
  if (request.outages)
    plan.request.outages = listOf(plan.request.outages).filter(({ until }) => Date.parse(until) >= startMs);
  plan.setPeriod({ startMs, endMs });
  openPlan(plan, { basis: request.cascade, notes });
}

/**
 * Opens a job's request as it was written. The service stored it with its cascade and its state in full.
 * @param {Job} job
 */
export async function editCopy(job) {
  const solved = await get(`${jobPath(job.id)}/request`);
  const { cascade, notes } = await cascadeNow(job.labels.cascade, solved.cascade);
  const { after, ...labels } = job.labels;
  const earlier = after ? await getSolved(after).catch(() => null) : null;
  const initial = earlier && after && (await measuredState(solved, after, earlier).catch(() => null));
  const request = { ...solved, cascade, ...(initial && { after, initial }) };
  openDraft({ kind: job.kind, text: pretty(request), labels, basis: solved.cascade, notes });
}

/**
 * The name under which a cascade is now stored, or else the cascade as it was.
 * @param {string | undefined} name the one that it had, if it was stored
 * @param {Cascade} known
 */
export async function cascadeNow(name, known) {
  if (name === undefined) return { cascade: known, notes: [] };
  const names = await listCascades();
  if (names.includes(name)) return { cascade: name, notes: [] };
  const stored = await Promise.all(names.map((each) => get(cascadePath(each))));
  const alike = names.filter((_, index) => hasSamePlants(known, stored[index]));
  const taken = alike.length === 1 ? `“${alike[0]}”, which has the same plants` : "the cascade as it was";
  return {
    cascade: alike.length === 1 ? alike[0] : known,
    notes: [`“${name}” is no longer stored. This plan takes ${taken}.`],
  };
}
