// Each reservoir between its limits, with its discharge and spill; and each battery.

import { chart } from "../charts/chart.js";
import { COLORS } from "../charts/colors.js";
import { h } from "../dom.js";
import { button, panel } from "../widgets.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { DispatchRequest, DispatchResult } from "../types.js" */
/** @import { Plant } from "./plants.js" */

/** A canvas takes megabytes, so a large system's are drawn when asked for. */
const PLANTS_AT_ONCE = 12;

/**
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 * @param {HTMLElement[]} batteries their cards, which stay last
 */
export function storageCards(timeline, plants, batteries) {
  const grid = h("div", { class: "cards" }, batteries);
  /** @type {Map<Plant, HTMLElement>} */
  const cards = new Map();

  /** @param {Plant} plant */
  function cardOf(plant) {
    const card = cards.get(plant) ?? grid.insertBefore(plantCard(timeline, plant), batteries[0] ?? null);
    cards.set(plant, card);
    more.textContent = `Show more plants (${plants.length - cards.size} left)`;
    more.hidden = cards.size === plants.length;
    return card;
  }
  function addCards() {
    return plants
      .filter((plant) => !cards.has(plant))
      .slice(0, PLANTS_AT_ONCE)
      .map(cardOf);
  }
  const more = button("", () => addCards()[0].focus());
  addCards();

  return {
    element: h("div", { class: "stack" }, grid, more),
    /** @param {Plant} plant */
    reveal: (plant) => cardOf(plant).focus(),
  };
}

/**
 * @param {Timeline} timeline
 * @param {Plant} plant
 */
function plantCard(timeline, plant) {
  const volume = chart(timeline, {
    title: "Volume",
    unit: "hm³",
    levels: true,
    traces: [
      { label: "Volume", color: COLORS.water, values: plant.volumeHm3, style: "line" },
      { label: "Min", color: COLORS.limit, values: plant.minVolumeHm3, style: "dashed" },
      { label: "Max", color: COLORS.limit, values: plant.maxVolumeHm3, style: "dashed" },
    ],
  });
  const release = chart(timeline, {
    title: "Release",
    unit: "m³/s",
    traces: [
      { label: "Discharge", color: COLORS.water, values: plant.schedule.discharge_m3s, style: "stack" },
      { label: "Spill", color: COLORS.spill, values: plant.schedule.spill_m3s, style: "stack" },
      { label: "Max", color: COLORS.limit, values: plant.maxDischargeM3s, style: "dashed" },
    ],
  });
  return Object.assign(panel(plant.name, volume, release), { tabIndex: -1 });
}

/**
 * @param {Timeline} timeline
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 */
export function batteryCards(timeline, result, request) {
  return result.batteries.map(({ id, energy_mwh, charge_mw, discharge_mw }, index) => {
    const stored = [request.initial[id]?.energy_mwh ?? 0, ...energy_mwh];
    const capacity = stored.map(() => request.cascade.batteries?.[index].capacity_mwh ?? null);
    const energy = chart(timeline, {
      title: "Stored energy",
      unit: "MWh",
      levels: true,
      traces: [
        { label: "Stored", color: COLORS.battery, values: stored, style: "line" },
        { label: "Capacity", color: COLORS.limit, values: capacity, style: "dashed" },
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
