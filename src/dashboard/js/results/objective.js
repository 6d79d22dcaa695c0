// What a schedule's objective is made of, as headline figures.

import { number, signed } from "../format.js";
import { RUNNING_MW } from "./machines.js";
import { byStep } from "./plants.js";
import { runs } from "./shortfalls.js";

/** @import { SolvedJob } from "../types.js" */
/** @import { Tile } from "./summary.js" */

/** The unit of what one more hm³ adds to each kind of objective. @type {Record<string, string | undefined>} */
export const WATER_VALUE_UNITS = {
  revenue: "money per hm³",
  min_cost: "money per hm³",
  max_energy: "MWh per hm³",
  max_head: "m of summed head per hm³",
};

/**
 * @param {SolvedJob} solved
 * @returns {(Tile | false)[]}
 */
export function objectiveTiles(solved) {
  const { kind, value, bound } = solved.result.objective;
  if (kind === "revenue" || kind === "min_cost") return moneyTiles(solved);
  const decimals = Math.abs(value ?? 0) < (kind === "max_energy" ? 100 : 100_000) ? 2 : 0;
  const write = kind === "max_energy" ? signed : number;
  const [label, unit] = kind === "max_energy" ? ["Gain in stored energy", "MWh"] : ["Sum of heads", "m"];
  const note = bound === null ? gapNote(solved.result, decimals) : `bound ${write(bound, decimals)}`;
  return [{ label, value: write(value, decimals), unit, note }];
}

/**
 * The objective adds the value of the water left to the sales, and that is often a hundred times as much.
 * @param {SolvedJob} solved
 * @returns {(Tile | false)[]}
 */
function moneyTiles(solved) {
  const { sales, starts_and_stops, wear, left_in_store } = solved.result.money ?? moneyOfOlderResult(solved);
  const [sells, costs] = [solved.result.objective.kind === "revenue", -starts_and_stops - wear];
  const gap = gapNote(solved.result, 0);
  return [
    sells && { label: "Sales", value: number(sales, 0), note: gap },
    (costs > 0 || !sells) && { label: "Starts and wear", value: number(costs, 0), note: sells ? undefined : gap },
    {
      label: "Value of water left",
      value: number(left_in_store, 0),
      note: solved.request.objective?.battery_value_per_mwh ? "with what the batteries hold" : undefined,
    },
  ];
}

/**
 * Version 1.1 stored only the sum.
 * @param {SolvedJob} solved
 */
function moneyOfOlderResult(solved) {
  const { objective, system, step_minutes } = solved.result;
  const prices = byStep(solved.request.forecast.price_per_mwh ?? 0, system.export_mw.length);
  const sales = (system.export_mw.reduce((sum, mw, step) => sum + mw * prices[step], 0) * step_minutes) / 60;
  const costs = runningCosts(solved);
  return {
    sales,
    starts_and_stops: -costs,
    wear: 0,
    left_in_store: objective.value === null ? null : objective.value - sales + costs,
  };
}

/**
 * With a lookahead, only the whole plan has a bound, and not the steps that are kept.
 * @param {SolvedJob["result"]} result
 * @param {number} decimals
 */
function gapNote({ objective: { value, bound }, lookahead }, decimals) {
  const gap = lookahead?.gap ?? (bound === null || value === null ? null : bound - value);
  return gap === null ? "no proven bound" : `at most ${number(gap, decimals)} more to gain`;
}

/** @param {SolvedJob} solved */
function runningCosts({ result, request: { cascade, initial } }) {
  /**
   * @param {{ start_cost?: number | null } | null | undefined} spec
   * @param {number | null | undefined} beforeMw
   * @param {number[]} powerMw
   */
  const starts = (spec, beforeMw, powerMw) =>
    (spec?.start_cost ?? 0) * runs([beforeMw ?? 0, ...powerMw], RUNNING_MW).filter(({ from }) => from > 0).length;
  const ofMachines = result.plants.flatMap(({ id, power_mw, pump_mw = [], units = [] }, index) => {
    const spec = cascade.plants[index];
    return [
      starts(spec, initial[id].power_mw, power_mw),
      starts(spec.pump, initial[id].pump_mw, pump_mw),
      ...units.map((unit, i) => starts(spec.units?.[i], initial[unit.id]?.power_mw, unit.power_mw)),
    ];
  });
  const ofBatteries = result.batteries.flatMap(({ discharge_mw }, index) =>
    discharge_mw.map((mw) => ((cascade.batteries?.[index].wear_cost_per_mwh ?? 0) * mw * result.step_minutes) / 60),
  );
  return [...ofMachines, ...ofBatteries].reduce((sum, cost) => sum + cost, 0);
}
