// Where in a request's text a fault is.

/** @typedef {{ start: number, end: number }} Span */

const TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\],:]|[^\s{}[\],:"]+/g;

/**
 * The span of each JSON pointer: a field's name and the first token of its value. A field that is missing gets the
 * span of what should hold it.
 * @param {string} text valid JSON
 * @param {string[]} pointers
 * @returns {Span[]}
 */
export function locatePointers(text, pointers) {
  const wanted = new Set(pointers.flatMap(withAncestors));
  /** @type {Map<string, Span>} */
  const spans = new Map();
  for (const [pointer, span] of values(text)) {
    if (wanted.has(pointer)) spans.set(pointer, span);
  }
  return pointers.map((pointer) => {
    const nearest = withAncestors(pointer).findLast((ancestor) => spans.has(ancestor));
    return spans.get(nearest ?? "") ?? { start: 0, end: 0 };
  });
}

/**
 * The character that a message about broken JSON names, if it names one.
 * @param {string} text
 * @param {string} message
 * @returns {Span | null}
 */
export function locateSyntaxError(text, message) {
  const [, line, column] = (/line (\d+),? column (\d+)/.exec(message) ?? []).map(Number);
  if (!line) return null;
  const lineStart = text.split("\n", line - 1).reduce((sum, before) => sum + before.length + 1, 0);
  // The column counts characters, of which some take two units of a string.
  const before = [...text.slice(lineStart, lineStart + 2 * column)].slice(0, column - 1).join("");
  const start = Math.max(Math.min(lineStart + before.length, text.length - 1), 0);
  return { start, end: start + 1 };
}

/** @param {string} text valid JSON */
export function hasRepeatedName(text) {
  const pointers = Array.from(values(text), ([pointer]) => pointer);
  return new Set(pointers).size < pointers.length;
}

/** @param {string} pointer */
function withAncestors(pointer) {
  return pointer.split("/").map((_, last, parts) => parts.slice(0, last + 1).join("/"));
}

/**
 * @param {string} text
 * @returns {Generator<[string, Span]>}
 */
function* values(text) {
  /** The lists and objects that are open. @type {{ pointer: string, isList: boolean, count: number }[]} */
  const open = [];
  /** The name before the next value. @type {{ escaped: string, start: number } | null} */
  let name = null;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const parent = open.at(-1);
    if (token === "," || token === ":") continue;
    if (token === "}" || token === "]") {
      open.pop();
    } else if (parent && !parent.isList && !name) {
      name = { escaped: JSON.parse(token).replaceAll("~", "~0").replaceAll("/", "~1"), start: index };
    } else {
      const pointer = parent ? `${parent.pointer}/${name?.escaped ?? parent.count++}` : "";
      yield [pointer, { start: name?.start ?? index, end: index + token.length }];
      if (token === "{" || token === "[") open.push({ pointer, isList: token === "[", count: 0 });
      name = null;
    }
  }
}
