// The controls of a form. Each shows one place of its value, and writes to it as it is typed in.

import { fill, h } from "../dom.js";
import { button, field, messageOf } from "../widgets.js";
import { holds } from "./form.js";
import { readNumber } from "./numbers.js";

/** @import { Child } from "../dom.js" */
/** @import { Slot } from "./form.js" */

/** @typedef {{ unit?: string, empty?: string, hint?: string }} Words `empty` says what leaving it empty means */

/** The one unit under which a percentage is taken. */
export const FRACTION = "fraction or %";

/**
 * What stands for a place in the value, so that its faults can be shown there.
 * @template {HTMLElement} E
 * @param {Slot} slot
 * @param {E} element
 * @param {string} [ifBlank] what to say of a fault while nothing is given there
 */
export function standsFor(slot, element, ifBlank) {
  if (ifBlank) element.dataset.ifBlank = ifBlank;
  element.dataset.pointer = slot.pointer;
  return element;
}

/** @param {...(Child | Child[])} controls */
export function fields(...controls) {
  return h("div", { class: "fields" }, ...controls);
}

/**
 * @param {Slot} slot
 * @param {string} label
 * @param {HTMLElement} input
 * @param {Words} [words]
 */
export function control(slot, label, input, { unit, hint } = {}) {
  const labelled = field(unit ? `${label} (${unit})` : label, input);
  return standsFor(slot, h("div", { class: "control" }, labelled, hint && h("small", {}, hint)));
}

/**
 * Reads what was typed. Text that cannot be read goes into the value as it is, so that the service refuses it: an
 * older number must never be solved in its place.
 * @template T
 * @param {HTMLInputElement | HTMLTextAreaElement} input
 * @param {(text: string) => T} read
 * @returns {T | string | undefined}
 */
export function typedIn(input, read) {
  input.setCustomValidity("");
  try {
    return input.value.trim() ? read(input.value) : undefined;
  } catch (error) {
    input.setCustomValidity(messageOf(error));
    return input.value;
  }
}

/**
 * @param {Slot} slot
 * @param {string} label
 * @param {Words} [words]
 */
export function numberField(slot, label, words = {}) {
  if (holds(slot.get())) return keptField(slot, label);
  const input = h("input", { value: slot.get(), placeholder: words.empty, inputmode: "decimal", autocomplete: "off" });
  const read = () => typedIn(input, (text) => readNumber(text, words.unit === FRACTION));
  input.addEventListener("input", () => slot.set(read()));
  if (typeof slot.get() === "string") read();
  return control(slot, label, input, words);
}

/**
 * @param {Slot} slot
 * @param {string} label
 * @param {Words} [words]
 */
export function textField(slot, label, words = {}) {
  const input = h("input", { value: slot.get(), placeholder: words.empty, autocapitalize: "off", autocomplete: "off" });
  input.addEventListener("input", () => slot.set(input.value.trim() || undefined));
  return control(slot, label, input, words);
}

/**
 * @param {Slot} slot
 * @param {string} label
 * @param {() => [value: string, label: string][]} choices asked again after each change. "" leaves the value out.
 * @param {Words} [words]
 */
export function choiceField(slot, label, choices, words) {
  const list = h("select");
  list.addEventListener("change", () => slot.set(list.value || undefined));
  let shown = "";
  slot.form.watch(() => {
    const [value, offered] = [String(slot.get() ?? ""), choices()];
    const all = offered.some(([each]) => each === value) ? offered : [[value, value], ...offered];
    if (shown !== (shown = JSON.stringify(all)))
      fill(
        list,
        all.map(([each, text]) => h("option", { value: each }, text)),
      );
    list.value = value;
  });
  return control(slot, label, list, words);
}

/**
 * @param {Slot} slot
 * @param {string} label
 */
export function checkField(slot, label) {
  const box = h("input", { type: "checkbox", checked: slot.get() === true });
  box.addEventListener("change", () => slot.set(box.checked || undefined));
  return standsFor(slot, h("div", { class: "control check" }, h("label", {}, box, label)));
}

/**
 * A value that only the JSON editor can show. It is kept, unless it is cleared here.
 * @param {Slot} slot
 * @param {string} label
 */
export function keptField(slot, label) {
  const clear = button("Clear", () => slot.remove(label), { "aria-label": `Clear ${label}` });
  const content = h(
    "div",
    { class: "field" },
    h("span", {}, label),
    h("p", { class: "actions" }, "As in the JSON", clear),
  );
  return standsFor(slot, h("div", { class: "control" }, content));
}

/**
 * One item of a list, as a row of controls.
 * @param {Slot} slot
 * @param {string} name
 * @param {Child[]} controls
 */
export function itemRow(slot, name, controls) {
  // The second click of a double one lands on the row that has moved up.
  const remove = button("Remove", ({ detail }) => detail > 1 || slot.remove(name), { "aria-label": `Remove ${name}` });
  return standsFor(slot, h("div", { class: "item", role: "group", "aria-label": name }, fields(controls), remove));
}

/**
 * @param {Slot} list
 * @param {string} label
 * @param {() => unknown} newItem
 */
export function addButton(list, label, newItem) {
  return button(label, () => list.append(newItem()), { class: "add" });
}

/**
 * Controls that are mostly left empty, folded under a title that counts those in use.
 * @param {Slot} owner
 * @param {string} title
 * @param {Child[]} controls
 */
export function optional(owner, title, controls) {
  const [body, count] = [h("div", { class: "stack" }, controls), h("span", { class: "badge" })];
  const attributes = { class: "optional", "data-fold": `${owner.pointer} ${title}` };
  owner.form.watch(() => {
    const inputs = [...body.querySelectorAll("input"), ...body.querySelectorAll("textarea")];
    const given = inputs.filter((input) => (input.type === "checkbox" ? input.matches(":checked") : input.value));
    count.textContent = `${given.length} given`;
    count.hidden = given.length === 0;
  });
  return h("details", attributes, h("summary", {}, title, " ", count), body);
}
