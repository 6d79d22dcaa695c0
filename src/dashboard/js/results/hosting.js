// The result of a hosting capacity study, with the trials that led to it.

import { h } from "../dom.js";
import { number } from "../format.js";
import { notice, panel, table } from "../widgets.js";
import { tiles, warningsNotice } from "./summary.js";

/** @import { HostingResult, Search, SolvedJob } from "../types.js" */

/** @param {SolvedJob<HostingResult>} solved */
export function hostingCapacity({ result }) {
  const { load, solar } = result;
  const figures = tiles([
    load !== null && { label: "Largest peak load", value: number(load.peak_mw), unit: "MW", note: "served in full" },
    solar !== null && { label: "Most solar", value: number(solar.capacity_mw), unit: "MW", note: "installed" },
    { label: "Hydro rating", value: number(result.hydro_rating_mw), unit: "MW" },
    {
      label: "Rule of thumb for solar",
      value: number(result.rule_of_thumb_mw),
      unit: "MW",
      note: "120% of the rating",
    },
  ]);
  const searches = [load && trialsPanel("Load", load), solar && trialsPanel("Solar", solar)];
  return [
    notice(result.outcome === "optimal" ? "good" : "warn", "Findings", result.summary),
    warningsNotice(result.warnings),
    figures,
    h("div", { class: "cards" }, searches),
  ];
}

/**
 * @param {string} title
 * @param {Search} search
 */
function trialsPanel(title, { limited_by, trials }) {
  const rows = table(
    `${title} trials`,
    trials.toSorted((a, b) => a.mw - b.mw),
    [
      { title: "Trial", unit: "MW", cell: (trial) => number(trial.mw, 1) },
      { title: "Curtailed", unit: "%", cell: ({ curtailed_share: share }) => number(share && 100 * share, 2) },
      { title: "Passed", cell: (trial) => (trial.passed ? "yes" : "no") },
    ],
  );
  return panel(title, h("p", { class: "muted" }, limited_by), rows);
}
