// Moving through time: a toolbar, and the mouse and keys on a chart.

import { h } from "../dom.js";
import { button } from "../widgets.js";
import { clamp } from "./timeline.js";

/** @import { Timeline } from "./timeline.js" */

const PRESET_DAYS = { Day: 1, Week: 7, Month: 30 };
/** A pointer this near to a step's start means that step, and not the end of the one before. */
const GRIDLINE_PIXELS = 3;
const ZOOM_PER_WHEEL_PIXEL = 1.004;

/** @param {Timeline} timeline */
export function toolbar(timeline) {
  const { clock } = timeline;
  /** @param {number} days */
  const showDays = (days) => {
    const [from, to] = clock.daysFrom(timeline.from, days);
    timeline.show(from, to - from);
  };
  const presets = Object.entries(PRESET_DAYS)
    .filter(([, days]) => clock.stepsIn(days) < timeline.steps)
    .map(([name, days]) => button(name, () => showDays(days)));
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
 * A band over the step that is pointed at, and a line at the one that was chosen.
 * @param {Timeline} timeline
 */
export function cursorMarks(timeline) {
  const [band, line] = [h("div", { class: "band" }), h("div", { class: "chosen" })];
  function place() {
    const [from, to] = timeline.reading.map((step) => clamp(timeline.share(step), 0, 1));
    band.hidden = timeline.cursor === null;
    Object.assign(band.style, { left: `${100 * from}%`, width: `${100 * (to - from)}%` });
    const at = timeline.share(timeline.chosen ?? NaN);
    line.hidden = !(at >= 0 && at <= 1);
    line.style.left = `${100 * at}%`;
  }
  timeline.on("cursor", place);
  timeline.on("choice", place);
  place();
  return [band, line];
}

/**
 * @param {Timeline} timeline
 * @param {HTMLElement} area as wide as the view
 */
export function followPointer(timeline, area) {
  /** @param {MouseEvent} event */
  const stepAt = (event) => {
    const { left, width } = area.getBoundingClientRect();
    const stepsPerPixel = timeline.span / width;
    return timeline.from + stepsPerPixel * (event.clientX - left) + Math.min(GRIDLINE_PIXELS * stepsPerPixel, 0.4);
  };
  /** @param {PointerEvent} event */
  const point = (event) => timeline.point(Math.min(stepAt(event), Math.ceil(timeline.to) - 1));
  area.addEventListener("pointerdown", point);
  area.addEventListener("pointermove", point);
  // A finger leaves as soon as it lifts, and the figures it asked for should stay.
  area.addEventListener("pointerleave", (event) => event.pointerType === "touch" || timeline.point(null));
  area.addEventListener("click", (event) => timeline.choose(stepAt(event)));
  area.addEventListener("dblclick", () => timeline.show(0, timeline.steps));
  area.addEventListener("wheel", (event) => {
    // A pinch on a trackpad arrives with Ctrl. The plain wheel is left to scroll the page.
    if (event.ctrlKey || event.metaKey) timeline.zoom(ZOOM_PER_WHEEL_PIXEL ** event.deltaY, stepAt(event));
    else if (event.shiftKey) timeline.pan((event.deltaX || event.deltaY) / area.clientWidth);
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
    Enter: () => timeline.choose(timeline.cursor ?? timeline.from),
    Escape: () => timeline.point(null),
  };
  const action = actions[event.key];
  if (!action) return;
  action();
  event.preventDefault();
}
