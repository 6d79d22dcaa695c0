// A refused request: each fault marked in the text, and listed beside it.

import { h } from "../dom.js";
import { counted } from "../format.js";
import { messageOf, notice } from "../widgets.js";
import { Problem } from "../api.js";
import { locatePointers, locateSyntaxError } from "./locate.js";

/** @import { CodeArea } from "./code.js" */

/**
 * Marks the faults in `code`, and returns their list.
 * @param {CodeArea} code
 * @param {unknown} error
 * @param {boolean} scroll whether to bring the first fault into view
 */
export function showFaults(code, error, scroll) {
  const faults = error instanceof Problem ? locate(code.text, error) : [];
  code.mark(faults.map(({ span }) => span));
  if (faults.length === 0) return notice("bad", messageOf(error));
  if (scroll) code.scrollTo(faults[0].span);
  const items = faults.map(({ pointer, detail, span }) => {
    const link = h("button", { type: "button", onclick: () => code.select(span) }, h("code", {}, pointer), detail);
    return h("li", {}, link);
  });
  return h("div", { class: "faults bad" }, notice("bad", counted(faults.length, "fault")), h("ol", {}, items));
}

/**
 * @param {string} text
 * @param {Problem} problem
 */
function locate(text, { status, message, faults }) {
  if (status === 400) {
    const span = locateSyntaxError(text, message);
    return span ? [{ pointer: "", detail: message, span }] : [];
  }
  const pointers = faults.map((fault) => fault.pointer);
  const located = locatePointers(text, pointers).map((span, index) => ({ ...faults[index], span }));
  return located.sort((a, b) => a.span.start - b.span.start);
}
