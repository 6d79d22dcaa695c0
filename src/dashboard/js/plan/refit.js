// A plan names the members of its cascade by id. When the cascade changes, its entries follow a rename and go with a
// removal.

import { addNotes, draft, updateDraft } from "../draft.js";
import { holds, listOf, putAt, valueAt } from "../forms/form.js";

/** @import { Path } from "../forms/form.js" */
/** @import { Cascade } from "../types.js" */
/** @import { Plan } from "./plan.js" */

/** @type {Path[]} */
const KEYED_BY_ID = [
  ["initial"],
  ["final"],
  ["limits"],
  ["forecast", "inflow_m3s"],
  ["objective", "weights"],
  ["objective", "water_value_per_hm3"],
  ["objective", "battery_value_per_mwh"],
];

/**
 * What became of each id that a cascade has lost: another, or null. A member counts as renamed only if one with a new
 * id has its data, so that no entry moves to a different reservoir.
 * @param {Cascade} before
 * @param {Cascade} after
 * @returns {Map<string, string | null>}
 */
export function newIds(before, after) {
  const [old, now] = [before, after].map(membersOf);
  const [lost, gained] = [
    [old, now],
    [now, old],
  ].map(([own, others]) => {
    const ids = new Set(others.map(({ id }) => id));
    return Map.groupBy(
      own.filter(({ id }) => !ids.has(id)),
      ({ data }) => data,
    );
  });
  return new Map(
    [...lost].flatMap(([data, members]) => {
      const heirs = gained.get(data);
      return members.map(({ id }, i) => [id, heirs?.length === members.length ? heirs[i].id : null]);
    }),
  );
}

/**
 * Each with the data that tell it from others.
 * @param {Cascade} cascade
 * @returns {{ id: string, data: string }[]}
 */
function membersOf({ plants, batteries, waterways }) {
  /**
   * @param {unknown} list
   * @param {(member: any) => unknown} dataOf
   */
  const members = (list, dataOf) =>
    listOf(list).map((member) => ({ id: member?.id, data: JSON.stringify(dataOf(member ?? {})) }));
  const storage = (/** @type {any} */ plant) => [plant.level_curve ?? plant.head_curve, plant.max_volume_hm3];
  return [
    ...members(plants, storage),
    ...listOf(plants).flatMap((plant) =>
      members(plant?.units, (unit) => [storage(plant), unit.max_power_mw, unit.max_discharge_m3s]),
    ),
    ...members(batteries, (battery) => [battery.max_power_mw, battery.capacity_mwh]),
    ...members(waterways, (waterway) => ({ ...waterway, id: null, from: null, to: null })),
  ];
}

/**
 * Brings the draft's plan from the cascade that it was written for to this one, and notes what that took away.
 * @param {Plan} plan
 * @param {Cascade} cascade
 */
export function refit(plan, cascade) {
  const { request } = plan;
  const ids = newIds(draft.get()?.basis ?? cascade, cascade);
  const dropped = new Set();
  /** @param {string} id */
  const follow = (id) => {
    if (ids.get(id) === null) dropped.add(id);
    return ids.has(id) ? ids.get(id) : id;
  };
  const cuts = listOf(request.objective?.cuts).map((_, index) => ["objective", "cuts", index, "per_hm3"]);
  for (const path of [...KEYED_BY_ID, ...cuts].filter((each) => ids.size > 0 && holds(valueAt(request, each)))) {
    const entries = Object.entries(valueAt(request, path)).map(([id, entry]) => [follow(id), entry]);
    putAt(request, path, Object.fromEntries(entries.filter(([id]) => id !== null)));
  }
  for (const outage of listOf(request.outages).filter((each) => ids.has(each?.id))) outage.id = follow(outage.id);
  if (dropped.size > 0 && request.outages)
    request.outages = listOf(request.outages).filter((outage) => outage?.id !== null);
  plan.moveSeries((path) => {
    const at = path[0] === "limits" ? 1 : 2;
    const id = ids.get(`${path[at]}`);
    return id === undefined ? path : id === null ? null : path.with(at, id);
  });

  updateDraft({ basis: cascade });
  if (dropped.size > 0)
    addNotes([`The cascade no longer has ${[...dropped].join(", ")}, whose entries were taken out of this plan.`]);
  plan.save(false);
}
