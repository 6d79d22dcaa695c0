// Where each machine runs on its efficiency curve, in the steps in view.

import { swatch } from "../charts/chart.js";
import { COLORS } from "../charts/colors.js";
import { sketch } from "../charts/sketch.js";
import { mean } from "../charts/timeline.js";
import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { inBatches, panel } from "../widgets.js";
import { efficiencyCurve, hasOperatingRange, machinesOf, operatingPoints } from "./machines.js";

/** @import { Point } from "../cascade.js" */
/** @import { Timeline } from "../charts/timeline.js" */
/** @import { Machine } from "./machines.js" */
/** @import { Plant } from "./plants.js" */

const MACHINES_AT_ONCE = 16;
/** Points closer than this share of the rating, and a tenth of a percent of efficiency, are drawn once. */
const LEAST_DISTANCE = 0.005;

/**
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 */
export function operatingPointsPanel(timeline, plants) {
  const machines = plants.flatMap(machinesOf).filter(hasOperatingRange);
  if (machines.length === 0) return null;
  const figures = inBatches(machines, MACHINES_AT_ONCE, "units", (machine) => machineFigure(timeline, machine));
  const legend = h(
    "ul",
    { class: "legend" },
    h("li", {}, swatch(COLORS.water, "line"), "Efficiency from water to wire"),
    h("li", {}, swatch(COLORS.ink), "A step of the schedule"),
    h("li", {}, swatch("--rough"), "Rough zone, or below the least power"),
  );
  return panel("Operating points", legend, h("div", { class: "sketches stack" }, figures.element));
}

/**
 * @param {Timeline} timeline
 * @param {Machine} machine
 */
function machineFigure(timeline, machine) {
  const { name, spec, netHeadM } = machine;
  const element = h("figure", { class: "chart", "aria-label": name, tabindex: -1 });
  const zones = (spec.forbidden_mw ?? []).map(([from, to]) => ({ from, to, title: `Rough from ${from} to ${to} MW` }));
  const least = { from: 0, to: spec.min_running_mw ?? 0, title: `Least power ${spec.min_running_mw ?? 0} MW` };

  function draw() {
    const [from, to] = [Math.floor(timeline.from), Math.ceil(timeline.to)];
    const points = operatingPoints(machine, from, to);
    const heads = points.map((point) => point.headM);
    const headM = mean(heads, 0, heads.length) ?? mean(netHeadM, from, to) ?? 0;
    const distinct = Map.groupBy(points, ({ mw, efficiency }) => {
      return `${Math.round(mw / (spec.max_power_mw || 1) / LEAST_DISTANCE)} ${efficiency.toFixed(3)}`;
    });
    const marks = [...distinct.values()].map(([{ step, mw, m3s, efficiency }, ...alike]) => {
      const when = `${timeline.clock.label(step)}${alike.length > 0 ? ` and ${alike.length} more` : ""}`;
      const title = `${number(mw, 1)} MW, ${number(m3s, 1)} m³/s, ${number(100 * efficiency, 1)}%: ${when}`;
      return { at: inPercent([mw, efficiency]), title };
    });
    const curves = [{ points: efficiencyCurve(spec, headM).map(inPercent), color: COLORS.water }];
    const note = points.length > 0 ? `curve at ${number(headM, 1)} m net head` : "not running";
    const label = `Efficiency of ${name}`;
    fill(
      element,
      h("figcaption", {}, h("strong", {}, name), note),
      headM > 0 && sketch({ label, x: "MW", y: "%", curves, marks, bands: [least, ...zones] }),
    );
  }
  timeline.on("view", draw);
  draw();
  return element;
}

/**
 * @param {Point} point
 * @returns {Point}
 */
function inPercent([mw, efficiency]) {
  return [mw, 100 * efficiency];
}
