// The rows of the day's form that hold a series: the forecasts, and limits that change from step to step.

import { unitsOf } from "../cascade.js";
import { sparkline } from "../charts/sketch.js";
import { fill, h } from "../dom.js";
import { counted, number } from "../format.js";
import { standsFor, typedIn } from "../forms/controls.js";
import { readList } from "../forms/numbers.js";
import { button } from "../widgets.js";
import { forecastPaths, LIMITS, seriesName } from "./names.js";
import { periodOf, readingButtons, whichTimes } from "./placing.js";
import { seriesPaths } from "./plan.js";
import { readStates, stateName } from "./running.js";
import { readingsOf } from "./timed-series.js";

/** @import { Path, Slot } from "../forms/form.js" */
/** @import { Cascade } from "../types.js" */
/** @import { Plan } from "./plan.js" */
/** @import { TimedSeries } from "./timed-series.js" */

/** Up to this many plants, each has a row for its inflow whether or not it has one. */
const FEW_PLANTS = 12;

/**
 * @param {Slot} request
 * @param {Plan} plan
 * @param {Cascade} cascade
 */
export function forecastRows(request, plan, cascade) {
  const given = seriesPaths(plan.request).filter(([part]) => part === "forecast");
  const possible = new Map([...forecastPaths(cascade), ...given].map((path) => [JSON.stringify(path), path]));
  const usual = ["load_mw", cascade.plants.length <= FEW_PLANTS && "inflow_m3s"];
  if (plan.request.objective?.kind === "revenue") usual.push("price_per_mwh");
  /** @param {Path} path */
  const isShown = (path) => usual.includes(`${path[1]}`) || request.at(...path).get() !== undefined;
  const { shown = [], others = [] } = Object.groupBy(possible.values(), (path) => (isShown(path) ? "shown" : "others"));
  const rows = shown.map((path) => seriesRow(request.at(...path), plan, cascade));
  return [...rows, adder("Add a series", request, plan, cascade, others)];
}

/**
 * @param {Slot} request
 * @param {Plan} plan
 * @param {Cascade} cascade
 */
export function limitRows(request, plan, cascade) {
  const owners = { ...cascade, units: unitsOf(cascade) };
  const kinds = /** @type {(keyof typeof LIMITS)[]} */ (Object.keys(LIMITS));
  const possible = kinds.flatMap((kind) =>
    (owners[kind] ?? []).flatMap(({ id }) => Object.keys(LIMITS[kind]).map((name) => ["limits", id, name])),
  );
  const given = seriesPaths(plan.request).filter(([part]) => part === "limits");
  const others = possible.filter((path) => request.at(...path).get() === undefined);
  const rows = given.map((path) => seriesRow(request.at(...path), plan, cascade));
  return [...rows, adder("Add a limit", request, plan, cascade, others)];
}

/**
 * @param {string} label
 * @param {Slot} request
 * @param {Plan} plan
 * @param {Cascade} cascade
 * @param {Path[]} paths
 */
function adder(label, request, plan, cascade, paths) {
  const options = [label, ...paths.map((path) => seriesName(path, cascade))].map((text) => h("option", {}, text));
  const list = h("select", { class: "add", "aria-label": label }, options);
  list.addEventListener("change", () => {
    const slot = request.at(...paths[list.selectedIndex - 1]);
    plan.setTyped(slot.path, []);
    request.form.changed();
    request.form.draw(slot);
  });
  return paths.length > 0 && h("div", { class: "actions" }, list);
}

/**
 * @param {Slot} slot
 * @param {Plan} plan
 * @param {Cascade} cascade
 */
function seriesRow(slot, plan, cascade) {
  const name = seriesName(slot.path, cascade);
  const isOfStates = slot.path[0] === "limits" && slot.path[2] === "running";
  const placeholder = isOfStates
    ? "on, off or free, or a list"
    : slot.path[1] === "inflow_m3s"
      ? "0"
      : "One number, or a list";
  const area = h("textarea", { rows: 1, wrap: "off", placeholder, spellcheck: "false" });
  const outline = h("div", { class: "outline" });
  const times = h("div", { class: "times" });
  /** The last list that had its times, for telling a mended figure from another list. @type {number[]} */
  let placed = [];
  /** A list that waits for its times stays text, which the service refuses. @type {number[] | null} */
  let waiting = null;
  function read() {
    waiting = null;
    return typedIn(area, (text) => {
      const values = isOfStates ? readStates(text) : readList(text, slot.path[1] === "solar_capacity_factor");
      const isMended =
        values.length === placed.length && 2 * values.filter((v, i) => v === placed[i]).length > values.length;
      if (values.length === 1) return values[0] ?? undefined;
      if (values.length === plan.steps || isMended) return values;
      waiting = values;
      throw new Error(whichTimes(values.length, plan));
    });
  }
  area.addEventListener("input", () => {
    plan.setTyped(slot.path, read());
    slot.form.changed();
  });
  /** @param {TimedSeries | undefined} series */
  const replace = (series) => {
    plan.setSeries(slot.path, series);
    slot.form.changed();
    slot.form.draw();
  };
  const remove = button("×", () => replace(undefined), { "aria-label": `Remove ${name}`, title: "Remove" });

  /** @type {unknown} */
  let shown = NaN;
  let { stepMs } = plan;
  slot.form.watch(() => {
    if (typeof slot.get() === "string") {
      if (area !== document.activeElement) area.value = slot.get();
      const typed = read();
      // A step that the list fits exactly answers the question.
      if (plan.stepMs !== stepMs) plan.setTyped(slot.path, typed);
      else if (Array.isArray(typed)) {
        waiting = typed;
        area.setCustomValidity(whichTimes(typed.length, plan));
      }
    }
    ({ stepMs } = plan);
    const value = slot.get();
    if (value === shown && !waiting) return;
    shown = value;
    if (Array.isArray(value)) placed = value;
    if (area !== document.activeElement)
      area.value = [value ?? []]
        .flat()
        .map((each) => (isOfStates ? stateName(each) : each))
        .join("  ");
    const covers =
      Array.isArray(value) && value.length > 0 && periodOf({ startMs: plan.startMs, stepMs, values: value }, plan);
    fill(times, waiting ? readingButtons(readingsOf(waiting, plan), plan, replace) : covers);
    remove.disabled = value === undefined;
    const isShort = Array.isArray(value) && value.length < plan.steps;
    const repeated = isShort && plan.withLastDayRepeated(slot.path);
    outline.classList.toggle("short", isShort);
    fill(
      outline,
      Array.isArray(value) &&
        (isShort ? `${value.length} of ${counted(plan.steps, "step")}` : !isOfStates && summary(value)),
      ["number", "boolean"].includes(typeof value) && "in every step",
      repeated && button("Repeat the last day", () => replace(repeated)),
    );
  });
  const label = h("label", {}, h("span", {}, name), area);
  return standsFor(slot, h("div", { class: "control series" }, label, outline, remove, times));
}

/**
 * A series' shape and its range.
 * @param {number[]} values
 */
export function summary(values) {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  const range = least === most ? number(least) : `${number(least)} to ${number(most)}`;
  return [sparkline(values), h("span", {}, range)];
}
