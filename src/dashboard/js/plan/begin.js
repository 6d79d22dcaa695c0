// The ways into the day's form: a new day of a stored cascade, the day after a schedule, and the rest of one.

import { listCascades } from "../api.js";
import { go } from "../dom.js";
import { listOf } from "../forms/form.js";
import { DAY_MS, dayOf, daysLater, instantOf, MINUTE_MS } from "../zones.js";
import { Plan } from "./plan.js";

/** @import { Cascade, Job, SolvedJob } from "../types.js" */

/** A control room wants a schedule whatever happens, and one that does not empty the lakes before midnight. */
const DEFAULTS = { lookahead_steps: 24, options: { allow_shortfall: true, best_effort: true } };

/**
 * Tomorrow.
 * @param {string} cascade a stored one's name
 */
export function newPlan(cascade) {
  const plan = new Plan({ cascade, start: null, steps: null, initial: {}, forecast: {}, ...structuredClone(DEFAULTS) });
  const today = instantOf(dayOf(Date.now(), plan.zone), plan.zone);
  plan.setPeriod({ startMs: daysLater(today, 1, plan.zone), endMs: daysLater(today, 2, plan.zone) });
  return plan;
}

/** @param {Plan} plan */
export function openPlan(plan) {
  plan.save();
  go("#/plan");
}

/**
 * Goes on to plan with a cascade that was just stored. A day that was being planned with it is kept.
 * @param {string} name
 * @param {string} formerName empty if it was not stored before
 * @param {Cascade} cascade
 */
export function planWith(name, formerName, cascade) {
  const plan = Plan.ofDraft();
  const planned = plan?.request.cascade;
  /** @param {Partial<Cascade> | undefined} each */
  const ids = (each) => JSON.stringify(listOf(each?.plants).map((plant) => plant?.id));
  const isSame = formerName ? planned === formerName : ids(planned) === ids(cascade);
  if (!plan || !isSame) return openPlan(newPlan(name));
  plan.request.cascade = name;
  openPlan(plan);
}

/**
 * One day on. A plan of several days keeps its length, and a simulation is followed by a single day.
 * @param {Job} job
 * @param {SolvedJob} solved
 */
export async function planNextDay(job, solved) {
  const plan = await continuation(job, solved);
  const { startMs, endMs, zone } = plan;
  const days = job.kind === "dispatch" ? Math.max(Math.round((endMs - startMs) / DAY_MS), 1) : 1;
  openPeriod(plan, daysLater(endMs, 1 - days, zone), daysLater(endMs, 1, zone));
}

/**
 * The rest of a schedule, from one of its steps.
 * @param {Job} job
 * @param {SolvedJob} solved
 * @param {number} step
 */
export async function planAgain(job, solved, step) {
  const plan = await continuation(job, solved);
  const startMs = plan.startMs + step * solved.result.step_minutes * MINUTE_MS;
  openPeriod(plan, startMs, job.kind === "dispatch" ? plan.endMs : daysLater(startMs, 1, plan.zone));
}

/**
 * The job's request, with the state left to its schedule. A stored cascade is taken as it is now.
 * @param {Job} job
 * @param {SolvedJob} solved
 */
async function continuation({ id, labels }, { request, result }) {
  const isStored = labels?.cascade !== undefined && (await listCascades()).includes(labels.cascade);
  const cascade = isStored ? labels.cascade : request.cascade;
  const steps = result.system.solar_mw.length;
  return new Plan(structuredClone({ ...request, cascade, steps, after: id, initial: {} }));
}

/**
 * @param {Plan} plan
 * @param {number} startMs
 * @param {number} endMs
 */
function openPeriod(plan, startMs, endMs) {
  const { request } = plan;
  delete request.window_steps;
  if (request.outages) request.outages = listOf(request.outages).filter(({ until }) => Date.parse(until) >= startMs);
  plan.setPeriod({ startMs, endMs });
  openPlan(plan);
}
