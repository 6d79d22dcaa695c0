// The power of each plant and unit as figures, with what an earlier plan had where that differs.

import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { button, table } from "../widgets.js";

/** @import { Timeline } from "../charts/timeline.js" */
/** @import { EarlierPlan } from "./earlier.js" */
/** @import { Plant } from "./plants.js" */

/** A week of quarter hours. A year's table would hold the page up, so it grows as it is asked to. */
const ROWS_AT_ONCE = 672;

/**
 * The steps in view. The table is built only while it is open.
 * @param {Timeline} timeline
 * @param {Plant[]} plants
 * @param {EarlierPlan | null} earlier
 */
export function setPoints(timeline, plants, earlier) {
  const content = h("div", { class: "stack" });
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

  let mostRows = ROWS_AT_ONCE;
  function showMore() {
    const { scrollTop = 0, scrollLeft = 0 } = content.firstElementChild ?? {};
    mostRows += ROWS_AT_ONCE;
    update();
    content.firstElementChild?.scrollTo(scrollLeft, scrollTop);
  }

  function update() {
    if (!details.open) return;
    const [from, to] = [Math.floor(timeline.from), Math.ceil(timeline.to)];
    const steps = Array.from({ length: Math.min(to - from, mostRows) }, (_, row) => from + row);
    const rest = to - from > mostRows && button(`Show more steps (${number(to - from - mostRows, 0)} left)`, showMore);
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
