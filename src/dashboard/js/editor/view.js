// The editor: a request's text, checked as it is typed.

import { getExample, post, submit } from "../api.js";
import { fill, h } from "../dom.js";
import { KIND_NAMES } from "../format.js";
import { button, field, guarded, notice, select } from "../widgets.js";
import { CodeArea } from "./code.js";
import { pretty, savedDraft, saveDraft } from "./draft.js";
import { filesPanel } from "./drop.js";
import { showFaults } from "./faults.js";
import { readFiles } from "./files.js";

/** @import { Kind } from "../types.js" */

const TYPING_PAUSE_MS = 400;

/**
 * @param {HTMLElement} view
 * @param {AbortSignal} signal
 */
export async function editorView(view, signal) {
  document.title = "New request · Forebay";
  const draft = savedDraft() ?? { kind: "dispatch", text: pretty(await getExample("tana-day")) };
  signal.throwIfAborted();
  const verdict = h("div", { class: "verdict" });
  const code = new CodeArea(onChange);
  const kinds = select(KIND_NAMES, { onchange: onChange });
  const kind = () => /** @type {Kind} */ (kinds.value);
  let timer = 0;
  /** Counts edits and submissions, so that the answer to an earlier one is dropped. */
  let turn = 0;

  function nextTurn() {
    clearTimeout(timer);
    const mine = ++turn;
    return () => mine === turn;
  }

  function onChange() {
    saveDraft(kind(), code.text);
    const isCurrent = nextTurn();
    // The last verdict stays in view, but its faults no longer point at the right text.
    verdict.inert = true;
    timer = setTimeout(() => check(isCurrent), TYPING_PAUSE_MS);
  }

  /** @param {Element} content */
  function tell(content) {
    fill(verdict, content);
    verdict.inert = false;
  }

  /** @param {() => boolean} isCurrent */
  async function check(isCurrent) {
    if (kind() !== "dispatch") return tell(h("p", { class: "muted" }, "A study is checked when you solve it."));
    try {
      const { warnings } = await post("v1/validate", code.text);
      if (isCurrent()) tell(notice(warnings.length > 0 ? "warn" : "good", "The request is valid.", warnings));
    } catch (error) {
      if (isCurrent()) tell(showFaults(code, error, false));
    }
  }

  const solve = guarded(verdict, async () => {
    const isCurrent = nextTurn();
    await submit(kind(), code.text).catch((error) => isCurrent() && tell(showFaults(code, error, true)));
  });
  code.element.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) solve();
  });

  const files = filesPanel(async (chosen, options) => {
    const { text, notes, isNew } = await readFiles(chosen, code.text, options);
    if (isNew) kinds.value = likelyKind(text);
    code.text = text;
    return notes;
  }, signal);

  const actions = [field("Kind", kinds), button("Solve", solve, { class: "primary", title: "Ctrl+Enter" })];
  fill(
    view,
    h("header", { class: "heading" }, h("h1", {}, "New request"), h("div", { class: "actions" }, actions)),
    h("div", { class: "editor" }, code.element, h("div", { class: "beside" }, verdict, files)),
  );
  kinds.value = draft.kind;
  code.text = draft.text;
}

/**
 * A file does not say which route it is for, but some fields belong to one study.
 * @param {string} text
 * @returns {Kind}
 */
function likelyKind(text) {
  if (/"variants"\s*:/.test(text)) return "compare";
  if (/"(max_curtailed_share|tolerance_mw)"\s*:/.test(text)) return "hosting_capacity";
  return /"(window|lookahead)_steps"\s*:/.test(text) ? "simulate" : "dispatch";
}
