// What the parts of a cascade's form share: rows of figures, choices of a plant, and folds.

import { h } from "../dom.js";
import { choiceField, numberField, standsFor } from "../forms/controls.js";
import { fold } from "../forms/form.js";
import { button } from "../widgets.js";

/** @import { Child } from "../dom.js" */
/** @import { Slot } from "../forms/form.js" */

/** @typedef {Record<string, [label: string, unit: string, empty?: string]>} Figures by field */

/**
 * @param {Slot} owner
 * @param {Figures} figures
 */
export function figureFields(owner, figures) {
  return Object.entries(figures).map(([key, [label, unit, empty]]) =>
    numberField(owner.at(key), label, { unit, empty }),
  );
}

/**
 * A choice of one of the cascade's plants.
 * @param {Slot} slot
 * @param {string} label
 * @param {Slot} cascade
 * @param {[value: string, label: string][]} others the choices that are no plant
 */
export function plantChoice(slot, label, cascade, others) {
  const plants = () => cascade.at("plants").items();
  const ids = () =>
    plants().flatMap((plant) => (slot.pointer.startsWith(`${plant.pointer}/`) ? [] : (plant.at("id").get() ?? [])));
  return choiceField(slot, label, () => [...others, ...ids().map((id) => /** @type {[string, string]} */ ([id, id]))]);
}

/**
 * A plant or a unit, folded under its name and rating.
 * @param {Slot} slot
 * @param {string} noun
 * @param {() => string} describe
 * @param {() => Child[]} build
 * @param {Child[]} [actions]
 */
export function namedFold(slot, noun, describe, build, actions = []) {
  const [name, about] = [h("strong"), h("span", { class: "muted" })];
  const question = () => `Remove ${name.textContent}, and every link to it?`;
  const remove = button(`Remove this ${noun}`, () => confirm(question()) && slot.remove(`${name.textContent}`));
  const element = fold(slot.pointer, [name, " ", about], () => [
    ...build(),
    h("div", { class: "actions" }, actions, remove),
  ]);
  slot.form.watch(() => {
    element.ariaLabel = name.textContent = slot.at("name").get() ?? slot.at("id").get() ?? `New ${noun}`;
    about.textContent = describe();
  });
  return standsFor(slot, element);
}
