// The live list of jobs. Its polling also tells whether the service answers.

import { jobPath, post, Problem } from "../api.js";
import { serviceAnswers } from "../connection.js";
import { fill, h } from "../dom.js";
import { moment } from "../format.js";
import { button, guarded, messageOf } from "../widgets.js";
import { JobFilters } from "./filters.js";
import { badges, isActive, jobSubject, jobTitle, stateOf, troublesOf } from "./status.js";

/** @import { Job } from "../types.js" */

const BUSY_POLL_MS = 500;
const IDLE_POLL_MS = 2000;

export class JobList {
  /** Rows are updated in place, so that a poll never takes the keyboard's focus. @type {Map<string, JobRow>} */
  #rows = new Map();
  /** The cursor of each page after the first, up to the one shown. @type {string[]} */
  #cursors = [];
  #nextCursor = "";
  #polling = new AbortController();
  #timer = 0;
  #element;
  #connection;
  #list = h("ul");
  #messages = h("div");
  #empty = h("p", { class: "muted", hidden: true });
  #filters = new JobFilters(() => this.#turnTo([]));
  #newer = button("Newer", () => this.#turnTo(this.#cursors.slice(0, -1)), { hidden: true });
  #older = button("Older", () => this.#turnTo([...this.#cursors, this.#nextCursor]), { hidden: true });

  /**
   * @param {HTMLElement} element
   * @param {HTMLElement} connection
   */
  constructor(element, connection) {
    this.#element = element;
    this.#connection = connection;
    const pages = h("div", { class: "actions" }, this.#newer, this.#older);
    fill(element, h("h2", {}, "Jobs"), this.#filters.element, this.#messages, this.#list, this.#empty, pages);
    document.addEventListener("visibilitychange", () => document.hidden || this.refresh());
  }

  /** Polls now, and then for as long as the page is visible. */
  async refresh() {
    clearTimeout(this.#timer);
    this.#polling.abort();
    const { signal } = (this.#polling = new AbortController());
    let busy = false;
    try {
      const page = await this.#filters.page(this.#cursors.at(-1) ?? "", signal);
      this.#nextCursor = page.nextCursor;
      this.#show(page.jobs);
      this.#tell("good", "Live");
      serviceAnswers();
      busy = page.jobs.some(isActive);
    } catch (error) {
      if (signal.aborted) return;
      const needsKey = error instanceof Problem && error.status === 401;
      if (needsKey) this.clear();
      this.#tell("bad", needsKey ? "Needs a key" : messageOf(error));
    }
    if (!document.hidden) this.#timer = setTimeout(() => this.refresh(), busy ? BUSY_POLL_MS : IDLE_POLL_MS);
  }

  /** What one key was shown must not stay for whoever comes without it. */
  clear() {
    this.#nextCursor = "";
    this.#show([]);
    this.#empty.hidden = true;
  }

  /** @param {string[]} cursors */
  #turnTo(cursors) {
    // The list scrolls by itself beside the view, and with the page below it.
    this.#element.scrollTop = 0;
    if (this.#element.getBoundingClientRect().top < 0) this.#element.scrollIntoView();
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
    this.#empty.textContent = this.#filters.isSet ? "No jobs pass the filters." : "No jobs.";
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
  const about = h("small", {}, jobSubject(job), h("br"), `Submitted ${moment(job.created_at)}`);
  const link = h("a", { href: `#/jobs/${job.id}` }, h("strong", {}, jobTitle(job)), state, about);
  const progress = h("progress", { "aria-label": "Progress" });
  const controls = h("div", { class: "running" }, progress, button("Cancel", onCancel, { class: "writes" }));
  return {
    element: h("li", {}, link, controls),
    /** @param {Job} now */
    update(now) {
      if (state.dataset.shown !== (state.dataset.shown = stateOf(now)))
        fill(state, badges(stateOf(now), troublesOf(now)));
      progress.value = now.progress;
      controls.hidden = !isActive(now);
      link.ariaCurrent = link.hash === location.hash ? "page" : null;
    },
  };
}
