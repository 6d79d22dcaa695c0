// The form of a cascade: its plants, waterways, batteries and grid connection.

import { h } from "../dom.js";
import { counted } from "../format.js";
import {
  addButton,
  checkField,
  choiceField,
  fields,
  FRACTION,
  itemRow,
  optional,
  standsFor,
  textField,
} from "../forms/controls.js";
import { curveField } from "../forms/curve.js";
import { unfold } from "../forms/form.js";
import { panel } from "../widgets.js";
import { followLinks, OUTLET_ID } from "./links.js";
import { figureFields, namedFold, plantChoice } from "./parts.js";
import { powerhouseForm } from "./powerhouse.js";
import { capacity, STORAGE, TAILWATER } from "./shapes.js";

/** @import { Slot } from "../forms/form.js" */
/** @import { Figures } from "./parts.js" */

const NO_LIMIT = "no limit";
/** @type {[string, string]} */
const OUTLET = [OUTLET_ID, "The outlet"];
/** @type {[string, string][]} */
const SPILLWAYS = [
  ["", "Overflow: spills when full"],
  ["gated", "Gated: spills at any level"],
];

/** @satisfies {Record<string, Figures>} */
const FIGURES = {
  reservoir: {
    tailwater_level_m: ["Tailwater level", "m"],
    max_volume_hm3: ["Volume when full", "hm³"],
    min_volume_hm3: ["Min volume", "hm³", "0"],
  },
  levels: {
    min_level_m: ["Lowest level", "m", NO_LIMIT],
    max_level_m: ["Highest level", "m", NO_LIMIT],
    min_head_m: ["Lowest head", "m", NO_LIMIT],
    max_head_m: ["Highest head", "m", NO_LIMIT],
    max_drawdown_m_per_h: ["Fastest drawdown", "m/h", NO_LIMIT],
  },
  rules: {
    min_power_mw: ["Must-run power", "MW", "0"],
    ramp_mw_per_h: ["Power ramp", "MW/h", NO_LIMIT],
    min_discharge_m3s: ["Min discharge", "m³/s", "0"],
    min_release_m3s: ["Min release", "m³/s", "0"],
    max_release_m3s: ["Max release", "m³/s", NO_LIMIT],
    release_ramp_m3s_per_h: ["Release ramp", "m³/s per h", NO_LIMIT],
  },
  spillway: {
    spill_travel_time_h: ["Travel time of spill", "h", "the discharge’s"],
    min_spill_m3s: ["Min spill", "m³/s", "0"],
    max_spill_m3s: ["Max spill", "m³/s", NO_LIMIT],
  },
  waterway: {
    travel_time_h: ["Travel time", "h", "0"],
    min_flow_m3s: ["Min flow", "m³/s", "0"],
    max_flow_m3s: ["Max flow", "m³/s", NO_LIMIT],
  },
  battery: {
    max_power_mw: ["Rated power", "MW"],
    capacity_mwh: ["Capacity", "MWh"],
    round_trip_efficiency: ["Round-trip efficiency", FRACTION],
    min_energy_mwh: ["Min energy", "MWh", "0"],
    wear_cost_per_mwh: ["Cost of wear", "per MWh", "0"],
  },
  bus: {
    solar_capacity_mw: ["Installed solar", "MW"],
    max_export_mw: ["Max export", "MW", NO_LIMIT],
    max_import_mw: ["Max import", "MW", "0"],
    reserve_duration_h: ["Reserves must last", "h", "1"],
  },
};

/** @param {Slot} cascade */
export function cascadeForm(cascade) {
  // First, so that every control sees the links as they now are.
  cascade.form.watch(() => followLinks(cascade.get()));
  const [plants, waterways, batteries] = ["plants", "waterways", "batteries"].map((key) => cascade.at(key));
  const folds = plants.items().map((plant) => plantFold(plant, cascade));
  if (folds.length === 1) unfold(folds[0]);
  /**
   * @param {Slot} list
   * @param {string} title
   * @param {string} noun
   * @param {HTMLElement[]} items
   */
  const listPanel = (list, title, noun, items) => {
    const add = addButton(list, `Add a ${noun}`, () => ({}));
    return standsFor(list, panel(title, items, h("div", { class: "actions" }, add)));
  };
  const waterwayRows = waterways
    .items()
    .map((waterway, index) =>
      itemRow(waterway, `waterway ${index + 1}`, [
        textField(waterway.at("id"), "Id"),
        plantChoice(waterway.at("from"), "From", cascade, []),
        plantChoice(waterway.at("to"), "To", cascade, [OUTLET]),
        ...figureFields(waterway, FIGURES.waterway),
      ]),
    );
  const batteryRows = batteries
    .items()
    .map((battery, index) =>
      itemRow(battery, `battery ${index + 1}`, [
        textField(battery.at("id"), "Id"),
        ...figureFields(battery, FIGURES.battery),
      ]),
    );
  return [
    listPanel(plants, "Plants", "plant", folds),
    listPanel(waterways, "Diversions, tunnels and off-takes", "waterway", waterwayRows),
    listPanel(batteries, "Batteries", "battery", batteryRows),
    panel(
      "The whole cascade",
      fields(textField(cascade.at("name"), "Title on results"), figureFields(cascade, FIGURES.bus)),
    ),
  ];
}

/**
 * @param {Slot} plant
 * @param {Slot} cascade
 */
function plantFold(plant, cascade) {
  function describe() {
    const [units, mw] = [plant.at("units").items().length, plant.at("max_power_mw").get()];
    const machines = units > 0 ? counted(units, "unit") : mw && `${mw} MW`;
    return [machines, `to ${plant.at("downstream").get() ?? "the outlet"}`].filter(Boolean).join(" · ");
  }
  return namedFold(plant, "plant", describe, () => [
    fields(
      textField(plant.at("id"), "Id"),
      textField(plant.at("name"), "Name", { empty: "its id" }),
      plantChoice(plant.at("downstream"), "Flows into", cascade, [["", OUTLET[1]]]),
      figureFields(plant, { travel_time_h: FIGURES.waterway.travel_time_h }),
    ),
    h("h2", {}, "Reservoir"),
    fields(figureFields(plant, FIGURES.reservoir)),
    curveField(plant, "Storage curve", STORAGE),
    optional(plant, "Limits of the level", [fields(figureFields(plant, FIGURES.levels))]),
    optional(plant, "Spillway", [
      fields(
        choiceField(plant.at("spillway"), "Kind of spillway", () => SPILLWAYS),
        plantChoice(plant.at("spill_to"), "Spills into", cascade, [["", "Where the turbines do"], OUTLET]),
        figureFields(plant, FIGURES.spillway),
      ),
      curveField(plant, "What the gates can pass", capacity("max_spill_curve")),
    ]),
    h("h2", {}, "Powerhouse"),
    ...powerhouseForm(plant),
    optional(plant, "Intake, head loss and tailwater", [
      fields(figureFields(plant, { head_loss_s2_per_m5: ["Head loss factor", "s²/m⁵", "0"] })),
      checkField(plant.at("backwater"), "The reservoir below backs up into the tailrace"),
      curveField(plant, "Tailwater curve", TAILWATER),
      curveField(plant, "What the intake can pass", capacity("max_discharge_curve")),
    ]),
    optional(plant, "Rules on power and release", [fields(figureFields(plant, FIGURES.rules))]),
  ]);
}
