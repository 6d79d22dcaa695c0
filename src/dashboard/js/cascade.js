// What follows from a cascade's description: names, ratings, and levels against volumes.

/** @import { Cascade, PlantSpec } from "./types.js" */

/** @typedef {[x: number, y: number]} Point */

/** @param {{ id: string, name?: string | null }} spec */
export function nameOf(spec) {
  return spec.name || spec.id;
}

/**
 * A plant's own maximum, or else the sum of its units'.
 * @param {PlantSpec} spec
 * @param {"max_power_mw" | "max_discharge_m3s"} name
 */
export function rating(spec, name) {
  return spec[name] ?? (spec.units ?? []).reduce((sum, unit) => sum + (unit[name] ?? 0), 0);
}

/** @param {Cascade} cascade */
export function unitsOf({ plants }) {
  return plants.flatMap((plant) => plant.units ?? []);
}

/**
 * Straight between the points, and level beyond them.
 * @param {Point[]} points by rising x
 * @param {number} x
 */
export function interpolate(points, x) {
  const next = points.findIndex(([pointX]) => pointX >= x);
  if (next <= 0) return points[next === 0 ? 0 : points.length - 1][1];
  const [[lowX, lowY], [highX, highY]] = [points[next - 1], points[next]];
  return lowY + ((highY - lowY) * (x - lowX)) / (highX - lowX);
}

/**
 * Level against volume. A plant that gives no tailwater level measures its levels from the tailwater: they are heads.
 * @param {PlantSpec} spec
 * @returns {Point[]}
 */
function levelCurve({ level_curve, head_curve, tailwater_level_m }) {
  if (level_curve) return level_curve.map((point) => [point.volume_hm3, point.level_m]);
  return (head_curve ?? []).map((point) => [point.volume_hm3, point.head_m + (tailwater_level_m ?? 0)]);
}

/**
 * Converts between a reservoir's volumes and levels.
 * @param {PlantSpec} spec
 */
export function reservoir(spec) {
  const curve = levelCurve(spec);
  /**
   * @param {number} next the first point past the level
   * @param {number} levelM
   */
  const volumeBefore = (next, levelM) =>
    interpolate(
      curve.slice(next - 1, next + 1).map(([hm3, m]) => [m, hm3]),
      levelM,
    );
  return {
    /** @param {number} hm3 */
    levelAt: (hm3) => interpolate(curve, hm3),
    /**
     * The least volume that reaches a level.
     * @param {number} levelM
     */
    firstVolumeAt(levelM) {
      const reached = curve.findIndex(([, m]) => m >= levelM);
      return reached > 0 ? volumeBefore(reached, levelM) : reached === 0 ? -Infinity : curve[curve.length - 1][0];
    },
    /**
     * The greatest volume that does not pass a level.
     * @param {number} levelM
     */
    lastVolumeAt(levelM) {
      const passed = curve.findIndex(([, m]) => m > levelM);
      return passed > 0 ? volumeBefore(passed, levelM) : Infinity;
    },
  };
}

/**
 * Whether a reservoir is gauged by its level, which must then tell its volume.
 * @param {PlantSpec} spec
 */
export function hasLevels(spec) {
  return spec.tailwater_level_m != null && new Set(levelCurve(spec).map(([, levelM]) => levelM)).size > 1;
}
