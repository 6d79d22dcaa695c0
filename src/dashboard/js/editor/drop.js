// The place for files, with the options for reading tables.

import { fill, h } from "../dom.js";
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

  const picker = h("input", { type: "file", multiple: true, hidden: true, accept: ".json,.csv,.tsv,.txt,.xlsx" });
  picker.addEventListener("change", () => {
    read([...(picker.files ?? [])]);
    // Or choosing the same file again, once mended, would be no change.
    picker.value = "";
  });
  const advice = h("p", {}, "Drop a request as JSON, and forecasts as CSV or xlsx.");
  const zone = h(
    "div",
    { class: "drop" },
    advice,
    button("Choose files", () => picker.click()),
    picker,
  );

  /** @param {DragEvent} event */
  function onDrag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") read([...event.dataTransfer.files]);
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, onDrag, { signal });
  }
  return panel("Files", zone, options.element, messages);
}

/** The fields are named as the query parameters of the tables route. */
function tableOptions() {
  const fromFile = { "": "From the file" };
  const form = h(
    "form",
    { class: "options" },
    field("Time zone", h("input", { name: "zone", placeholder: "Africa/Nairobi" })),
    field("Date of the first row", h("input", { name: "date", type: "date" })),
    field("Date order", select({ ...fromFile, dmy: "Day first", mdy: "Month first" }, { name: "date_order" })),
    field("Decimal mark", select({ ...fromFile, point: "Point", comma: "Comma" }, { name: "decimal" })),
    field("Times mark a step’s", select({ ...fromFile, start: "Start", end: "End" }, { name: "time_marks" })),
    field("Sheet", h("input", { name: "sheet" })),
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
