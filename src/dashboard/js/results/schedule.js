// The result of a dispatch or a simulation.

import { chart, isUsed } from "../charts/chart.js";
import { Clock } from "../charts/clock.js";
import { COLORS } from "../charts/colors.js";
import { toolbar } from "../charts/controls.js";
import { Timeline } from "../charts/timeline.js";
import { h } from "../dom.js";
import { counted } from "../format.js";
import { notice } from "../widgets.js";
import { energyPanel, errorPanel, headlines } from "./figures.js";
import { byStep, joinPlants } from "./plants.js";
import { powerChart, powerTable } from "./power.js";
import { riverPanel } from "./river.js";
import { batteryCards, storageCards } from "./storage.js";
import { violationsPanel, warningsNotice } from "./summary.js";

/** @import { DispatchRequest, DispatchResult } from "../types.js" */

/**
 * @param {DispatchResult} result
 * @param {DispatchRequest} request
 * @param {AbortSignal} signal
 */
export function schedule(result, request, signal) {
  const plants = joinPlants(result, request);
  const steps = result.system.solar_mw.length;
  const timeline = new Timeline(steps, new Clock(result.time?.[0], result.step_minutes), signal);
  const remarks = [caveat(result), violationsPanel("Violations", result.violations), warningsNotice(result.warnings)];
  const figures = plants.length > 0 && powerTable(timeline, plants);
  const power = steps > 0 && h("div", { class: "panel" }, powerChart(timeline, result, plants), figures);
  if (!result.energy) return [...remarks, power];

  const storage = storageCards(timeline, plants, batteryCards(timeline, result, request));
  const prices = request.forecast.price_per_mwh;
  return [
    ...remarks,
    headlines(result, result.energy),
    toolbar(timeline),
    power,
    prices != null && linePanel(timeline, "Price", "per MWh", byStep(prices, steps)),
    riverPanel(timeline, plants, storage.reveal),
    storage.element,
    linePanel(timeline, "Marginal water", "m³ for one more MWh", result.marginal_values?.water_m3_per_mwh ?? []),
    energyPanel(result.energy, plants),
    errorPanel(result, plants),
  ];
}

/**
 * Why the schedule cannot simply be run, if there is a reason.
 * @param {DispatchResult} result
 */
function caveat({ outcome, physical, windows }) {
  const stopped = windows ? [`The simulation stopped after ${counted(windows.length - 1, "window")}.`] : [];
  if (outcome === "infeasible") return notice("bad", "No schedule keeps every limit.", stopped);
  if (outcome === "undetermined") return notice("bad", "No schedule was found, and none was ruled out.", stopped);
  if (!physical)
    return notice("warn", "This is the relaxed LP’s schedule: the turbines will not give quite this power.");
  return (
    outcome === "feasible" &&
    notice("warn", "The search was cut short. The schedule can be run, but may not be the best.")
  );
}

/**
 * @param {Timeline} timeline
 * @param {string} title
 * @param {string} unit
 * @param {(number | null)[]} values
 */
function linePanel(timeline, title, unit, values) {
  if (!isUsed(values)) return null;
  const figure = chart(timeline, {
    title,
    unit,
    traces: [{ label: title, color: COLORS.water, values, style: "line" }],
  });
  return h("div", { class: "panel" }, figure);
}
