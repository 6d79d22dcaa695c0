// The part of the day's form that lists outages.

import { nameOf } from "../cascade.js";
import { fill, h } from "../dom.js";
import { addButton, choiceField, control, itemRow, numberField } from "../forms/controls.js";
import { rfc3339 } from "../zones.js";
import { timeInput } from "./period.js";

/** @import { Slot } from "../forms/form.js" */
/** @import { Cascade } from "../types.js" */
/** @import { Plan } from "./plan.js" */

/**
 * @param {Slot} outages
 * @param {Plan} plan
 * @param {Cascade} cascade
 */
export function outageRows(outages, plan, { plants }) {
  const machines = plants.flatMap((plant) => [plant, ...(plant.units ?? [])]);
  const choices = machines.map((spec) => /** @type {[string, string]} */ ([spec.id, nameOf(spec)]));
  /**
   * @param {Slot} slot
   * @param {string} label
   */
  const timeField = (slot, label) => {
    const write = (/** @type {number} */ instant) => slot.set(rfc3339(instant, plan.zone));
    return control(
      slot,
      label,
      timeInput(slot, plan, () => Date.parse(slot.get()), write),
    );
  };
  const rows = outages.items().map((outage, index) => {
    const row = itemRow(outage, `outage ${index + 1}`, [
      choiceField(outage.at("id"), "Plant or unit", () => choices),
      timeField(outage.at("from"), "Out from"),
      timeField(outage.at("until"), "Back at"),
      numberField(outage.at("max_power_mw"), "Power left", { unit: "MW", empty: "0" }),
    ]);
    const remark = row.appendChild(h("p", { class: "remark" }));
    outage.form.watch(() => {
      const [fromMs, untilMs] = ["from", "until"].map((key) => Date.parse(outage.at(key).get()));
      const ended =
        untilMs <= plan.startMs && "It ends before this plan. If the machine is still out, set a later “Back at”.";
      fill(remark, ended || (plan.isDated && fromMs >= plan.endMs && "It begins after this plan."));
    });
    return row;
  });
  const wholePlan = () =>
    plan.isDated ? { from: rfc3339(plan.startMs, plan.zone), until: rfc3339(plan.endMs, plan.zone) } : {};
  return [...rows, h("div", { class: "actions" }, addButton(outages, "Add an outage", wholePlan))];
}
