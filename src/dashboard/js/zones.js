// Instants, in milliseconds, as wall times in a zone: a name such as Africa/Nairobi, or an offset such as +03:00.

export const MINUTE_MS = 60_000;
export const DAY_MS = 1440 * MINUTE_MS;

const ITEM = "forebay.zone";
const OFFSET = /([+-])(\d\d):(\d\d)$/;

/**
 * @param {number} instant
 * @param {string} zone
 * @returns {string} "+03:00"
 */
function offsetAt(instant, zone) {
  if (/^[+-][01]\d:[0-5]\d$/.test(zone)) return zone;
  const written = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" }).format(instant);
  return OFFSET.exec(written)?.[0] ?? "+00:00";
}

/**
 * @param {number} instant
 * @param {string} zone
 */
function offsetMs(instant, zone) {
  const [, sign, hours, minutes] = OFFSET.exec(offsetAt(instant, zone)) ?? [];
  return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * MINUTE_MS;
}

/** @param {string} zone */
export function isZone(zone) {
  try {
    return Boolean(offsetAt(0, zone));
  } catch {
    return false;
  }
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
 * The same time on the clock some days later, which is not always a multiple of 24 hours later.
 * @param {number} instant
 * @param {number} days
 * @param {string} zone
 */
export function daysLater(instant, days, zone) {
  return instantOf(wallTime(instant + offsetMs(instant, zone) + days * DAY_MS, "+00:00"), zone);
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
 * A request holds only an offset. Its zone is the one last chosen here, or the browser's, if that has the same offset.
 * @param {string | null} [start] RFC 3339
 */
export function likelyZone(start) {
  const known = [localStorage.getItem(ITEM) ?? "", Intl.DateTimeFormat().resolvedOptions().timeZone].filter(isZone);
  const instant = Date.parse(start ?? "");
  if (!start || Number.isNaN(instant)) return known[0] ?? "+00:00";
  const offset = OFFSET.exec(start)?.[0] ?? "+00:00";
  return known.find((zone) => offsetAt(instant, zone) === offset) ?? offset;
}

/** @param {string} zone */
export function rememberZone(zone) {
  localStorage.setItem(ITEM, zone);
}
