// How far a job has come, for how long it has run, and what it is working on.

import { Clock } from "../charts/clock.js";
import { h } from "../dom.js";
import { counted, duration, number } from "../format.js";
import { Plan } from "../plan/plan.js";
import { MINUTE_MS } from "../zones.js";

/** @import { Job } from "../types.js" */

/** @param {any} request as the service stored it */
export function progressPanel(request) {
  const { steps, stepMs } = new Plan(request);
  const clock = new Clock(request.start ?? undefined, stepMs / MINUTE_MS, request.zone);
  const period = clock.period(0, steps);
  /** @type {Record<Job["kind"], (done: number) => string>} */
  const tasks = {
    dispatch: () => `Scheduling ${counted(request.cascade.plants.length, "plant")} over ${period}.`,
    simulate: (done) => `Simulating ${period}. It has reached ${clock.label(Math.round(done * steps))}.`,
    compare: () =>
      `Simulating ${period} for ${request.variants.map((/** @type {any} */ { name }) => name).join(", ")}.`,
    hosting_capacity: () => `Trying one load or solar capacity after another over ${period}.`,
  };
  const [bar, figures, task] = [h("progress", { "aria-label": "Progress" }), h("span"), h("p", { class: "muted" })];
  return {
    element: h("div", { class: "panel" }, h("div", { class: "running" }, bar, figures), task),
    /** @param {Job} job */
    update({ kind, status, progress, created_at, started_at }) {
      const isRunning = status === "running";
      const elapsed = duration(Math.max(Date.now() - Date.parse((isRunning && started_at) || created_at), 0) / 1000);
      // A dispatch does not know how far it has come.
      if (isRunning && kind === "dispatch") bar.removeAttribute("value");
      else bar.value = progress;
      const share = kind === "dispatch" ? "" : `${number(100 * progress, 0)}% · `;
      figures.textContent = isRunning ? `${share}running for ${elapsed}` : `waiting for ${elapsed}`;
      task.textContent = isRunning ? tasks[kind](progress) : "No worker has taken it yet.";
    },
  };
}
