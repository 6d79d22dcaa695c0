// A chart over time, with a legend that reads its figures.

import { h } from "../dom.js";
import { number } from "../format.js";
import { styled } from "./colors.js";
import { followKey } from "./controls.js";
import { mountPlot } from "./plot.js";
import { mean } from "./timeline.js";

/** @import { Timeline } from "./timeline.js" */

/**
 * @typedef {object} Trace
 * @property {string} label
 * @property {string} color
 * @property {(number | null)[]} values
 * @property {"stack" | "below" | "line" | "dashed" | "earlier"} style areas stack up from zero, or down from it. A
 *   dashed line is a limit.
 */

/**
 * @typedef {object} ChartSpec
 * @property {string} title
 * @property {string} unit
 * @property {Trace[]} traces
 * @property {boolean} [levels] values are at the start and at each step's end, not during the steps
 * @property {boolean} [fitted] the axis spans the lines in view, and need not reach zero or a distant limit
 * @property {number} [decimals] of the legend's figures
 * @property {boolean} [large]
 */

/**
 * @param {Timeline} timeline
 * @param {ChartSpec} spec
 */
export function chart(timeline, spec) {
  const { title, unit, traces, levels, decimals, large } = spec;
  const canvas = h("div", {
    class: "plot",
    tabindex: 0,
    role: "application",
    "aria-label": `${title} chart. Arrow keys read the steps, plus and minus zoom.`,
    onkeydown: (event) => followKey(timeline, event),
  });
  const when = h("span", { class: "when" });
  const figures = traces.map(() => h("b"));
  const entries = traces.map((trace, i) =>
    h("li", {}, swatch(trace.color, trace.style), `${trace.label} `, figures[i]),
  );
  const legend = h("ul", { class: "legend" }, entries);
  // Only the chart in use speaks, or a screen reader would read them all at each key.
  canvas.addEventListener("focus", () => (element.ariaLive = "polite"));
  canvas.addEventListener("blur", () => (element.ariaLive = null));

  function read() {
    const [from, to] = timeline.reading;
    const { clock, cursor } = timeline;
    when.textContent = levels ? `at ${clock.label(to)}` : cursor === null ? "mean in view" : clock.period(from, to);
    traces.forEach(
      ({ values }, i) => (figures[i].textContent = number(levels ? values[to] : mean(values, from, to), decimals)),
    );
  }
  timeline.on("cursor", read);
  read();
  mountPlot(canvas, timeline, spec);

  const caption = h("figcaption", {}, h("span", {}, h("strong", {}, title), ` ${unit}`), when);
  const element = h("figure", { class: large ? "chart large" : "chart", "aria-label": title }, caption, canvas, legend);
  return element;
}

/**
 * @param {string} color
 * @param {Trace["style"]} [style]
 */
export function swatch(color, style = "stack") {
  return h("i", { class: `swatch ${style}`, "--color": styled(color) });
}

/**
 * Whether a series is worth a place in a chart.
 * @param {(number | null)[]} values
 */
export function isUsed(values) {
  return values.some((value) => Math.abs(value ?? 0) >= 0.001);
}
