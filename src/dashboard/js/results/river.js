// The river as a map: how full each reservoir is, what each plant makes and passes on, and what the waterways carry.

import { clamp, mean } from "../charts/timeline.js";
import { fill, h, svg } from "../dom.js";
import { number } from "../format.js";
import { panel, scroller } from "../widgets.js";
import { BOX, RiverGrid } from "./river-grid.js";
import { layOutRivers } from "./river-layout.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { WaterwaySpec } from "../types.js" */
/** @import { Plant } from "./plants.js" */
/** @import { Place, Way } from "./river-layout.js" */

/** @typedef {{ spec: WaterwaySpec, flowM3s: number[] }} Waterway */
/** @typedef {{ element: Element, read: (from: number, to: number) => void }} Part */

const TANK = { x: 10, y: 10, width: 20, height: 56 };
const LONGEST_NAME = 13;
const LEAST_FLOW = 0.001;

/**
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 * @param {Waterway[]} waterways
 * @param {(plant: Plant) => void} onChoose
 */
export function riverPanel(timeline, plants, waterways, onChoose) {
  const { places, ways } = layOutRivers(
    plants.map((plant) => plant.spec),
    waterways.map((waterway) => waterway.spec),
  );
  const narrow = matchMedia("(width < 600px)");
  const [map, when] = [h("div"), h("p", { class: "when" })];
  /** @type {Part[]} */
  let parts = [];

  function draw() {
    const grid = new RiverGrid(ways, narrow.matches);
    const reaches = plants.flatMap((plant, index) => reachesFrom(grid, plant, places[index]));
    parts = [
      ...waterways.map((waterway, index) => waterwayLine(grid, waterway, ways[index])),
      ...plants.map((plant, index) => plantBox(plant, grid.corner(places[index]), () => onChoose(plant))),
    ];
    const elements = parts.map((part) => part.element);
    fill(map, svg("svg", { class: "river", ...grid.size(places) }, reaches, elements));
    read();
  }
  function read() {
    const [from, to] = timeline.reading;
    when.textContent = `Levels at ${timeline.clock.label(to)}; mean power and flows from ${timeline.clock.label(from)}`;
    for (const part of parts) part.read(from, to);
  }
  narrow.addEventListener("change", draw, { signal: timeline.signal });
  timeline.on("cursor", read);
  draw();
  return panel("River", when, scroller("River diagram", map));
}

/**
 * @param {RiverGrid} grid
 * @param {Plant} plant
 * @param {Place} place
 */
function reachesFrom(grid, { spec }, place) {
  const delay = place.downstream && Boolean(spec.travel_time_h) && hours(spec.travel_time_h);
  return [
    svg("path", { class: "reach", d: grid.reach(place) }),
    place.spillTo && svg("path", { class: "reach spill", d: grid.spillway(place, place.spillTo) }),
    delay && svg("text", { class: "delay", ...grid.besideReach(place) }, delay),
  ];
}

/**
 * @param {RiverGrid} grid
 * @param {Waterway} waterway
 * @param {Way} way
 * @returns {Part}
 */
function waterwayLine(grid, { spec, flowM3s }, way) {
  const { path, label } = grid.waterway(way);
  const text = svg("text", label);
  const delay = spec.travel_time_h ? ` in ${hours(spec.travel_time_h)}` : "";
  const title = svg("title", {}, `${spec.id}: from ${spec.from} to ${spec.to ?? "outlet"}${delay}`);
  return {
    element: svg("g", { class: "waterway" }, title, svg("path", { class: "reach", d: path }), text),
    read: (from, to) => (text.textContent = `${shortened(spec.id)} ${number(mean(flowM3s, from, to), 1)} m³/s`),
  };
}

/** @param {number | null | undefined} count */
function hours(count) {
  return `${number(count, 1).replace(".0", "")} h`;
}

/**
 * The end is kept, because that is where a river's plants are numbered.
 * @param {string} name
 */
function shortened(name) {
  const letters = [...name];
  if (letters.length <= LONGEST_NAME) return name;
  return [...letters.slice(0, LONGEST_NAME - 4), "…", ...letters.slice(-2)].join("");
}

/**
 * @param {Plant} plant
 * @param {{ x: number, y: number }} corner
 * @param {() => void} onChoose
 * @returns {Part}
 */
function plantBox({ name, spec, schedule, ratingMw, volumeHm3, levelM }, { x, y }, onChoose) {
  const water = svg("rect", { class: "water", x: TANK.x, width: TANK.width });
  const [fullness, power, release] = [37, 52, 67].map((line) => svg("text", { x: 38, y: line }));
  const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && onChoose();
  const element = svg(
    "g",
    { role: "link", tabindex: 0, transform: `translate(${x} ${y})`, onclick: onChoose, onkeydown },
    svg("title", {}, name),
    svg("rect", { class: "box", rx: 6, ...BOX }),
    svg("rect", { class: "tank", ...TANK }),
    water,
    svg("text", { class: "name", x: 38, y: 20 }, shortened(name)),
    [fullness, power, release],
  );

  /** @type {Part["read"]} */
  function read(from, to) {
    const liveHm3 = spec.max_volume_hm3 - (spec.min_volume_hm3 ?? 0);
    const share = liveHm3 > 0 ? clamp(1 - (spec.max_volume_hm3 - volumeHm3.values[to]) / liveHm3, 0, 1) : 1;
    const series = [schedule.discharge_m3s, schedule.spill_m3s, schedule.power_mw, schedule.pump_mw ?? []];
    const [dischargeM3s, spillM3s, powerMw, pumpMw] = series.map((values) => mean(values, from, to) ?? 0);
    const isSpilling = spillM3s >= LEAST_FLOW;
    water.setAttribute("y", `${TANK.y + (1 - share) * TANK.height}`);
    water.setAttribute("height", `${share * TANK.height}`);
    if (levelM) fullness.textContent = `${number(levelM.values[to], 2)} m`;
    else fullness.textContent = liveHm3 > 0 ? `${number(100 * share, 0)}% full` : "Run-of-river";
    if (pumpMw > powerMw) power.textContent = `Pumps ${number(pumpMw, 1)} MW`;
    else power.textContent = ratingMw > 0 ? `${number(powerMw, 1)} MW` : "No turbines";
    release.textContent = `${number(dischargeM3s + spillM3s, 0)} m³/s${isSpilling ? ", spills" : ""}`;
    element.classList.toggle("spilling", isSpilling);
  }
  return { element, read };
}
