// What the parts of a cascade's form share: rows of figures, and ids that others refer to.

import { h } from "../dom.js";
import { choiceField, numberField, standsFor, textField } from "../forms/controls.js";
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
 * An id. Whatever refers to it follows as it is changed.
 * @param {Slot} owner
 * @param {() => Slot[]} references every place that could
 */
export function idField(owner, references) {
  const slot = owner.at("id");
  const element = textField(slot, "Id");
  /** Found before the typing starts, since on its way the id may pass through another's. @type {Slot[]} */
  let followers = [];
  element.addEventListener("focusin", () => {
    if (slot.get()) followers = references().filter((reference) => reference.get() === slot.get());
  });
  element.addEventListener("input", () => slot.get() && followers.forEach((follower) => follower.set(slot.get())));
  return element;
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
  const remove = button(`Remove this ${noun}`, () => confirm(`Remove ${name.textContent}?`) && slot.remove());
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
