// The result of a comparison: one table, the plants' shares, and potential energy over time.

import { nameOf } from "../cascade.js";
import { chart, swatch } from "../charts/chart.js";
import { Clock } from "../charts/clock.js";
import { COLORS, DISTINCT_COLORS, seriesColor, variantColor } from "../charts/colors.js";
import { toolbar } from "../charts/controls.js";
import { Timeline } from "../charts/timeline.js";
import { h } from "../dom.js";
import { number, signed } from "../format.js";
import { badges } from "../jobs/status.js";
import { notice, panel, table } from "../widgets.js";
import { variantTroubles } from "./shortfalls.js";
import { violationsPanel, warningsNotice } from "./summary.js";

/** @import { Trace } from "../charts/chart.js" */
/** @import { CompareResult, DispatchRequest, JobPage, SolvedJob, Variant } from "../types.js" */

/**
 * @param {SolvedJob<CompareResult>} solved
 * @param {JobPage} page
 */
export function comparison({ result, request }, { signal }) {
  const { variants, inflow_solar_correlation: correlation } = result;
  const warnings = variants.flatMap((variant) => variant.warnings.map((warning) => `${variant.name}: ${warning}`));
  const note =
    correlation !== null && h("p", { class: "muted" }, `Correlation of inflow with solar: ${number(correlation, 2)}`);
  const isSolved = variants.some((variant) => variant.figures);
  const shedding = variants.filter((variant) => variantTroubles(variant).includes("load_unserved"));
  const shed = shedding.map(({ name, figures }) => `${name}: ${number(figures?.unserved_mwh)} MWh`);
  return [
    shed.length > 0 && notice("bad", "Load is not served.", shed),
    panel("Variants", variantTable(variants), note),
    ...variants.map((variant) => violationsPanel(`Violations in ${variant.name}`, variant.violations)),
    warningsNotice([...result.warnings, ...warnings]),
    ...(isSolved ? [...potentialCharts(result, request, signal), sharesPanel(variants, request)] : []),
  ];
}

/** @param {Variant[]} variants */
function variantTable(variants) {
  /** @param {Variant} variant */
  const revenue = (variant) => (["min_cost", "revenue"].includes(variant.objective) ? variant.value : null);
  const earns = variants.some((variant) => revenue(variant) !== null);
  return table("Variants", variants, [
    { title: "Variant", cell: (row) => [swatch(variantColor(variants.indexOf(row))), row.name] },
    { title: "Outcome", prose: true, cell: (row) => badges(row.outcome, variantTroubles(row)) },
    { title: "Unserved", unit: "MWh", cell: (row) => number(row.figures?.unserved_mwh, 0) },
    { title: "Mean live volume", unit: "hm³", cell: (row) => number(row.figures?.mean_live_volume_hm3, 1) },
    { title: "Change", unit: "%", cell: (row) => signed(row.change?.live_volume_percent, 2) },
    { title: "Mean potential", unit: "MWh", cell: (row) => number(row.figures?.mean_potential_cascade_mwh, 0) },
    { title: "Change", unit: "%", cell: (row) => signed(row.change?.potential_cascade_percent, 2) },
    { title: "Spill", unit: "hm³", cell: (row) => number(row.figures?.spill_hm3, 2) },
    { title: "Curtailed", unit: "MWh", cell: (row) => number(row.figures?.curtailed_mwh, 0) },
    ...(earns
      ? [{ title: "Money, with the water left", cell: (/** @type {Variant} */ row) => number(revenue(row), 0) }]
      : []),
  ]);
}

/**
 * @param {CompareResult} result
 * @param {DispatchRequest} request
 * @param {AbortSignal} signal
 */
function potentialCharts({ variants, trace_steps: starts, trace_time }, request, signal) {
  const steps = Math.max(...variants.map((variant) => variant.steps_solved));
  const timeline = new Timeline(steps, new Clock(trace_time?.[0], request.step_minutes ?? 60, request.zone), signal);
  /** @param {number[]} trace one point for each stretch of steps */
  const byStep = (trace) => trace.flatMap((mwh, i) => Array((starts[i + 1] ?? steps) - starts[i]).fill(mwh));
  /** @type {(Omit<Trace, "values"> & { values: number[] })[]} */
  const traces = variants.flatMap(({ name, figures }, i) =>
    figures ? { label: name, color: variantColor(i), values: byStep(figures.potential_trace_mwh), style: "line" } : [],
  );
  const [first, ...others] = traces;
  const gains = others.map((trace) => ({ ...trace, values: trace.values.map((mwh, i) => mwh - first.values[i]) }));
  const charts = [
    chart(timeline, {
      title: "Potential energy",
      unit: "MWh, at each window’s end",
      traces,
      fitted: true,
      large: true,
    }),
    gains.length > 0 && chart(timeline, { title: `Gain over ${first.label}`, unit: "MWh", traces: gains }),
  ];
  return [toolbar(timeline), h("div", { class: "panel" }, charts)];
}

/**
 * @param {Variant[]} variants
 * @param {DispatchRequest} request
 */
function sharesPanel(variants, { cascade }) {
  const solved = variants.flatMap(({ name, figures }) => (figures ? { name, shares: figures.plants } : []));
  /** @param {number} plant */
  const color = (plant) => (plant < DISTINCT_COLORS ? seriesColor(plant) : COLORS.others);
  /** @param {(typeof solved)[number]} row */
  const bar = ({ shares }) => {
    const parts = shares.map(({ share_percent }, i) => h("i", { "--color": color(i), "--share": share_percent }));
    return h("span", { class: "shares" }, parts);
  };
  const plantColumns = cascade.plants.map((spec, i) => ({
    title: h("span", {}, swatch(color(i)), nameOf(spec)),
    unit: "%",
    cell: (/** @type {(typeof solved)[number]} */ row) => number(row.shares[i].share_percent, 1),
  }));
  const shares = table("Shares by plant", solved, [
    { title: "Variant", cell: (row) => row.name },
    { title: "Shares", prose: true, cell: bar },
    ...plantColumns,
  ]);
  return panel("Share of hydro generation", shares);
}
