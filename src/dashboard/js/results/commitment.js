// Which unit runs when: a row for each, as high as it is loaded, with its outages hatched.

import { swatch } from "../charts/chart.js";
import { COLORS, styled } from "../charts/colors.js";
import { cursorMarks, followKey, followPointer } from "../charts/controls.js";
import { clamp, mean } from "../charts/timeline.js";
import { fill, h, svg } from "../dom.js";
import { number } from "../format.js";
import { panel } from "../widgets.js";
import { machinesOf, RUNNING_MW } from "./machines.js";
import { outagesOf } from "./outages.js";
import { plantColors } from "./power.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { DispatchRequest } from "../types.js" */
/** @import { EarlierPlan } from "./earlier.js" */
/** @import { Outage } from "./outages.js" */
/** @import { Plant } from "./plants.js" */

/**
 * @typedef {object} Row
 * @property {string} name
 * @property {string} color
 * @property {number[]} powerMw
 * @property {(number | null)[] | undefined} earlierMw
 * @property {number} ratingMw
 * @property {Outage[]} outages
 */

/** A unit at its least power must still stand out from one that is off. */
const LEAST_HEIGHT = 0.15;
/** The earlier plan is drawn where it differs by this share of the rating, which is about a pixel. */
const LEAST_CHANGE = 0.05;
const PIXELS_PER_TICK = 64;

/**
 * Null unless some plant has units or a pump, is either on or off, or has an outage.
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 * @param {DispatchRequest} request
 * @param {EarlierPlan | null} earlier
 */
export function commitmentPanel(timeline, plants, request, earlier) {
  const current = outagesOf(request, timeline);
  const matters = plants.some(({ spec }) => spec.units || spec.pump || spec.min_running_mw) || current.length > 0;
  if (!matters) return null;
  const rows = rowsOf(plants, current, earlier);
  const figures = rows.map(() => h("li"));
  const strips = rows.map(({ color }) => h("div", { class: "strip", "--color": styled(color) }));
  const [axis, when] = [h("div", { class: "axis" }), h("span", { class: "when" })];
  const attributes = {
    class: "strips",
    tabindex: 0,
    role: "application",
    "aria-label": "Units chart. Arrow keys read the steps, plus and minus zoom.",
    onkeydown: (/** @type {KeyboardEvent} */ event) => followKey(timeline, event),
  };
  const area = h("div", attributes, strips, cursorMarks(timeline));
  followPointer(timeline, area);

  function draw() {
    rows.forEach((row, i) => fill(strips[i], outageMarks(timeline, row), bars(timeline, row)));
    const ticks = timeline.clock.ticks(timeline.from, timeline.to, Math.max(area.clientWidth / PIXELS_PER_TICK, 3));
    fill(
      axis,
      ticks.map(({ step, label }) => h("span", { "--at": timeline.share(step) }, label)),
    );
  }
  function read() {
    const [from, to] = timeline.reading;
    when.textContent = `MW, ${timeline.cursor === null ? "mean in view" : timeline.clock.period(from, to)}`;
    rows.forEach(({ powerMw }, i) => {
      const mw = mean(powerMw, from, to) ?? 0;
      figures[i].textContent =
        mw > 0 && powerMw.slice(from, to).some((each) => each >= RUNNING_MW) ? number(mw, 1) : "off";
    });
  }
  const sizes = new ResizeObserver(draw);
  sizes.observe(area);
  timeline.signal.addEventListener("abort", () => sizes.disconnect());
  timeline.on("view", draw);
  timeline.on("cursor", read);
  read();

  const names = rows.map(({ name }) => h("li", { title: name }, name));
  const legend = h(
    "ul",
    { class: "legend" },
    h("li", {}, swatch(COLORS.water), "Running, as high as it is loaded"),
    earlier && h("li", {}, swatch(COLORS.earlier, "earlier"), "Earlier plan"),
    current.length > 0 && h("li", {}, h("i", { class: "swatch outage" }), "Outage"),
  );
  const grid = h("div", { class: "commitment" }, h("ul", {}, names), area, h("ul", {}, figures), axis);
  return panel("Units", when, grid, legend);
}

/**
 * @param {Plant[]} plants
 * @param {Outage[]} outages
 * @param {EarlierPlan | null} earlier
 * @returns {Row[]}
 */
function rowsOf(plants, outages, earlier) {
  const colorOf = plantColors(plants);
  return plants.flatMap((plant) => {
    const color = colorOf(plant);
    const old = earlier?.plant(plant);
    const oldMw = new Map(old && machinesOf(old).map(({ spec, powerMw }) => [spec.id, earlier?.during(powerMw)]));
    const turbines = machinesOf(plant).map(({ name, spec, powerMw }) => {
      const own = outages.filter(({ id, isOfPump }) => !isOfPump && (id === spec.id || id === plant.spec.id));
      return { name, color, powerMw, earlierMw: oldMw.get(spec.id), ratingMw: spec.max_power_mw ?? 0, outages: own };
    });
    const [powerMw, ratingMw] = [plant.schedule.pump_mw ?? [], plant.spec.pump?.max_power_mw ?? 0];
    const earlierMw = old?.schedule.pump_mw && earlier?.during(old.schedule.pump_mw);
    const pump = {
      name: `${plant.name} pump`,
      color: COLORS.pumping,
      powerMw,
      earlierMw,
      ratingMw,
      outages: outages.filter(({ id, isOfPump }) => isOfPump && id === plant.spec.id),
    };
    return [...turbines, pump].filter((row) => row.ratingMw > 0);
  });
}

/**
 * @param {Timeline} timeline
 * @param {Row} row
 */
function bars({ edges, from, span }, { powerMw, earlierMw, ratingMw }) {
  /** @param {(number | null)[]} values */
  const outline = (values) => {
    const tops = edges.slice(1).map((end, i) => {
      const mw = mean(values, edges[i], end) ?? 0;
      return `V${mw < RUNNING_MW ? 1 : 1 - clamp(mw / ratingMw, LEAST_HEIGHT, 1)}H${end}`;
    });
    return `M${edges[0]} 1${tops.join("")}V1`;
  };
  const frame = { viewBox: `${from} 0 ${span} 1`, preserveAspectRatio: "none" };
  const differs = earlierMw?.some((mw, step) => mw !== null && Math.abs(mw - powerMw[step]) > LEAST_CHANGE * ratingMw);
  const before = earlierMw && differs && svg("path", { class: "earlier", d: outline(earlierMw) });
  return svg("svg", frame, svg("path", { d: outline(powerMw) }), before);
}

/**
 * @param {Timeline} timeline
 * @param {Row} row
 */
function outageMarks(timeline, { outages }) {
  return outages.map(({ from, to, left }) => {
    const [start, end] = [from, to].map((step) => timeline.share(step));
    return h("i", { class: "outage", "--at": start, "--width": end - start, title: `${left} left` });
  });
}
