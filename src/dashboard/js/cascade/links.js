// A cascade's links, held by what they lead to and not by its id. They follow a change of that id, whatever the text
// passes through while it is typed, and go when their target is removed.

import { holds, listOf } from "../forms/form.js";

/** @import { Fault } from "../types.js" */

/**
 * @typedef {object} Link
 * @property {string} written its ids as JSON, when it was last followed
 * @property {any[]} targets a plant or a unit for each id, or else the id itself
 * @property {number} edit the number of the edit that set it, or 0
 */

export const OUTLET_ID = "outlet";

/** By the object that has the links, and their fields. @type {WeakMap<object, Record<string, Link>>} */
const links = new WeakMap();
let edits = 0;

/**
 * Brings the ids in all links up to date. It is called after each change.
 * @param {any} cascade
 */
export function followLinks(cascade) {
  const plants = objectsIn(cascade.plants);
  const members = [plants, ...plants.map(({ units }) => units), cascade.batteries, cascade.waterways].flatMap(
    objectsIn,
  );
  const [present, byId] = [new Set(members), Map.groupBy(members, ({ id }) => id)];
  /** @param {unknown} id */
  const leadsToOne = (id) => typeof id === "string" && id !== OUTLET_ID && byId.get(id)?.length === 1;

  for (const { holder, key } of placesOfLinks(cascade)) {
    const held = links.get(holder) ?? {};
    const ids = [holder[key] ?? []].flat();
    if (held[key]?.written !== JSON.stringify(ids)) {
      const targets = ids.map((id) => (id !== OUTLET_ID && byId.get(id)?.[0]) || String(id));
      held[key] = { written: "", targets, edit: held[key] ? ++edits : 0 };
    }
    const link = held[key];
    const stays = (/** @type {any} */ target) => !holds(target) || present.has(target);
    const now = link.targets.flatMap((target, i) => (!stays(target) ? [] : leadsToOne(target.id) ? target.id : ids[i]));
    Object.assign(link, { written: JSON.stringify(now), targets: link.targets.filter(stays) });
    links.set(holder, held);
    if (link.written === JSON.stringify(ids)) continue;
    if (now.length === 0) delete holder[key];
    else holder[key] = Array.isArray(holder[key]) ? now : now[0];
  }
}

/**
 * The service marks a loop where its search closes it. The slip is most likely the link on it that was changed last.
 * @param {any} cascade
 * @param {Fault} fault
 * @returns {Fault}
 */
export function atLastChangedLink(cascade, fault) {
  if (fault.code !== "river_loop") return fault;
  const loop = fault.detail.slice(fault.detail.indexOf("the river"));
  const changed = placesOfLinks(cascade)
    .map((place) => ({ ...place, edit: links.get(place.holder)?.[place.key].edit ?? 0 }))
    .filter(({ edit, reach }) => edit > 0 && [" →", "."].some((next) => loop.includes(` ${reach}${next}`)))
    .sort((a, b) => b.edit - a.edit);
  return changed[0] ? { ...fault, pointer: changed[0].pointer, detail: `${changed[0].holder.id}: ${loop}` } : fault;
}

/** @param {any} cascade */
function placesOfLinks(cascade) {
  const ofPlants = listOf(cascade.plants).flatMap((plant, i) => [
    ...["downstream", "spill_to"].map((key) => {
      return { holder: plant, key, pointer: `/plants/${i}/${key}`, reach: `${plant?.id} → ${plant?.[key]}` };
    }),
    ...listOf(plant?.penstocks).map((holder, j) => {
      return { holder, key: "units", pointer: `/plants/${i}/penstocks/${j}/units`, reach: "" };
    }),
  ]);
  const ofWaterways = listOf(cascade.waterways).flatMap((holder, i) =>
    ["from", "to"].map((key) => ({
      holder,
      key,
      pointer: `/waterways/${i}/${key}`,
      reach: `${holder?.from} → ${holder?.to}`,
    })),
  );
  return [...ofPlants, ...ofWaterways].filter(({ holder }) => holds(holder));
}

/** @param {unknown} list */
function objectsIn(list) {
  return listOf(list).filter(holds);
}
