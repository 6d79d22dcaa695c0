// The period in view and the step under the cursor, which all charts of a result share.

/** @import { Clock } from "./clock.js" */

/** More points than this cannot be told apart, so longer views show means. That also keeps a zoom's cost constant. */
const MOST_POINTS = 800;
const FEWEST_STEPS = 4;
/** @type {[number, string][]} */
const MEANS = [
  [1 / 24, "hourly means"],
  [1, "daily means"],
  [7, "weekly means"],
  [28, "four-week means"],
];

export class Timeline {
  /** @type {Record<"view" | "cursor" | "choice", (() => void)[]>} */
  #listeners = { view: [], cursor: [], choice: [] };
  /** Where the view starts, in steps. Fractions keep a slow zoom from sticking. */
  from = 0;
  /** The step pointed at. @type {number | null} */
  cursor = null;
  /** The step last clicked on, from which to plan again. @type {number | null} */
  chosen = null;

  /**
   * @param {number} steps
   * @param {Clock} clock
   * @param {AbortSignal} signal aborted when the result leaves the page
   */
  constructor(steps, clock, signal) {
    this.steps = steps;
    this.to = steps;
    this.clock = clock;
    this.signal = signal;
  }

  get span() {
    return this.to - this.from;
  }

  /** How many steps make one point of a chart, and what such points are called. */
  get bucket() {
    if (this.span <= MOST_POINTS) return { steps: 1, name: "" };
    const means = MEANS.map(([days, name]) => ({ steps: this.clock.stepsIn(days), name }));
    return means.find(({ steps }) => this.span / steps <= MOST_POINTS) ?? means[means.length - 1];
  }

  /** The steps at which the points in view begin, and the one at which the last ends. */
  get edges() {
    const { steps } = this.bucket;
    const [first, last] = [Math.floor(this.from / steps), Math.ceil(this.to / steps)];
    return Array.from({ length: last - first + 1 }, (_, i) => Math.min((first + i) * steps, this.steps));
  }

  /**
   * The steps that figures are read from: the point under the cursor, or else the whole view.
   * @returns {[number, number]}
   */
  get reading() {
    if (this.cursor === null) return [Math.round(this.from), Math.round(this.to)];
    const { steps } = this.bucket;
    const first = this.cursor - (this.cursor % steps);
    return [first, Math.min(first + steps, this.steps)];
  }

  /**
   * A change of the view is a change of what is read too.
   * @param {"view" | "cursor" | "choice"} change
   * @param {() => void} listener
   */
  on(change, listener) {
    this.#listeners[change].push(listener);
  }

  /**
   * @param {number} from
   * @param {number} span
   */
  show(from, span) {
    const allowed = this.#allowed(span);
    this.from = clamp(from, 0, this.steps - allowed);
    this.to = Math.min(this.from + allowed, this.steps);
    if (this.cursor !== null && (this.cursor + 1 <= this.from || this.cursor >= this.to)) this.cursor = null;
    for (const listener of [...this.#listeners.view, ...this.#listeners.cursor]) listener();
  }

  /**
   * @param {number} factor below 1 zooms in
   * @param {number} [anchor] the step that stays in place
   */
  zoom(factor, anchor = this.cursor === null ? this.from + this.span / 2 : this.cursor + 0.5) {
    const span = this.#allowed(this.span * factor);
    this.show(anchor - ((anchor - this.from) * span) / this.span, span);
  }

  /** @param {number} views how far, in widths of the view */
  pan(views) {
    this.show(this.from + views * this.span, this.span);
  }

  /** @param {number | null} step the view follows it */
  point(step) {
    const cursor = step === null ? null : clamp(Math.floor(step), 0, this.steps - 1);
    if (cursor === this.cursor) return;
    this.cursor = cursor;
    if (cursor !== null && cursor + 1 <= this.from) this.show(cursor, this.span);
    else if (cursor !== null && cursor >= this.to) this.show(cursor + 1 - this.span, this.span);
    else for (const listener of this.#listeners.cursor) listener();
  }

  /** @param {number} step */
  choose(step) {
    this.chosen = clamp(Math.floor(step), 0, this.steps - 1);
    for (const listener of this.#listeners.choice) listener();
  }

  /**
   * How far across the view a step begins: 0 at its left edge, and 1 at its right.
   * @param {number} step
   */
  share(step) {
    return (step - this.from) / this.span;
  }

  /** @param {number} span */
  #allowed(span) {
    return Math.min(Math.max(span, FEWEST_STEPS), this.steps);
  }
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/**
 * Null where no step has a value.
 * @param {(number | null)[]} values
 * @param {number} from
 * @param {number} to
 */
export function mean(values, from, to) {
  let [sum, count] = [0, 0];
  for (let step = from; step < to; step++) {
    const value = values[step];
    if (value == null) continue;
    sum += value;
    count++;
  }
  return count > 0 ? sum / count : null;
}
