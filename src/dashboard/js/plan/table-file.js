// A dropped file: the choices that were made about it, and what the service reads from it under them.

import { post } from "../api.js";
import { valueAt } from "../forms/form.js";
import { dayOf, daysBetween, instantOf, MINUTE_MS } from "../zones.js";
import { seriesPaths } from "./plan.js";

/** @import { Cascade, ForecastTable, TablePreview } from "../types.js" */
/** @import { Plan } from "./plan.js" */

/**
 * @typedef {object} Choices
 * @property {[header: string, field: string][]} columns
 * @property {[header: string, unit: string][]} units
 * @property {[column: string, value: string][]} filters
 * @property {[name: string, value: string][]} options other parameters of the query
 */

/** In a file's name, as 2026-03-02 or 02.03.2026, with any time after it. */
const DATE =
  /(?<!\d)((19|20)\d\d[-_. ]?[01]\d[-_. ]?[0-3]\d|\d\d?[-_. ]?\d\d?[-_. ]?(19|20)\d\d)([T_ -]?\d\d([-_.:]?\d\d){1,2})?(?!\d)/g;

export class TableFile {
  /** @type {Record<keyof Choices, Map<string, string>>} */
  choices = { columns: new Map(), units: new Map(), filters: new Map(), options: new Map() };
  /** The day that was chosen, if one was. */
  day = "";
  /** Where the choices for files with this name and these headers are kept, once the headers are known. */
  #item = "";

  /**
   * @param {File} file
   * @param {Plan} plan
   * @param {Cascade} cascade
   */
  constructor(file, plan, cascade) {
    this.file = file;
    this.plan = plan;
    this.cascade = cascade;
  }

  /**
   * The file's preview for the chosen day, or else for the plan's if it has that, or else for its first.
   * @returns {Promise<{ preview: TablePreview, day: string, startMs: number, notes?: string[] }>} with where the plan
   *   would then start
   */
  async read() {
    const plan = this.plan;
    let whole = await this.#preview({});
    if (this.#recall(whole)) whole = await this.#preview({});
    const { first_day: first, last_day: last, reading } = whole;
    const planDay = dayOf(plan.isDated ? plan.startMs : Date.now(), plan.zone);
    const isFixed = Boolean(this.day || plan.request.after);
    const hasPlanDay = covers(reading, plan.startMs) || (first && last && first <= planDay && planDay <= last);
    const ownStartMs = Date.parse(reading?.start ?? "");
    if (!isFixed && !hasPlanDay && !first && ownStartMs) {
      return { preview: whole, day: dayOf(ownStartMs, plan.zone), startMs: ownStartMs };
    }

    const day = this.day || (isFixed || hasPlanDay ? planDay : (first ?? planDay));
    const startMs = plan.isDated && day === planDay ? plan.startMs : instantOf(day, plan.zone);
    if (covers(reading, startMs) && (reading?.step_minutes ?? 0) < 1440) return { preview: whole, day, startMs };
    /** @param {number} endMs */
    const daysUntil = (endMs) => daysBetween(dayOf(plan.startMs, plan.zone), dayOf(endMs - 1, plan.zone)) + 1;
    const days = last ? Math.min(daysUntil(plan.lookaheadEndMs), daysBetween(day, last) + 1) : daysUntil(plan.endMs);
    // Days are not all of one length, so the service splits them.
    const split = whole.step_minutes === 1440 && { split_minutes: `${plan.stepMs / MINUTE_MS}` };
    const hasTimes = whole.columns.some(({ holds }) => holds === "time") || !reading;
    if (!hasTimes) return { preview: whole, day, startMs };
    /** @param {number} count */
    const ofDays = (count) => this.#preview({ date: day, days: `${Math.max(count, 1)}`, ...split });
    const preview = await ofDays(days);
    if (preview.reading || days <= daysUntil(plan.endMs)) return { preview, day, startMs };
    const notes = [
      `The lookahead does without this file’s later days, and repeats the last. ${preview.errors[0] ?? ""}`,
    ];
    return { preview: await ofDays(daysUntil(plan.endMs)), day, startMs, notes };
  }

  /**
   * The series of a reading, on the time line. Rows without times are the plan's steps.
   * @param {ForecastTable} reading
   * @param {number} startMs
   */
  seriesOf(reading, startMs) {
    const place = reading.start ? { startMs: Date.parse(reading.start), zone: this.plan.zone } : { startMs };
    const stepMs = reading.step_minutes ? reading.step_minutes * MINUTE_MS : this.plan.stepMs;
    return seriesPaths(reading).map((path) => ({
      path,
      series: { ...place, stepMs, values: valueAt(reading, path) },
    }));
  }

  /** Tomorrow's file comes from the same source, and needs the same choices. */
  remember() {
    const choices = Object.entries(this.choices).map(([kind, chosen]) => [kind, [...chosen]]);
    if (choices.some(([, chosen]) => chosen.length > 0))
      localStorage.setItem(this.#item, JSON.stringify(Object.fromEntries(choices)));
    else localStorage.removeItem(this.#item);
  }

  /**
   * On first sight of the headers, takes up the choices last used with them. Returns whether there were any.
   * @param {TablePreview} preview
   */
  #recall({ columns }) {
    if (this.#item) return false;
    // Two gauges' files may have the same headers, and tomorrow's file another date in its name.
    const name = this.file.name.replace(DATE, "");
    const known = [this.cascade.plants.map(({ id }) => id), columns.map(({ header }) => header), name];
    this.#item = `forebay.file.${JSON.stringify(known)}`;
    /** @type {Choices | null} */
    const kept = JSON.parse(localStorage.getItem(this.#item) ?? "null");
    for (const [kind, chosen] of Object.entries(kept ?? {}))
      this.choices[/** @type {keyof Choices} */ (kind)] = new Map(chosen);
    return kept !== null;
  }

  /**
   * @param {Record<string, string>} period
   * @returns {Promise<TablePreview>}
   */
  #preview(period) {
    const { columns, units, filters, options } = this.choices;
    const mappings = [...columns].map(([header, field]) => {
      const unit = field !== "ignore" && units.get(header);
      return `${unit ? `${field} [${unit}]` : field}=${header}`;
    });
    const query = [
      ...Object.entries({ file: this.file.name, zone: this.plan.zone, ...Object.fromEntries(options), ...period }),
      ...this.cascade.plants.map(({ id }) => ["plant", id]),
      ...mappings.map((mapping) => ["column", mapping]),
      ...[...filters].map(([column, value]) => ["where", `${column}=${value}`]),
    ];
    return post(`v1/tables/preview?${new URLSearchParams(query)}`, this.file);
  }
}

/**
 * @param {ForecastTable | undefined} reading
 * @param {number} instant
 */
function covers(reading, instant) {
  const startMs = Date.parse(reading?.start ?? "");
  return startMs <= instant && instant < startMs + (reading?.steps ?? 0) * (reading?.step_minutes ?? 0) * MINUTE_MS;
}
