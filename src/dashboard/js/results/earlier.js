// The plan that a schedule replaces, put on that schedule's steps so that both can be drawn together.

import { COLORS } from "../charts/colors.js";
import { MINUTE_MS } from "../zones.js";
import { joinPlants } from "./plants.js";

/** @import { Trace } from "../charts/chart.js" */
/** @import { DispatchResult, SolvedJob } from "../types.js" */
/** @import { Plant } from "./plants.js" */

export class EarlierPlan {
  /** Where each step of the new plan begins, and its last ends, counted in steps of the earlier one. */
  #edges;
  #plants;

  /**
   * Null where the two have no time in common, as when one is the day after the other.
   * @param {SolvedJob | null} earlier
   * @param {DispatchResult} result
   */
  static beside(earlier, result) {
    const plan = earlier && new EarlierPlan(earlier, result);
    return plan && plan.during(plan.system.hydro_mw).some((mw) => mw !== null) ? plan : null;
  }

  /**
   * @param {SolvedJob} earlier
   * @param {Pick<DispatchResult, "time" | "step_minutes">} result
   */
  constructor({ result: old, request }, { time = [], step_minutes }) {
    const laterMinutes = (Date.parse(time[0]) - Date.parse(old.time?.[0] ?? "")) / MINUTE_MS;
    this.#edges = [...time.keys(), time.length].map((step) => (laterMinutes + step * step_minutes) / old.step_minutes);
    this.#plants = new Map(joinPlants(old, request).map((plant) => [plant.spec.id, plant]));
    this.system = old.system;
  }

  /** @param {Pick<Plant, "spec">} plant */
  plant({ spec }) {
    return this.#plants.get(spec.id);
  }

  /**
   * Figures that hold during a step: their means over each of the new steps.
   * @param {number[]} values
   */
  during(values) {
    return this.#edges.slice(1).map((to, step) => {
      const from = this.#edges[step];
      if (!(from >= 0 && to <= values.length)) return null;
      let sum = 0;
      for (let i = Math.floor(from); i < to; i++) sum += values[i] * (Math.min(i + 1, to) - Math.max(i, from));
      return sum / (to - from);
    });
  }

  /**
   * Figures of the start and of each step's end.
   * @param {number[]} values
   */
  atEdges(values) {
    return this.#edges.map((edge) => {
      const [before, after] = [values[Math.floor(edge)], values[Math.ceil(edge)]];
      return before == null || after == null ? null : before + (after - before) * (edge % 1);
    });
  }
}

/**
 * @param {(number | null)[] | null | undefined} values
 * @param {string} [label]
 * @returns {Trace[]} none without values
 */
export function earlierTrace(values, label = "Earlier plan") {
  return values ? [{ label, color: COLORS.earlier, values, style: "earlier" }] : [];
}
