// A job's page: its progress while it runs, and then its result.

import { download, get, getSolved, jobPath, nullIfMissing, post, Problem, send } from "../api.js";
import { fill, h } from "../dom.js";
import { counted, duration, moment } from "../format.js";
import { editCopy } from "../plan/begin.js";
import { comparison } from "../results/comparison.js";
import { hostingCapacity } from "../results/hosting.js";
import { schedule } from "../results/schedule.js";
import { scheduleTroubles, variantTroubles } from "../results/shortfalls.js";
import { button, guarded, notice } from "../widgets.js";
import { wallTime, zoneOf } from "../zones.js";
import { replacementNotice } from "./newer.js";
import { progressPanel } from "./progress.js";
import { badges, hasSchedule, isActive, jobSubject, jobTitle, stateOf, troublesOf } from "./status.js";

/** @import { Job, Solved } from "../types.js" */

const RESULT_VIEWS = { dispatch: schedule, simulate: schedule, compare: comparison, hosting_capacity: hostingCapacity };
const RETRY_MS = 2000;

/**
 * @param {HTMLElement} view
 * @param {string} id
 * @param {AbortSignal} signal
 * @param {() => void} onEnd called when the job ends while it is watched
 */
export async function jobView(view, id, signal, onEnd) {
  const path = jobPath(id);
  const messages = h("div", { class: "messages" });
  /** @type {Job} */
  let job = await get(path, signal);
  document.title = `${jobTitle(job)} · Forebay`;

  if (isActive(job)) {
    const status = h("span");
    const progress = progressPanel(await get(`${path}/request`, signal));
    const cancel = button(
      "Cancel",
      guarded(messages, () => post(`${path}/cancel`)),
      { class: "writes" },
    );
    fill(view, heading(job, status, [cancel]), messages, progress.element);
    while (isActive(job)) {
      fill(status, badges(job.status));
      progress.update(job);
      job = (await poll(path, signal)) ?? job;
    }
    onEnd();
  }

  const state = h("span", {}, badges(stateOf(job), troublesOf(job)));
  fill(view, heading(job, state, finishedActions(job, messages)), messages);
  if (job.status === "succeeded") {
    // The earlier job may have been deleted since, and this one stands without it.
    const after = job.labels?.after && getSolved(job.labels.after, signal).catch(() => null);
    const [solved, earlier] = await Promise.all([getSolved(id, signal), after || null]);
    const replaced = await replacementNotice(job, solved, signal).catch(nullIfMissing);
    const content = RESULT_VIEWS[job.kind](solved, { job, earlier, signal });
    view.append(h("div", { class: "result" }, replaced, content, effort(solved.result)));
    const { system, variants = [] } = solved.result;
    const found = system ? scheduleTroubles(solved) : variants.flatMap(variantTroubles);
    const troubles = [...new Set([...troublesOf(job), ...found])];
    fill(state, badges(stateOf(job), troubles));
    if (troubles.includes("load_unserved")) document.title = `Load not served · ${document.title}`;
  } else if (job.status === "failed") {
    view.append(notice("bad", "The service could not answer.", job.error ? [job.error] : []));
  } else {
    view.append(notice("warn", "The job was cancelled."));
  }
}

/**
 * The job a moment later. Null while the service is away: the job outlives a restart, and so does its page.
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<Job | null>}
 */
async function poll(path, signal) {
  try {
    return await get(`${path}?wait=1`, signal);
  } catch (error) {
    if (!(error instanceof Problem) || (error.status >= 400 && error.status < 500)) throw error;
    return new Promise((resolve) => setTimeout(resolve, RETRY_MS, null));
  }
}

/**
 * @param {Job} job
 * @param {Element} state
 * @param {import("../dom.js").Child[]} actions
 */
function heading(job, state, actions) {
  const link = h(
    "span",
    { class: "id" },
    " · ",
    h("a", { href: `#/jobs/${job.id}`, title: "This job’s link" }, job.id),
  );
  const after = job.labels?.after;
  const earlier = after
    ? [" · goes on from ", h("a", { href: `#/jobs/${encodeURIComponent(after)}` }, "an earlier schedule")]
    : [];
  return h(
    "header",
    { class: "heading" },
    h("div", { class: "title" }, h("h1", {}, jobTitle(job)), state),
    h("div", { class: "actions" }, actions),
    h("p", { class: "muted" }, `${jobSubject(job)} · submitted ${moment(job.created_at)}`, link, earlier),
  );
}

/** @param {Solved} result */
function effort({ solver }) {
  const work = `${duration(solver.time_s)} and ${counted(solver.lp_count, "linear program")}`;
  return h(
    "p",
    { class: "when" },
    `Solved in ${work}, by Forebay ${solver.version} with HiGHS ${solver.highs_version}.`,
  );
}

/**
 * @param {Job} job
 * @param {Element} messages
 */
function finishedActions(job, messages) {
  const path = jobPath(job.id);
  /**
   * @param {string} label
   * @param {string} route
   * @param {string} ending
   */
  const file = (label, route, ending) => {
    const save = guarded(messages, async () => download(`${path}/${route}`, `${await fileStem(job)}-${ending}`));
    return button(label, save, { class: "download", "aria-label": `Download ${label}` });
  };
  const remove = async () => {
    if (!confirm("Delete this job and its result?")) return;
    await send(path, { method: "DELETE" });
    location.hash = "#/";
  };
  const hasTable = hasSchedule(job) || job.kind !== "dispatch";
  return [
    job.status === "succeeded" && hasTable && file("CSV", "result?format=csv", "result.csv"),
    job.status === "succeeded" && file("Result", "result", "result.json"),
    file("Request", "request", "request.json"),
    button(
      "Edit a copy",
      guarded(messages, () => editCopy(job)),
      { class: "writes" },
    ),
    button("Delete", guarded(messages, remove), { class: "writes" }),
  ];
}

/**
 * "Tana-2026-03-02", with the hour for a plan that starts within its day, and the kind for a study.
 * @param {Job} job
 */
async function fileStem(job) {
  const request = await get(`${jobPath(job.id)}/request`);
  const [day, time] = request.start
    ? wallTime(Date.parse(request.start), zoneOf(request)).split("T")
    : [job.created_at.slice(0, 10)];
  const parts = [jobTitle(job), day, time !== "00:00" && time?.replace(":", ""), job.kind !== "dispatch" && job.kind];
  return parts
    .filter(Boolean)
    .join("-")
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "-");
}
