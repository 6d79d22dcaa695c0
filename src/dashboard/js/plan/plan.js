// A dispatch request as an operator thinks of it: a period on the local clock, and series that belong to their times.
// In the request a list only counts steps, so each is cut anew from what is known whenever the period changes.

import { draft, pretty } from "../draft.js";
import { holds, listOf, objectIn, putAt, valueAt } from "../forms/form.js";
import { DAY_MS, instantOf, likelyZone, MINUTE_MS, rfc3339, wallTime } from "../zones.js";

/** @import { Path } from "../forms/form.js" */

/**
 * @typedef {object} TimedSeries
 * @property {number} startMs
 * @property {number} stepMs
 * @property {number[]} values
 * @property {string} [zone] the one in which it was read from a file
 */

const HOUR_MS = 60 * MINUTE_MS;

/** The plan last saved as the draft, with that draft's text. @type {{ plan: Plan, text: string } | null} */
let saved = null;

export class Plan {
  /** All that is known of each list, by its path as JSON. @type {Map<string, TimedSeries>} */
  #known = new Map();

  /** The plan of the draft. Null if there is none, or it is no dispatch. */
  static ofDraft() {
    const { kind, text = "" } = draft.get() ?? {};
    if (kind !== "dispatch") return null;
    if (saved?.text === text) return saved.plan;
    const request = objectIn(text);
    return request && new Plan(request);
  }

  /** @param {any} request it is changed in place */
  constructor(request) {
    this.request = request;
    this.zone = likelyZone(request.start);
    for (const path of seriesPaths(request)) this.noteTyped(path);
  }

  save() {
    saved = { plan: this, text: pretty(this.request) };
    draft.put({ kind: "dispatch", text: saved.text });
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
    return Number(this.request.steps) || firstList()?.length || Math.ceil(DAY_MS / this.stepMs);
  }

  get endMs() {
    return this.startMs + this.steps * this.stepMs;
  }

  get lookaheadHours() {
    return ((Number(this.request.lookahead_steps) || 0) * this.stepMs) / HOUR_MS;
  }

  get lookaheadEndMs() {
    return this.endMs + this.lookaheadHours * HOUR_MS;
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
    request.steps = Math.max(Math.ceil((endMs - startMs) / stepMs), 1);
    putAt(request, ["lookahead_steps"], Math.ceil((lookaheadHours * HOUR_MS) / stepMs) || undefined);
    for (const [path, series] of this.#known) putAt(request, JSON.parse(path), this.#cut(JSON.parse(path), series));
  }

  /**
   * Moves the start, and the end by as much on the clock.
   * @param {number} startMs
   */
  moveTo(startMs) {
    /** @param {number} instant */
    const onClock = (instant) => Date.parse(`${wallTime(instant, this.zone)}Z`);
    const end = onClock(startMs) + onClock(this.endMs) - onClock(this.startMs);
    this.setPeriod({ startMs, endMs: instantOf(wallTime(end, "+00:00"), this.zone) });
  }

  /**
   * What was typed keeps its time on the clock.
   * @param {string} zone
   */
  setZone(zone) {
    const before = this.zone;
    /** @param {number} instant */
    const moved = (instant) => instantOf(wallTime(instant, before), zone);
    this.zone = zone;
    for (const outage of listOf(this.request.outages)) {
      const given = ["from", "until"].filter((key) => !Number.isNaN(Date.parse(outage?.[key])));
      for (const key of given) outage[key] = rfc3339(moved(Date.parse(outage[key])), zone);
    }
    if (!this.isDated) return;
    this.#shiftKnown(moved(this.startMs) - this.startMs);
    this.setPeriod({ startMs: moved(this.startMs), endMs: moved(this.endMs) });
  }

  /**
   * Takes note of what the request now holds at a path, which counts from the plan's start.
   * @param {Path} path
   */
  noteTyped(path) {
    const values = valueAt(this.request, path);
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
    if (!series || series.startMs > this.startMs) return null;
    const { startMs, stepMs, values } = series;
    const [day, length] = [DAY_MS / stepMs, Math.ceil((this.endMs - startMs) / stepMs)];
    if (!Number.isInteger(day) || values.length < day || values.length >= length) return null;
    const lastDay = values.slice(-day);
    return { ...series, values: Array.from({ length }, (_, i) => values[i] ?? lastDay[(i - values.length) % day]) };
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
    const merge = name.startsWith("max_") ? Math.min : name.startsWith("min_") ? Math.max : null;
    return resample(series, this.startMs, this.lookaheadEndMs, this.stepMs, merge);
  }

  /** @param {number} ms */
  #shiftKnown(ms) {
    for (const series of this.#known.values()) if (!series.zone) series.startMs += ms;
  }
}

/**
 * The steps between two instants that a series covers without a gap from the first.
 * @param {TimedSeries} series
 * @param {number} fromMs
 * @param {number} toMs
 * @param {number} stepMs
 * @param {((...values: number[]) => number) | null} [merge] makes one value of those in a step, in place of their mean
 */
export function resample({ startMs, stepMs: ownMs, values }, fromMs, toMs, stepMs, merge) {
  const steps = Math.floor((Math.min(toMs, startMs + values.length * ownMs) - fromMs) / stepMs);
  return Array.from({ length: fromMs < startMs ? 0 : Math.max(steps, 0) }, (_, step) => {
    const [from, to] = [step, step + 1].map((edge) => (fromMs + edge * stepMs - startMs) / ownMs);
    const first = Math.floor(from);
    const within = values.slice(first, Math.ceil(to));
    if (within.length === 1) return within[0];
    if (merge) return merge(...within);
    const sum = within.reduce(
      (total, value, i) => total + value * (Math.min(first + i + 1, to) - Math.max(first + i, from)),
      0,
    );
    return Number((sum / (to - from)).toPrecision(10));
  });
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
