// A small drawing of curves and points on two axes, neither of which is time.

import { svg } from "../dom.js";
import { axisNumber } from "../format.js";
import { styled } from "./colors.js";

/** @import { Point } from "../cascade.js" */

/**
 * @typedef {object} SketchSpec
 * @property {string} label
 * @property {string} x the title of that axis
 * @property {string} y
 * @property {{ points: Point[], color: string, dotted?: boolean }[]} curves
 * @property {{ at: Point, title: string }[]} [marks]
 * @property {{ from: number, to: number, title: string }[]} [bands] stretches of x to shade
 */

const SIZE = { width: 320, height: 180 };
const AREA = { left: 50, right: 304, top: 22, bottom: 144 };
const TICKS = 5;

/** @param {SketchSpec} spec */
export function sketch({ label, x, y, curves, marks = [], bands = [] }) {
  const points = [...curves.flatMap((curve) => curve.points), ...marks.map((mark) => mark.at)];
  const across = axis([...points.map(([at]) => at), ...bands.flatMap(({ from, to }) => [from, to])], "left", "right");
  const up = axis(
    points.map(([, at]) => at),
    "bottom",
    "top",
  );
  /** @param {Point} point */
  const centre = (point) => ({ cx: across.place(point[0]), cy: up.place(point[1]) });

  const shading = bands.map(({ from, to, title }) => {
    const [left, right] = [from, to].map(across.place);
    const box = { x: left, width: right - left, y: AREA.top, height: AREA.bottom - AREA.top };
    return svg("rect", { class: "zone", ...box }, svg("title", {}, title));
  });
  const grid = [
    ...across.ticks.flatMap(({ at, text }) => [
      svg("path", { class: "grid", d: `M${at} ${AREA.top}V${AREA.bottom}` }),
      svg("text", { x: at, y: AREA.bottom + 15, "text-anchor": "middle" }, text),
    ]),
    ...up.ticks.flatMap(({ at, text }) => [
      svg("path", { class: "grid", d: `M${AREA.left} ${at}H${AREA.right}` }),
      svg("text", { x: AREA.left - 6, y: at + 4, "text-anchor": "end" }, text),
    ]),
    svg("text", { x: AREA.right, y: SIZE.height - 4, "text-anchor": "end" }, x),
    svg("text", { x: 2, y: 11 }, y),
  ];
  const lines = curves.map(({ points: along, color, dotted }) => {
    const centres = along.map(centre);
    return svg(
      "g",
      { class: "curve", "--color": styled(color) },
      svg("polyline", { points: centres.map(({ cx, cy }) => `${cx},${cy}`).join(" ") }),
      dotted && centres.map((at) => svg("circle", { r: 2.5, ...at })),
    );
  });
  const dots = marks.map(({ at, title }) =>
    svg("circle", { class: "mark", r: 4, ...centre(at) }, svg("title", {}, title)),
  );
  const frame = { class: "sketch", role: "img", "aria-label": label, viewBox: `0 0 ${SIZE.width} ${SIZE.height}` };
  return svg("svg", frame, shading, grid, lines, dots);
}

/**
 * An axis between round numbers that holds the values.
 * @param {number[]} values
 * @param {keyof typeof AREA} lowEdge
 * @param {keyof typeof AREA} highEdge
 */
function axis(values, lowEdge, highEdge) {
  let [least, most] = values.reduce(
    ([a, b], value) => [Math.min(a, value), Math.max(b, value)],
    [values[0], values[0]],
  );
  // A level line still needs an axis with some height.
  if (most - least <= 1e-4 * Math.abs(most)) [least, most] = [least - 1, most + 1];
  const magnitude = 10 ** Math.floor(Math.log10((most - least) / TICKS));
  const gap = magnitude * ([1, 2, 5].find((factor) => factor * magnitude * TICKS >= most - least) ?? 10);
  const [first, last] = [Math.floor(least / gap), Math.ceil(most / gap)];
  /** @param {number} value */
  const place = (value) => AREA[lowEdge] + ((AREA[highEdge] - AREA[lowEdge]) * (value / gap - first)) / (last - first);
  const ticks = Array.from({ length: last - first + 1 }, (_, i) => (first + i) * gap);
  return { place, ticks: ticks.map((value) => ({ at: place(value), text: axisNumber(value) })) };
}

/**
 * A series as a line of steps, without axes.
 * @param {number[]} values
 */
export function sparkline(values) {
  const [least, most] = values.reduce(([a, b], value) => [Math.min(a, value), Math.max(b, value)], [0, 0]);
  const steps = values.map((value) => `V${(most - value) / (most - least || 1)}h1`).join("");
  const zero = most / (most - least || 1);
  const frame = { class: "sparkline", viewBox: `0 -0.1 ${values.length} 1.2`, preserveAspectRatio: "none" };
  return svg("svg", { ...frame, "aria-hidden": "true" }, svg("path", { d: `M0 ${zero}${steps}V${zero}` }));
}
