// The power of each plant and unit as figures, with what an earlier plan had where that differs.

import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { table } from "../widgets.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { EarlierPlan } from "./earlier.js" */
/** @import { Plant } from "./plants.js" */

const MOST_ROWS = 100;

/**
 * The steps in view. The table is built only while it is open.
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 * @param {EarlierPlan | null} earlier
 */
export function setPoints(timeline, plants, earlier) {
  const content = h("div");
  const details = h("details", { ontoggle: update }, h("summary", {}, "Set points"), content);

  /** @param {Plant} plant */
  function columnsOf(plant) {
    const old = earlier?.plant(plant);
    const oldSeries = new Map(old && powerSeries(old).map(({ id, mw }) => [id, earlier?.during(mw)]));
    return powerSeries(plant).map(({ id, title, mw }) => ({
      title,
      unit: "MW",
      cell: (/** @type {number} */ step) => {
        const [now, before] = [mw[step], oldSeries.get(id)?.[step] ?? mw[step]].map((value) => number(value, 1));
        return now === before ? now : [h("s", { title: "The earlier plan" }, before), " ", h("b", {}, now)];
      },
    }));
  }

  function update() {
    if (!details.open) return;
    const [from, to] = [Math.floor(timeline.from), Math.ceil(timeline.to)];
    const steps = Array.from({ length: Math.min(to - from, MOST_ROWS) }, (_, row) => from + row);
    const rest = to - from > MOST_ROWS && h("p", { class: "when" }, `The first ${MOST_ROWS} steps in view.`);
    const time = { title: "From", cell: (/** @type {number} */ step) => timeline.clock.label(step) };
    fill(content, table("Set points", steps, [time, ...plants.flatMap(columnsOf)]), rest);
  }
  timeline.on("view", update);
  return details;
}

/**
 * The plant's power, which is negative while it pumps, and then each unit's.
 * @param {Plant} plant
 */
function powerSeries({ name, schedule }) {
  const netMw = schedule.power_mw.map((mw, step) => mw - (schedule.pump_mw?.[step] ?? 0));
  const units = (schedule.units ?? []).map(({ id, power_mw }) => ({ id, title: id, mw: power_mw }));
  return [{ id: schedule.id, title: name, mw: netMw }, ...units];
}
