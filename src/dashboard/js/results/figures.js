// A schedule's figures: the headlines, energy by plant, and how true its power is.

import { number, signed } from "../format.js";
import { panel, table } from "../widgets.js";
import { objectiveTiles } from "./objective.js";
import { tiles } from "./summary.js";

/** @import { DispatchResult, Energy, PowerError, SolvedJob } from "../types.js" */
/** @import { Plant } from "./plants.js" */

/**
 * @param {SolvedJob} solved
 * @param {Energy} energy
 */
export function headlines(solved, { total }) {
  const { result } = solved;
  const startMwh = total.potential_start.cascade_mwh;
  const endMwh = total.potential_end.cascade_mwh;
  return tiles([
    {
      label: "Hydro generation",
      ...energyFigure(total.generation_mwh),
      note: `${number(total.mwh_per_hm3)} MWh per hm³`,
    },
    result.system.load_mw !== null && {
      label: "Unserved load",
      ...energyFigure(total.unserved_mwh),
      note: `of ${energyText(total.load_mwh)}`,
      tone: total.unserved_mwh >= 0.01 && "bad",
    },
    total.solar_mwh > 0 && {
      label: "Curtailed solar",
      ...energyFigure(total.curtailed_mwh),
      note: `of ${energyText(total.solar_mwh)}`,
      tone: total.curtailed_mwh >= 0.01 && "warn",
    },
    total.pumped_mwh != null && { label: "Pumping", ...energyFigure(total.pumped_mwh) },
    { label: "Spill", value: number(total.spill_hm3), unit: "hm³", tone: total.spill_hm3 >= 0.001 && "warn" },
    { label: "Potential energy", ...energyFigure(endMwh), note: `at start ${energyText(startMwh)}` },
    ...objectiveTiles(solved),
    {
      label: "Power error",
      value: number(result.schedule_error?.max_total_mw, 3),
      unit: "MW",
      note: result.relaxation_error ? `relaxed LP ${number(result.relaxation_error.max_total_mw)} MW` : undefined,
      tone: (result.schedule_error?.max_total_mw ?? 0) >= 0.01 && "warn",
    },
  ]);
}

/** @param {number} mwh */
function energyFigure(mwh) {
  return mwh < 100_000
    ? { value: number(mwh), unit: "MWh" }
    : { value: number(mwh / 1000, mwh < 1e7 ? 1 : 0), unit: "GWh" };
}

/** @param {number} mwh */
function energyText(mwh) {
  const { value, unit } = energyFigure(mwh);
  return `${value} ${unit}`;
}

/**
 * @param {Energy} energy
 * @param {Plant[]} plants
 */
export function energyPanel(energy, plants) {
  const rows = energy.plants.map((figures, index) => ({ ...figures, id: plants[index].name }));
  rows.push({ ...energy.total, id: "Total", share_percent: energy.total.generation_mwh > 0 ? 100 : 0 });
  /** @param {(typeof rows)[number]} row */
  const gainMwh = (row) => row.potential_end.cascade_mwh - row.potential_start.cascade_mwh;
  const figures = table("Energy by plant", rows, [
    { title: "Plant", cell: (row) => row.id },
    { title: "Generation", unit: "MWh", cell: (row) => number(row.generation_mwh, 0) },
    { title: "Share", unit: "%", cell: (row) => number(row.share_percent, 1) },
    { title: "Yield", unit: "MWh/hm³", cell: (row) => number(row.mwh_per_hm3, 1) },
    { title: "Spill", unit: "hm³", cell: (row) => number(row.spill_hm3, 2) },
    { title: "Mean live volume", unit: "hm³", cell: (row) => number(row.mean_live_volume_hm3, 1) },
    { title: "Potential at the end", unit: "MWh", cell: (row) => number(row.potential_end.cascade_mwh, 0) },
    { title: "Change", unit: "MWh", cell: (row) => signed(gainMwh(row), 0) },
  ]);
  return panel("Energy", figures);
}

/**
 * @param {DispatchResult} result
 * @param {Plant[]} plants
 */
export function errorPanel({ relaxation_error, schedule_error }, plants) {
  /**
   * @param {string} name
   * @param {PowerError | null} error
   */
  const columns = (name, error) => [
    { title: `${name}, mean`, unit: "MW", cell: (/** @type {number} */ i) => number(error?.plants[i]?.mean_mw, 3) },
    {
      title: `${name}, worst`,
      unit: "MW",
      cell: (/** @type {number} */ i) => number(i < plants.length ? error?.plants[i].max_mw : error?.max_total_mw, 3),
    },
  ];
  const figures = table(
    "Power error by plant",
    [...plants.keys(), plants.length],
    [
      { title: "Plant", cell: (i) => plants[i]?.name ?? "Total" },
      ...columns("Relaxed LP", relaxation_error),
      ...columns("This schedule", schedule_error),
    ],
  );
  return panel("Stated power against the physics", figures);
}
