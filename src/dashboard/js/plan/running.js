// The series that holds a machine on or off, as words.

/** @type {Map<string, boolean | null>} */
const STATES = new Map([
  ["on", true],
  ["off", false],
  ["free", null],
]);

/**
 * @param {string} text
 * @returns {any[]} true, false or null for each word
 */
export function readStates(text) {
  return text
    .trim()
    .split(/[\s,;]+/)
    .map((word) => {
      if (!STATES.has(word.toLowerCase())) throw new Error(`“${word}” should be on, off or free.`);
      return STATES.get(word.toLowerCase());
    });
}

/** @param {unknown} state what is none stays as it is */
export function stateName(state) {
  return [...STATES].find(([, each]) => each === state)?.[0] ?? state;
}
