// Each plant's schedule, joined with what the request says about it.

import { nameOf, rating, reservoir } from "../cascade.js";

/** @import { DispatchRequest, DispatchResult, Limit, PlantResult, PlantSpec, Series } from "../types.js" */

/** @typedef {ReturnType<typeof joinPlants>[number]} Plant */

/**
 * @param {Series} series
 * @param {number} steps
 * @returns {number[]}
 */
export function byStep(series, steps) {
  return Array.isArray(series) ? series.slice(0, steps) : Array(steps).fill(series);
}

/**
 * @param {number[][]} rows
 * @param {number} steps
 */
export function sumByStep(rows, steps) {
  return Array.from({ length: steps }, (_, step) => rows.reduce((sum, row) => sum + (row[step] ?? 0), 0));
}

/**
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 */
export function joinPlants(result, request) {
  return result.plants.map((schedule, index) => {
    const spec = request.cascade.plants[index];
    const maxDischarge = request.limits?.[spec.id]?.max_discharge_m3s ?? rating(spec, "max_discharge_m3s");
    return {
      spec,
      schedule,
      name: nameOf(spec),
      ratingMw: rating(spec, "max_power_mw"),
      maxDischargeM3s: byStep(maxDischarge, schedule.volume_hm3.length),
      ...storage(spec, schedule, request),
    };
  });
}

/**
 * Volumes and levels between their limits. Each list has one more item than there are steps: the start.
 * @param {PlantSpec} spec
 * @param {PlantResult} schedule
 * @param {DispatchRequest} request
 */
function storage(spec, schedule, { initial, limits }) {
  const { levelAt, firstVolumeAt, lastVolumeAt } = reservoir(spec);
  const series = limits?.[spec.id] ?? {};
  /** @param {Series} limit */
  const fromStart = (limit) => [...byStep(limit, 1), ...byStep(limit, schedule.volume_hm3.length)];
  /**
   * @param {Limit & `${string}_level_m`} level
   * @param {Limit & `${string}_head_m`} head
   * @param {number} fallback
   */
  const levelLimit = (level, head, fallback) => {
    const source = series[level] != null || series[head] != null ? series : spec;
    const datumM = source[level] == null ? (spec.tailwater_level_m ?? 0) : 0;
    return fromStart(source[level] ?? source[head] ?? fallback).map((m) => m + datumM);
  };
  const minLevelM = levelLimit("min_level_m", "min_head_m", -Infinity);
  const maxLevelM = levelLimit("max_level_m", "max_head_m", Infinity);
  const minHm3 = fromStart(series.min_volume_hm3 ?? spec.min_volume_hm3 ?? 0);
  const maxHm3 = fromStart(series.max_volume_hm3 ?? spec.max_volume_hm3);

  const start = initial[spec.id];
  const startHm3 = start.volume_hm3 ?? Math.max(firstVolumeAt(start.level_m ?? 0), spec.min_volume_hm3 ?? 0);
  const volumeHm3 = {
    values: [startHm3, ...schedule.volume_hm3],
    min: minHm3.map((hm3, step) => Math.max(hm3, firstVolumeAt(minLevelM[step]))),
    max: maxHm3.map((hm3, step) => Math.min(hm3, lastVolumeAt(maxLevelM[step]))),
  };
  const levelM = schedule.level_m && {
    values: [start.level_m ?? levelAt(startHm3), ...schedule.level_m],
    min: volumeHm3.min.map(levelAt),
    max: volumeHm3.max.map(levelAt),
  };
  return { volumeHm3, levelM };
}
