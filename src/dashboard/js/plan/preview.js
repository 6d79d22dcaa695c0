// The preview of a dropped file: its first rows, with the choices of column, day and filter, and what would be read.

import { sentencesOf } from "../api.js";
import { onceBack } from "../connection.js";
import { fill, h } from "../dom.js";
import { TABLE_OPTIONS } from "../files.js";
import { button, field, notice, scroller } from "../widgets.js";
import { forecastPaths, seriesName } from "./names.js";
import { outcome } from "./taking.js";

/** @import { TablePreview } from "../types.js" */
/** @import { TableFile } from "./table-file.js" */

const MOST_ROWS = 5;
const POWER_UNITS = ["MW", "kW", "W", "GW", "MWh", "kWh"];
/** @type {Record<string, string[] | undefined>} */
const UNITS = {
  load_mw: POWER_UNITS,
  solar_mw: POWER_UNITS,
  solar_capacity_factor: ["fraction", "%"],
  inflow_m3s: ["m³/s", "cfs", "kcfs", "l/s", "m³/h", "hm³/day"],
};

export class Preview {
  #body = h("div", { class: "stack" }, h("p", { class: "muted" }, "Reading…"));
  #turn = 0;
  #table;
  #onClose;

  /**
   * @param {TableFile} table
   * @param {(notes: string[] | null) => void} onClose with what the file gave, if it was used
   */
  constructor(table, onClose) {
    const { file } = table;
    this.#table = table;
    this.#onClose = onClose;
    const head = h(
      "header",
      {},
      h("h3", {}, file.name),
      button("Remove", () => onClose(null)),
    );
    this.element = h("div", { class: "preview stack", role: "group", "aria-label": file.name }, head, this.#body);
  }

  /** What is shown no longer holds, and cannot be used. */
  outdate() {
    this.#body.ariaBusy = "true";
    for (const use of this.#body.querySelectorAll("button")) use.disabled = true;
    return ++this.#turn;
  }

  /** Reads the file again, after a change of the choices or of the plan's period. */
  async refresh() {
    const turn = this.outdate();
    const content = await this.#table.read().then(
      (read) => [
        this.#choices(read.preview, read.day),
        this.#rows(read.preview),
        ...outcome(this.#table, read, this.#onClose),
      ],
      (error) => {
        onceBack(error, () => this.element.isConnected && this.refresh());
        return [notice("bad", "The file cannot be read.", sentencesOf(error)), this.#startAgain()];
      },
    );
    if (turn !== this.#turn) return;
    const controls = () => [...this.#body.querySelectorAll("select"), ...this.#body.querySelectorAll("input")];
    const focused = controls().find((control) => control === document.activeElement)?.name;
    fill(this.#body, content);
    this.#body.ariaBusy = null;
    controls()
      .find((control) => control.name === focused)
      ?.focus({ preventScroll: true });
  }

  /** A choice that the service refuses leaves no preview in which to take it back. */
  #startAgain() {
    const chosen = Object.values(this.#table.choices).filter((choices) => choices.size > 0);
    const forget = () => {
      for (const choices of chosen) choices.clear();
      this.refresh();
    };
    return chosen.length > 0 && h("p", {}, button("Forget my choices", forget));
  }

  /**
   * @param {keyof TableFile["choices"]} kind
   * @param {string} key
   * @param {string[][]} options values with their labels. "" is no choice.
   * @param {string} [found] what holds without a choice
   */
  #select(kind, key, options, found = "") {
    const chosen = this.#table.choices[kind];
    const current = chosen.get(key) ?? found;
    const all = options.some(([value]) => value === current) ? options : [[current, current], ...options];
    const items = all.map(([value, label]) => h("option", { value, selected: value === current }, label));
    const list = h("select", { name: `${kind} ${key}` }, items);
    list.addEventListener("change", () => {
      if (list.value) chosen.set(key, list.value);
      else chosen.delete(key);
      if (kind === "columns") this.#table.choices.units.delete(key);
      this.refresh();
    });
    return list;
  }

  /**
   * @param {TablePreview} preview
   * @param {string} day
   */
  #choices({ sheets, filters, needs, columns, first_day, last_day }, day) {
    const days = h("input", { type: "date", name: "day", value: day, min: first_day ?? "1900-01-01", max: last_day });
    days.addEventListener("change", () => {
      if (days.value < "1900") return;
      this.#table.day = days.value;
      this.refresh();
    });
    /** @param {string[]} values */
    const listed = (values) => [["", "Choose one"], ...values.map((value) => [value, value])];
    const asked = [
      ...needs,
      ...this.#table.choices.options.keys(),
      columns.some(({ members }) => members) && "members",
    ];
    const options = Object.entries(TABLE_OPTIONS).filter(([name]) => asked.includes(name));
    return h(
      "div",
      { class: "fields" },
      field("Day", days),
      sheets.length > 1 && field("Sheet", this.#select("options", "sheet", listed(sheets))),
      filters.map(({ column, values }) => field(column, this.#select("filters", column, listed(values)))),
      options.map(([name, { label, choices }]) =>
        field(label, this.#select("options", name, [["", "Choose one"], ...Object.entries(choices)])),
      ),
    );
  }

  /** @param {TablePreview} preview */
  #rows({ columns, rows }) {
    const fields = forecastPaths(this.#table.cascade).map((path) => [
      path.slice(1).join("."),
      seriesName(path, this.#table.cascade),
    ]);
    const uses = columns.map(({ header, holds, field: found = "ignore", unit }) => {
      if (holds !== "numbers") return h("td", {}, holds === "time" ? "Time" : "");
      const use = this.#select("columns", header, [["ignore", "Not used"], ...fields], found);
      use.ariaLabel = `Use ${header} as`;
      const unitChoice = this.#unitChoice(header, use.value, unit);
      return h("td", { class: use.value !== "ignore" && "used" }, use, unitChoice);
    });
    const headers = columns.map(({ header, members }) =>
      h("th", { scope: "col" }, header, members ? ` (${members} members)` : ""),
    );
    const body = rows.slice(0, MOST_ROWS).map((row) =>
      h(
        "tr",
        {},
        row.map((cell) => h("td", {}, cell)),
      ),
    );
    return scroller(
      "First rows",
      h("table", {}, h("thead", {}, h("tr", {}, headers), h("tr", {}, uses)), h("tbody", {}, body)),
    );
  }

  /**
   * None where the column is not used, or its header states the unit.
   * @param {string} header
   * @param {string} use the field that the column is read as
   * @param {string} [unit] the one in which it is read, if the file or a choice gives it
   */
  #unitChoice(header, use, unit) {
    const { columns, units } = this.#table.choices;
    const known = UNITS[use.split(".")[0]];
    if (!known || (unit && !units.has(header) && /[([]/.test(header))) return null;
    const list = this.#select(
      "units",
      header,
      known.map((each) => [each, `in ${each}`]),
      unit ?? known[0],
    );
    list.ariaLabel = `Unit of ${header}`;
    // A unit can only be given together with the field.
    list.addEventListener("input", () => columns.set(header, use));
    return list;
  }
}
