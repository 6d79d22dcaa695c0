// The part of the day's form that says what makes a schedule the best, and what to do if there is none.

import { nameOf } from "../cascade.js";
import { checkField, choiceField, fields, keptField, numberField } from "../forms/controls.js";

/** @import { Slot } from "../forms/form.js" */
/** @import { Cascade } from "../types.js" */

/** @type {[string, string][]} */
const KINDS = [
  ["max_head", "Keep the heads high"],
  ["max_energy", "Store the most energy"],
  ["min_cost", "Serve the load at least cost"],
  ["revenue", "Earn the most"],
  ["proportional", "Share the load by rating"],
];

/**
 * @param {Slot} request
 * @param {Cascade} cascade
 */
export function goalFields(request, { plants, batteries }) {
  const objective = request.at("objective");
  const kind = objective.at("kind");
  const choice = choiceField(kind, "Aim", () => (objective.get() ? KINDS : [["", KINDS[0][1]], ...KINDS.slice(1)]));
  choice.classList.add("wide");
  choice.addEventListener("change", () => {
    if (kind.get() === undefined) objective.set(undefined);
    request.form.draw(kind);
  });
  /**
   * A figure that belongs to another aim stays in view while it is given, so that it can be cleared.
   * @param {Slot} slot
   * @param {string} label
   * @param {string} unit
   * @param {boolean} [applies]
   */
  const figure = (slot, label, unit, applies = ["min_cost", "revenue"].includes(kind.get())) =>
    (applies || slot.get() !== undefined) && numberField(slot, label, { unit });
  return [
    fields(
      choice,
      figure(objective.at("water_value_per_mwh"), "Water value", "per MWh"),
      objective.at("cuts").get() !== undefined && keptField(objective.at("cuts"), "Cuts"),
    ),
    fields(
      plants.map((spec) => figure(objective.at("water_value_per_hm3", spec.id), `Or in ${nameOf(spec)}`, "per hm³")),
      (batteries ?? []).map(({ id }) => figure(objective.at("battery_value_per_mwh", id), `Value in ${id}`, "per MWh")),
      plants.map((spec) => figure(objective.at("weights", spec.id), `Weight of ${nameOf(spec)}`, "", false)),
    ),
    checkField(
      request.at("options", "allow_shortfall"),
      "If the load or the reserves cannot be met, meet as much as can be",
    ),
    checkField(
      request.at("options", "best_effort"),
      "If no schedule keeps every limit, give the one that breaks least",
    ),
  ];
}
