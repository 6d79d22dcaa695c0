// Numbers as people type them, and as spreadsheets copy them, with a decimal point or a decimal comma.

const WITH_POINT = /^[+-]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(\d{1,3}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i;
/** Both marks fit a number such as 1,753, unless it begins with a zero. */
const EITHER = /^[+-]?([1-9]\d{0,2}[.,]\d{3}|\d+)$/;

/**
 * One number for each cell. All of them use one decimal mark, so any one of them may settle which.
 * @param {string[]} cells
 * @param {(index: number) => boolean} isFraction whether a cell may be a percentage
 */
export function readCells(cells, isFraction) {
  const plain = cells.map(withoutSpacing);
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
    const [value, typed] = [Number(digits), cells[index].trim()];
    const fits = (isComma ? WITH_COMMA : WITH_POINT).test(cell) && /\d/.test(cell) && Number.isFinite(value);
    if (!fits) throw new Error(cell ? `“${typed}” is not a number.` : "A cell is empty.");
    if (!typed.includes("%")) return value;
    if (!isFraction(index)) throw new Error(`“${typed}” is a percentage. Give the figure in the unit of its label.`);
    return Number((value / 100).toPrecision(14));
  });
}

/** @param {string} cell */
function withoutSpacing(cell) {
  return cell.replace(/[\s'’%]/g, "").replace("−", "-");
}

/** @param {string} cell */
function hasDecimalComma(cell) {
  return WITH_COMMA.test(cell) && (!WITH_POINT.test(cell) || /^[+-]?0,/.test(cell));
}

/** @param {string} cell */
export function isNumber(cell) {
  const plain = withoutSpacing(cell);
  return /^[+-]?[.,]?\d/.test(plain) && (WITH_POINT.test(plain) || WITH_COMMA.test(plain));
}

/**
 * @param {string} text
 * @param {boolean} isFraction
 */
export function readNumber(text, isFraction) {
  return readCells([text], () => isFraction)[0];
}

/**
 * A row or a column of numbers.
 * @param {string} text
 * @param {boolean} isFraction
 */
export function readList(text, isFraction) {
  const lines = text.trim().split(/\r?\n/);
  if (lines.length > 1 && /[\t;]/.test(text.trim())) throw new Error("Paste one row or one column, without the times.");
  return readCells(lines.length > 1 ? lines : cellsOf(lines[0]), () => isFraction);
}

/** @param {string} line */
export function cellsOf(line) {
  return line.trim().split(/[\t;]/.test(line.trim()) ? /[\t;]/ : /,? +(?!%| )/);
}
