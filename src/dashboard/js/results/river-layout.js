// Places plants on a grid, so that water always runs to the right and no reach crosses a plant that it does not feed.

/** @import { PlantSpec } from "../types.js" */

/**
 * @typedef {object} Place
 * @property {number} column
 * @property {number} row
 * @property {Place} [downstream]
 * @property {Place} [spillTo] set only where the spill goes elsewhere than the discharge
 */

/**
 * A plant's column is its longest way from a source. It shares the row of its longest tributary.
 * @param {PlantSpec[]} specs
 * @returns {Place[]} in the same order
 */
export function layOutRivers(specs) {
  /** @type {Place[]} */
  const places = specs.map(() => ({ column: 0, row: 0 }));
  const placeOf = new Map(specs.map((spec, index) => [spec.id, places[index]]));
  specs.forEach(({ downstream, spill_to }, index) => {
    places[index].downstream = placeOf.get(downstream ?? "");
    if (spill_to !== downstream) places[index].spillTo = placeOf.get(spill_to ?? "");
  });

  /**
   * @param {Place} place
   */
  function pushRight(place) {
    for (const next of [place.downstream, place.spillTo]) {
      if (!next || next.column > place.column) continue;
      next.column = place.column + 1;
      pushRight(next);
    }
  }
  places.forEach(pushRight);

  const tributaries = Map.groupBy(
    places.toSorted((a, b) => b.column - a.column),
    (place) => place.downstream,
  );
  /**
   * Returns the first row that is still free.
   * @param {Place} place
   * @param {number} row
   * @returns {number}
   */
  function takeRows(place, row) {
    place.row = row;
    return tributaries.get(place)?.reduce((free, tributary) => takeRows(tributary, free), row) ?? row + 1;
  }
  tributaries.get(undefined)?.reduce((free, mouth) => takeRows(mouth, free), 0);
  return places;
}
