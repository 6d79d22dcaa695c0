// The plan that has taken a schedule's place, so that nobody goes on from levels that no longer hold.

import { get, jobPath, listJobs } from "../api.js";
import { Clock } from "../charts/clock.js";
import { h } from "../dom.js";
import { notice } from "../widgets.js";
import { hasSchedule } from "./status.js";

/** @import { Job, SolvedJob } from "../types.js" */

/**
 * A notice that leads to the newest plan that goes on from within this one, or is for the same cascade and day.
 * @param {Job} job
 * @param {SolvedJob} solved
 * @param {AbortSignal} [signal]
 */
export async function replacementNotice({ id, kind, labels: { cascade, day } }, { result }, signal) {
  if (kind !== "dispatch" || !result.time) return null;
  const searches = [[`after=${id}`], ...(cascade && day ? [[`cascade=${cascade}`, `day=${day}`]] : [])];
  const pages = await Promise.all(
    searches.map((labels) => listJobs([["kind", kind], ...labels.map((label) => ["label", label])], signal)),
  );
  const later = pages.flatMap(({ jobs }) => jobs).filter((other) => other.id > id && hasSchedule(other));
  for (const other of later.sort((a, b) => (a.id < b.id ? 1 : -1))) {
    const { start, zone } = await get(`${jobPath(other.id)}/request`, signal);
    if (!(Date.parse(start) <= Date.parse(result.time.at(-1) ?? ""))) continue;
    const element = notice("warn", `A newer plan has replaced this one from ${new Clock(start, 60, zone).label(0)}.`);
    element.append(" ", h("a", { href: `#/jobs/${other.id}` }, "Open the newer plan"));
    return element;
  }
  return null;
}
