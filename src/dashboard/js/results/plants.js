// Each plant's schedule, joined with what the request says about it.

/** @import { DispatchRequest, DispatchResult, Limit, PlantSpec, Series } from "../types.js" */

/** @typedef {ReturnType<typeof joinPlants>[number]} Plant */

/** @param {PlantSpec} spec */
export function plantName(spec) {
  return spec.name || spec.id;
}

/**
 * @param {Series} series
 * @param {number} steps
 * @returns {number[]}
 */
export function byStep(series, steps) {
  return Array.isArray(series) ? series.slice(0, steps) : Array(steps).fill(series);
}

/**
 * Volumes and their limits have one more item than there are steps: the start.
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 */
export function joinPlants(result, request) {
  return result.plants.map((schedule, index) => {
    const spec = request.cascade.plants[index];
    /**
     * @param {Limit} name
     * @param {number} fallback
     */
    const limit = (name, fallback) =>
      byStep(request.limits?.[spec.id]?.[name] ?? spec[name] ?? fallback, schedule.volume_hm3.length);
    const [minHeadM, maxHeadM] = [limit("min_head_m", -Infinity), limit("max_head_m", Infinity)];
    const minHm3 = limit("min_volume_hm3", 0).map((hm3, step) => Math.max(hm3, firstVolumeAt(spec, minHeadM[step])));
    const maxHm3 = limit("max_volume_hm3", 0).map((hm3, step) => Math.min(hm3, lastVolumeAt(spec, maxHeadM[step])));
    return {
      spec,
      schedule,
      name: plantName(spec),
      volumeHm3: [request.initial[spec.id].volume_hm3 ?? 0, ...schedule.volume_hm3],
      minVolumeHm3: [minHm3[0], ...minHm3],
      maxVolumeHm3: [maxHm3[0], ...maxHm3],
      maxDischargeM3s: limit("max_discharge_m3s", 0),
    };
  });
}

/**
 * The least volume that gives a head. A head limit is thus a volume limit too.
 * @param {PlantSpec} spec
 * @param {number} headM
 */
function firstVolumeAt({ head_curve: curve }, headM) {
  const reached = curve.findIndex((point) => point.head_m >= headM);
  return reached > 0 ? between(curve[reached - 1], curve[reached], headM) : -Infinity;
}

/**
 * The greatest volume that does not pass a head.
 * @param {PlantSpec} spec
 * @param {number} headM
 */
function lastVolumeAt({ head_curve: curve }, headM) {
  const passed = curve.findIndex((point) => point.head_m > headM);
  return passed > 0 ? between(curve[passed - 1], curve[passed], headM) : Infinity;
}

/**
 * @param {PlantSpec["head_curve"][number]} low
 * @param {PlantSpec["head_curve"][number]} high
 * @param {number} headM
 */
function between(low, high, headM) {
  return low.volume_hm3 + ((high.volume_hm3 - low.volume_hm3) * (headM - low.head_m)) / (high.head_m - low.head_m);
}
