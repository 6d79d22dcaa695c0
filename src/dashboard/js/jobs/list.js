// The live list of jobs. Its polling also tells whether the service answers.

import { get, jobPath, post, Problem } from "../api.js";
import { fill, h } from "../dom.js";
import { moment } from "../format.js";
import { button, guarded, messageOf, select } from "../widgets.js";
import { badge, isActive, isBlackout, jobSubject, jobTitle, stateOf } from "./status.js";

/** @import { Job } from "../types.js" */

const PAGE_SIZE = 25;
const BUSY_POLL_MS = 500;
const IDLE_POLL_MS = 2000;
const FILTERS = {
  "": "All",
  queued: "Queued",
  running: "Running",
  succeeded: "Succeeded",
  failed: "Failed",
  cancelled: "Cancelled",
};

export class JobList {
  /** Rows are updated in place, so that a poll never takes the keyboard's focus. @type {Map<string, JobRow>} */
  #rows = new Map();
  /** The cursor of each page after the first, up to the one shown. @type {string[]} */
  #cursors = [];
  #nextCursor = "";
  #polling = new AbortController();
  #timer = 0;
  #connection;
  #list = h("ul");
  #messages = h("div");
  #empty = h("p", { class: "muted", hidden: true }, "No jobs.");
  #filter = select(FILTERS, { "aria-label": "Status", onchange: () => this.#turnTo([]) });
  #newer = button("Newer", () => this.#turnTo(this.#cursors.slice(0, -1)), { hidden: true });
  #older = button("Older", () => this.#turnTo([...this.#cursors, this.#nextCursor]), { hidden: true });

  /**
   * @param {HTMLElement} element
   * @param {HTMLElement} connection
   */
  constructor(element, connection) {
    this.#connection = connection;
    const pages = h("div", { class: "actions" }, this.#newer, this.#older);
    fill(element, h("header", {}, h("h2", {}, "Jobs"), this.#filter), this.#messages, this.#list, this.#empty, pages);
    document.addEventListener("visibilitychange", () => document.hidden || this.refresh());
  }

  /** Polls now, and then for as long as the page is visible. */
  async refresh() {
    clearTimeout(this.#timer);
    this.#polling.abort();
    const { signal } = (this.#polling = new AbortController());
    const query = { limit: `${PAGE_SIZE}`, status: this.#filter.value, cursor: this.#cursors.at(-1) ?? "" };
    const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
    let busy = false;
    try {
      /** @type {{ jobs: Job[], next_cursor: string | null }} */
      const page = await get(`v1/jobs?${search}`, signal);
      this.#nextCursor = page.next_cursor ?? "";
      this.#show(page.jobs);
      this.#tell("good", "Live");
      busy = page.jobs.some(isActive);
    } catch (error) {
      if (signal.aborted) return;
      this.#tell("bad", error instanceof Problem && error.status === 401 ? "Needs a key" : messageOf(error));
    }
    if (!document.hidden) this.#timer = setTimeout(() => this.refresh(), busy ? BUSY_POLL_MS : IDLE_POLL_MS);
  }

  /** @param {string[]} cursors */
  #turnTo(cursors) {
    this.#cursors = cursors;
    this.refresh();
  }

  /** @param {Job[]} jobs */
  #show(jobs) {
    for (const [id, row] of this.#rows) {
      if (jobs.some((job) => job.id === id)) continue;
      row.element.remove();
      this.#rows.delete(id);
    }
    jobs.forEach((job, index) => {
      const row = this.#rows.get(job.id) ?? this.#addRow(job, index);
      row.update(job);
    });
    this.#empty.hidden = jobs.length > 0;
    this.#newer.hidden = this.#cursors.length === 0;
    this.#older.hidden = !this.#nextCursor;
  }

  /**
   * @param {Job} job
   * @param {number} index
   */
  #addRow(job, index) {
    const cancel = () => post(`${jobPath(job.id)}/cancel`).then(() => this.refresh());
    const row = jobRow(job, guarded(this.#messages, cancel));
    this.#rows.set(job.id, row);
    this.#list.insertBefore(row.element, this.#list.children.item(index));
    return row;
  }

  /**
   * @param {string} tone
   * @param {string} text
   */
  #tell(tone, text) {
    this.#connection.className = tone;
    // Rewriting the same words would have a screen reader say them at every poll.
    if (this.#connection.textContent !== text) this.#connection.textContent = text;
  }
}

/** @typedef {ReturnType<typeof jobRow>} JobRow */

/**
 * @param {Job} job
 * @param {() => void} onCancel
 */
function jobRow(job, onCancel) {
  const state = h("span");
  const about = h("small", {}, `${jobSubject(job)} · ${moment(job.created_at)}`);
  const link = h("a", { href: `#/jobs/${job.id}` }, h("strong", {}, jobTitle(job)), state, about);
  const progress = h("progress", { "aria-label": "Progress" });
  const controls = h("div", { class: "running" }, progress, button("Cancel", onCancel));
  return {
    element: h("li", {}, link, controls),
    /** @param {Job} now */
    update(now) {
      const shown = isBlackout(now) ? "unserved" : stateOf(now);
      if (state.dataset.shown !== shown) fill(state, badge((state.dataset.shown = shown)));
      progress.value = now.progress;
      controls.hidden = !isActive(now);
      link.ariaCurrent = link.hash === location.hash ? "page" : null;
    },
  };
}
