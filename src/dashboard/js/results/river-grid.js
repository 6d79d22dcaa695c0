// The geometry of the river's map. The water runs to the right, or down a narrow screen, so lengths are measured along
// the flow and across it.

/** @import { Place, Way } from "./river-layout.js" */

export const BOX = { width: 152, height: 76 };

const MARGIN = 2;
const SPILL_PORT = 20;
const WATERWAY_PORT = 30;
const LANE_WIDTH = 20;
const LABEL_WIDTH = 130;

export class RiverGrid {
  #isUpright;
  #box;
  #gap;
  #lanes;

  /**
   * @param {Way[]} ways
   * @param {boolean} isUpright whether the water runs down
   */
  constructor(ways, isUpright) {
    this.#isUpright = isUpright;
    this.#lanes = Math.max(0, ...ways.map((way) => way.lane + 1));
    this.#box = isUpright ? { along: BOX.height, across: BOX.width } : { along: BOX.width, across: BOX.height };
    const labels = isUpright && ways.length > 0 ? LABEL_WIDTH : 0;
    this.#gap = { along: isUpright ? 40 : 56, across: 18 + this.#lanes * LANE_WIDTH + labels };
  }

  /** @param {Place[]} places */
  size(places) {
    const { x, y } = this.#point(
      Math.max(...places.map((place) => this.#start(place).along)) + this.#box.along + this.#gap.along / 2,
      Math.max(...places.map((place) => this.#start(place).across)) + this.#box.across + this.#gap.across,
    );
    return { width: x, height: y };
  }

  /** @param {Place} place */
  corner(place) {
    const { along, across } = this.#start(place);
    return this.#point(along, across);
  }

  /**
   * Where a plant's travel time is written.
   * @param {Place} place
   */
  besideReach(place) {
    const { along, across } = this.#exit(place);
    return this.#isUpright ? this.#point(along + 22, across - 44) : this.#point(along + 6, across - 9);
  }

  /**
   * The path of a plant's discharge.
   * @param {Place} place
   */
  reach(place) {
    if (place.downstream) return this.#course(place, place.downstream, 0, 0);
    const { along, across } = this.#exit(place);
    return `M${this.#at(along, across)}${this.#arrow(along + this.#gap.along / 2 - 4, across)}`;
  }

  /**
   * @param {Place} place
   * @param {Place} target
   */
  spillway(place, target) {
    return this.#course(place, target, SPILL_PORT, this.#box.across / 2 + 7);
  }

  /**
   * A waterway leaves by the side of its plant, and runs in its lane to the gap before its target.
   * @param {Way} way
   */
  waterway({ from, to, lane }) {
    const start = this.#start(from);
    const side = start.across + this.#box.across;
    const across = side + (lane + 1) * LANE_WIDTH;
    // An outer lane leaves first, so that it does not cross the inner ones.
    const along = start.along + 10 + ((this.#lanes - 1 - lane) * Math.min(this.#lanes * 18, 56)) / this.#lanes;
    const out = `M${this.#at(along, side)}L${this.#at(along, across)}`;
    const label = this.#isUpright
      ? this.#point(along + 4, side + this.#lanes * LANE_WIDTH + 10)
      : this.#point(along + (to ? 6 : 22), across + (to ? -4 : 4));
    if (!to) return { path: out + this.#arrow(along + 16, across), label };
    const entry = this.#entry(to, WATERWAY_PORT);
    const turn = entry.along - 20 + Math.min(4 * lane, 12);
    const path = `${out}L${this.#at(turn, across)}L${this.#at(turn, entry.across)}`;
    return { path: path + this.#arrow(entry.along, entry.across), label };
  }

  /**
   * From a plant to a lane, along it, and over to the target's row in the last gap.
   * @param {Place} place
   * @param {Place} target
   * @param {number} port how far from the middle of both boxes it leaves and arrives
   * @param {number} lane how far from the middle it runs past other plants
   */
  #course(place, target, port, lane) {
    const [exit, entry] = [this.#exit(place), this.#entry(target, port)];
    const isNext = target.column === place.column + 1;
    const [leaves, runs] = [exit.across + port, exit.across + (isNext ? port : lane)];
    const lastGap = entry.along + MARGIN - this.#gap.along;
    const past = isNext ? "" : `${this.#bend(exit.along, leaves, runs)}L${this.#at(lastGap, runs)}`;
    const arrival = this.#bend(lastGap, runs, entry.across) + this.#arrow(entry.along, entry.across);
    return `M${this.#at(exit.along, leaves)}${past}${arrival}`;
  }

  /**
   * An S from one lane to another, within the gap between two columns.
   * @param {number} along
   * @param {number} from
   * @param {number} to
   */
  #bend(along, from, to) {
    const length = this.#gap.along - 12;
    return `C${this.#at(along + length / 2, from)} ${this.#at(along + length / 2, to)} ${this.#at(along + length, to)}`;
  }

  /**
   * A line to a point, and an arrowhead there.
   * @param {number} along
   * @param {number} across
   */
  #arrow(along, across) {
    return `L${this.#at(along, across)}m${this.#at(-6, -5)}l${this.#at(6, 5)}l${this.#at(-6, 5)}`;
  }

  /** @param {Place} place */
  #start({ column, row }) {
    return {
      along: MARGIN + column * (this.#box.along + this.#gap.along),
      across: MARGIN + row * (this.#box.across + this.#gap.across),
    };
  }

  /** @param {Place} place */
  #exit(place) {
    const { along, across } = this.#start(place);
    return { along: along + this.#box.along, across: across + this.#box.across / 2 };
  }

  /**
   * @param {Place} place
   * @param {number} port
   */
  #entry(place, port) {
    const { along, across } = this.#start(place);
    return { along: along - MARGIN, across: across + this.#box.across / 2 + port };
  }

  /**
   * @param {number} along
   * @param {number} across
   */
  #point(along, across) {
    return this.#isUpright ? { x: across, y: along } : { x: along, y: across };
  }

  /**
   * @param {number} along
   * @param {number} across
   */
  #at(along, across) {
    const { x, y } = this.#point(along, across);
    return `${x} ${y}`;
  }
}
