// Steps as times on the cascade's own clock: the request's zone or the offset of its start, whatever the browser's.

import { daysLater, dayStart, instantOf, isNamed, MINUTE_MS, offsetAt, offsetMs, zoneOf } from "../zones.js";

const DAY_MINUTES = 1440;
const TICK_MINUTES = [5, 15, 30, 60, 120, 180, 360, 720, ...[1, 2, 4, 7, 14].map((days) => days * DAY_MINUTES)];
const TICK_MONTHS = [1, 2, 3, 6, 12, 24, 60, 120];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export class Clock {
  #startMs;
  #hasDates;
  #zone;

  /**
   * @param {string | undefined} start RFC 3339. Without it, days are counted from 1.
   * @param {number} stepMinutes
   * @param {string | null} [zone]
   */
  constructor(start, stepMinutes, zone) {
    this.#hasDates = Boolean(start);
    this.#startMs = start ? Date.parse(start) : 0;
    this.#zone = start ? zoneOf({ zone, start }) : "+00:00";
    this.stepMinutes = stepMinutes;
    this.zone = !start ? "" : isNamed(this.#zone) ? this.#zone : `UTC${this.#zone.replace("+00:00", "")}`;
  }

  /**
   * The steps at which a step's day begins, and at which so many days from then end.
   * @param {number} step
   * @param {number} days
   */
  daysFrom(step, days) {
    const fromMs = Math.max(dayStart(this.#instantAt(step), this.#zone), this.#startMs);
    return [fromMs, daysLater(fromMs, days, this.#zone)].map((instant) => Math.round(this.#stepAt(instant)));
  }

  /** @param {number} days */
  stepsIn(days) {
    return Math.max(Math.round((days * DAY_MINUTES) / this.stepMinutes), 1);
  }

  /**
   * The step, with its fraction, at an instant. NaN without dates.
   * @param {string} instant RFC 3339
   */
  stepAt(instant) {
    return this.#hasDates ? this.#stepAt(Date.parse(instant)) : NaN;
  }

  /**
   * When a step starts, as a date-and-time input holds it.
   * @param {number} step
   */
  wallTime(step) {
    return this.#dateAt(step).toISOString().slice(0, 16);
  }

  /** @param {string} wallTime as a date-and-time input holds it */
  stepAtWallTime(wallTime) {
    return this.#stepAt(instantOf(wallTime, this.#zone));
  }

  /**
   * When a step starts: "2 Mar 2026 19:00".
   * @param {number} step
   */
  label(step) {
    const date = this.#dateAt(step);
    return `${this.#day(date)}${this.#hasDates ? ` ${date.getUTCFullYear()}` : ""} ${this.#time(step)}`;
  }

  /**
   * "2 Mar 2026 19:00 – 20:00"
   * @param {number} from
   * @param {number} to
   */
  period(from, to) {
    const withinDay = this.#dateAt(to).getTime() - this.#dateAt(from).getTime() < DAY_MINUTES * MINUTE_MS;
    return `${this.label(from)} – ${withinDay ? this.#time(to) : this.label(to)}`;
  }

  /**
   * At most about `most` round times between two steps.
   * @param {number} from
   * @param {number} to
   * @param {number} most
   * @returns {{ step: number, label: string }[]}
   */
  ticks(from, to, most) {
    const leastMinutes = ((to - from) * this.stepMinutes) / most;
    const minutes = TICK_MINUTES.find((each) => each >= leastMinutes);
    const [first, last] = [this.#dateAt(from), this.#dateAt(to)];
    const byMonth = minutes === undefined && this.#hasDates;
    const dates = byMonth
      ? monthStarts(first, last, TICK_MONTHS.find((months) => months * 30 * DAY_MINUTES >= leastMinutes) ?? 600)
      : multiples(first, last, minutes ?? Math.ceil(leastMinutes / DAY_MINUTES / 10) * 10 * DAY_MINUTES);
    const ticks = dates.map((date) => ({
      step: this.stepAtWallTime(date.toISOString().slice(0, 16)),
      label: byMonth ? monthLabel(date) : timeOfDay(date) === "00:00" ? this.#day(date) : timeOfDay(date),
    }));
    // A time that the clocks skip has no place of its own.
    return ticks.filter(
      ({ step, label }, i) => !label.includes(":") || this.#dateAt(step).getTime() === dates[i].getTime(),
    );
  }

  /** @param {number} step */
  #instantAt(step) {
    return this.#startMs + Math.round(step * this.stepMinutes * MINUTE_MS);
  }

  /** @param {number} instant */
  #stepAt(instant) {
    return (instant - this.#startMs) / MINUTE_MS / this.stepMinutes;
  }

  /**
   * The wall time, held as if it were UTC.
   * @param {number} step
   */
  #dateAt(step) {
    return new Date(this.#instantAt(step) + offsetMs(this.#instantAt(step), this.#zone));
  }

  /**
   * With its offset the second time that the clocks show it.
   * @param {number} step
   */
  #time(step) {
    const instant = this.#instantAt(step);
    const isRepeated = instant - instantOf(this.wallTime(step), this.#zone) >= MINUTE_MS;
    return timeOfDay(this.#dateAt(step)) + (isRepeated ? ` (${offsetAt(instant, this.#zone)})` : "");
  }

  /** @param {Date} date */
  #day(date) {
    if (this.#hasDates) return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
    return `Day ${Math.floor(date.getTime() / MINUTE_MS / DAY_MINUTES) + 1}`;
  }
}

/** @param {Date} date */
function timeOfDay(date) {
  return date.toISOString().slice(-13, -8);
}

/** @param {Date} date */
function monthLabel(date) {
  return date.getUTCMonth() === 0 ? `${date.getUTCFullYear()}` : MONTHS[date.getUTCMonth()];
}

/**
 * @param {Date} first
 * @param {Date} last
 * @param {number} minutes
 */
function multiples(first, last, minutes) {
  const ms = minutes * MINUTE_MS;
  const dates = [];
  for (let time = Math.ceil(first.getTime() / ms) * ms; time <= last.getTime(); time += ms) dates.push(new Date(time));
  return dates;
}

/**
 * @param {Date} first
 * @param {Date} last
 * @param {number} months
 */
function monthStarts(first, last, months) {
  const dates = [];
  for (let month = 0; ; month += months) {
    const date = new Date(Date.UTC(first.getUTCFullYear(), month));
    if (date > last) return dates;
    if (date >= first) dates.push(date);
  }
}
