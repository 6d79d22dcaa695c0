// The periods in which a machine cannot give its all, whether `outages` or `limits` says so.

import { rating, unitsOf } from "../cascade.js";
import { byStep } from "./plants.js";
import { runs } from "./shortfalls.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { DispatchRequest, PlantSpec } from "../types.js" */

/** @typedef {{ id: string, from: number, to: number, left: string, isOfPump?: boolean }} Outage between two steps */

/**
 * @param {DispatchRequest} request
 * @param {Timeline} timeline
 * @returns {Outage[]}
 */
export function outagesOf({ cascade, outages, limits }, { clock, steps }) {
  const dated = (outages ?? []).map(({ id, from, until, max_power_mw }) => {
    return { id, from: clock.stepAt(from), to: clock.stepAt(until), left: `${max_power_mw ?? 0} MW` };
  });
  const machines = /** @type {PlantSpec[]} */ ([...cascade.plants, ...unitsOf(cascade)]);
  const limited = machines.flatMap((spec) => {
    const ratings = /** @type {const} */ ([
      ["max_power_mw", rating(spec, "max_power_mw"), "MW"],
      ["max_discharge_m3s", rating(spec, "max_discharge_m3s"), "m³/s"],
      ["max_pump_mw", spec.pump?.max_power_mw ?? 0, "MW"],
    ]);
    return ratings.flatMap(([name, rated, unit]) => {
      const lost = byStep(limits?.[spec.id]?.[name] ?? [], steps).map((most) => rated - most);
      return runs(lost, 1e-6).map(({ from, to, peak }) => {
        return {
          id: spec.id,
          from,
          to,
          left: `${Number((rated - peak).toFixed(3))} ${unit}`,
          isOfPump: name === "max_pump_mw",
        };
      });
    });
  });
  return [...dated.filter(({ from, to }) => to > 0 && from < steps), ...limited];
}
