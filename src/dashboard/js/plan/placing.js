// The question of which times a list has, when it comes without any.

import { Clock } from "../charts/clock.js";
import { h } from "../dom.js";
import { counted, stepName } from "../format.js";
import { button } from "../widgets.js";
import { MINUTE_MS, rfc3339 } from "../zones.js";

/** @import { Plan } from "./plan.js" */
/** @import { TimedSeries } from "./timed-series.js" */

/**
 * "2 Mar 2026 14:00 – 3 Mar 2026 14:00"
 * @param {TimedSeries} series
 * @param {Plan} plan
 */
export function periodOf({ startMs, stepMs, values }, { isDated, zone }) {
  const start = isDated || startMs !== 0 ? rfc3339(startMs, zone) : undefined;
  return new Clock(start, stepMs / MINUTE_MS, zone).period(0, values.length);
}

/**
 * @param {number} count of values
 * @param {Plan} plan
 */
export function whichTimes(count, plan) {
  return `There are ${counted(count, "value")} for the plan’s ${counted(plan.steps, "step")}. Which times are they for?`;
}

/**
 * @param {TimedSeries[]} readings
 * @param {Plan} plan
 * @param {(reading: TimedSeries) => void} choose
 */
export function readingButtons(readings, plan, choose) {
  const buttons = readings.map((reading) =>
    button(`${periodOf(reading, plan)}, every ${stepName(reading.stepMs / MINUTE_MS)}`, () => choose(reading)),
  );
  return h("div", { class: "actions readings" }, buttons);
}
