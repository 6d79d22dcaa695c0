// Which jobs are listed. The choice is kept in the page's address, so that it can be reloaded and passed on.

import { listJobs } from "../api.js";
import { fill, h } from "../dom.js";
import { KIND_NAMES } from "../format.js";
import { field, select } from "../widgets.js";

const PAGE_SIZE = 25;
const STATUSES = {
  "": "All",
  attention: "Needs attention",
  queued: "Queued",
  running: "Running",
  succeeded: "Succeeded",
  failed: "Failed",
  cancelled: "Cancelled",
};

export class JobFilters {
  #controls = {
    status: select(STATUSES),
    kind: select({ "": "All", ...KIND_NAMES }),
    day: h("input", { type: "date" }),
    cascade: h("input", { type: "search", list: "titles", placeholder: "All" }),
  };
  /** The cascades that have been listed, to choose from. @type {Set<string>} */
  #seen = new Set();
  #titles = h("datalist", { id: "titles" });

  /** @param {() => void} onChange */
  constructor(onChange) {
    const { status, kind, day, cascade } = this.#controls;
    const address = new URL(location.href);
    for (const [name, control] of Object.entries(this.#controls)) {
      control.value = address.searchParams.get(name) ?? "";
      control.addEventListener("input", () => {
        const now = new URL(location.href);
        if (control.value) now.searchParams.set(name, control.value);
        else now.searchParams.delete(name);
        history.replaceState(null, "", now);
        onChange();
      });
    }
    const fields = [
      field("Status", status),
      field("Type", kind),
      field("Planned day", day),
      field("Of cascade", cascade),
    ];
    this.element = h("div", { class: "filters" }, fields, this.#titles);
  }

  get isSet() {
    return Object.values(this.#controls).some(({ value }) => value);
  }

  /**
   * @param {string} cursor empty for the newest
   * @param {AbortSignal} signal
   */
  async page(cursor, signal) {
    const [status, kind, day, cascade] = Object.values(this.#controls).map(({ value }) => value.trim());
    const query = [
      status === "attention" ? ["needs_attention", "true"] : ["status", status],
      ...Object.entries({ kind, label: day && `day=${day}`, limit: `${PAGE_SIZE}`, cursor }),
    ];
    // A cascade is known by its title, and by the name that it is stored under.
    const names = cascade
      ? [
          ["name", cascade],
          ["label", `cascade=${cascade}`],
        ]
      : [[]];
    const pages = await Promise.all(names.map((name) => listJobs([...query, name], signal)));
    const found = [...new Map(pages.flatMap(({ jobs }) => jobs.map((job) => [job.id, job]))).values()];
    const jobs = found.sort((a, b) => (a.id < b.id ? 1 : -1)).slice(0, PAGE_SIZE);
    const hasMore = found.length > PAGE_SIZE || pages.some((page) => page.next_cursor);

    const count = this.#seen.size;
    for (const name of jobs.flatMap((job) => job.name ?? job.labels.cascade ?? [])) this.#seen.add(name);
    if (this.#seen.size > count)
      fill(
        this.#titles,
        [...this.#seen].map((value) => h("option", { value })),
      );
    return { jobs, nextCursor: hasMore ? jobs[jobs.length - 1].id : "" };
  }
}
