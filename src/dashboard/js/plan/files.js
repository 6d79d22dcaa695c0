// The part of the day's form that takes files. Each waits as a preview until it is used or removed.

import { h } from "../dom.js";
import { waitingFiles } from "../draft.js";
import { dropZone } from "../files.js";
import { notice } from "../widgets.js";
import { Preview } from "./preview.js";
import { TableFile } from "./table-file.js";

/** @import { Cascade } from "../types.js" */
/** @import { Plan } from "./plan.js" */

const PERIOD_PAUSE_MS = 300;

export class DayFiles {
  /** @type {Map<TableFile, Preview>} */
  #waiting = new Map();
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
    /** @param {TableFile} table */
    const add = (table) => {
      const preview = new Preview(table, (notes) => {
        this.#waiting.delete(table);
        waitingFiles.delete(table);
        if (!notes) return preview.element.remove();
        preview.element.replaceWith(notice(notes.length > 1 ? "warn" : "good", notes[0], notes.slice(1)));
        onUse();
        // One of the others may now replace what this one gave.
        for (const other of this.#waiting.values()) other.refresh();
      });
      this.#waiting.set(table, preview);
      waitingFiles.add(table);
      this.element.append(preview.element);
      preview.refresh();
    };
    const advice = "Drop the day’s files here: load, solar, inflows or prices, as CSV, xlsx, JSON or XML.";
    this.element = h(
      "div",
      { class: "stack" },
      dropZone(advice, (files) => files.forEach((file) => add(new TableFile(file, plan, cascade))), signal),
    );
    for (const table of waitingFiles) add(Object.assign(table, { plan, cascade }));
  }

  /** What a file gives depends on the period. */
  followPeriod() {
    const { zone, startMs, lookaheadEndMs, stepMs } = this.#plan;
    if (this.#period === (this.#period = `${[zone, startMs, lookaheadEndMs, stepMs]}`)) return;
    clearTimeout(this.#timer);
    for (const preview of this.#waiting.values()) preview.outdate();
    this.#timer = setTimeout(() => this.#waiting.forEach((preview) => preview.refresh()), PERIOD_PAUSE_MS);
  }

  /** A file that was dropped and then forgotten must not be left out of the plan without a word. */
  checkAllUsed() {
    for (const [{ file }, preview] of this.#waiting) {
      preview.element.scrollIntoView({ block: "center" });
      throw new Error(`${file.name} is not in the plan yet. Use it, or remove it.`);
    }
  }
}
