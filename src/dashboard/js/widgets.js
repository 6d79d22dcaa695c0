// The parts that several views share.

import { onceBack } from "./connection.js";
import { byId, fill, h } from "./dom.js";

/** @import { Attributes, Child } from "./dom.js" */

const TOAST_MS = 8000;

/**
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} [attributes]
 */
export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/**
 * @param {Record<string, string>} labels by value
 * @param {Attributes} [attributes]
 */
export function select(labels, attributes = {}) {
  const options = Object.entries(labels).map(([value, label]) => h("option", { value }, label));
  return h("select", attributes, options);
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

/**
 * @param {string} title
 * @param {...(Child | Child[])} children
 */
export function panel(title, ...children) {
  return h("section", { class: "panel", "aria-label": title }, h("h2", {}, title), ...children);
}

/**
 * Content that may be larger than its box, and scrolls by keyboard too.
 * @param {string} label
 * @param {Element} content
 */
export function scroller(label, content) {
  return h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": label }, content);
}

/**
 * @template Row
 * @typedef {object} Column
 * @property {Child} title
 * @property {string} [unit]
 * @property {(row: Row) => Child | Child[]} cell
 * @property {boolean} [prose] set for text that wraps, where the others are figures
 */

/**
 * The first column names the rows.
 * @template Row
 * @param {string} label
 * @param {Row[]} rows
 * @param {Column<Row>[]} columns
 */
export function table(label, rows, columns) {
  const head = columns.map(({ title, unit, prose }) =>
    h("th", { scope: "col", class: prose && "prose" }, title, unit && h("small", {}, ` ${unit}`)),
  );
  /** @param {Row} row */
  const cells = (row) =>
    columns.map(({ cell, prose }, i) => h(i ? "td" : "th", { scope: !i && "row", class: prose && "prose" }, cell(row)));
  const body = rows.map((row) => h("tr", {}, cells(row)));
  return scroller(label, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)));
}

/**
 * @param {"good" | "busy" | "warn" | "bad"} tone
 * @param {string} title
 * @param {string[]} [sentences]
 */
export function notice(tone, title, sentences = []) {
  const items = sentences.map((sentence) => h("li", {}, sentence));
  const role = tone === "bad" ? "alert" : "status";
  return h("div", { class: `notice ${tone}`, role }, h("strong", {}, title), items.length > 0 && h("ul", {}, items));
}

/**
 * A grid of many items' cards, which are made a batch at a time.
 * @template Item
 * @param {Item[]} items
 * @param {number} batchSize
 * @param {string} plural what the items are
 * @param {(item: Item) => HTMLElement} makeCard one that can take the focus
 */
export function inBatches(items, batchSize, plural, makeCard) {
  const grid = h("div", { class: "cards" });
  /** @type {Map<Item, HTMLElement>} */
  const cards = new Map();

  /** @param {Item} item */
  function cardOf(item) {
    const card = cards.get(item) ?? grid.appendChild(makeCard(item));
    cards.set(item, card);
    more.textContent = `Show more ${plural} (${items.length - cards.size} left)`;
    more.hidden = cards.size === items.length;
    return card;
  }
  const addBatch = () =>
    items
      .filter((item) => !cards.has(item))
      .slice(0, batchSize)
      .map(cardOf);
  const more = button("", () => addBatch()[0].focus());
  addBatch();
  return {
    element: h("div", { class: "stack" }, grid, more),
    reveal: (/** @type {Item} */ item) => cardOf(item).focus(),
  };
}

/**
 * The two views of the request that is being written.
 * @param {string} current the route of one
 */
export function requestTabs(current) {
  const links = Object.entries({ "#/plan": "Form", "#/new": "JSON" }).map(([href, name]) =>
    h("a", { class: "button", href, "aria-current": href === current && "page" }, name),
  );
  return h("nav", { class: "tabs", "aria-label": "Show as" }, links);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Why an action failed. It does not go on saying that the service is away once that is back.
 * @param {unknown} error
 * @param {string} [consequence] a sentence
 */
export function failure(error, consequence = "") {
  const element = notice("bad", `${consequence} ${messageOf(error)}`.trim());
  onceBack(error, () => element.replaceWith(notice("warn", `${consequence} The service is back. Try again.`.trim())));
  return element;
}

/**
 * A message that stays in view wherever the page is scrolled to, and from one page to the next. Good news goes by itself.
 * @param {"good" | "busy" | "bad"} tone
 * @param {string} text
 * @param {HTMLElement} [action]
 */
export function toast(tone, text, action) {
  const element = notice(tone, text);
  element.append(
    h(
      "div",
      { class: "actions tight" },
      action,
      button("×", () => element.remove(), { "aria-label": "Close" }),
    ),
  );
  fill(byId("toast"), element);
  if (tone === "good") setTimeout(() => element.remove(), TOAST_MS);
  return element;
}

/**
 * Wraps an action so that its failure shows in `place`, and a second click does nothing while it runs.
 * @template {unknown[]} Args
 * @param {Element} place
 * @param {(...args: Args) => Promise<unknown>} action
 * @returns {(...args: Args) => Promise<void>}
 */
export function guarded(place, action) {
  let running = false;
  return async (...args) => {
    if (running) return;
    running = true;
    fill(place);
    try {
      await action(...args);
    } catch (error) {
      fill(place, failure(error));
      place.scrollIntoView({ block: "nearest" });
    } finally {
      running = false;
    }
  };
}
