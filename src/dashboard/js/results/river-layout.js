// Places plants on a grid, so that water always runs to a later column and no reach crosses a plant that it does not
// feed.

/** @import { PlantSpec, WaterwaySpec } from "../types.js" */

/**
 * @typedef {object} Place
 * @property {number} column
 * @property {number} row
 * @property {Place} [downstream]
 * @property {Place} [spillTo] set only where the spill goes elsewhere than the discharge
 */

/**
 * @typedef {object} Way
 * @property {Place} from
 * @property {Place} [to] absent for the outlet
 * @property {number} lane which of the lanes beside its first plant's row it runs in
 */

/**
 * A plant's column is its longest way from a source. It shares the row of its longest tributary.
 * @param {PlantSpec[]} specs
 * @param {WaterwaySpec[]} waterways
 * @returns {{ places: Place[], ways: Way[] }} in the same orders
 */
export function layOutRivers(specs, waterways) {
  /** @type {Place[]} */
  const places = specs.map(() => ({ column: 0, row: 0 }));
  const placeOf = new Map(specs.map((spec, index) => [spec.id, places[index]]));
  specs.forEach(({ downstream, spill_to }, index) => {
    places[index].downstream = placeOf.get(downstream ?? "");
    if (spill_to !== downstream) places[index].spillTo = placeOf.get(spill_to ?? "");
  });
  /** @type {Way[]} */
  const ways = waterways.map(({ from, to }) => {
    return { from: /** @type {Place} */ (placeOf.get(from)), to: placeOf.get(to ?? ""), lane: 0 };
  });
  const waysFrom = Map.groupBy(ways, (way) => way.from);

  /** @param {Place} place */
  function pushOn(place) {
    for (const next of [place.downstream, place.spillTo, ...(waysFrom.get(place) ?? []).map((way) => way.to)]) {
      if (!next || next.column > place.column) continue;
      next.column = place.column + 1;
      pushOn(next);
    }
  }
  places.forEach(pushOn);
  takeRows(places);
  takeLanes(ways);
  return { places, ways };
}

/** @param {Place[]} places */
function takeRows(places) {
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
  function take(place, row) {
    place.row = row;
    return tributaries.get(place)?.reduce((free, tributary) => take(tributary, free), row) ?? row + 1;
  }
  tributaries.get(undefined)?.reduce((free, mouth) => take(mouth, free), 0);
}

/**
 * Waterways that pass the same column of a row get lanes of their own, the shorter ones nearer to the plants.
 * @param {Way[]} ways
 */
function takeLanes(ways) {
  /** @param {Way} way */
  const end = ({ from, to }) => to?.column ?? from.column + 1;
  const byLength = ways.toSorted((a, b) => end(a) - a.from.column - (end(b) - b.from.column));
  byLength.forEach((way, index) => {
    const beside = byLength.slice(0, index).filter((other) => {
      return other.from.row === way.from.row && other.from.column < end(way) && way.from.column < end(other);
    });
    while (beside.some((other) => other.lane === way.lane)) way.lane++;
  });
}
