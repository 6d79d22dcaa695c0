// The river as a diagram: how full each reservoir is, and what each plant makes and passes on.

import { clamp, mean } from "../charts/timeline.js";
import { h, svg } from "../dom.js";
import { number } from "../format.js";
import { panel, scroller } from "../widgets.js";
import { layOutRivers } from "./river-layout.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { Plant } from "./plants.js" */
/** @import { Place } from "./river-layout.js" */

const BOX = { width: 152, height: 76 };
const GAP = { x: 56, y: 18 };
const TANK = { x: 10, y: 10, width: 20, height: 56 };
const LONGEST_NAME = 13;
const ARROW = "m-6 -5l6 5l-6 5";

/**
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 * @param {(plant: Plant) => void} onChoose
 */
export function riverPanel(timeline, plants, onChoose) {
  const places = layOutRivers(plants.map((plant) => plant.spec));
  const width = Math.max(...places.map((place) => corner(place).x)) + BOX.width + GAP.x / 2;
  const height = Math.max(...places.map((place) => corner(place).y)) + BOX.height + GAP.y;
  const reaches = plants.flatMap((plant, index) => reachesFrom(plant, places[index]));
  const boxes = plants.map((plant, index) => plantBox(plant, places[index], () => onChoose(plant)));
  const diagram = svg(
    "svg",
    { class: "river", width, height },
    reaches,
    boxes.map((box) => box.element),
  );
  const when = h("p", { class: "when" });

  function read() {
    const [from, to] = timeline.reading;
    when.textContent = `Levels at ${timeline.clock.label(to)}; mean power and release from ${timeline.clock.label(from)}`;
    for (const box of boxes) box.read(from, to);
  }
  timeline.on("cursor", read);
  read();
  return panel("River", when, scroller("River diagram", diagram));
}

/** @param {Place} place */
function corner({ column, row }) {
  return { x: 2 + column * (BOX.width + GAP.x), y: 2 + row * (BOX.height + GAP.y) };
}

/**
 * @param {Plant} plant
 * @param {Place} place
 */
function reachesFrom({ spec }, place) {
  const { x, y } = corner(place);
  const start = { x: x + BOX.width, y: y + BOX.height / 2 };
  /**
   * From the plant to a lane, along it, and over to the target's row in the last gap.
   * @param {Place} target
   * @param {number} port how far below the middle of both boxes it leaves and arrives
   * @param {number} lane how far below the middle it runs past other plants
   */
  const course = (target, port, lane) => {
    const end = { x: corner(target).x - 2, y: corner(target).y + BOX.height / 2 + port };
    const isNext = target.column === place.column + 1;
    const laneY = start.y + (isNext ? port : lane);
    const along = isNext ? "" : `${bend(start.x, start.y + port, laneY)}H${end.x - GAP.x + 2}`;
    return `M${start.x} ${start.y + port}${along}${bend(end.x - GAP.x + 2, laneY, end.y)}H${end.x}${ARROW}`;
  };
  const outlet = `M${start.x} ${start.y}h${GAP.x / 2 - 4}${ARROW}`;
  const delay = { class: "delay", x: start.x + 6, y: start.y - 9 };
  return [
    svg("path", { class: "reach", d: place.downstream ? course(place.downstream, 0, 0) : outlet }),
    place.spillTo && svg("path", { class: "reach spill", d: course(place.spillTo, 20, (BOX.height + GAP.y) / 2) }),
    place.downstream &&
      Boolean(spec.travel_time_h) &&
      svg("text", delay, `${number(spec.travel_time_h, 1).replace(".0", "")} h`),
  ];
}

/**
 * An S from one height to another, within the gap between two columns.
 * @param {number} x
 * @param {number} fromY
 * @param {number} toY
 */
function bend(x, fromY, toY) {
  const width = GAP.x - 12;
  return `C${x + width / 2} ${fromY} ${x + width / 2} ${toY} ${x + width} ${toY}`;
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
 * @param {Place} place
 * @param {() => void} onChoose
 */
function plantBox({ name, spec, schedule, volumeHm3 }, place, onChoose) {
  const { x, y } = corner(place);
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

  /**
   * @param {number} from
   * @param {number} to
   */
  function read(from, to) {
    const liveHm3 = spec.max_volume_hm3 - (spec.min_volume_hm3 ?? 0);
    const share = liveHm3 > 0 ? clamp(1 - (spec.max_volume_hm3 - volumeHm3[to]) / liveHm3, 0, 1) : 1;
    const [dischargeM3s, spillM3s] = [schedule.discharge_m3s, schedule.spill_m3s].map(
      (m3s) => mean(m3s, from, to) ?? 0,
    );
    const isSpilling = spillM3s >= 0.001;
    water.setAttribute("y", `${TANK.y + (1 - share) * TANK.height}`);
    water.setAttribute("height", `${share * TANK.height}`);
    fullness.textContent = liveHm3 > 0 ? `${number(100 * share, 0)}% full` : "Run-of-river";
    power.textContent = spec.max_power_mw > 0 ? `${number(mean(schedule.power_mw, from, to), 1)} MW` : "No turbines";
    release.textContent = `${number(dischargeM3s + spillM3s, 0)} m³/s${isSpilling ? ", spills" : ""}`;
    element.classList.toggle("spilling", isSpilling);
  }
  return { element, read };
}
