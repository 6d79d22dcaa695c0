// The editor: a request's text, checked as it is typed.

import { get, getExample, post } from "../api.js";
import { fill, h } from "../dom.js";
import { draft, pretty, updateDraft } from "../draft.js";
import { KIND_NAMES } from "../format.js";
import { objectIn } from "../forms/form.js";
import { submitDraft } from "../jobs/submit.js";
import { Verdict } from "../verdict.js";
import { button, field, notice, requestTabs, select } from "../widgets.js";
import { CodeArea } from "./code.js";
import { filesPanel } from "./drop.js";
import { showFaults } from "./faults.js";
import { readFiles } from "./files.js";

/** @import { Kind } from "../types.js" */

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export async function editorView(view, signal) {
  document.title = "New request · Forebay";
  const first = draft.get() ?? { kind: "dispatch", text: pretty(await getExample("tana-day")) };
  signal.throwIfAborted();
  draft.put(first);
  const verdict = new Verdict(check, (error, wasSent) => showFaults(code, error, wasSent));
  const code = new CodeArea("Request", onChange);
  const kinds = select(KIND_NAMES, { onchange: onChange });
  const kind = () => /** @type {Kind} */ (kinds.value);

  function onChange() {
    const isUnsent = draft.get()?.isUnsent || code.text !== draft.get()?.text;
    updateDraft({ kind: kind(), text: code.text, isUnsent });
    verdict.changed();
  }

  async function check() {
    if (kind() !== "dispatch") return () => h("p", { class: "muted" }, "A study is checked when you solve it.");
    const { warnings } = await post("v1/validate", code.text);
    return () => notice(warnings.length > 0 ? "warn" : "good", "The request is valid.", warnings);
  }

  const solve = () => verdict.send(submitDraft, "Sending…", "The request was not sent.");
  code.element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) solve();
  });

  const files = filesPanel(async (chosen, options) => {
    const { text, notes, isNew } = await readFiles(chosen, code.text, options);
    if (isNew) {
      kinds.value = await likelyKind(text, kind());
      draft.put({ kind: kind(), text });
    }
    code.text = text;
    return isNew ? [...notes, `Its kind is ${KIND_NAMES[kind()]}.`] : notes;
  }, signal);

  const actions = [button("Solve", solve, { class: "primary writes", title: "Ctrl+Enter" }), field("Kind", kinds)];
  fill(
    view,
    h("header", { class: "heading" }, h("h1", {}, "New request"), requestTabs("#/new")),
    h(
      "div",
      { class: "editor" },
      code.element,
      h("div", { class: "beside" }, h("div", { class: "actions send" }, actions), verdict.element, files),
    ),
  );
  kinds.value = first.kind;
  code.text = first.text;
}

/**
 * A file does not say which route it is for, so the chosen kind stays unless the file's fields rule it out.
 * @param {string} text
 * @param {Kind} chosen
 * @returns {Promise<Kind>}
 */
async function likelyKind(text, chosen) {
  /** @type {{ kind: Kind, fields: string[] }[]} */
  const studies = await get("assets/kind_fields.json");
  const request = objectIn(text) ?? {};
  const found = studies.find(({ fields }) => fields.some((name) => name in request))?.kind;
  // Every study takes a simulation's fields, and only a comparison needs any of its own.
  if (found && (found !== "simulate" || chosen !== "hosting_capacity")) return found;
  return chosen === "compare" ? "dispatch" : chosen;
}
