// Who serves the load: power by plant, stacked with solar and batteries.

import { chart, isUsed } from "../charts/chart.js";
import { COLORS, DISTINCT_COLORS, seriesColor } from "../charts/colors.js";
import { mean } from "../charts/timeline.js";
import { earlierTrace } from "./earlier.js";
import { sumByStep } from "./plants.js";

/** @import { Trace } from "../charts/chart.js" */
/** @import { Timeline } from "../charts/timeline.js" */
/** @import { DispatchResult } from "../types.js" */
/** @import { EarlierPlan } from "./earlier.js" */
/** @import { Plant } from "./plants.js" */

/**
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 * @param {Plant[]} plants
 * @param {EarlierPlan | null} earlier
 */
export function powerChart(timeline, { system, batteries }, plants, earlier) {
  /** @param {number[][]} rows */
  const sum = (rows) => sumByStep(rows, timeline.steps);
  const solarUsed = system.solar_mw.map((mw, step) => mw - (system.curtailed_mw[step] ?? 0));
  const [label, values] = system.load_mw ? ["Load", system.load_mw] : ["Export", system.export_mw];
  /** @type {Trace[]} */
  const traces = [
    ...plantStack(plants, (plant) => plant.schedule.power_mw),
    ...usedAreas([
      ["Solar", COLORS.solar, solarUsed],
      ["Battery discharge", COLORS.battery, sum(batteries.map((battery) => battery.discharge_mw))],
      ["Unserved", COLORS.unserved, system.unserved_mw],
      ["Curtailed solar", COLORS.curtailed, system.curtailed_mw],
      ["Pumping", COLORS.pumping, system.pump_mw ?? [], "below"],
      ["Battery charge", COLORS.charging, sum(batteries.map((battery) => battery.charge_mw)), "below"],
    ]),
    ...earlierTrace(earlier?.during(earlier.system.hydro_mw), "Hydro in the earlier plan"),
    { label, color: COLORS.ink, values, style: "line" },
  ];
  return chart(timeline, { title: "Power", unit: "MW", traces, large: true });
}

/**
 * The reserves that are held, by holder, against those required.
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 * @param {Plant[]} plants
 * @param {import("./shortfalls.js").Reserve} reserve
 */
export function reserveChart(timeline, { batteries }, plants, { title, field, requiredMw, shortMw }) {
  const byBatteries = batteries.map((battery) => battery[field] ?? []);
  /** @type {Trace[]} */
  const traces = [
    ...plantStack(plants, (plant) => plant.schedule[field] ?? []),
    ...usedAreas([
      ["Batteries", COLORS.battery, sumByStep(byBatteries, timeline.steps)],
      ["Short", COLORS.unserved, shortMw],
    ]),
    { label: "Required", color: COLORS.ink, values: requiredMw, style: "line" },
  ];
  return chart(timeline, { title, unit: "MW", traces });
}

/**
 * The plants that get a colour of their own, in the request's order: all that generate, or else the largest.
 * @param {Plant[]} plants
 */
export function colouredPlants(plants) {
  const generating = plants.filter((plant) => plant.ratingMw > 0);
  if (generating.length <= DISTINCT_COLORS) return generating;
  const ranked = generating.map((plant) => {
    const { power_mw } = plant.schedule;
    return { plant, mw: mean(power_mw, 0, power_mw.length) ?? 0 };
  });
  const kept = ranked.sort((a, b) => b.mw - a.mw).slice(0, DISTINCT_COLORS - 1);
  return generating.filter((plant) => kept.some((each) => each.plant === plant));
}

/**
 * A plant has the same colour in every chart.
 * @param {Plant[]} plants
 */
export function plantColors(plants) {
  const colors = new Map(colouredPlants(plants).map((plant, index) => [plant, seriesColor(index)]));
  return (/** @type {Plant} */ plant) => colors.get(plant) ?? COLORS.others;
}

/**
 * @param {Plant[]} plants
 * @param {(plant: Plant) => number[]} seriesOf
 * @returns {Trace[]}
 */
function plantStack(plants, seriesOf) {
  const coloured = colouredPlants(plants);
  const others = plants.filter((plant) => plant.ratingMw > 0 && !coloured.includes(plant)).map(seriesOf);
  /** @type {Trace[]} */
  const traces = coloured.map((plant, index) => {
    return { label: plant.name, color: seriesColor(index), values: seriesOf(plant), style: "stack" };
  });
  const rest = sumByStep(others, others[0]?.length ?? 0);
  return [...traces, ...usedAreas([[`${others.length} other plants`, COLORS.others, rest]])];
}

/**
 * @param {[label: string, color: string, values: number[], style?: Trace["style"]][]} parts
 * @returns {Trace[]}
 */
export function usedAreas(parts) {
  const used = parts.filter(([, , values]) => isUsed(values));
  return used.map(([label, color, values, style = "stack"]) => ({ label, color, values, style }));
}
