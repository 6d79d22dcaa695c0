// A job's page: its progress while it runs, and then its result.

import { download, get, jobPath, post, Problem, send } from "../api.js";
import { fill, h } from "../dom.js";
import { editRequest } from "../editor/draft.js";
import { counted, duration, KIND_NAMES, moment, number } from "../format.js";
import { comparison } from "../results/comparison.js";
import { hostingCapacity } from "../results/hosting.js";
import { schedule } from "../results/schedule.js";
import { button, guarded, notice } from "../widgets.js";
import { badge, isActive, jobTitle, stateOf } from "./status.js";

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
  const messages = h("div");
  /** @type {Job} */
  let job = await get(path, signal);
  document.title = `${jobTitle(job)} · Forebay`;

  if (isActive(job)) {
    const state = h("span");
    const progress = h("progress", { "aria-label": "Progress" });
    const percent = h("span");
    const cancel = button(
      "Cancel",
      guarded(messages, () => post(`${path}/cancel`)),
    );
    fill(view, heading(job, state, [cancel]), messages, h("div", { class: "panel running" }, progress, percent));
    while (isActive(job)) {
      fill(state, badge(job.status));
      progress.value = job.progress;
      percent.textContent = `${number(100 * job.progress, 0)}%`;
      job = (await poll(path, signal)) ?? job;
    }
    onEnd();
  }

  fill(view, heading(job, badge(stateOf(job)), finishedActions(job, messages)), messages);
  if (job.status === "succeeded") {
    const [result, request] = await Promise.all([get(`${path}/result`, signal), get(`${path}/request`, signal)]);
    view.append(h("div", { class: "result" }, RESULT_VIEWS[job.kind](result, request, signal), effort(result)));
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
  const link = h("a", { href: `#/jobs/${job.id}`, title: "This job’s link" }, job.id);
  return h(
    "header",
    { class: "heading" },
    h("div", { class: "title" }, h("h1", {}, jobTitle(job)), state),
    h("div", { class: "actions" }, actions),
    h("p", { class: "muted" }, `${KIND_NAMES[job.kind]} · submitted ${moment(job.created_at)} · `, link),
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
    const save = guarded(messages, () => download(`${path}/${route}`, `forebay-${job.id}-${ending}`));
    return button(label, save, { class: "download", "aria-label": `Download ${label}` });
  };
  const edit = async () => editRequest(job.kind, await get(`${path}/request`));
  const remove = async () => {
    if (!confirm("Delete this job and its result?")) return;
    await send(path, { method: "DELETE" });
    location.hash = "#/";
  };
  const hasTable = job.outcome === "optimal" || job.outcome === "feasible" || job.kind !== "dispatch";
  return [
    job.status === "succeeded" && hasTable && file("CSV", "result?format=csv", "result.csv"),
    job.status === "succeeded" && file("Result", "result", "result.json"),
    file("Request", "request", "request.json"),
    button("Edit a copy", guarded(messages, edit)),
    button("Delete", guarded(messages, remove)),
  ];
}
