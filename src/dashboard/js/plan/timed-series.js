// Series that have their own times, and how they are put on a plan's steps.

import { daysLater, dayStart, MINUTE_MS } from "../zones.js";

/** @import { Plan } from "./plan.js" */

/**
 * @typedef {object} TimedSeries
 * @property {number} startMs
 * @property {number} stepMs
 * @property {number[]} values
 * @property {string} [zone] the one in which it was read from a file
 */

export const STEP_MINUTES = [5, 10, 15, 30, 60, 120, 240, 1440];

/** @param {TimedSeries} series */
export function endOf({ startMs, stepMs, values }) {
  return startMs + values.length * stepMs;
}

/**
 * The times that a list without any may have, those that end with the plan first. Only a list with a value for each of
 * the plan's steps has just one reading.
 * @param {number[]} values
 * @param {Plan} plan
 * @param {number} [ownStepMs] where its step is known
 * @returns {TimedSeries[]}
 */
export function readingsOf(values, plan, ownStepMs) {
  const fromStart = { startMs: plan.startMs, stepMs: ownStepMs ?? plan.stepMs, values };
  if (fromStart.stepMs === plan.stepMs && values.length === plan.steps) return [fromStart];
  const starts = new Set([plan.isDated ? dayStart(plan.startMs, plan.zone) : 0, plan.startMs]);
  const steps = new Set(ownStepMs ? [ownStepMs] : [plan.stepMs, ...STEP_MINUTES.map((minutes) => minutes * MINUTE_MS)]);
  const all = [...starts].flatMap((startMs) => [...steps].map((stepMs) => ({ startMs, stepMs, values })));
  const exact = [plan.endMs, plan.lookaheadEndMs].flatMap((endMs) => all.filter((each) => endOf(each) === endMs));
  const others = all.filter((each) => {
    return each.stepMs === fromStart.stepMs && (each.startMs === plan.startMs || endOf(each) >= plan.endMs);
  });
  return [...new Set([...exact, ...others])];
}

/**
 * A series made long enough by giving each step the value that the same time on the clock had the day before.
 * @param {TimedSeries} series
 * @param {number} endMs
 * @param {string} zone
 * @returns {TimedSeries | null} null if it is long enough, or has no whole day
 */
export function withLastDayRepeated(series, endMs, zone) {
  const { startMs, stepMs } = series;
  const values = [...series.values];
  const dayBefore = () => Math.floor((daysLater(startMs + values.length * stepMs, -1, zone) - startMs) / stepMs);
  if (endOf(series) >= endMs || dayBefore() < 0) return null;
  while (startMs + values.length * stepMs < endMs) values.push(values[Math.min(dayBefore(), values.length - 1)]);
  return { ...series, values };
}

/**
 * The steps between two instants that a series covers without a gap from the first.
 * @param {TimedSeries} series
 * @param {number} fromMs
 * @param {number} toMs
 * @param {number} stepMs
 * @param {((...values: number[]) => number) | null} [merge] makes one value of those in a step, in place of their mean
 */
export function resample({ startMs, stepMs: ownMs, values }, fromMs, toMs, stepMs, merge) {
  const steps = Math.floor((Math.min(toMs, startMs + values.length * ownMs) - fromMs) / stepMs);
  return Array.from({ length: fromMs < startMs ? 0 : Math.max(steps, 0) }, (_, step) => {
    const [from, to] = [step, step + 1].map((edge) => (fromMs + edge * stepMs - startMs) / ownMs);
    const first = Math.floor(from);
    const within = values.slice(first, Math.ceil(to));
    if (within.length === 1) return within[0];
    if (merge) return merge(...within);
    const sum = within.reduce(
      (total, value, i) => total + value * (Math.min(first + i + 1, to) - Math.max(first + i, from)),
      0,
    );
    return Number((sum / (to - from)).toPrecision(10));
  });
}
