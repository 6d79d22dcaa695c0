// A plant's machines, which are its units or else the plant itself, and how efficiently they run.

import { interpolate } from "../cascade.js";

/** @import { Point } from "../cascade.js" */
/** @import { MachineSpec } from "../types.js" */
/** @import { Plant } from "./plants.js" */

/** @typedef {ReturnType<typeof machinesOf>[number]} Machine */

/** ρ·g, in MW for each m³/s and metre of head. */
const WATER_MW = 9.81e-3;
/** Above this a machine is running, as the service counts starts. */
export const RUNNING_MW = 0.0011;
const CURVE_POINTS = 80;

/** @param {Plant} plant */
export function machinesOf({ spec, schedule, name }) {
  /** @type {MachineSpec[]} */
  const specs = schedule.units && spec.units ? spec.units : [spec];
  return (schedule.units ?? [schedule]).map(({ id, power_mw, discharge_m3s, net_head_m }, index) => ({
    name: schedule.units ? id : name,
    spec: specs[index],
    powerMw: power_mw,
    dischargeM3s: discharge_m3s,
    netHeadM: net_head_m,
  }));
}

/**
 * Whether it matters where on its curve a machine runs.
 * @param {Machine} machine
 */
export function hasOperatingRange({ spec }) {
  const byFlow = Array.isArray(spec.efficiency) && spec.efficiency[0].discharge_m3s != null;
  return byFlow || Array.isArray(spec.generator_efficiency) || Boolean(spec.forbidden_mw?.length);
}

/**
 * The steps in which a machine runs, each with the efficiency from water to wire that the schedule implies.
 * @param {Machine} machine
 * @param {number} from
 * @param {number} to
 */
export function operatingPoints({ powerMw, dischargeM3s, netHeadM }, from, to) {
  const steps = Array.from({ length: to - from }, (_, i) => from + i);
  return steps
    .filter((step) => powerMw[step] >= RUNNING_MW && dischargeM3s[step] * netHeadM[step] > 0)
    .map((step) => {
      const [mw, m3s, headM] = [powerMw[step], dischargeM3s[step], netHeadM[step]];
      return { step, mw, m3s, headM, efficiency: mw / (WATER_MW * headM * m3s) };
    });
}

/**
 * Efficiency from water to wire against power, over the range in which the machine may run at a net head.
 * @param {MachineSpec} spec
 * @param {number} headM
 * @returns {Point[]}
 */
export function efficiencyCurve(spec, headM) {
  const generator = spec.generator_efficiency ?? 1;
  /** @type {Point[]} */
  const byPower = Array.isArray(generator) ? generator.map((at) => [at.power_mw, at.efficiency]) : [[0, generator]];
  /** @type {Point[]} */
  const curve = Array.from({ length: CURVE_POINTS }, (_, i) => {
    const m3s = ((spec.max_discharge_m3s ?? 0) * (i + 1)) / CURVE_POINTS;
    const waterMw = WATER_MW * headM * m3s;
    const shaftMw = waterMw * turbineEfficiency(spec.efficiency ?? 1, headM, m3s);
    // The generator's curve is over the power that it gives, and is flat enough for two rounds to settle it.
    const mw = shaftMw * interpolate(byPower, shaftMw * interpolate(byPower, shaftMw));
    return [mw, mw / waterMw];
  });
  const [leastMw, mostMw] = [spec.min_running_mw ?? 0, spec.max_power_mw ?? 0];
  const ends = [leastMw, Math.min(mostMw, curve[CURVE_POINTS - 1][0])];
  const [first, last] = ends.map((mw) => /** @type {Point} */ ([mw, interpolate(curve, mw)]));
  return [first, ...curve.filter(([mw]) => mw > first[0] && mw < last[0]), last];
}

/**
 * Every form of `efficiency` is a hill chart, with one head or one discharge where it names none.
 * @param {NonNullable<MachineSpec["efficiency"]>} efficiency
 * @param {number} headM
 * @param {number} m3s
 */
function turbineEfficiency(efficiency, headM, m3s) {
  if (!Array.isArray(efficiency)) return efficiency;
  /** @type {Point[]} */
  const byHead = [...Map.groupBy(efficiency, (point) => point.head_m ?? 0)].map(([atM, points]) => {
    const byFlow = points.map((point) => /** @type {Point} */ ([point.discharge_m3s ?? 0, point.efficiency]));
    return [atM, interpolate(byFlow.sort(byX), m3s)];
  });
  return interpolate(byHead.sort(byX), headM);
}

/**
 * @param {Point} a
 * @param {Point} b
 */
function byX(a, b) {
  return a[0] - b[0];
}
