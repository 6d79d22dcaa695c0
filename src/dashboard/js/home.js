// The start page: the stored cascades to plan with, and one click to a first schedule.

import { getExample, listCascades, listExamples } from "./api.js";
import { fill, h } from "./dom.js";
import { openDraft, pretty } from "./draft.js";
import { KIND_NAMES } from "./format.js";
import { submit } from "./jobs/submit.js";
import { newPlan, openPlan } from "./plan/begin.js";
import { button, guarded, panel, table } from "./widgets.js";

/** @import { Example } from "./types.js" */

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export async function homeView(view, signal) {
  const messages = h("div");
  const solve = guarded(messages, async (/** @type {Pick<Example, "name" | "kind">} */ { name, kind }) =>
    submit(kind, JSON.stringify(await getExample(name))),
  );
  const edit = guarded(messages, async (/** @type {Example} */ { name, kind }) =>
    openDraft({ kind, text: pretty(await getExample(name)) }),
  );
  const actions = [
    button("Solve the Tana day", () => solve({ name: "tana-day", kind: "dispatch" }), { class: "primary writes" }),
    h("a", { class: "button writes", href: "#/cascade" }, "Describe a cascade"),
  ];
  const introduction = h(
    "section",
    { class: "welcome" },
    h("h1", {}, "Schedule a hydro cascade with solar"),
    h("p", {}, "Start with a day on Kenya’s Tana river: five plants, 24 hours, and a load to serve with least water."),
    h("div", { class: "actions" }, actions),
  );
  const [names, bundled] = await Promise.all([listCascades(signal), listExamples(signal)]);
  fill(view, names.length > 0 && cascadesPanel(names), introduction, messages);

  /** @param {Example} example */
  const buttons = (example) => [
    button("Solve", () => solve(example), { class: "writes", "aria-label": `Solve ${example.name}` }),
    button("Edit", () => edit(example), { class: "writes", "aria-label": `Edit ${example.name}` }),
  ];
  const examples = table("Bundled examples", bundled, [
    { title: "Example", cell: (example) => example.name },
    { title: "Open", prose: true, cell: (example) => h("div", { class: "actions tight" }, buttons(example)) },
    { title: "Kind", prose: true, cell: (example) => KIND_NAMES[example.kind] },
    { title: "What it shows", prose: true, cell: (example) => example.description },
  ]);
  view.append(panel("Examples", examples));
}

/** @param {string[]} names */
function cascadesPanel(names) {
  const items = names.map((name) =>
    h(
      "li",
      {},
      h("strong", {}, name),
      button("Plan a day", () => openPlan(newPlan(name)), {
        class: "primary writes",
        "aria-label": `Plan a day of ${name}`,
      }),
      h("a", { class: "button", href: `#/cascade/${encodeURIComponent(name)}`, "aria-label": `Edit ${name}` }, "Edit"),
    ),
  );
  return panel("Your cascades", h("ul", { class: "cascades" }, items));
}
