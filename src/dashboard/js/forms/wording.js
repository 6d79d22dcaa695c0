// The service names fields as the JSON does, and the operator knows them by their labels.

/** @import { Fault } from "../types.js" */
/** @import { Form } from "./form.js" */

/** A text in quotes, or a field's name with the place in its list, unless it is the id before a colon. */
const NAME = /"(?:[^"\\]|\\.)*"|(?<![\w/-])([a-z][a-z0-9_]*)(?:\[(\d+)\])?(?![\w-]|: )/g;
/** What is said of the JSON's layout, and what the form says in its place. @type {[RegExp, string][]} */
const PHRASES = [
  [/ is missing: give .*/, " is missing."],
  [/, but \/\S+ gives (\d+) steps\..*/, ", but the plan has $1 steps."],
  [/ is an empty list\./, " has no values for this period."],
  [/^water_value_per_hm3 leaves out/, "The water values leave out"],
  [/two powers, \[from, to\], the/, "two powers, the"],
];

/**
 * @param {Form} form
 * @param {Pick<Fault, "pointer" | "detail">} fault or a warning, with an empty pointer
 */
export function inFormsWords(form, { pointer, detail }) {
  const ownName = pointer.split("/").findLast((key) => !/^\d+$/.test(key));
  const plain = PHRASES.reduce((text, [phrase, words]) => text.replace(phrase, words), detail);
  const subjectAt = /^([^:"]+: )?(in )?/.exec(plain)?.[0].length;
  return plain.replace(NAME, (whole, name, index, at) => {
    // Such names as "from" and "efficiency" are plain words too.
    const label =
      name && (name.includes("_") || (name === ownName && at === subjectAt)) && labelOf(form, name, pointer);
    if (!label) return whole;
    return index === undefined ? `“${label}”` : `no. ${Number(index) + 1} of “${label}”`;
  });
}

/** @param {Element | null | undefined} control */
export function labelIn(control) {
  return control?.querySelector("h2, h3, .field > span, label > span")?.textContent;
}

/**
 * That of the field of this name which is nearest to a pointer.
 * @param {Form} form
 * @param {string} name
 * @param {string} pointer
 */
function labelOf(form, name, pointer) {
  const own = form.controlOf(pointer);
  const columns = JSON.parse(own?.dataset.columns ?? "{}");
  if (Object.hasOwn(columns, name)) return columns[name];
  const holders = pointer.split("/").map((_, last, keys) => keys.slice(0, last + 1).join("/"));
  const tests = [...holders.reverse().map((holder) => `="${CSS.escape(`${holder}/${name}`)}"`), `$="/${name}"`];
  const controls = tests.map((test) =>
    form.element.querySelector(`:is(.control, .panel):is([data-pointer${test}], [data-also${test}])`),
  );
  const isKeyedById = own?.matches(".series") && pointer.includes(`/${name}/`);
  return labelIn(isKeyedById ? own : controls.find(Boolean));
}
