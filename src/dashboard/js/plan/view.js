// The page on which an operator plans a day. It edits the same draft as the JSON editor.

import { cascadePath, get, getSolved, listCascades, post, submit } from "../api.js";
import { describeCascade } from "../cascade/view.js";
import { fill, h } from "../dom.js";
import { draft } from "../draft.js";
import { fields, standsFor } from "../forms/controls.js";
import { clearFaults, showFormFaults } from "../forms/faults.js";
import { Form, listOf } from "../forms/form.js";
import { Verdict } from "../verdict.js";
import { button, field, notice, panel, requestTabs } from "../widgets.js";
import { dayOf } from "../zones.js";
import { newPlan, openPlan } from "./begin.js";
import { DayFiles } from "./files.js";
import { gaugeFields } from "./gauges.js";
import { goalFields } from "./goal.js";
import { outageRows } from "./outages.js";
import { periodFields } from "./period.js";
import { Plan } from "./plan.js";
import { forecastRows, limitRows } from "./series.js";

/** @import { Slot } from "../forms/form.js" */
/** @import { Cascade } from "../types.js" */

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export async function planView(view, signal) {
  document.title = "Plan a day · Forebay";
  const names = await listCascades(signal);
  fill(view, h("header", { class: "heading" }, h("h1", {}, "Plan a day"), requestTabs("#/plan")));
  const plan = Plan.ofDraft() ?? (names.length > 0 && !draft.get() ? newPlan(names[0]) : null);
  const cascade = plan && (await cascadeOf(plan, names, signal));
  if (!plan || !cascade) return view.append(nothingToPlan(names));
  const { request } = plan;
  // The service says what is wrong with a job that cannot be gone on from.
  const earlier = typeof request.after === "string" ? await getSolved(request.after, signal).catch(() => null) : null;
  signal.throwIfAborted();

  /** @param {Slot} root */
  const build = (root) => [
    panel(
      "Cascade and period",
      request.after && continues(root),
      fields(cascadeChoice(plan, names), periodFields(root, plan)),
    ),
    standsFor(root.at("forecast"), panel("Forecasts", files.element, forecastRows(root, plan, cascade))),
    standsFor(root.at("initial"), panel("Gauges at the start", gaugeFields(root, plan, cascade, earlier))),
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
  const verdict = new Verdict(check, (error, wasSent) => showFormFaults(form, error, wasSent));

  async function check() {
    const { warnings } = await post("v1/validate", JSON.stringify(request));
    return () => {
      clearFaults(form);
      return notice(warnings.length > 0 ? "warn" : "good", "Ready to solve.", warnings);
    };
  }
  const solve = async () => {
    files.checkAllUsed();
    const stored = typeof request.cascade === "string" && { cascade: request.cascade };
    await submit("dispatch", JSON.stringify(request), {
      ...stored,
      ...(plan.isDated && { day: dayOf(plan.startMs, plan.zone) }),
    });
  };
  const actions = [
    button("Solve", () => verdict.send(solve), { class: "primary" }),
    button("Start afresh", () => confirm("Empty the form?") && openPlan(newPlan(request.cascade))),
  ];
  const beside = h("div", { class: "beside" }, h("div", { class: "actions send" }, actions), verdict.element);
  view.append(h("div", { class: "editor" }, form.element, beside));
  redraw();
}

/**
 * The plan's cascade in full. Null if it is not stored, or is too broken to build a form from.
 * @param {Plan} plan
 * @param {string[]} names
 * @param {AbortSignal} signal
 * @returns {Promise<Cascade | null>}
 */
async function cascadeOf({ request: { cascade } }, names, signal) {
  if (typeof cascade === "string") return names.includes(cascade) ? get(cascadePath(cascade), signal) : null;
  const plants = listOf(cascade?.plants);
  return plants.length > 0 && plants.every((plant) => typeof plant?.id === "string") ? cascade : null;
}

/** @param {string[]} names of the stored cascades */
function nothingToPlan(names) {
  const reason = draft.get()
    ? "The request in the JSON editor is a study, or has no cascade that this form can read."
    : "No cascade is stored yet. Describe yours once, and each day needs only its forecasts and gauges.";
  const actions = [
    ...names.map((name) => button(`Plan a day of ${name}`, () => openPlan(newPlan(name)))),
    h("a", { class: "button primary", href: "#/cascade" }, "Describe a cascade"),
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
    const plan = Plan.ofDraft();
    const isBegun = Object.keys({ ...plan?.request.initial, ...plan?.request.forecast }).length > 0;
    if (!isBegun || confirm("Empty the form, and plan another cascade?")) openPlan(newPlan(list.value));
    else list.value = isStored ? cascade : "";
  });
  const edit = isStored
    ? h("a", { href: `#/cascade/${encodeURIComponent(cascade)}` }, "Edit the cascade")
    : button("Edit and store it", () => describeCascade(cascade), { class: "link" });
  return h("div", { class: "control", "data-pointer": "/cascade" }, field("Cascade", list), h("small", {}, edit));
}

/** @param {Slot} request */
function continues(request) {
  const link = h("a", { href: `#/jobs/${encodeURIComponent(request.at("after").get())}` }, "the earlier schedule");
  const text = ", with its levels, running units and water on its way. Type a gauge only where it reads otherwise.";
  return standsFor(request.at("after"), h("div", { class: "notice busy" }, "This plan goes on from ", link, text));
}
