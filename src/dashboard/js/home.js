// The start page: one click to a first schedule.

import { getExample, listExamples, submit } from "./api.js";
import { fill, h } from "./dom.js";
import { editRequest } from "./editor/draft.js";
import { KIND_NAMES } from "./format.js";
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
    editRequest(kind, await getExample(name)),
  );
  const actions = [
    button("Solve the Tana day", () => solve({ name: "tana-day", kind: "dispatch" }), { class: "primary" }),
    h("a", { class: "button", href: "#/new" }, "Write a request or drop in files"),
  ];
  const introduction = h(
    "section",
    { class: "welcome" },
    h("h1", {}, "Schedule a hydro cascade with solar"),
    h("p", {}, "Start with a day on Kenya’s Tana river: five plants, 24 hours, and a load to serve with least water."),
    h("div", { class: "actions" }, actions),
  );
  fill(view, introduction, messages);

  /** @param {Example} example */
  const buttons = (example) => [
    button("Solve", () => solve(example), { "aria-label": `Solve ${example.name}` }),
    button("Edit", () => edit(example), { "aria-label": `Edit ${example.name}` }),
  ];
  const examples = table("Bundled examples", await listExamples(signal), [
    { title: "Example", cell: (example) => example.name },
    { title: "Open", prose: true, cell: (example) => h("div", { class: "actions tight" }, buttons(example)) },
    { title: "Kind", prose: true, cell: (example) => KIND_NAMES[example.kind] },
    { title: "What it shows", prose: true, cell: (example) => example.description },
  ]);
  view.append(panel("Examples", examples));
}
