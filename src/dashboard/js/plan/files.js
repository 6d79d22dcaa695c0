// The part of the day's form that takes files. Each waits as a preview until it is used or removed.

import { h } from "../dom.js";
import { dropZone } from "../files.js";
import { notice } from "../widgets.js";
import { Preview } from "./preview.js";

/** @import { Cascade } from "../types.js" */
/** @import { Plan } from "./plan.js" */

const PERIOD_PAUSE_MS = 300;

export class DayFiles {
  /** @type {Set<Preview>} */
  #waiting = new Set();
  #period = "";
  #timer = 0;
  #plan;

  /**
   * @param {Plan} plan
   * @param {Cascade} cascade
   * @param {() => void} onUse called when a file has changed the plan
   * @param {AbortSignal} signal ends the page's listening for drops
   */
  constructor(plan, cascade, onUse, signal) {
    this.#plan = plan;
    /** @param {File} file */
    const add = (file) => {
      const preview = new Preview(file, plan, cascade, (notes) => {
        this.#waiting.delete(preview);
        if (!notes) return preview.element.remove();
        preview.element.replaceWith(notice(notes.length > 1 ? "warn" : "good", notes[0], notes.slice(1)));
        onUse();
      });
      this.#waiting.add(preview);
      this.element.append(preview.element);
      preview.refresh();
    };
    const advice = "Drop the day’s files here: load, solar, inflows or prices, as CSV, xlsx, JSON or XML.";
    this.element = h(
      "div",
      { class: "stack" },
      dropZone(advice, (files) => files.forEach(add), signal),
    );
  }

  /** What a file gives depends on the period. */
  followPeriod() {
    const { zone, startMs, lookaheadEndMs, stepMs } = this.#plan;
    if (this.#period === (this.#period = `${[zone, startMs, lookaheadEndMs, stepMs]}`)) return;
    clearTimeout(this.#timer);
    for (const preview of this.#waiting) preview.outdate();
    this.#timer = setTimeout(() => this.#waiting.forEach((preview) => preview.refresh()), PERIOD_PAUSE_MS);
  }

  /** A file that was dropped and then forgotten must not be left out of the plan without a word. */
  checkAllUsed() {
    const [first] = this.#waiting;
    first?.element.scrollIntoView({ block: "center" });
    if (first) throw new Error(`${first.name} is not in the plan yet. Use it, or remove it.`);
  }
}
