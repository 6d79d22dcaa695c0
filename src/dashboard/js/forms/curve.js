// A curve that is pasted from a spreadsheet or typed, and drawn as it changes.

import { swatch } from "../charts/chart.js";
import { COLORS, variantColor } from "../charts/colors.js";
import { sketch } from "../charts/sketch.js";
import { fill, h } from "../dom.js";
import { button } from "../widgets.js";
import { FRACTION, keptField, numberField, typedIn } from "./controls.js";
import { holds, listOf } from "./form.js";
import { PastedTable } from "./pasted-table.js";

/** @import { Point } from "../cascade.js" */
/** @import { Slot } from "./form.js" */

/**
 * One of the ways to give a curve.
 * @typedef {object} Shape
 * @property {string} label
 * @property {string} key the field that holds it
 * @property {Record<string, string>} [columns] titles by the names in a point. Without any, it is a single number.
 * @property {string} [empty] what leaving that number out means
 * @property {boolean} [pairs] points are lists, and not a curve to draw
 */

/**
 * What a curve's control holds beyond its value: the chosen shape, and what was typed under any of them.
 * @typedef {{ label: string, text: string, single: unknown }} Entry
 */

/** By the object that has the curves, and their labels. @type {WeakMap<object, Record<string, Entry>>} */
const entries = new WeakMap();

/**
 * @param {Slot} owner
 * @param {string} label
 * @param {Shape[]} shapes the first is for a new curve
 */
export function curveField(owner, label, shapes) {
  const kept = entries.get(owner.get()) ?? {};
  if (holds(owner.get())) entries.set(owner.get(), kept);
  const found = shapeOf(owner, shapes, kept[label]);
  if (!found) return keptField(owner.at(shapes.find(({ key }) => owner.at(key).get() !== undefined)?.key ?? ""), label);
  let shape = found;
  const entry = (kept[label] ??= {
    label: shape.label,
    text: textOf(owner.at(shape.key).get(), shape),
    single: undefined,
  });

  const area = h("textarea", { rows: 5, wrap: "off", spellcheck: "false" });
  const [body, drawing] = [h("div", { class: "entry" }), h("div", { class: "drawing" })];
  const options = shapes.map((each) => h("option", {}, each.label));
  const choice = h("select", { "aria-label": `${label} is given as` }, options);
  const head = h("header", {}, h("h3", {}, label), shapes.length > 1 && choice);
  const element = h("div", { class: "control curve", role: "group", "aria-label": label }, head, body, drawing);
  const titles = h("span");
  const swap = button("Swap the columns", () => {
    area.value = new PastedTable(area.value).swapped(titlesOf(shape).length);
    write();
  });
  const table = [h("label", { class: "field" }, titles, area), !shape.pairs && swap];

  const read = () => typedIn(area, (text) => pointsIn(text, shape));
  function write() {
    entry.text = area.value;
    const typed = read();
    // Text that cannot be read has no names of points to tell its shape by.
    const isAmbiguous = typeof typed === "string" && shapes.some((each) => each !== shape && each.key === shape.key);
    owner.at(shape.key).set(isAmbiguous ? markOf(shape) + typed : typed);
    draw();
  }
  function draw() {
    const points = owner.at(shape.key).get();
    fill(drawing, Array.isArray(points) && points.length > 0 && !shape.pairs && drawn(label, shape, points));
    swap.hidden = new PastedTable(area.value).isHeaded(titlesOf(shape));
  }
  /** @param {Shape} next */
  function reshape(next) {
    if (!shape.columns) entry.single = owner.at(shape.key).get();
    owner.at(shape.key).set(undefined);
    shape = next;
    if (shape.columns) write();
    else owner.at(shape.key).set(entry.single);
    show();
  }
  function show() {
    const slot = owner.at(shape.key);
    entry.label = shape.label;
    choice.selectedIndex = shapes.indexOf(shape);
    element.dataset.pointer = slot.pointer;
    element.dataset.also = owner.at((shapes.find(({ key }) => key !== shape.key) ?? shape).key).pointer;
    element.dataset.columns = JSON.stringify(shape.columns ?? {});
    titles.textContent = titlesOf(shape).join(" · ");
    area.placeholder = `Paste ${titlesOf(shape).length} columns from a spreadsheet,\nor type a row on each line.`;
    if (!shape.columns) fill(body, numberField(slot, label, { unit: FRACTION, empty: shape.empty }));
    else if (!body.contains(area)) fill(body, table);
    draw();
  }
  choice.addEventListener("change", () => reshape(shapes[choice.selectedIndex]));
  area.addEventListener("input", () => {
    const pasted = new PastedTable(area.value);
    const isNewHeader = `${pasted.header}` !== `${new PastedTable(entry.text).header}`;
    const headed = isNewHeader && [shape, ...shapes].find((each) => pasted.isHeaded(titlesOf(each)));
    if (headed && headed !== shape) reshape(headed);
    else write();
  });
  area.value = entry.text;
  // The value may have been changed elsewhere, as when a plant's figures move to its first unit.
  const value = owner.at(shape.key).get();
  if (shape.columns && JSON.stringify(read()) !== JSON.stringify(value)) area.value = entry.text = textOf(value, shape);
  if (shape.columns) read();
  show();
  return element;
}

/**
 * Undefined for a value that no shape can show.
 * @param {Slot} owner
 * @param {Shape[]} shapes
 * @param {Entry | undefined} entry
 */
function shapeOf(owner, shapes, entry) {
  const given = shapes.filter(({ key }) => owner.at(key).get() !== undefined);
  if (given.length === 0) return shapes.find(({ label }) => label === entry?.label) ?? shapes[0];
  const marked = given.find((each) => `${owner.at(each.key).get()}`.startsWith(markOf(each)));
  return marked ?? given.find((each) => fits(each, owner.at(each.key).get()));
}

/** @param {Shape} shape */
function markOf({ label }) {
  return `${label}:\n`;
}

/** @param {Shape} shape */
function titlesOf({ columns = {} }) {
  return Object.values(columns);
}

/**
 * Whether a shape can show a value without loss. Text is what could not be read when it was typed.
 * @param {Shape} shape
 * @param {unknown} value
 */
function fits({ columns }, value) {
  if (!columns) return !holds(value) && !String(value).includes("\n");
  const names = Object.keys(columns).sort().join();
  /** @param {any} point */
  const isWhole = (point) => {
    const given = Object.keys(holds(point) ? point : {}).filter((name) => point[name] !== null);
    return given.sort().join() === names && given.every((name) => typeof point[name] === "number");
  };
  return typeof value === "string" || (Array.isArray(value) && value.every(isWhole));
}

/**
 * @param {unknown} value
 * @param {Shape} shape
 */
function textOf(value, shape) {
  const { columns } = shape;
  if (!columns) return "";
  const rows = listOf(value).map((point) => Object.keys(columns).map((name) => point[name]));
  return typeof value === "string" ? value.replace(markOf(shape), "") : rows.map((row) => row.join("\t")).join("\n");
}

/**
 * Tables are often printed from the top of the dam down, and the service wants them rising.
 * @param {string} text
 * @param {Shape} shape
 */
function pointsIn(text, { columns = {}, pairs }) {
  const names = Object.keys(columns);
  const rows = new PastedTable(text).read(Object.values(columns));
  if (rows.every(([x], i) => i === 0 || x < rows[i - 1][0])) rows.reverse();
  return pairs ? rows : rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
}

/**
 * The last column over the one before it. A hill chart has a third before those, and a curve for each of its values.
 * @param {string} label
 * @param {Shape} shape
 * @param {Record<string, number>[]} points
 */
function drawn(label, { columns = {} }, points) {
  const [y, x, family] = Object.keys(columns).reverse();
  const curves = [...Map.groupBy(points, (point) => point[family])].map(([headM, members], index) => ({
    points: members.map((point) => /** @type {Point} */ ([point[x], point[y]])),
    color: family ? variantColor(index + 1) : COLORS.water,
    name: `${headM} m`,
    dotted: true,
  }));
  const names = curves.map(({ name, color }) => h("li", {}, swatch(color, "line"), name));
  const figure = sketch({ label: `${label}, drawn`, x: columns[x], y: columns[y], curves });
  return [figure, curves.length > 1 && h("ul", { class: "legend" }, names)];
}
