// Moving through time: a toolbar, and the mouse and keys on a chart.

import { h } from "../dom.js";
import { button } from "../widgets.js";

/** @import { Timeline } from "./timeline.js" */

const PRESET_DAYS = { Day: 1, Week: 7, Month: 30 };
const ZOOM_PER_WHEEL_PIXEL = 1.004;

/** @param {Timeline} timeline */
export function toolbar(timeline) {
  const { clock } = timeline;
  const day = clock.stepsIn(1);
  const presets = Object.entries(PRESET_DAYS)
    .filter(([, days]) => clock.stepsIn(days) < timeline.steps)
    .map(([name, days]) => button(name, () => timeline.show(Math.floor(timeline.from / day) * day, days * day)));
  const position = h("input", { type: "range", min: 0, "aria-label": "Position in time" });
  position.addEventListener("input", () => timeline.show(position.valueAsNumber, timeline.span));
  const period = h("output", { "aria-label": "Period in view" });

  function update() {
    const shown = clock.period(Math.round(timeline.from), Math.round(timeline.to));
    period.value = [shown, clock.zone, timeline.bucket.name].filter(Boolean).join(" · ");
    position.max = `${Math.round(timeline.steps - timeline.span)}`;
    position.value = `${Math.round(timeline.from)}`;
    position.disabled = position.max === "0";
    position.ariaValueText = shown;
  }
  timeline.on("view", update);
  update();

  const buttons = [
    ...presets,
    button("All", () => timeline.show(0, timeline.steps)),
    button("−", () => timeline.zoom(2), { "aria-label": "Zoom out" }),
    button("+", () => timeline.zoom(0.5), { "aria-label": "Zoom in" }),
  ];
  return h("div", { class: "toolbar" }, period, h("div", { class: "actions tight" }, buttons), position);
}

/**
 * @param {Timeline} timeline
 * @param {uPlot} plot
 */
export function followPointer(timeline, plot) {
  /** @param {MouseEvent} event */
  const stepAt = (event) => plot.posToVal(event.clientX - plot.over.getBoundingClientRect().left, "x");
  /** @param {PointerEvent} event */
  const point = (event) => timeline.point(Math.min(stepAt(event), Math.ceil(timeline.to) - 1));
  plot.over.addEventListener("pointerdown", point);
  plot.over.addEventListener("pointermove", point);
  // A finger leaves as soon as it lifts, and the figures it asked for should stay.
  plot.over.addEventListener("pointerleave", (event) => event.pointerType === "touch" || timeline.point(null));
  plot.over.addEventListener("dblclick", () => timeline.show(0, timeline.steps));
  plot.over.addEventListener("wheel", (event) => {
    // A pinch on a trackpad arrives with Ctrl. The plain wheel is left to scroll the page.
    if (event.ctrlKey || event.metaKey) timeline.zoom(ZOOM_PER_WHEEL_PIXEL ** event.deltaY, stepAt(event));
    else if (event.shiftKey) timeline.pan((event.deltaX || event.deltaY) / plot.over.clientWidth);
    else return;
    event.preventDefault();
  });
}

/**
 * @param {Timeline} timeline
 * @param {KeyboardEvent} event
 */
export function followKey(timeline, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  /** @param {number} direction */
  const move = (direction) => {
    if (event.shiftKey) timeline.pan(direction / 2);
    else timeline.point(timeline.cursor === null ? timeline.from : timeline.cursor + direction * timeline.bucket.steps);
  };
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    ArrowLeft: () => move(-1),
    ArrowRight: () => move(1),
    "+": () => timeline.zoom(0.5),
    "=": () => timeline.zoom(0.5),
    "-": () => timeline.zoom(2),
    0: () => timeline.show(0, timeline.steps),
    Escape: () => timeline.point(null),
  };
  const action = actions[event.key];
  if (!action) return;
  action();
  event.preventDefault();
}
