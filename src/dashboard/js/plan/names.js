// What the series of a request are called in the forms.

import { nameOf } from "../cascade.js";

/** @import { Path } from "../forms/form.js" */
/** @import { Cascade } from "../types.js" */

/** @type {Record<string, string>} */
export const FORECASTS = {
  load_mw: "Load (MW)",
  solar_mw: "Solar (MW)",
  solar_capacity_factor: "Solar capacity factor",
  price_per_mwh: "Price (per MWh)",
  reserve_up_mw: "Reserve up (MW)",
  reserve_down_mw: "Reserve down (MW)",
};

const MACHINE = {
  max_power_mw: "Max power (MW)",
  max_discharge_m3s: "Max discharge (m³/s)",
  running: "Held on, off or free",
};

/** The limits that may change from step to step, by what they limit. */
export const LIMITS = {
  plants: {
    min_level_m: "Lowest level (m)",
    max_level_m: "Highest level (m)",
    min_volume_hm3: "Min volume (hm³)",
    max_volume_hm3: "Max volume (hm³)",
    min_head_m: "Lowest head (m)",
    max_head_m: "Highest head (m)",
    min_release_m3s: "Min release (m³/s)",
    max_release_m3s: "Max release (m³/s)",
    min_spill_m3s: "Min spill (m³/s)",
    max_spill_m3s: "Max spill (m³/s)",
    min_power_mw: "Must-run power (MW)",
    min_running_mw: "Min running power (MW)",
    min_discharge_m3s: "Min discharge (m³/s)",
    ...MACHINE,
    max_pump_mw: "Max pumping (MW)",
  },
  units: MACHINE,
  waterways: { min_flow_m3s: "Min flow (m³/s)", max_flow_m3s: "Max flow (m³/s)" },
  batteries: { min_energy_mwh: "Min energy (MWh)" },
};

/**
 * @param {Path} path in the request
 * @param {Cascade} cascade
 */
export function seriesName([part, first, second], { plants }) {
  /** @param {string | number} id */
  const owner = (id) => nameOf(plants.find((plant) => plant.id === id) ?? { id: `${id}` });
  if (part === "limits") return `${owner(first)}: ${Object.assign({}, ...Object.values(LIMITS))[second] ?? second}`;
  return second === undefined ? (FORECASTS[first] ?? `${first}`) : `Inflow to ${owner(second)} (m³/s)`;
}

/**
 * Every series that a forecast may have.
 * @param {Cascade} cascade
 * @returns {Path[]}
 */
export function forecastPaths({ plants }) {
  const paths = [...Object.keys(FORECASTS).map((name) => [name]), ...plants.map(({ id }) => ["inflow_m3s", id])];
  return paths.map((path) => ["forecast", ...path]);
}
