// A dispatch request as an operator thinks of it: a period on the local clock, and series that belong to their times.
// In the request a list only counts steps, so each is cut anew from what is known whenever the period changes.

import { draft, pretty, updateDraft } from "../draft.js";
import { holds, listOf, objectIn, putAt, valueAt } from "../forms/form.js";
import {
  DAY_MS,
  dayOf,
  daysBetween,
  daysLater,
  dayStart,
  instantOf,
  isNamed,
  likelyZone,
  MINUTE_MS,
  rfc3339,
  wallTime,
  zoneIn,
} from "../zones.js";
import { endOf, resample, withLastDayRepeated } from "./timed-series.js";

/** @import { Path } from "../forms/form.js" */
/** @import { TimedSeries } from "./timed-series.js" */

const HOUR_MS = 60 * MINUTE_MS;
/** Keeps a mistyped number of days within the years that can be written. The service refuses it. */
const MOST_DAYS = 1e5;

/** The plan that was last opened or saved. @type {Plan | null} */
let latest = null;

export class Plan {
  /** All that is known of each list, by its path as JSON. @type {Map<string, TimedSeries>} */
  #known = new Map();
  /** The request as it was last saved. */
  #text = "";

  /** The plan of the draft. Null if there is none, or it is no dispatch. */
  static ofDraft() {
    const { kind, text = "" } = draft.get() ?? {};
    if (kind !== "dispatch") return null;
    const request = objectIn(text);
    if (!request) return null;
    if (!latest || latest.#text !== pretty(request)) new Plan(request).take();
    return latest;
  }

  /** @param {any} request it is changed in place */
  constructor(request) {
    this.request = request;
    this.zone = zoneIn(request.zone) ?? likelyZone(request.start);
    for (const path of seriesPaths(request)) this.setTyped(path, valueAt(request, path));
  }

  /** Makes this the draft's plan, as it now is. */
  take() {
    this.#text = pretty(this.request);
    latest = this;
  }

  /** @param {boolean} [isUsersChange] */
  save(isUsersChange = true) {
    const before = this.#text;
    this.take();
    if (this.#text !== before) updateDraft({ text: this.#text, ...(isUsersChange && { isUnsent: true }) });
  }

  get isDated() {
    return !Number.isNaN(Date.parse(this.request.start));
  }

  /** A plan without a date is held as if it began at the epoch. */
  get startMs() {
    return Date.parse(this.request.start) || 0;
  }

  get stepMs() {
    return (Number(this.request.step_minutes) || 60) * MINUTE_MS;
  }

  /** @returns {number} */
  get steps() {
    const firstList = () =>
      seriesPaths(this.request)
        .map((path) => valueAt(this.request, path))
        .find(Array.isArray);
    const { startMs, stepMs, zone } = this;
    const days = Math.min(Math.floor(this.request.days), MOST_DAYS);
    if (days > 0) return Math.ceil((daysLater(dayStart(startMs, zone), days, zone) - startMs) / stepMs);
    return Number(this.request.steps) || firstList()?.length || Math.ceil(DAY_MS / this.stepMs);
  }

  /** Midnight where the last step only runs past it, as one of 2 hours does on a day of 23. */
  get endMs() {
    const { startMs, stepMs, stepsEndMs, zone } = this;
    if (!this.isDated) return stepsEndMs;
    const midnight = dayStart(stepsEndMs, zone);
    const [from, until] = [startMs, stepsEndMs].map((instant) => wallTime(instant, zone).slice(11));
    const hasOwnDays = startMs !== dayStart(startMs, zone) && (from === until || stepMs >= DAY_MS);
    return !hasOwnDays && midnight > Math.max(stepsEndMs - stepMs, startMs) ? midnight : stepsEndMs;
  }

  get stepsEndMs() {
    return this.startMs + this.steps * this.stepMs;
  }

  get lookaheadHours() {
    return ((Number(this.request.lookahead_steps) || 0) * this.stepMs) / HOUR_MS;
  }

  get lookaheadEndMs() {
    return this.stepsEndMs + this.lookaheadHours * HOUR_MS;
  }

  /** @param {Partial<Pick<Plan, "startMs" | "endMs" | "stepMs" | "lookaheadHours">>} change */
  setPeriod({
    startMs = this.startMs,
    endMs = this.endMs,
    stepMs = this.stepMs,
    lookaheadHours = this.lookaheadHours,
  }) {
    const { request } = this;
    if (stepMs !== this.stepMs) {
      const lists = Object.values(request.initial ?? {}).filter((state) =>
        Object.values(state ?? {}).some(Array.isArray),
      );
      for (const state of lists) state.past_step_minutes ??= this.stepMs / MINUTE_MS;
      request.step_minutes = stepMs / MINUTE_MS;
    }
    if (!this.isDated) this.#shiftKnown(startMs);
    if (startMs !== 0) request.start = rfc3339(startMs, this.zone);
    this.stateZone();
    delete request.days;
    request.steps = Math.max(Math.ceil((endMs - startMs) / stepMs), 1);
    putAt(request, ["lookahead_steps"], Math.ceil((lookaheadHours * HOUR_MS) / stepMs) || undefined);
    for (const [path, series] of this.#known) putAt(request, JSON.parse(path), this.#cut(JSON.parse(path), series));
  }

  /** The zone travels with the job. A fixed offset is in its start. A zone that could not be read stays, to be refused. */
  stateZone() {
    const { request, zone } = this;
    if (request.zone == null || zoneIn(request.zone))
      putAt(request, ["zone"], this.isDated && isNamed(zone) ? zone : undefined);
  }

  /**
   * The end moves by as many days as the start, and keeps its time on the clock.
   * @param {number} startMs
   */
  endIfMovedTo(startMs) {
    const { zone } = this;
    const endMs = daysLater(this.endMs, daysBetween(dayOf(this.startMs, zone), dayOf(startMs, zone)), zone);
    return this.isDated && endMs > startMs ? endMs : startMs + this.endMs - this.startMs;
  }

  /** @param {number} startMs */
  moveTo(startMs) {
    this.setPeriod({ startMs, endMs: this.endIfMovedTo(startMs) });
  }

  /**
   * Moves what is known of each list to another path.
   * @param {(path: Path) => Path | null} moved null drops it
   */
  moveSeries(moved) {
    const lists = [...this.#known].map(([path, series]) => ({ path: moved(JSON.parse(path)), series }));
    this.#known = new Map(lists.flatMap(({ path, series }) => (path ? [[JSON.stringify(path), series]] : [])));
  }

  /**
   * What was typed keeps its time on the clock.
   * @param {string} zone
   */
  setZone(zone) {
    const { zone: before, endMs } = this;
    /** @param {number} instant */
    const moved = (instant) => instantOf(wallTime(instant, before), zone);
    this.zone = zone;
    delete this.request.zone;
    for (const outage of listOf(this.request.outages)) {
      const given = ["from", "until"].filter((key) => !Number.isNaN(Date.parse(outage?.[key])));
      for (const key of given) outage[key] = rfc3339(moved(Date.parse(outage[key])), zone);
    }
    if (!this.isDated) return;
    this.#shiftKnown(moved(this.startMs) - this.startMs);
    this.setPeriod({ startMs: moved(this.startMs), endMs: moved(endMs) });
  }

  /**
   * A list counts from the plan's start, in its steps.
   * @param {Path} path
   * @param {unknown} values
   */
  setTyped(path, values) {
    putAt(this.request, path, values);
    if (Array.isArray(values))
      this.#known.set(JSON.stringify(path), { startMs: this.startMs, stepMs: this.stepMs, values });
    else this.#known.delete(JSON.stringify(path));
  }

  /**
   * @param {Path} path
   * @param {TimedSeries | undefined} series
   */
  setSeries(path, series) {
    if (series) this.#known.set(JSON.stringify(path), series);
    else this.#known.delete(JSON.stringify(path));
    putAt(this.request, path, series && this.#cut(path, series));
  }

  /**
   * A series that ends too soon, made long enough by repeating its last day. Null where that cannot be done.
   * @param {Path} path
   * @returns {TimedSeries | null}
   */
  withLastDayRepeated(path) {
    const series = this.#known.get(JSON.stringify(path));
    return series && series.startMs <= this.startMs ? withLastDayRepeated(series, this.endMs, this.zone) : null;
  }

  /**
   * A series on the plan's steps, as far as it reaches. One that misses the start leaves an empty list, which the
   * service refuses: yesterday's load must neither be used nor vanish without a word.
   * @param {Path} path
   * @param {TimedSeries} series
   */
  #cut(path, series) {
    // Only reading the file again can tell whether its times were its own, or were taken to be in the other zone.
    if (series.zone && wallTime(this.startMs, series.zone) !== wallTime(this.startMs, this.zone)) return [];
    const name = String(path[0] === "limits" ? path.at(-1) : "");
    const merge = name.startsWith("max_")
      ? Math.min
      : name.startsWith("min_")
        ? Math.max
        : name === "running"
          ? firstHeld
          : null;
    // A last step that runs past the plan's end needs no value for the part beyond it.
    const missing = endOf(series) >= this.endMs ? Math.ceil((this.stepsEndMs - endOf(series)) / series.stepMs) : 0;
    const values = series.values.concat(Array(Math.max(missing, 0)).fill(series.values.at(-1)));
    return resample({ ...series, values }, this.startMs, this.lookaheadEndMs, this.stepMs, merge);
  }

  /** @param {number} ms */
  #shiftKnown(ms) {
    for (const series of this.#known.values()) if (!series.zone) series.startMs += ms;
  }
}

/**
 * Of the states that a machine is held to within one step.
 * @param {...any} states
 */
function firstHeld(...states) {
  return states.find((state) => state !== null) ?? null;
}

/**
 * Where a request, or a table's reading, has series.
 * @param {any} request
 * @returns {Path[]}
 */
export function seriesPaths(request) {
  /**
   * @param {Path} path
   * @returns {Path[]}
   */
  const leaves = (path) => {
    const value = valueAt(request, path);
    if (!holds(value) || Array.isArray(value)) return value === undefined || path.length === 1 ? [] : [path];
    return Object.keys(value).flatMap((key) => leaves([...path, key]));
  };
  return [...leaves(["forecast"]), ...leaves(["limits"])];
}
