// What every kind of result starts with: headline figures, warnings and violations.

import { h } from "../dom.js";
import { counted, number } from "../format.js";
import { notice, panel, table } from "../widgets.js";

/** @import { Clock } from "../charts/clock.js" */
/** @import { Violation } from "../types.js" */

/**
 * @typedef {object} Tile
 * @property {string} label
 * @property {string} value
 * @property {string} [unit]
 * @property {string} [note]
 * @property {"warn" | "bad" | false} [tone]
 */

/** @param {(Tile | false)[]} figures */
export function tiles(figures) {
  const shown = figures.filter((tile) => tile !== false);
  const items = shown.map(({ label, value, unit, note, tone }) => {
    const figure = h("dd", { class: "value" }, value, unit && h("small", {}, ` ${unit}`));
    return h("div", { class: tone }, h("dt", {}, label), figure, note && h("dd", {}, note));
  });
  return h("dl", { class: "tiles" }, items);
}

/** @param {string[]} warnings */
export function warningsNotice(warnings) {
  return warnings.length > 0 && notice("warn", counted(warnings.length, "warning"), warnings);
}

/**
 * @param {string} title
 * @param {Violation[]} violations
 * @param {Clock} [clock] of a schedule that breaks them
 */
export function violationsPanel(title, violations, clock) {
  const rows = table("Violations", violations, [
    { title: clock ? "What this schedule breaks" : "What would have to give", prose: true, cell: (row) => row.detail },
    { title: "Limit", prose: true, cell: (row) => h("code", {}, row.constraint) },
    { title: "Plant", prose: true, cell: (row) => row.plant ?? "–" },
    { title: clock ? "From" : "Step", cell: (row) => clock?.label(row.step) ?? `${row.step}` },
    { title: "By", cell: (row) => `${number(row.amount)} ${row.unit.replace("m3", "m³")}` },
  ]);
  return violations.length > 0 && panel(title, rows);
}
