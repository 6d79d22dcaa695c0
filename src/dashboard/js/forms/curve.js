// A curve that is pasted from a spreadsheet or typed, and drawn as it changes.

import { swatch } from "../charts/chart.js";
import { COLORS, variantColor } from "../charts/colors.js";
import { sketch } from "../charts/sketch.js";
import { fill, h } from "../dom.js";
import { button, field } from "../widgets.js";
import { keptField, numberField, typedIn } from "./controls.js";
import { holds, listOf } from "./form.js";
import { readRows, swapColumns } from "./numbers.js";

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
 * @param {Slot} owner
 * @param {string} label
 * @param {Shape[]} shapes the first is for a new curve
 */
export function curveField(owner, label, shapes) {
  const given = shapes.filter(({ key }) => owner.at(key).get() !== undefined);
  const found = given.length > 0 ? given.find((each) => fits(each, owner.at(each.key).get())) : shapes[0];
  if (!found) return keptField(owner.at(given[0].key), label);
  let shape = found;

  const area = h("textarea", { rows: 5, wrap: "off", spellcheck: "false" });
  const [body, drawing] = [h("div", { class: "entry" }), h("div", { class: "drawing" })];
  const options = shapes.map((each) => h("option", { selected: each === shape }, each.label));
  const choice = h("select", { "aria-label": `${label} is given as`, onchange: reshape }, options);
  const head = h("header", {}, h("h3", {}, label), shapes.length > 1 && choice);
  const element = h("div", { class: "control curve", role: "group", "aria-label": label }, head, body, drawing);

  function write() {
    owner.at(shape.key).set(typedIn(area, (text) => pointsIn(text, shape)));
    draw();
  }
  function draw() {
    const points = owner.at(shape.key).get();
    fill(drawing, Array.isArray(points) && points.length > 0 && !shape.pairs && drawn(label, shape, points));
  }
  function reshape() {
    owner.at(shape.key).set(undefined);
    shape = shapes[choice.selectedIndex];
    if (shape.columns) write();
    show();
  }
  function show() {
    const slot = owner.at(shape.key);
    element.dataset.pointer = slot.pointer;
    const titles = Object.values(shape.columns ?? {});
    area.placeholder = `Paste ${titles.length} columns from a spreadsheet,\nor type a row on each line.`;
    const swap = button("Swap the columns", () => {
      area.value = swapColumns(area.value);
      write();
    });
    const table = [field(titles.join(" · "), area), !shape.pairs && swap];
    fill(body, shape.columns ? table : numberField(slot, `${label} (fraction or %)`, { empty: shape.empty }));
    draw();
  }
  area.value = textOf(owner.at(shape.key).get(), shape);
  area.addEventListener("input", write);
  show();
  return element;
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
function textOf(value, { columns }) {
  if (!columns) return "";
  const rows = listOf(value).map((point) => Object.keys(columns).map((name) => point[name]));
  return typeof value === "string" ? value : rows.map((row) => row.join("\t")).join("\n");
}

/**
 * Tables are often printed from the top of the dam down, and the service wants them rising.
 * @param {string} text
 * @param {Shape} shape
 */
function pointsIn(text, { columns = {}, pairs }) {
  const names = Object.keys(columns);
  const rows = readRows(text, names.length);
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
