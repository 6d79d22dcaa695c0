// The drawing itself, by uPlot. Its x axis counts steps, and it is given only the points in view.

import { axisNumber } from "../format.js";
import { painted } from "./colors.js";
import { cursorMarks, followPointer } from "./controls.js";
import { mean } from "./timeline.js";

/** @import { ChartSpec, Trace } from "./chart.js" */
/** @import { Timeline } from "./timeline.js" */

const PIXELS_PER_TICK = 64;
const LINES = { line: { width: 1.75 }, dashed: { width: 1, dash: [5, 4] }, earlier: { width: 2, dash: [2, 3] } };
/** A level that barely moves must not look like a flood: the axis spans at least this share of its values. */
const LEAST_SPAN = 2e-5;

/**
 * Draws into `element` once it has a size, and keeps up with the timeline, the size and the theme.
 * @param {HTMLElement} element
 * @param {Timeline} timeline
 * @param {ChartSpec} spec
 */
export function mountPlot(element, timeline, spec) {
  const { signal } = timeline;
  /** @type {uPlot | undefined} */
  let plot;
  let [isVisible, isStale] = [true, false];

  /** Charts that are scrolled out of sight wait, so that a zoom costs the same however many there are. */
  function redraw() {
    isStale = !isVisible;
    if (isVisible) plot?.setData(pointsInView(timeline, spec));
  }

  const sizes = new ResizeObserver(() => {
    const size = { width: element.clientWidth, height: element.clientHeight };
    if (plot) return plot.setSize(size);
    plot = new uPlot({ ...size, ...options(timeline, spec) }, pointsInView(timeline, spec), element);
    plot.over.append(...cursorMarks(timeline));
    followPointer(timeline, plot.over);
  });
  const sightings = new IntersectionObserver((entries) => {
    isVisible = entries[entries.length - 1].isIntersecting;
    if (isStale) redraw();
  });
  sizes.observe(element);
  sightings.observe(element);
  timeline.on("view", redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
  signal.addEventListener("abort", () => {
    sizes.disconnect();
    sightings.disconnect();
    plot?.destroy();
  });
}

/**
 * Each area is filled from zero to the top of its stack, so the highest is painted first. Lines go over them.
 * @template T
 * @param {Trace[]} traces
 * @param {T[]} items one for each trace
 */
function inPaintOrder(traces, items) {
  return [...items.filter((_, i) => isArea(traces[i])).reverse(), ...items.filter((_, i) => !isArea(traces[i]))];
}

/** @param {Trace} trace */
function isArea({ style }) {
  return style === "stack" || style === "below";
}

/**
 * @param {Timeline} timeline
 * @param {ChartSpec} spec
 * @returns {uPlot.AlignedData}
 */
function pointsInView({ edges }, { traces, levels }) {
  const tops = { stack: edges.map(() => 0), below: edges.map(() => 0) };
  const rows = traces.map(({ values, style }) =>
    edges.map((edge, i) => {
      // The last edge repeats the point before it, which gives that point its width.
      const first = Math.min(i, edges.length - 2);
      const value = levels ? values[edge] : mean(values, edges[first], edges[first + 1]);
      if (style === "stack") return (tops.stack[i] += value ?? 0);
      return style === "below" ? (tops.below[i] -= value ?? 0) : value;
    }),
  );
  return [edges, ...inPaintOrder(traces, rows)];
}

/**
 * @param {Timeline} timeline
 * @param {ChartSpec} spec
 * @returns {Omit<uPlot.Options, "width" | "height">}
 */
function options(timeline, { traces, levels, fitted }) {
  const series = traces.map((trace) => ({
    paths: levels ? undefined : uPlot.paths.stepped?.({ align: 1 }),
    points: { show: false },
    ...(isArea(trace)
      ? { fill: () => painted(trace.color), fillTo: 0, width: 0 }
      : {
          stroke: () => painted(trace.color),
          ...LINES[/** @type {keyof typeof LINES} */ (trace.style)],
        }),
  }));
  const axis = {
    stroke: () => painted("--muted"),
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: () => painted("--line"), width: 1 },
    ticks: { show: false },
  };
  /** @param {uPlot} plot */
  const ticks = (plot) => timeline.clock.ticks(timeline.from, timeline.to, Math.max(plot.width / PIXELS_PER_TICK, 3));
  /** @type {uPlot.Range.Function} */
  const fromZero = (_, least, most) => [1.05 * Math.min(least, 0), most > 0 ? 1.05 * most : least < 0 ? 0 : 1];
  return {
    series: [{}, ...inPaintOrder(traces, series)],
    scales: {
      x: { time: false, range: () => [timeline.from, timeline.to] },
      y: { range: fitted ? (plot) => fittedRange(plot, traces) : fromZero },
    },
    axes: [
      {
        ...axis,
        size: 24,
        splits: (plot) => ticks(plot).map((tick) => tick.step),
        values: (plot) => ticks(plot).map((tick) => tick.label),
      },
      { ...axis, size: axisWidth, space: 28, values: (_, splits) => splits.map(axisNumber) },
    ],
    padding: [8, 18, 0, 0],
    legend: { show: false },
    cursor: { x: false, y: false, points: { show: false }, drag: { setScale: false, dist: 6 } },
    hooks: { setSelect: [(plot) => zoomToSelection(timeline, plot)] },
  };
}

/**
 * The range of the lines in view, widened to a limit only where that is about as near as they are to each other.
 * @param {uPlot} plot
 * @param {Trace[]} traces
 * @returns {uPlot.Range.MinMax}
 */
function fittedRange({ data }, traces) {
  const styles = inPaintOrder(traces, traces).map((trace) => trace.style);
  /** @param {boolean} ofLimits */
  const valuesOf = (ofLimits) =>
    styles
      .flatMap((style, i) => ((style === "dashed") === ofLimits ? [...data[i + 1]] : []))
      .filter((value) => value != null);
  const lines = valuesOf(false);
  const [low, high] = [Math.min(...lines), Math.max(...lines)];
  const reach = Math.max(high - low, LEAST_SPAN * Math.abs(high), 0.01);
  const shown = [low, high, ...valuesOf(true).filter((value) => value >= low - reach && value <= high + reach)];
  const [least, most] = [Math.min(...shown), Math.max(...shown)];
  const margin = Math.max(0.08 * (most - least), (reach - (most - least)) / 2);
  return [least - margin, most + margin];
}

/**
 * @param {uPlot} _
 * @param {string[] | null} labels
 */
function axisWidth(_, labels) {
  return 12 + 7 * Math.max(4, ...(labels ?? []).map((label) => label.length));
}

/**
 * @param {Timeline} timeline
 * @param {uPlot} plot
 */
function zoomToSelection(timeline, plot) {
  const { left, width } = plot.select;
  if (width === 0) return;
  const [from, to] = [left, left + width].map((x) => Math.round(plot.posToVal(x, "x")));
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  timeline.show(from, to - from);
}
