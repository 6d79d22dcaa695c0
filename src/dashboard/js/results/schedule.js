// The result of a dispatch or a simulation.

import { chart, isUsed } from "../charts/chart.js";
import { Clock } from "../charts/clock.js";
import { COLORS, variantColor } from "../charts/colors.js";
import { toolbar } from "../charts/controls.js";
import { Timeline } from "../charts/timeline.js";
import { h } from "../dom.js";
import { counted } from "../format.js";
import { notice } from "../widgets.js";
import { otherCards, plantCards } from "./cards.js";
import { commitmentPanel } from "./commitment.js";
import { EarlierPlan } from "./earlier.js";
import { energyPanel, errorPanel, headlines } from "./figures.js";
import { WATER_VALUE_UNITS } from "./objective.js";
import { onwardBar } from "./onward.js";
import { operatingPointsPanel } from "./operating-points.js";
import { byStep, joinPlants } from "./plants.js";
import { colouredPlants, powerChart, reserveChart } from "./power.js";
import { riverPanel } from "./river.js";
import { setPoints } from "./set-points.js";
import { reserveNotice, reserves, unservedAlarm } from "./shortfalls.js";
import { violationsPanel, warningsNotice } from "./summary.js";

/** @import { Trace } from "../charts/chart.js" */
/** @import { DispatchResult, JobPage, SolvedJob } from "../types.js" */
/** @import { Plant } from "./plants.js" */

const MOST_LINES = 8;

/**
 * @param {SolvedJob} solved
 * @param {JobPage} page
 */
export function schedule(solved, { job, earlier: earlierJob, signal }) {
  const { result, request } = solved;
  const plants = joinPlants(result, request);
  const steps = result.system.solar_mw.length;
  const timeline = new Timeline(steps, new Clock(result.time?.[0], result.step_minutes, request.zone), signal);
  const remarks = [
    caveat(result),
    violationsPanel("Violations", result.violations, result.outcome === "best_effort" ? timeline.clock : undefined),
    warningsNotice(result.warnings),
  ];
  const earlier = EarlierPlan.beside(earlierJob, result);
  const power = steps > 0 && h("div", { class: "panel" }, powerChart(timeline, result, plants, earlier));
  if (!result.energy || !power) return [...remarks, power];

  power.append(...(result.time ? onwardBar(timeline, job, solved) : []), setPoints(timeline, plants, earlier));
  const cards = plantCards(timeline, plants, earlier);
  const required = reserves(result, request);
  const reserveCharts = required.map((reserve) =>
    h("div", { class: "panel" }, reserveChart(timeline, result, plants, reserve)),
  );
  const waterways = (request.cascade.waterways ?? []).map((spec, index) => {
    return { spec, flowM3s: result.waterways?.[index].flow_m3s ?? [] };
  });
  const prices = byStep(request.forecast.price_per_mwh ?? [], steps);
  const marginalWater = result.marginal_values?.water_m3_per_mwh ?? [];
  return [
    unservedAlarm(timeline, result),
    ...required.map((reserve) => reserveNotice(timeline, reserve)),
    ...remarks,
    headlines(solved, result.energy),
    toolbar(timeline),
    power,
    linesPanel(timeline, "Price", "per MWh", [["Price", COLORS.water, prices]]),
    commitmentPanel(timeline, plants, request, earlier),
    required.length > 0 && h("div", { class: "cards wide" }, reserveCharts),
    riverPanel(timeline, plants, waterways, cards.reveal),
    cards.element,
    otherCards(timeline, result, request),
    operatingPointsPanel(timeline, plants),
    linesPanel(timeline, "Water values", WATER_VALUE_UNITS[result.objective.kind] ?? "", waterValues(plants)),
    linesPanel(timeline, "Marginal water", "m³ for one more MWh", [["Marginal water", COLORS.water, marginalWater]]),
    energyPanel(result.energy, plants),
    errorPanel(result, plants),
  ];
}

/** @typedef {[label: string, color: string, values: (number | null)[]]} Line */

/**
 * Of a large system, only the plants that the power chart names.
 * @param {Plant[]} plants
 * @returns {Line[]}
 */
function waterValues(plants) {
  const shown = plants.length > MOST_LINES ? colouredPlants(plants).slice(0, MOST_LINES) : plants;
  return shown.map((plant, index) => [plant.name, variantColor(index + 1), plant.schedule.water_value_per_hm3 ?? []]);
}

/**
 * Why the schedule cannot simply be run, if there is a reason.
 * @param {DispatchResult} result
 */
function caveat({ outcome, physical, windows }) {
  const stopped = windows ? [`The simulation stopped after ${counted(windows.length - 1, "window")}.`] : [];
  if (outcome === "infeasible") return notice("bad", "No schedule keeps every limit.", stopped);
  if (outcome === "undetermined") return notice("bad", "No schedule was found, and none was ruled out.", stopped);
  if (outcome === "best_effort") return notice("bad", "No schedule keeps every limit. This one breaks the least.");
  if (!physical)
    return notice("warn", "This is the relaxed LP’s schedule: the turbines will not give quite this power.");
  return (
    outcome === "feasible" &&
    notice("warn", "The schedule can be run, but the search did not settle, so it may not be the best.")
  );
}

/**
 * @param {Timeline} timeline
 * @param {string} title
 * @param {string} unit
 * @param {Line[]} lines
 */
function linesPanel(timeline, title, unit, lines) {
  if (!lines.some(([, , values]) => isUsed(values))) return null;
  /** @type {Trace[]} */
  const traces = lines.map(([label, color, values]) => ({ label, color, values, style: "line" }));
  return h("div", { class: "panel" }, chart(timeline, { title, unit, traces }));
}
