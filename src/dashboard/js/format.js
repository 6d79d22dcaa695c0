// Numbers and names as the page writes them.

/** @import { Kind } from "./types.js" */

/** @type {Record<Kind, string>} */
export const KIND_NAMES = {
  dispatch: "Dispatch",
  simulate: "Simulation",
  compare: "Comparison",
  hosting_capacity: "Hosting capacity",
};

/** @type {Intl.NumberFormat[]} */
const formats = [];

/**
 * @param {number | null | undefined} value
 * @param {number} [decimals] by default, those that give about four digits
 */
export function number(value, decimals) {
  if (value == null) return "–";
  const size = Math.abs(value);
  const digits = decimals ?? (size === 0 || size >= 1000 ? 0 : size >= 100 ? 1 : size >= 1 ? 2 : 3);
  formats[digits] ??= new Intl.NumberFormat("en", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: "negative",
  });
  return formats[digits].format(value).replace("-", "−");
}

const axisNumbers = new Intl.NumberFormat("en", { maximumSignificantDigits: 8, signDisplay: "negative" });

/** @param {number} value a round one */
export function axisNumber(value) {
  return axisNumbers.format(value).replace("-", "−");
}

/**
 * A change, with its sign.
 * @param {number | null | undefined} value
 * @param {number} [decimals]
 */
export function signed(value, decimals) {
  const text = number(value, decimals);
  return /^[\d,.]*[1-9]/.test(text) ? `+${text}` : text;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds >= 120) return `${number(Math.floor(seconds / 60), 0)} min ${Math.floor(seconds % 60)} s`;
  return seconds < 1 ? `${number(1000 * seconds, 0)} ms` : `${number(seconds, 1)} s`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${number(count, 0)} ${noun}${count === 1 ? "" : "s"}`;
}

const moments = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "numeric",
  second: "numeric",
});

/**
 * In the browser's zone.
 * @param {string} instant RFC 3339
 */
export function moment(instant) {
  return moments.format(new Date(instant));
}

const days = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });
const weekdays = new Intl.DateTimeFormat("en-GB", { weekday: "short", timeZone: "UTC" });

/**
 * "Mon 2 Mar 2026", or the text itself if it is no date.
 * @param {string} date "2026-03-02"
 */
export function day(date) {
  const instant = /^\d{4}-\d\d-\d\d$/.test(date) && Date.parse(date);
  return instant ? `${weekdays.format(instant)} ${days.format(instant)}` : date;
}

/** @param {number} minutes */
export function stepName(minutes) {
  return minutes < 60 ? `${minutes} min` : `${minutes / 60} h`;
}
