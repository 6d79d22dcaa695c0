// The part of the day's form that holds what was measured at the start, and what must be left at the end.

import { hasLevels, nameOf, reservoir, unitsOf } from "../cascade.js";
import { h } from "../dom.js";
import { number } from "../format.js";
import { fields, numberField, optional, standsFor } from "../forms/controls.js";
import { EarlierPlan } from "../results/earlier.js";
import { MINUTE_MS } from "../zones.js";

/** @import { Child } from "../dom.js" */
/** @import { Slot } from "../forms/form.js" */
/** @import { Cascade, PlantSpec, SolvedJob } from "../types.js" */
/** @import { Plan } from "./plan.js" */

const AS_PLANNED = "as planned";

/**
 * @param {Slot} request
 * @param {Plan} plan
 * @param {Cascade} cascade
 * @param {SolvedJob | null} earlier the job that the plan goes on from
 */
export function gaugeFields(request, plan, cascade, earlier) {
  const initial = request.at("initial");
  const empty = earlier ? AS_PLANNED : undefined;
  const gauges = cascade.plants.map((spec) => gauge(initial.at(spec.id), spec));
  if (earlier) showPlanned(request, plan, earlier, cascade.plants, gauges);
  const batteries = (cascade.batteries ?? []).map(({ id, capacity_mwh }) =>
    required(
      initial.at(id),
      `the energy in ${id}`,
      numberField(initial.at(id, "energy_mwh"), id, { unit: "MWh", empty, hint: `Up to ${capacity_mwh}` }),
    ),
  );
  const parts = [
    fields(
      gauges.map(({ element }) => element),
      batteries,
    ),
    optional(initial, "Water on its way, and machines that are running", before(initial, cascade, empty)),
    optional(request.at("final"), "What must be left at the end", targets(request.at("final"), cascade)),
  ];
  const planned = parts.flatMap((part) => [...part.querySelectorAll(`[placeholder="${AS_PLANNED}"]`)]);
  request.form.watch(() =>
    planned.forEach((input) => input.setAttribute("placeholder", plan.request.after ? AS_PLANNED : "")),
  );
  return parts;
}

/**
 * A level where the plant has levels, unless the request gives a volume.
 * @param {Slot} state
 * @param {PlantSpec} spec
 */
function gauge(state, spec) {
  const isLevel = (hasLevels(spec) || !state.at("level_m").isBlank) && state.at("volume_hm3").isBlank;
  const volumes = [spec.min_volume_hm3 ?? 0, spec.max_volume_hm3];
  const [least, most] = isLevel ? levelRange(spec, volumes) : volumes;
  const words = { unit: isLevel ? "m" : "hm³", hint: `${number(least, 2)} to ${number(most, 2)}` };
  const label = `${nameOf(spec)} ${isLevel ? "level" : "volume"}`;
  const element = numberField(state.at(isLevel ? "level_m" : "volume_hm3"), label, words);
  return { isLevel, element: required(state, `the ${isLevel ? "level" : "volume"} of ${nameOf(spec)}`, element) };
}

/**
 * Makes a gauge stand for its member's whole state, which is what the service finds missing.
 * @param {Slot} state
 * @param {string} reading
 * @param {HTMLElement} control
 */
function required(state, reading, control) {
  Object.assign(control.dataset, { also: state.pointer, ifBlank: `Type ${reading}.` });
  return control;
}

/**
 * @param {PlantSpec} spec
 * @param {number[]} volumes
 */
function levelRange(spec, volumes) {
  const [least, most] = volumes.map(reservoir(spec).levelAt);
  return [Math.max(least, spec.min_level_m ?? least), Math.min(most, spec.max_level_m ?? most)];
}

/**
 * An empty gauge shows what the earlier schedule has at the plan's start.
 * @param {Slot} request
 * @param {Plan} plan
 * @param {SolvedJob} earlier
 * @param {PlantSpec[]} specs
 * @param {ReturnType<typeof gauge>[]} gauges
 */
function showPlanned({ form }, plan, earlier, specs, gauges) {
  let shownFor = "";
  form.watch(() => {
    if (shownFor === (shownFor = plan.request.start)) return;
    const planned = new EarlierPlan(earlier, { time: [shownFor], step_minutes: plan.stepMs / MINUTE_MS });
    gauges.forEach(({ isLevel, element }, index) => {
      const stored = planned.plant({ spec: specs[index] })?.[isLevel ? "levelM" : "volumeHm3"];
      const [value] = planned.atEdges(stored?.values ?? []);
      element.querySelector("input")?.setAttribute("placeholder", value === null ? "" : `${value.toFixed(2)} planned`);
    });
  });
}

/**
 * @param {Slot} initial
 * @param {Cascade} cascade
 * @param {string | undefined} empty
 */
function before(initial, cascade, empty) {
  /**
   * @param {{ id: string, name?: string | null }} owner
   * @param {[key: string, label: string, unit: string, applies: unknown][]} figures
   */
  const row = (owner, figures) => {
    const shown = figures.filter(([key, , , applies]) => applies || initial.at(owner.id, key).get() !== undefined);
    const controls = shown.map(([key, label, unit]) => numberField(initial.at(owner.id, key), label, { unit, empty }));
    return controls.length > 0 && namedRow(nameOf(owner), controls);
  };
  const plants = cascade.plants.map((spec) => {
    const spillTravels = spec.spill_travel_time_h ?? spec.travel_time_h;
    return row(spec, [
      ["past_discharge_m3s", "Recent discharge", "m³/s", spec.travel_time_h || spec.release_ramp_m3s_per_h],
      ["past_spill_m3s", "Recent spill", "m³/s", spillTravels],
      ["power_mw", "Power now", "MW", !spec.units],
      ["hours_in_state", "On or off for", "h", spec.min_up_h || spec.min_down_h],
      ["pump_mw", "Pumping now", "MW", spec.pump],
      ["pump_hours_in_state", "Pump on or off for", "h", spec.pump?.min_up_h || spec.pump?.min_down_h],
    ]);
  });
  const units = unitsOf(cascade).map((spec) =>
    row(spec, [
      ["power_mw", "Power now", "MW", true],
      ["hours_in_state", "On or off for", "h", spec.min_up_h || spec.min_down_h],
    ]),
  );
  const waterways = (cascade.waterways ?? []).map((spec) =>
    row(spec, [["past_flow_m3s", "Recent flow", "m³/s", spec.travel_time_h]]),
  );
  return [...plants, ...units, ...waterways];
}

/**
 * @param {Slot} final
 * @param {Cascade} cascade
 */
function targets(final, { plants, batteries }) {
  const plantRows = plants.map((spec) => {
    const byLevel = { min_level_m: ["Level at least", "m"], level_m: ["Level exactly", "m"] };
    const byVolume = { min_volume_hm3: ["Volume at least", "hm³"], volume_hm3: ["Volume exactly", "hm³"] };
    const usual = hasLevels(spec) ? byLevel : byVolume;
    const shown = Object.entries({ ...byLevel, ...byVolume }).filter(
      ([key]) => key in usual || final.at(spec.id, key).get() !== undefined,
    );
    const controls = shown.map(([key, [label, unit]]) => numberField(final.at(spec.id, key), label, { unit }));
    return standsFor(final.at(spec.id), namedRow(nameOf(spec), controls));
  });
  const batteryRows = (batteries ?? []).map(({ id }) =>
    namedRow(id, [numberField(final.at(id, "min_energy_mwh"), "Energy at least", { unit: "MWh" })]),
  );
  return [...plantRows, ...batteryRows];
}

/**
 * @param {string} name
 * @param {Child[]} controls
 */
function namedRow(name, controls) {
  return h("div", { class: "named", role: "group", "aria-label": name }, h("strong", {}, name), fields(controls));
}
