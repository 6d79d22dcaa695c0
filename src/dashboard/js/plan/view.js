// The page on which an operator plans a day. It edits the same draft as the JSON editor.

import { cascadePath, get, getSolved, listCascades, nullIfMissing, post, Problem } from "../api.js";
import { describeCascade } from "../cascade/view.js";
import { fill, go, h } from "../dom.js";
import { addNotes, draft, pretty } from "../draft.js";
import { fields, standsFor } from "../forms/controls.js";
import { showFormFaults, showFormWarnings } from "../forms/faults.js";
import { Form, listOf } from "../forms/form.js";
import { submitDraft } from "../jobs/submit.js";
import { Verdict } from "../verdict.js";
import { button, field, notice, panel, requestTabs } from "../widgets.js";
import { cascadeNow, newPlan, openPlan } from "./begin.js";
import { DayFiles } from "./files.js";
import { gaugeFields } from "./gauges.js";
import { goalFields } from "./goal.js";
import { followStart, goOnWithoutJob, isOfCascade } from "./handover.js";
import { outageRows } from "./outages.js";
import { periodFields } from "./period.js";
import { Plan } from "./plan.js";
import { refit } from "./refit.js";
import { forecastRows, limitRows } from "./series.js";

/** @import { Slot } from "../forms/form.js" */
/** @import { Cascade, SolvedJob } from "../types.js" */

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export async function planView(view, signal) {
  document.title = "Plan a day · Forebay";
  const names = await listCascades(signal);
  fill(view, h("header", { class: "heading" }, h("h1", {}, "Plan a day"), requestTabs("#/plan")));
  if (names.length > 0 && !draft.get()) draft.put({ kind: "dispatch", text: pretty(newPlan(names[0]).request) });
  const plan = Plan.ofDraft();
  const cascade = plan && (await cascadeOf(plan, names, signal));
  if (!plan || !cascade) return view.append(nothingToPlan(names));
  const { request } = plan;
  signal.throwIfAborted();
  refit(plan, cascade);
  const earlier = await earlierJob(plan, cascade, signal);
  signal.throwIfAborted();
  const notes = draft.get()?.notes ?? [];
  if (notes.length > 0) view.append(notice("warn", "This plan was adjusted.", notes));

  /** @param {Slot} root */
  const build = (root) => [
    panel(
      "Cascade and period",
      earlier && continues(root, plan, earlier),
      fields(cascadeChoice(plan, names), periodFields(root, plan)),
    ),
    standsFor(root.at("forecast"), panel("Forecasts", files.element, forecastRows(root, plan, cascade))),
    standsFor(
      root.at("initial"),
      panel("Gauges at the start", gaugeFields(root, plan, cascade, earlier)),
      "Type what each gauge reads.",
    ),
    standsFor(root.at("outages"), panel("Outages", outageRows(root.at("outages"), plan, cascade))),
    standsFor(root.at("limits"), panel("Limits for this plan", limitRows(root, plan, cascade))),
    standsFor(root.at("objective"), panel("Aim", goalFields(root, cascade))),
  ];
  const form = new Form(request, build, () => {
    plan.save();
    files.followPeriod();
    verdict.changed();
  });
  const redraw = () => {
    form.changed();
    form.draw();
  };
  const files = new DayFiles(plan, cascade, redraw, signal);
  const verdict = new Verdict(check, (error, wasSent) => {
    // The earlier job was deleted, or the cascade changed, while the form was open.
    if (
      !signal.aborted &&
      error instanceof Problem &&
      error.faults.some(({ code }) => ["job_not_found", "other_cascade"].includes(code))
    ) {
      goOnWithoutJob(plan, earlier, cascade).then(() => signal.aborted || go("#/plan"));
    }
    return showFormFaults(form, error, wasSent);
  });

  async function check() {
    const { warnings } = await post("v1/validate", JSON.stringify(request));
    return () => showFormWarnings(form, warnings.length > 0 ? "It can be solved." : "Ready to solve.", warnings);
  }
  const solve = async () => {
    files.checkAllUsed();
    plan.stateZone();
    plan.save(false);
    await submitDraft();
  };
  const actions = [
    button("Solve", () => verdict.send(solve, "Sending…", "The plan was not sent."), { class: "primary writes" }),
    button("Start afresh", () => openPlan(newPlan(request.cascade))),
  ];
  const beside = h("div", { class: "beside" }, h("div", { class: "actions send" }, actions), verdict.element);
  view.append(h("div", { class: "editor" }, form.element, beside));
  form.draw();
  plan.save(false);
  form.changed();
}

/**
 * The job that a plan goes on from. Where that is gone or of another cascade, the plan is made to do without it.
 * @param {Plan} plan
 * @param {Cascade} cascade
 * @param {AbortSignal} signal
 * @returns {Promise<SolvedJob | null>}
 */
async function earlierJob(plan, cascade, signal) {
  const id = plan.request.after ?? draft.get()?.outOfReach;
  if (typeof id !== "string") return null;
  // One that has not ended has no result yet, and the service says so when the plan is checked.
  const earlier = await getSolved(id, signal).catch((error) =>
    error?.status === 409 ? undefined : nullIfMissing(error),
  );
  if (earlier === undefined) return null;
  if (earlier?.result.final_state && isOfCascade(earlier, cascade)) return earlier;
  await goOnWithoutJob(plan, earlier, cascade);
  return null;
}

/**
 * The plan's cascade in full. Null if it is not stored, or is too broken to build a form from.
 * @param {Plan} plan
 * @param {string[]} names
 * @param {AbortSignal} signal
 * @returns {Promise<Cascade | null>}
 */
async function cascadeOf({ request }, names, signal) {
  const basis = draft.get()?.basis;
  if (typeof request.cascade === "string" && !names.includes(request.cascade) && basis) {
    const now = await cascadeNow(request.cascade, basis);
    request.cascade = now.cascade;
    addNotes(now.notes);
  }
  const { cascade } = request;
  if (typeof cascade === "string") return names.includes(cascade) ? get(cascadePath(cascade), signal) : null;
  const plants = listOf(cascade?.plants);
  return plants.length > 0 && plants.every((plant) => typeof plant?.id === "string") ? cascade : null;
}

/** @param {string[]} names of the stored cascades */
function nothingToPlan(names) {
  const reason = draft.get()
    ? "The request in the JSON editor is a study, has a fault in its JSON, or has no cascade that this form can read."
    : "No cascade is stored yet. Describe yours once, and each day needs only its forecasts and gauges.";
  const actions = [
    ...names.map((name) => button(`Plan a day of ${name}`, () => openPlan(newPlan(name)))),
    h("a", { class: "button primary writes", href: "#/cascade" }, "Describe a cascade"),
  ];
  return panel("First choose a cascade", h("p", {}, reason), h("div", { class: "actions" }, actions));
}

/**
 * @param {Plan} plan
 * @param {string[]} names
 */
function cascadeChoice({ request: { cascade } }, names) {
  const isStored = typeof cascade === "string";
  const options = names.map((name) => h("option", { value: name, selected: name === cascade }, name));
  const own =
    !isStored && h("option", { value: "", selected: true }, `${cascade.name ?? "This request’s"} (not stored)`);
  const list = h("select", {}, own, options);
  list.addEventListener("change", () => {
    if (!openPlan(newPlan(list.value))) list.value = isStored ? cascade : "";
  });
  const edit = isStored
    ? h("a", { href: `#/cascade/${encodeURIComponent(cascade)}` }, "Edit the cascade")
    : button("Edit and store it", () => describeCascade(cascade), { class: "link" });
  return h("div", { class: "control", "data-pointer": "/cascade" }, field("Cascade", list), h("small", {}, edit));
}

/**
 * @param {Slot} request
 * @param {Plan} plan
 * @param {SolvedJob} earlier
 */
function continues(request, plan, earlier) {
  const id = request.at("after").get() ?? draft.get()?.outOfReach;
  const link = h("a", { href: `#/jobs/${encodeURIComponent(id)}` }, "the earlier schedule");
  const text = ", with its levels, running units and water on its way. Type a gauge only where it reads otherwise.";
  const within = h("div", { class: "notice busy" }, "This plan goes on from ", link, text);
  const outside = notice(
    "warn",
    "This plan starts outside the earlier schedule. Type every gauge, and what is running.",
  );
  request.form.watch(() => {
    followStart(plan, earlier);
    within.hidden = !plan.request.after;
    outside.hidden = !within.hidden;
  });
  return standsFor(request.at("after"), h("div", {}, within, outside));
}
