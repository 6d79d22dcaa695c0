// A card of charts for each plant, battery and waterway.

import { chart } from "../charts/chart.js";
import { COLORS } from "../charts/colors.js";
import { h } from "../dom.js";
import { inBatches, panel } from "../widgets.js";
import { earlierTrace } from "./earlier.js";
import { byStep, sumByStep } from "./plants.js";
import { plantColors, usedAreas } from "./power.js";

/** @import { Trace } from "../charts/chart.js" */
/** @import { Timeline } from "../charts/timeline.js" */
/** @import { DispatchRequest, DispatchResult } from "../types.js" */
/** @import { EarlierPlan } from "./earlier.js" */
/** @import { Plant } from "./plants.js" */

/** A canvas takes megabytes, so a large system's are drawn when asked for. */
const PLANTS_AT_ONCE = 12;

/**
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 * @param {EarlierPlan | null} earlier
 */
export function plantCards(timeline, plants, earlier) {
  const colorOf = plantColors(plants);
  return inBatches(plants, PLANTS_AT_ONCE, "plants", (plant) => plantCard(timeline, plant, colorOf(plant), earlier));
}

/**
 * @param {Timeline} timeline
 * @param {Plant} plant
 * @param {string} color
 * @param {EarlierPlan | null} earlier
 */
function plantCard(timeline, plant, color, earlier) {
  const { schedule } = plant;
  const old = earlier?.plant(plant);
  /** @param {(schedule: Plant["schedule"]) => number[]} seriesOf */
  const before = (seriesOf) => earlierTrace(old && earlier?.during(seriesOf(old.schedule)));

  const [title, unit, stored, oldStored] = plant.levelM
    ? ["Level", "m", plant.levelM, old?.levelM]
    : ["Volume", "hm³", plant.volumeHm3, old?.volumeHm3];
  /** @type {Trace[]} */
  const storage = [
    ...earlierTrace(oldStored && earlier?.atEdges(oldStored.values)),
    { label: title, color: COLORS.water, values: stored.values, style: "line" },
    { label: "Min", color: COLORS.limit, values: stored.min, style: "dashed" },
    { label: "Max", color: COLORS.limit, values: stored.max, style: "dashed" },
  ];
  /** @type {Trace[]} */
  const power = [
    { label: "Generation", color, values: schedule.power_mw, style: "stack" },
    ...usedAreas([["Pumping", COLORS.pumping, schedule.pump_mw ?? [], "below"]]),
    ...before(({ power_mw, pump_mw }) => power_mw.map((mw, step) => mw - (pump_mw?.[step] ?? 0))),
  ];
  /** @type {Trace[]} */
  const release = [
    { label: "Discharge", color: COLORS.discharge, values: schedule.discharge_m3s, style: "stack" },
    { label: "Spill", color: COLORS.spill, values: schedule.spill_m3s, style: "stack" },
    ...usedAreas([["Pumped", COLORS.pumping, schedule.pump_m3s ?? [], "below"]]),
    ...before(({ discharge_m3s, spill_m3s }) => sumByStep([discharge_m3s, spill_m3s], spill_m3s.length)),
    { label: "Max", color: COLORS.limit, values: plant.maxDischargeM3s, style: "dashed" },
  ];
  const charts = [
    chart(timeline, { title, unit, levels: true, fitted: true, decimals: 2, traces: storage }),
    (plant.ratingMw > 0 || Boolean(plant.spec.pump)) && chart(timeline, { title: "Output", unit: "MW", traces: power }),
    chart(timeline, { title: "Release", unit: "m³/s", traces: release }),
  ];
  return Object.assign(panel(plant.name, charts), { tabIndex: -1 });
}

/**
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 */
export function otherCards(timeline, result, request) {
  const cards = [...batteryCards(timeline, result, request), ...waterwayCards(timeline, result, request)];
  return cards.length > 0 && h("div", { class: "cards" }, cards);
}

/**
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 */
function batteryCards(timeline, result, { cascade, initial, limits }) {
  return result.batteries.map(({ id, energy_mwh, charge_mw, discharge_mw }, index) => {
    const spec = cascade.batteries?.[index];
    const stored = [initial[id]?.energy_mwh ?? 0, ...energy_mwh];
    const least = limits?.[id]?.min_energy_mwh ?? spec?.min_energy_mwh;
    const energy = chart(timeline, {
      title: "Stored energy",
      unit: "MWh",
      levels: true,
      traces: [
        { label: "Stored", color: COLORS.battery, values: stored, style: "line" },
        ...limitTrace("Min", least ? [...byStep(least, 1), ...byStep(least, timeline.steps)] : null),
        ...limitTrace("Capacity", byStep(spec?.capacity_mwh ?? 0, stored.length)),
      ],
    });
    const power = chart(timeline, {
      title: "Battery power",
      unit: "MW",
      traces: [
        { label: "Discharge", color: COLORS.battery, values: discharge_mw, style: "stack" },
        { label: "Charge", color: COLORS.charging, values: charge_mw, style: "below" },
      ],
    });
    return panel(id, energy, power);
  });
}

/**
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 */
function waterwayCards(timeline, result, { cascade, limits }) {
  return (result.waterways ?? []).map(({ id, flow_m3s }, index) => {
    /** @param {"min_flow_m3s" | "max_flow_m3s"} name */
    const limit = (name) => {
      const series = limits?.[id]?.[name] ?? cascade.waterways?.[index][name];
      return series == null ? null : byStep(series, timeline.steps);
    };
    /** @type {Trace[]} */
    const traces = [
      { label: "Flow", color: COLORS.waterway, values: flow_m3s, style: "stack" },
      ...limitTrace("Min", limit("min_flow_m3s")),
      ...limitTrace("Max", limit("max_flow_m3s")),
    ];
    return panel(id, chart(timeline, { title: "Flow", unit: "m³/s", traces }));
  });
}

/**
 * @param {string} label
 * @param {number[] | null} values
 * @returns {Trace[]} none without values
 */
function limitTrace(label, values) {
  return values ? [{ label, color: COLORS.limit, values, style: "dashed" }] : [];
}
