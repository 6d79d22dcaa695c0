// What the day's form and the JSON editor share of taking files.

import { h } from "./dom.js";
import { button } from "./widgets.js";

/**
 * The options for reading a table that are a choice among a few, by their names in the query.
 * @type {Record<string, { label: string, choices: Record<string, string> }>}
 */
export const TABLE_OPTIONS = {
  date_order: { label: "Date order", choices: { dmy: "Day first", mdy: "Month first", ymd: "Year first" } },
  decimal: { label: "Decimal mark", choices: { point: "Point", comma: "Comma" } },
  time_marks: { label: "Times mark a step’s", choices: { start: "Start", end: "End" } },
  step_minutes: {
    label: "Step of the rows",
    choices: { 5: "5 min", 15: "15 min", 30: "30 min", 60: "1 h", 1440: "24 h" },
  },
  members: { label: "Of an ensemble, take", choices: { mean: "The mean" } },
  missing: { label: "Codes such as −999 are", choices: { none: "Real values" } },
};

/**
 * A place to choose files. They may be dropped anywhere on the page.
 * @param {string} advice
 * @param {(files: File[]) => void} take
 * @param {AbortSignal} signal ends the page's listening for drops
 */
export function dropZone(advice, take, signal) {
  const picker = h("input", { type: "file", multiple: true, hidden: true });
  picker.addEventListener("change", () => {
    take([...(picker.files ?? [])]);
    // Or choosing the same file again, once mended, would be no change.
    picker.value = "";
  });
  const zone = h(
    "div",
    { class: "drop" },
    h("p", {}, advice),
    button("Choose files", () => picker.click()),
    picker,
  );

  /** @param {DragEvent} event */
  function onDrag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") take([...event.dataTransfer.files]);
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, onDrag, { signal });
  }
  return zone;
}
