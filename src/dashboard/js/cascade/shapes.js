// The ways in which each curve of a cascade may be given.

/** @import { Shape } from "../forms/curve.js" */

const VOLUME = { volume_hm3: "Volume (hm³)" };
const LEVEL = { level_m: "Level (m)" };
const NET_HEAD = { head_m: "Net head (m)" };
const DISCHARGE = { discharge_m3s: "Discharge (m³/s)" };
const RELEASE = { release_m3s: "Release (m³/s)" };
const FLOW = { flow_m3s: "Flow (m³/s)" };
const EFFICIENCY = { efficiency: "Efficiency" };

/** @type {Shape[]} */
export const STORAGE = [
  { label: "Levels above the sea", key: "level_curve", columns: { ...VOLUME, ...LEVEL } },
  { label: "Heads", key: "head_curve", columns: { ...VOLUME, head_m: "Head (m)" } },
];

/** @type {Shape[]} */
export const TAILWATER = [
  { label: "Levels above the sea", key: "tailwater_curve", columns: { ...RELEASE, ...LEVEL } },
  { label: "Rises", key: "tailwater_curve", columns: { ...RELEASE, rise_m: "Rise (m)" } },
];

/** @type {Shape[]} */
export const TURBINE = [
  { label: "One number", key: "efficiency" },
  { label: "A curve over discharge", key: "efficiency", columns: { ...DISCHARGE, ...EFFICIENCY } },
  { label: "A curve over net head", key: "efficiency", columns: { ...NET_HEAD, ...EFFICIENCY } },
  { label: "A hill chart", key: "efficiency", columns: { ...NET_HEAD, ...DISCHARGE, ...EFFICIENCY } },
];

/** @type {Shape[]} */
export const GENERATOR = [
  { label: "One number", key: "generator_efficiency", empty: "1" },
  { label: "A curve over power", key: "generator_efficiency", columns: { power_mw: "Power (MW)", ...EFFICIENCY } },
];

/** @type {Shape[]} */
export const ZONES = [{ label: "Zones", key: "forbidden_mw", columns: { 0: "From (MW)", 1: "To (MW)" }, pairs: true }];

/**
 * What an intake or a gate can pass.
 * @param {string} key
 * @returns {Shape[]}
 */
export function capacity(key) {
  return [
    { label: "Over level", key, columns: { ...LEVEL, ...FLOW } },
    { label: "Over volume", key, columns: { ...VOLUME, ...FLOW } },
  ];
}
