// Instants, in milliseconds, as wall times in a zone: a name such as Africa/Nairobi, or an offset such as +03:00.

export const MINUTE_MS = 60_000;
export const DAY_MS = 1440 * MINUTE_MS;

const ITEM = "forebay.zone";
const OFFSET = /([+-])(\d\d):(\d\d)$/;

/** Making one takes far longer than using it. @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/**
 * @param {number} instant
 * @param {string} zone
 * @returns {string} "+03:00"
 */
export function offsetAt(instant, zone) {
  if (!isNamed(zone)) return zone;
  const format = formats.get(zone) ?? new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
  formats.set(zone, format);
  return offsetOf(format.format(instant));
}

/** @param {string} time RFC 3339 */
export function offsetOf(time) {
  return OFFSET.exec(time)?.[0] ?? "+00:00";
}

/**
 * @param {number} instant
 * @param {string} zone
 */
export function offsetMs(instant, zone) {
  const [, sign, hours, minutes] = OFFSET.exec(offsetAt(instant, zone)) ?? [];
  return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * MINUTE_MS;
}

/** @param {string} zone */
export function isNamed(zone) {
  return !/^[+-]/.test(zone);
}

/**
 * The zone that a text names, or null. An abbreviation is none: browsers take BST for Bangladesh's.
 * @param {unknown} text such as "Europe/Oslo", "+01:00" or "UTC+1"
 */
export function zoneIn(text) {
  const typed = typeof text === "string" ? text.trim().replace("−", "-") : "";
  const [, sign, hours, minutes = "00"] = /^(?:UTC|GMT)? ?([+-]) ?(0?\d|1[0-4])(?::?([0-5]\d))?$/i.exec(typed) ?? [];
  if (sign) return `${sign}${hours.padStart(2, "0")}:${minutes}`;
  if (!/\/|^(UTC|GMT)$/i.test(typed)) return null;
  try {
    const { timeZone } = new Intl.DateTimeFormat("en", { timeZone: typed }).resolvedOptions();
    // Some browsers answer Asia/Kolkata with an older name.
    return timeZone.toLowerCase() === typed.toLowerCase() ? timeZone : typed;
  } catch {
    return null;
  }
}

/**
 * The clock on which a request's times are read: its zone, or else the offset of its start.
 * @param {{ zone?: string | null, start?: string | null }} request
 */
export function zoneOf({ zone, start }) {
  return zoneIn(zone) ?? offsetOf(start ?? "");
}

/**
 * "2026-03-02T14:00", as a date-and-time input holds it.
 * @param {number} instant
 * @param {string} zone
 */
export function wallTime(instant, zone) {
  return new Date(instant + offsetMs(instant, zone)).toISOString().slice(0, 16);
}

/**
 * "2026-03-02"
 * @param {number} instant
 * @param {string} zone
 */
export function dayOf(instant, zone) {
  return wallTime(instant, zone).slice(0, 10);
}

/**
 * @param {number} instant
 * @param {string} zone
 */
export function rfc3339(instant, zone) {
  return `${wallTime(instant, zone)}:00${offsetAt(instant, zone)}`;
}

/**
 * A time that the clocks repeat is its first occurrence, and one that they skip is moved on by the gap.
 * @param {string} wall a date and a time, or a date for its midnight
 * @param {string} zone
 */
export function instantOf(wall, zone) {
  const asUtc = Date.parse(wall.includes("T") ? `${wall}Z` : wall);
  const candidates = [-DAY_MS, DAY_MS].map((away) => asUtc - offsetMs(asUtc + away, zone));
  return candidates.find((instant) => instant + offsetMs(instant, zone) === asUtc) ?? candidates[0];
}

/**
 * When an instant's day begins: at midnight, or at 01:00 where the clocks skip that.
 * @param {number} instant
 * @param {string} zone
 */
export function dayStart(instant, zone) {
  return instantOf(dayOf(instant, zone), zone);
}

/**
 * The same time on the clock some days later, which is not always a multiple of 24 hours later. A day's start stays one.
 * @param {number} instant
 * @param {number} days
 * @param {string} zone
 */
export function daysLater(instant, days, zone) {
  const wall = wallTime(instant + offsetMs(instant, zone) + days * DAY_MS, "+00:00");
  return instantOf(instant === dayStart(instant, zone) ? wall.slice(0, 10) : wall, zone);
}

/**
 * How many days of the calendar one date is after another.
 * @param {string} first
 * @param {string} last
 */
export function daysBetween(first, last) {
  return (Date.parse(last) - Date.parse(first)) / DAY_MS;
}

/**
 * For a request without a zone: the one last chosen here, or the browser's, if that has the offset of its start.
 * @param {string | null} [start] RFC 3339
 */
export function likelyZone(start) {
  const known = [localStorage.getItem(ITEM), Intl.DateTimeFormat().resolvedOptions().timeZone].flatMap(
    (text) => zoneIn(text) ?? [],
  );
  const instant = Date.parse(start ?? "");
  if (!start || Number.isNaN(instant)) return known[0] ?? "+00:00";
  const offset = offsetOf(start);
  return known.find((zone) => offsetAt(instant, zone) === offset) ?? offset;
}

/** @param {string} zone */
export function rememberZone(zone) {
  localStorage.setItem(ITEM, zone);
}
