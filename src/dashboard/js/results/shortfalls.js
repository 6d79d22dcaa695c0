// Load and reserves that a schedule leaves unmet: how much, and when.

import { h } from "../dom.js";
import { number } from "../format.js";
import { button, notice } from "../widgets.js";
import { byStep, sumByStep } from "./plants.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { DispatchRequest, DispatchResult, SolvedJob, Trouble, Variant } from "../types.js" */

/** @typedef {ReturnType<typeof reserves>[number]} Reserve */

/** The service's own tolerance is a tenth of this, so less may be rounding. */
const LEAST_MW = 0.01;
const MOST_PERIODS = 6;
const RESERVES = /** @type {const} */ ([
  ["reserve_up_mw", "Reserve up"],
  ["reserve_down_mw", "Reserve down"],
]);

/**
 * The reserves that the request asks for.
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 */
export function reserves({ plants, batteries, system }, { forecast }) {
  const steps = system.solar_mw.length;
  return RESERVES.filter(([field]) => forecast[field] != null).map(([field, title]) => {
    const requiredMw = byStep(forecast[field] ?? 0, steps);
    const heldMw = sumByStep(
      [...plants, ...batteries].map((holder) => holder[field] ?? []),
      steps,
    );
    const shortMw = requiredMw.map((mw, step) => (mw - heldMw[step] >= LEAST_MW ? mw - heldMw[step] : 0));
    return { field, title, requiredMw, shortMw };
  });
}

/**
 * What is wrong with a schedule. A job says so too, unless an older version solved it.
 * @param {SolvedJob} solved
 * @returns {Trouble[]}
 */
export function scheduleTroubles({ result, request }) {
  const isShort = result.energy && reserves(result, request).some(({ shortMw }) => shortMw.some(Boolean));
  return troublesOf(result, shedsLoad(result), Boolean(isShort));
}

/**
 * @param {Variant} variant
 * @returns {Trouble[]}
 */
export function variantTroubles(variant) {
  const { unserved_mwh = 0, reserve_short_mwh = 0 } = variant.figures ?? {};
  return troublesOf(variant, unserved_mwh >= LEAST_MW, reserve_short_mwh >= LEAST_MW);
}

/**
 * @param {{ outcome: string, physical: boolean }} result
 * @param {boolean} isUnserved
 * @param {boolean} isReserveShort
 */
function troublesOf({ outcome, physical }, isUnserved, isReserveShort) {
  const found = {
    load_unserved: isUnserved,
    reserve_short: isReserveShort,
    not_physical: !physical && ["optimal", "feasible"].includes(outcome),
  };
  return /** @type {Trouble[]} */ (Object.keys(found)).filter((trouble) => found[trouble]);
}

/** @param {DispatchResult} result */
function shedsLoad({ system }) {
  return system.unserved_mw.some((mw) => mw >= LEAST_MW);
}

/**
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 */
export function unservedAlarm(timeline, result) {
  if (!shedsLoad(result)) return null;
  const { unserved_mw } = result.system;
  const mwh = (unserved_mw.reduce((sum, mw) => sum + mw) * result.step_minutes) / 60;
  return h(
    "div",
    { class: "alarm", role: "alert" },
    h("strong", {}, `${number(mwh)} MWh of load is not served`),
    result.unserved &&
      h(
        "p",
        {},
        result.unserved.proven_necessary
          ? "No schedule can serve more."
          : "No schedule was found that serves more, though none was ruled out.",
      ),
    periodLinks(timeline, unserved_mw),
  );
}

/**
 * @param {Timeline} timeline
 * @param {Reserve} reserve
 */
export function reserveNotice(timeline, { title, shortMw }) {
  if (!shortMw.some(Boolean)) return null;
  const element = notice("bad", `${title} is not held in full.`);
  element.append(periodLinks(timeline, shortMw));
  return element;
}

/**
 * The periods in which most is missing, the worst first. Each moves the charts there.
 * @param {Timeline} timeline
 * @param {number[]} shortMw
 */
function periodLinks(timeline, shortMw) {
  const periods = runs(shortMw, LEAST_MW).sort((a, b) => b.sum - a.sum);
  const links = periods.slice(0, MOST_PERIODS).map((period) =>
    button(describe(timeline, period), () => {
      const [from] = timeline.clock.daysFrom(period.from, 1);
      const [, to] = timeline.clock.daysFrom(period.to - 1, 1);
      timeline.show(from, to - from);
      timeline.point(period.from);
      document.querySelector(".large")?.scrollIntoView({ block: "center" });
    }),
  );
  return h(
    "div",
    { class: "actions" },
    links,
    periods.length > MOST_PERIODS && `and ${periods.length - MOST_PERIODS} lesser ones`,
  );
}

/**
 * The unbroken runs of steps in which a series is at least some value.
 * @param {number[]} values
 * @param {number} least
 */
export function runs(values, least) {
  /** @type {{ from: number, to: number, peak: number, sum: number }[]} */
  const found = [];
  values.forEach((value, step) => {
    if (value < least) return;
    const last = found.at(-1);
    if (last?.to === step)
      Object.assign(last, { to: step + 1, peak: Math.max(last.peak, value), sum: last.sum + value });
    else found.push({ from: step, to: step + 1, peak: value, sum: value });
  });
  return found;
}

/**
 * @param {Timeline} timeline
 * @param {ReturnType<typeof runs>[number]} period
 */
function describe({ clock }, { from, to, peak }) {
  return `${clock.period(from, to)}, short by up to ${number(peak)} MW`;
}
