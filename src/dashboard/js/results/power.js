// Who serves the load: power by plant, stacked with solar and batteries.

import { chart, isUsed } from "../charts/chart.js";
import { COLORS, DISTINCT_COLORS, seriesColor } from "../charts/colors.js";
import { mean } from "../charts/timeline.js";
import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { table } from "../widgets.js";

/** @import { Trace } from "../charts/chart.js" */
/** @import { Timeline } from "../charts/timeline.js" */
/** @import { DispatchResult } from "../types.js" */
/** @import { Plant } from "./plants.js" */

const MOST_ROWS = 100;

/**
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 * @param {Plant[]} plants
 */
export function powerChart(timeline, { system, batteries }, plants) {
  /** @param {number[][]} rows */
  const sum = (rows) =>
    Array.from({ length: timeline.steps }, (_, step) => rows.reduce((mw, row) => mw + row[step], 0));
  const named = largest(plants, timeline.steps);
  const others = plants.filter((plant) => plant.spec.max_power_mw > 0 && !named.includes(plant));
  const solarUsed = system.solar_mw.map((mw, step) => mw - (system.curtailed_mw[step] ?? 0));

  /** @type {[string, string, number[], Trace["style"]?][]} */
  const parts = [
    [`${others.length} other plants`, COLORS.others, sum(others.map((plant) => plant.schedule.power_mw))],
    ["Solar", COLORS.solar, solarUsed],
    ["Battery discharge", COLORS.battery, sum(batteries.map((battery) => battery.discharge_mw))],
    ["Unserved", COLORS.unserved, system.unserved_mw],
    ["Curtailed solar", COLORS.curtailed, system.curtailed_mw],
    ["Battery charge", COLORS.charging, sum(batteries.map((battery) => battery.charge_mw)), "below"],
  ];
  /** @type {Trace[]} */
  const traces = named.map(({ name, schedule }, index) => {
    return { label: name, color: seriesColor(index), values: schedule.power_mw, style: "stack" };
  });
  const used = parts.filter(([, , values]) => isUsed(values));
  traces.push(...used.map(([label, color, values, style = "stack"]) => ({ label, color, values, style })));
  const [label, values] = system.load_mw ? ["Load", system.load_mw] : ["Export", system.export_mw];
  traces.push({ label, color: COLORS.ink, values, style: "line" });
  return chart(timeline, { title: "Power", unit: "MW", traces, large: true });
}

/**
 * Each plant's power in the steps in view, as figures. It is built only while it is open.
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 */
export function powerTable(timeline, plants) {
  const content = h("div");
  const details = h("details", { ontoggle: update }, h("summary", {}, "Set points"), content);
  const columns = plants.map(({ name, schedule }) => ({
    title: name,
    unit: "MW",
    cell: (/** @type {number} */ step) => number(schedule.power_mw[step], 1),
  }));

  function update() {
    if (!details.open) return;
    const [from, to] = [Math.floor(timeline.from), Math.ceil(timeline.to)];
    const steps = Array.from({ length: Math.min(to - from, MOST_ROWS) }, (_, row) => from + row);
    const rest = to - from > MOST_ROWS && h("p", { class: "when" }, `The first ${MOST_ROWS} steps in view.`);
    const time = { title: "From", cell: (/** @type {number} */ step) => timeline.clock.label(step) };
    fill(content, table("Set points", steps, [time, ...columns]), rest);
  }
  timeline.on("view", update);
  return details;
}

/**
 * The plants that get a colour of their own, in the request's order.
 * @param {Plant[]} plants
 * @param {number} steps
 */
function largest(plants, steps) {
  const generating = plants.filter((plant) => plant.spec.max_power_mw > 0);
  if (generating.length <= DISTINCT_COLORS) return generating;
  const ranked = generating.map((plant) => ({ plant, mw: mean(plant.schedule.power_mw, 0, steps) ?? 0 }));
  const kept = ranked.sort((a, b) => b.mw - a.mw).slice(0, DISTINCT_COLORS - 1);
  return generating.filter((plant) => kept.some((each) => each.plant === plant));
}
