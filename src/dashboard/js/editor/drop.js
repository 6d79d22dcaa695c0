// The place for files, with the options for reading tables.

import { fill, h } from "../dom.js";
import { dropZone, TABLE_OPTIONS } from "../files.js";
import { button, field, messageOf, notice, panel, select } from "../widgets.js";
import { FileFaults } from "./files.js";

/**
 * @param {(files: File[], options: [string, string][]) => Promise<string[]>} take returns what it has read
 * @param {AbortSignal} signal ends the page's listening for drops
 */
export function filesPanel(take, signal) {
  const messages = h("div");
  const options = tableOptions();

  /** @param {File[]} files */
  async function read(files) {
    if (files.length === 0) return;
    const again = h(
      "p",
      {},
      button("Read the files again", () => read(files)),
    );
    try {
      fill(messages, notice("good", "Files read", await take(files, options.chosen())));
    } catch (error) {
      fill(messages, notice("bad", messageOf(error), error instanceof FileFaults ? error.sentences : []), again);
      options.element.open = true;
    }
  }

  const zone = dropZone("Drop a request as JSON, and forecasts as CSV, xlsx, JSON or XML.", read, signal);
  return panel("Files", zone, options.element, messages);
}

/** The fields are named as the query parameters of the tables route. */
function tableOptions() {
  const choices = Object.entries(TABLE_OPTIONS).map(([name, option]) => {
    const list = select({ "": "From the file", ...option.choices }, { name });
    return field(option.label, Object.assign(list, { value: "" }));
  });
  const form = h(
    "form",
    { class: "options" },
    field("Time zone", h("input", { name: "zone", placeholder: "Africa/Nairobi" })),
    field("First day", h("input", { name: "date", type: "date" })),
    field("Days to take", h("input", { name: "days", type: "number", min: 1, placeholder: "All" })),
    choices,
    field("Sheet", h("input", { name: "sheet" })),
    field("Filters, one a line", h("textarea", { name: "where", rows: 2, placeholder: "Area=SE2" })),
    field("Columns, one a line", h("textarea", { name: "column", rows: 2, placeholder: "load_mw=Demand" })),
  );
  return {
    element: h("details", {}, h("summary", {}, "Options for tables"), form),
    /** @returns {[string, string][]} */
    chosen: () =>
      [...new FormData(form)].flatMap(([name, value]) => {
        const lines = String(value)
          .split("\n")
          .map((line) => line.trim());
        return lines.filter(Boolean).map((line) => /** @type {[string, string]} */ ([name, line]));
      }),
  };
}
