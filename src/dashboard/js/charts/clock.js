// Steps as times on the cascade's own clock: the offset of the request's start, whatever the browser's zone.

import { MINUTE_MS } from "../zones.js";

const DAY_MINUTES = 1440;
const TICK_MINUTES = [5, 15, 30, 60, 120, 180, 360, 720, ...[1, 2, 4, 7, 14].map((days) => days * DAY_MINUTES)];
const TICK_MONTHS = [1, 2, 3, 6, 12, 24, 60, 120];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export class Clock {
  /** The wall time of step 0, held as if it were UTC. */
  #startMs;
  #hasDates;
  #start;

  /**
   * @param {string | undefined} start RFC 3339. Without it, days are counted from 1.
   * @param {number} stepMinutes
   */
  constructor(start, stepMinutes) {
    const [, wallTime, offset] = /^(.+?)(Z|[+-]\d\d:\d\d)$/.exec(start ?? "") ?? [];
    this.#hasDates = Boolean(wallTime);
    this.#startMs = wallTime ? Date.parse(`${wallTime}Z`) : 0;
    this.#start = start ?? "";
    this.stepMinutes = stepMinutes;
    this.zone = offset ? `UTC${offset.replace(/Z|\+00:00/, "")}` : "";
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
    return (Date.parse(instant) - Date.parse(this.#start)) / MINUTE_MS / this.stepMinutes;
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
    return (Date.parse(`${wallTime}Z`) - this.#startMs) / MINUTE_MS / this.stepMinutes;
  }

  /**
   * When a step starts: "2 Mar 2026 19:00".
   * @param {number} step
   */
  label(step) {
    const date = this.#dateAt(step);
    return `${this.#day(date)}${this.#hasDates ? ` ${date.getUTCFullYear()}` : ""} ${timeOfDay(date)}`;
  }

  /**
   * "2 Mar 2026 19:00 – 20:00"
   * @param {number} from
   * @param {number} to
   */
  period(from, to) {
    const withinDay = to - from < this.stepsIn(1);
    return `${this.label(from)} – ${withinDay ? timeOfDay(this.#dateAt(to)) : this.label(to)}`;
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
    return dates.map((date) => ({
      step: (date.getTime() - this.#startMs) / MINUTE_MS / this.stepMinutes,
      label: byMonth ? monthLabel(date) : timeOfDay(date) === "00:00" ? this.#day(date) : timeOfDay(date),
    }));
  }

  /** @param {number} step */
  #dateAt(step) {
    return new Date(this.#startMs + Math.round(step * this.stepMinutes * MINUTE_MS));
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
