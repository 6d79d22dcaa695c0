// The preview of a dropped file: its first rows, with the choices of column, day and filter, and what would be read.

import { sentencesOf } from "../api.js";
import { fill, h } from "../dom.js";
import { counted, day as dayName } from "../format.js";
import { TABLE_OPTIONS } from "../files.js";
import { button, field, notice, scroller } from "../widgets.js";
import { dayOf, MINUTE_MS } from "../zones.js";
import { forecastPaths, seriesName } from "./names.js";
import { resample } from "./plan.js";
import { summary } from "./series.js";
import { TableFile } from "./table-file.js";

/** @import { Cascade, TablePreview } from "../types.js" */
/** @import { Plan } from "./plan.js" */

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
  #plan;
  #cascade;
  #onClose;

  /**
   * @param {File} file
   * @param {Plan} plan
   * @param {Cascade} cascade
   * @param {(notes: string[] | null) => void} onClose with what the file gave, if it was used
   */
  constructor(file, plan, cascade, onClose) {
    this.#table = new TableFile(file, plan, cascade);
    this.#plan = plan;
    this.#cascade = cascade;
    this.#onClose = onClose;
    this.name = file.name;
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
      (read) => [this.#choices(read.preview, read.day), this.#rows(read.preview), ...this.#outcome(read)],
      (error) => [notice("bad", "The file cannot be read.", sentencesOf(error)), this.#startAgain()],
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
    const fields = forecastPaths(this.#cascade).map((path) => [
      path.slice(1).join("."),
      seriesName(path, this.#cascade),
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

  /** @param {Awaited<ReturnType<TableFile["read"]>>} read */
  #outcome({ preview: { reading, errors, needs, filters }, startMs }) {
    if (!reading) {
      const [isFilter, isColumn] = [needs.includes("where") && filters.length > 0, needs.includes("column")];
      const title = isFilter
        ? "Choose which of the file’s series to use."
        : isColumn
          ? "Say what the columns hold."
          : null;
      return [notice(title ? "busy" : "bad", title ?? "The file cannot be used as it is.", errors)];
    }
    const plan = this.#plan;
    const found = this.#table.seriesOf(reading, startMs);
    const lines = found.map(({ path, series }) => {
      const values = resample(series, startMs, startMs + plan.endMs - plan.startMs, plan.stepMs);
      const outline = h(
        "div",
        { class: "outline" },
        values.length > 0 && summary(values),
        counted(values.length, "step"),
      );
      return h("li", {}, h("span", {}, seriesName(path, this.#cascade)), outline);
    });
    const isFiner = (reading.step_minutes ?? Infinity) * MINUTE_MS < plan.stepMs;
    const means = isFiner ? [`The file has steps of ${reading.step_minutes} minutes. The plan takes their means.`] : [];
    const warnings = [...reading.warnings, ...means];
    const moves = !plan.isDated || startMs !== plan.startMs;
    const use = () => {
      if (moves) plan.moveTo(startMs);
      // The lists may now be longer than the plan, so they no longer tell its steps.
      else plan.setPeriod({});
      for (const { path, series } of found) {
        // Solar is given one way or the other.
        if (`${path[1]}`.startsWith("solar_"))
          for (const way of ["solar_mw", "solar_capacity_factor"]) plan.setSeries(["forecast", way], undefined);
        plan.setSeries(path, series);
      }
      this.#table.remember();
      this.#onClose([
        `${this.name} gave ${found.map(({ path }) => seriesName(path, this.#cascade)).join(", ")}.`,
        ...warnings,
      ]);
    };
    const label = moves ? `Use, and move the plan to ${dayName(dayOf(startMs, plan.zone))}` : "Use";
    return [
      h("ul", { class: "found" }, lines),
      warnings.length > 0 && notice("warn", counted(warnings.length, "warning"), warnings),
      h("p", {}, button(label, use, { class: "primary" })),
    ];
  }
}
