// Numbers as people type them, and as spreadsheets copy them, with a decimal point or a decimal comma.

const WITH_POINT = /^[+-]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(\d{1,3}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i;
/** Both marks fit a number such as 1,753, unless it begins with a zero. */
const EITHER = /^[+-]?([1-9]\d{0,2}[.,]\d{3}|\d+)$/;

/**
 * One number for each cell. All of them use one decimal mark, so any one of them may settle which.
 * @param {string[]} cells
 */
function readCells(cells) {
  const plain = cells.map((cell) => cell.replace(/[\s'’%]/g, "").replace("−", "-"));
  const telling = plain.find((cell) => !EITHER.test(cell) && WITH_POINT.test(cell) !== hasDecimalComma(cell));
  const unclear = plain.find((cell) => EITHER.test(cell) && cell.includes(","));
  if (unclear && !telling) {
    throw new Error(
      `“${unclear}” could be ${unclear.replace(",", "")} or ${unclear.replace(",", ".")}. Write one of those.`,
    );
  }
  const isComma = plain.some((cell) => !EITHER.test(cell) && hasDecimalComma(cell));
  return plain.map((cell, index) => {
    const digits = isComma ? cell.replaceAll(".", "").replace(",", ".") : cell.replaceAll(",", "");
    const value = Number(digits);
    const fits = (isComma ? WITH_COMMA : WITH_POINT).test(cell) && /\d/.test(cell) && Number.isFinite(value);
    if (!fits) throw new Error(cell ? `“${cells[index].trim()}” is not a number.` : "A cell is empty.");
    return cells[index].includes("%") ? fromPercent(value) : value;
  });
}

/** @param {string} cell */
function hasDecimalComma(cell) {
  return WITH_COMMA.test(cell) && (!WITH_POINT.test(cell) || /^[+-]?0,/.test(cell));
}

/** @param {number} percent */
function fromPercent(percent) {
  return Number((percent / 100).toPrecision(14));
}

/** @param {string} text */
export function readNumber(text) {
  return readCells([text])[0];
}

/**
 * A row or a column of numbers.
 * @param {string} text
 */
export function readList(text) {
  const lines = text.trim().split(/\r?\n/);
  if (lines.length === 1) return readCells(cellsOf(lines[0]));
  if (/[\t;]/.test(text.trim())) throw new Error("Paste one row or one column, without the times.");
  return readCells(lines);
}

/**
 * Rows of so many numbers. A header is passed over, but a % in it holds for its column.
 * @param {string} text
 * @param {number} width
 */
export function readRows(text, width) {
  const rows = rowsOf(text);
  const firstData = rows.findIndex((row) => !/^\P{L}*\p{L}/u.test(row[0].replace(/\de[+-]?\d/i, "")));
  if (firstData < 0) throw new Error("There are no numbers yet.");
  const [header, body] = [rows.slice(0, firstData), rows.slice(firstData)];
  const uneven = body.findIndex((row) => row.length !== width);
  if (uneven >= 0)
    throw new Error(`Row ${firstData + uneven + 1} needs ${width} numbers, and has ${body[uneven].length}.`);
  /** @param {number} column */
  const suffix = (column) => (header.some((row) => row.length === width && row[column].includes("%")) ? "%" : "");
  const values = readCells(body.flatMap((row) => row.map((cell, column) => cell + suffix(column))));
  return body.map((_, row) => values.slice(row * width, (row + 1) * width));
}

/**
 * The same table with its first two columns the other way round.
 * @param {string} text
 */
export function swapColumns(text) {
  return rowsOf(text)
    .map((row) => [...row.slice(0, 2).reverse(), ...row.slice(2)].join("\t"))
    .join("\n");
}

/** @param {string} text */
function rowsOf(text) {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  return lines.map(cellsOf).map((cells) => (cells.length === 1 ? cells[0].split(",") : cells));
}

/** @param {string} line */
function cellsOf(line) {
  return line.trim().split(/[\t;]/.test(line.trim()) ? /[\t;]/ : /,? +/);
}
