// A table that is pasted as text. Its header, if it has one, says which column is which.

import { cellsOf, isNumber, readCells } from "./numbers.js";

/** The first that a heading matches is what its column holds. */
const QUANTITIES = {
  rise: /\brises?\b/,
  efficiency: /effici|\beff\b|\beta\b|η|^\W*%\W*$/,
  level: /level|elev|stage|\bm ?\.?a\.?s\.?l|\bmoh\b/,
  head: /\bheads?\b/,
  flow: /flow|discharge|release|m[³3]\/s|cumec|^q\b/,
  volume: /\bvol|storage|[hm]m[³3]|mcm/,
  power: /power|\bmw\b/,
};
const OTHER_UNITS = /\b(ft|feet|k?cfs|acre|af|kw|l\/s)\b|\bm[³3]\/h|[([]m[³3][)\]]/i;
/** Between headings, the surest first. A lone space does not part "Net head (m)". */
const SEPARATORS = [/[\t;]/, /,/, / {2,}/, /(?<!\b(?:net|gross|water|tailwater|turbine|max|in)) (?![([]|in )/i];

export class PastedTable {
  /** @param {string} text */
  constructor(text) {
    const lines = text.split(/\r?\n/).filter((line) => line.trim());
    const rows = lines.map(cellsOf).map((cells) => (cells.length === 1 ? cells[0].split(",") : cells));
    // A row with a number in it is data, so that a typo in its other cells is a fault and not a header.
    const first = rows.findIndex((row) => row.some(isNumber));
    this.header = first < 0 ? lines : lines.slice(0, first);
    this.rows = rows.slice(this.header.length);
  }

  /**
   * Whether the header names columns, and all of those are among the titles.
   * @param {string[]} titles
   */
  isHeaded(titles) {
    const named = this.#quantities(titles.length).filter(Boolean);
    return named.length > 0 && named.every((quantity) => titles.map(quantityIn).includes(quantity));
  }

  /**
   * The numbers of each row, in the order of the titles.
   * @param {string[]} titles
   */
  read(titles) {
    const { rows, header } = this;
    const width = titles.length;
    if (rows.length === 0) throw new Error("There are no numbers yet.");
    const uneven = rows.findIndex((row) => row.length !== width);
    if (uneven >= 0)
      throw new Error(`Row ${header.length + uneven + 1} needs ${width} numbers, and has ${rows[uneven].length}.`);
    const headings = this.#headings(width);
    const [unit] = OTHER_UNITS.exec(headings.join(" ")) ?? [];
    if (unit) throw new Error(`The header says “${unit}”. Convert the figures to ${titles.join(" and ")}.`);

    const order = this.#order(titles);
    const cells = rows.flatMap((row) =>
      order.map((column) => row[column] + (headings[column]?.includes("%") ? "%" : "")),
    );
    const values = readCells(cells, (index) => quantityIn(titles[index % width]) === "efficiency");
    return rows.map((_, row) => values.slice(row * width, (row + 1) * width));
  }

  /**
   * The same text with its first two columns the other way round.
   * @param {number} width
   */
  swapped(width) {
    const rows = [this.#headings(width), ...this.rows].filter((row) => row.length > 0);
    return rows.map((row) => [...row.slice(0, 2).reverse(), ...row.slice(2)].join("\t")).join("\n");
  }

  /**
   * The column of each title. Those that the header does not name stay in their order.
   * @param {string[]} titles
   */
  #order(titles) {
    const quantities = this.#quantities(titles.length);
    if (quantities.some(Boolean) && !this.isHeaded(titles)) {
      const found = this.#headings(titles.length).join(", ");
      throw new Error(
        `The header says “${found}”, but this table takes ${titles.join(" and ")}. Mend the header, or choose another kind.`,
      );
    }
    const unnamed = [...titles.keys()].filter((column) => !quantities[column]);
    const named = titles.map((title) => quantities.indexOf(quantityIn(title)));
    return named.map((column) => (column >= 0 ? column : (unnamed.shift() ?? 0)));
  }

  /**
   * Empty for a heading that names none, or the same one as another.
   * @param {number} width
   */
  #quantities(width) {
    const all = this.#headings(width).map(quantityIn);
    return all.map((each) => (all.indexOf(each) === all.lastIndexOf(each) ? each : ""));
  }

  /**
   * Each column's heading, of one line or of several. None unless the header has so many columns.
   * @param {number} width
   */
  #headings(width) {
    const splits = SEPARATORS.map((separator) =>
      this.header
        .map((line) => line.replace(/^ +|\s+$/g, "").split(separator))
        .filter((cells) => cells.length === width),
    );
    const lines = splits.find((each) => each.length > 0);
    return lines?.[0].map((_, column) => lines.map((cells) => cells[column].trim()).join(" ")) ?? [];
  }
}

/** @param {string} heading */
function quantityIn(heading) {
  const words = heading.toLowerCase().replaceAll("_", " ");
  return Object.entries(QUANTITIES).find(([, pattern]) => pattern.test(words))?.[0] ?? "";
}
