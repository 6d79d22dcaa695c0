// The form of a plant's machines: the plant as one machine or its units, their penstocks, and its pump.

import { h } from "../dom.js";
import { addButton, fields, FRACTION, itemRow, optional, standsFor, textField } from "../forms/controls.js";
import { curveField } from "../forms/curve.js";
import { listOf } from "../forms/form.js";
import { button } from "../widgets.js";
import { figureFields, namedFold } from "./parts.js";
import { GENERATOR, TURBINE, ZONES } from "./shapes.js";

/** @import { Slot } from "../forms/form.js" */
/** @import { Figures } from "./parts.js" */

/** @type {Figures} */
const RATINGS = { max_power_mw: ["Rated power", "MW"], max_discharge_m3s: ["Max discharge", "m³/s"] };
/** @type {Figures} */
const CAPS = {
  max_power_mw: ["Max power", "MW", "the units’ sum"],
  max_discharge_m3s: ["Max discharge", "m³/s", "the units’ sum"],
};
/** @type {Figures} */
const STARTS = {
  min_running_mw: ["Min running power", "MW", "0"],
  start_cost: ["Cost of a start", "money", "0"],
  stop_cost: ["Cost of a stop", "money", "0"],
};
/** @type {Figures} */
const TIMES = { min_up_h: ["Min time on", "h", "0"], min_down_h: ["Min time off", "h", "0"] };
/** @type {Figures} */
const PUMP = { max_power_mw: ["Pump power", "MW"], efficiency: ["Pump efficiency", FRACTION], ...STARTS, ...TIMES };

const MACHINE_KEYS = [RATINGS, STARTS, TIMES]
  .flatMap(Object.keys)
  .concat([TURBINE, GENERATOR, ZONES].map(([{ key }]) => key));

/** @param {Slot} plant */
export function powerhouseForm(plant) {
  const [units, pump] = [plant.at("units"), plant.at("pump")];
  const machines =
    units.items().length > 0
      ? [
          fields(figureFields(plant, CAPS)),
          ...units.items().map((unit) => unitFold(unit)),
          h(
            "div",
            { class: "actions" },
            addButton(units, "Add a unit", () => nextUnit(plant)),
          ),
        ]
      : [
          ...machineForm(plant, []),
          h(
            "div",
            { class: "actions" },
            button("List its units", () => listUnits(plant)),
          ),
        ];
  const pumpForm = [fields(figureFields(pump, PUMP)), curveField(pump, "Powers at which it cannot pump", ZONES)];
  const hasPenstocks = units.items().length > 0 || !plant.at("penstocks").isBlank;
  const penstocks = hasPenstocks && optional(plant, "Shared penstocks", penstockForms(plant));
  return [...machines, penstocks, standsFor(pump, optional(plant, "Pump", pumpForm))];
}

/**
 * @param {Slot} machine
 * @param {HTMLElement[]} first controls to lead with
 */
function machineForm(machine, first) {
  return [
    fields(first, figureFields(machine, RATINGS)),
    curveField(machine, "Efficiency", TURBINE),
    optional(machine, "Starts, rough zones and generator", [
      fields(figureFields(machine, { ...STARTS, ...TIMES })),
      curveField(machine, "Rough zones", ZONES),
      curveField(machine, "Generator efficiency", GENERATOR),
    ]),
  ];
}

/** @param {Slot} unit */
function unitFold(unit) {
  const rating = () => (unit.at("max_power_mw").get() ? `${unit.at("max_power_mw").get()} MW` : "");
  return namedFold(unit, "unit", rating, () => machineForm(unit, [textField(unit.at("id"), "Id")]));
}

/**
 * What was typed of the plant as one machine becomes its first unit.
 * @param {Slot} plant
 */
function listUnits(plant) {
  const given = MACHINE_KEYS.filter((key) => plant.at(key).get() !== undefined);
  const unit = { ...nextUnit(plant), ...Object.fromEntries(given.map((key) => [key, plant.at(key).get()])) };
  for (const key of given) plant.at(key).set(undefined);
  plant.at("units").append(unit);
}

/**
 * A plant's units are mostly alike, so a new one is a copy of the last.
 * @param {Slot} plant
 */
function nextUnit(plant) {
  const units = listOf(plant.at("units").get());
  const ids = Array.from({ length: units.length + 1 }, (_, i) => `${plant.at("id").get() ?? "unit"}-${i + 1}`);
  return { ...structuredClone(units.at(-1)), id: ids.findLast((id) => !units.some((unit) => unit?.id === id)) };
}

/** @param {Slot} plant */
function penstockForms(plant) {
  const penstocks = plant.at("penstocks");
  const rows = penstocks.items().map((penstock, index) => {
    const loss = figureFields(penstock, { head_loss_s2_per_m5: ["Head loss factor", "s²/m⁵"] });
    return itemRow(penstock, `penstock ${index + 1}`, [...loss, memberBoxes(penstock.at("units"), plant)]);
  });
  return [
    ...rows,
    h(
      "div",
      { class: "actions" },
      addButton(penstocks, "Add a penstock", () => ({})),
    ),
  ];
}

/**
 * A box for each of the plant's units, ticked if it is in the list.
 * @param {Slot} members
 * @param {Slot} plant
 */
function memberBoxes(members, plant) {
  const ids = plant
    .at("units")
    .items()
    .map((unit) => unit.at("id"));
  const boxes = ids.map((id) => h("input", { type: "checkbox", checked: listOf(members.get()).includes(id.get()) }));
  const labels = ids.map((id, index) => {
    const name = h("span");
    id.form.watch(() => (name.textContent = id.get() ?? ""));
    return h("label", {}, boxes[index], name);
  });
  const onchange = () => members.set(ids.filter((_, index) => boxes[index].checked).map((id) => id.get()));
  return standsFor(
    members,
    h("div", { class: "control check", onchange }, labels),
    "Tick the units that this penstock feeds.",
  );
}
