// The end of a file's preview: what would be read, and the buttons that take it into the plan.

import { h } from "../dom.js";
import { counted, day as dayName } from "../format.js";
import { valueAt } from "../forms/form.js";
import { button, notice } from "../widgets.js";
import { dayOf, MINUTE_MS } from "../zones.js";
import { seriesName } from "./names.js";
import { periodOf, readingButtons, whichTimes } from "./placing.js";
import { summary } from "./series.js";
import { readingsOf, resample } from "./timed-series.js";

/** @import { Path } from "../forms/form.js" */
/** @import { TablePreview } from "../types.js" */
/** @import { TableFile } from "./table-file.js" */
/** @import { TimedSeries } from "./timed-series.js" */

const SOLAR = ["solar_mw", "solar_capacity_factor"].map((name) => ["forecast", name]);

/**
 * @param {TableFile} table
 * @param {Awaited<ReturnType<TableFile["read"]>>} read
 * @param {(notes: string[]) => void} onUse
 */
export function outcome(table, { preview, startMs, notes = [] }, onUse) {
  const { reading } = preview;
  if (!reading) return [refusal(preview)];
  const { plan, cascade, file } = table;
  const found = table.seriesOf(reading, startMs);
  /** @param {{ path: Path }[]} list */
  const names = (list) => list.map(({ path }) => seriesName(path, cascade)).join(", ");
  const ownStepMs = reading.step_minutes && reading.step_minutes * MINUTE_MS;
  const fitsExactly = reading.steps === plan.steps && (ownStepMs ?? plan.stepMs) === plan.stepMs;
  const asks = !reading.start && !fitsExactly && found.length > 0;
  // The answer to the question is on the plan's own day.
  const moves = !asks && (!plan.isDated || startMs !== plan.startMs);

  const lines = found.map(({ path, series }) => {
    const values = asks ? series.values : resample(series, startMs, plan.endIfMovedTo(startMs), plan.stepMs);
    const times =
      !asks && (values.length > 0 ? periodOf({ startMs, stepMs: plan.stepMs, values }, plan) : "no steps of the plan");
    return h(
      "li",
      {},
      h("span", {}, seriesName(path, cascade)),
      h("div", { class: "outline" }, values.length > 0 && summary(values), times),
    );
  });
  const isFiner = (ownStepMs ?? Infinity) < plan.stepMs;
  const means = isFiner ? [`The file has steps of ${reading.step_minutes} minutes. The plan takes their means.`] : [];
  // Solar is given one way or the other.
  const paths = found.flatMap(({ path }) => (`${path[1]}`.startsWith("solar_") ? SOLAR : [path]));
  const replaced = paths
    .filter((path) => [valueAt(plan.request, path) ?? []].flat().length > 0)
    .map((path) => ({ path }));
  const replacing = replaced.length > 0 ? [`It replaces what the plan had for ${names(replaced)}.`] : [];
  const warnings = [...reading.warnings, ...notes, ...means, ...replacing];

  /** @param {TimedSeries} [chosen] the times of a file that has none */
  const use = (chosen) => {
    if (moves) plan.moveTo(startMs);
    // The lists may now be longer than the plan, so they no longer tell its steps.
    else plan.setPeriod({});
    for (const path of paths) plan.setSeries(path, undefined);
    for (const { path, series } of found) {
      plan.setSeries(path, chosen ? { ...chosen, values: series.values } : series);
    }
    table.remember();
    onUse([`${file.name} gave ${names(found)}.`, ...warnings]);
  };
  const label = moves ? `Use, and move the plan to ${dayName(dayOf(startMs, plan.zone))}` : "Use";
  return [
    h("ul", { class: "found" }, lines),
    warnings.length > 0 && notice("warn", counted(warnings.length, "warning"), warnings),
    asks && notice("busy", whichTimes(reading.steps, plan)),
    asks
      ? readingButtons(readingsOf(found[0].series.values, plan, ownStepMs), plan, use)
      : h(
          "p",
          {},
          button(label, () => use(), { class: "primary" }),
        ),
  ];
}

/** @param {TablePreview} preview */
function refusal({ errors, needs, filters }) {
  if (needs.includes("where") && filters.length > 0)
    return notice("busy", "Choose which of the file’s series to use.", errors);
  if (needs.includes("column")) return notice("busy", "Say what the columns hold.", errors);
  return notice("bad", "The file cannot be used as it is.", errors);
}
