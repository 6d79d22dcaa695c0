// A form that the service refuses: each fault at its control, and all of them in a list that leads there.

import { Problem } from "../api.js";
import { h } from "../dom.js";
import { counted } from "../format.js";
import { button, messageOf, notice } from "../widgets.js";
import { inFormsWords, labelIn } from "./wording.js";

/** @import { Fault } from "../types.js" */
/** @import { Form } from "./form.js" */

/** @param {Form} form */
export function clearFaults(form) {
  for (const mark of form.element.querySelectorAll(".fault")) mark.remove();
  for (const input of form.element.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
}

/**
 * The verdict on a form without faults.
 * @param {Form} form
 * @param {string} title
 * @param {string[]} warnings
 */
export function showFormWarnings(form, title, warnings) {
  clearFaults(form);
  if (warnings.length === 0) return notice("good", title);
  const sentences = warnings.map((detail) => inFormsWords(form, { pointer: "", detail }));
  return notice("warn", `${title} Check ${counted(warnings.length, "warning")} first.`, sentences);
}

/**
 * Marks the faults, one for each control, and returns their list. What is merely not filled in yet is no fault until
 * the form is sent.
 * @param {Form} form
 * @param {unknown} error
 * @param {boolean} wasSent
 */
export function showFormFaults(form, error, wasSent) {
  clearFaults(form);
  const faults = error instanceof Problem ? error.faults : [];
  if (faults.length === 0) return notice("bad", messageOf(error));
  const groups = Map.groupBy(faults, (fault) => {
    const control = form.controlOf(fault.pointer);
    return control?.matches(".control") ? control : fault;
  });
  let isWrong = wasSent;
  const items = [...groups.values()].map((group) => {
    const [{ pointer }] = group;
    const [control, slot] = [form.controlOf(pointer), form.slotAt(pointer)];
    const input = control?.matches(".control") ? control.querySelector("input, textarea") : null;
    const typed = input instanceof HTMLInputElement || input instanceof HTMLTextAreaElement ? input : null;
    const isOwn = control?.matches(".control") || control?.dataset.pointer === pointer;
    // What the page could not read, it can explain better than the service can.
    const unread = typed?.validity.customError && typed.validationMessage;
    const sentence = unread || (slot.isBlank && isOwn && control?.dataset.ifBlank) || sentenceOf(form, group);
    if (wasSent || !slot.isBlank) {
      isWrong = true;
      control?.append(h("p", { class: "fault" }, sentence));
      if (typed) typed.ariaInvalid = "true";
    }
    const hasNoField = pointer !== "" && slot.get() !== undefined && !control?.matches(".control");
    const remove =
      hasNoField && isStray(group[0]) && button("Remove it", () => slot.remove("the entry"), { class: "link" });
    return h(
      "li",
      {},
      button(unread ? `${labelIn(control)}: ${unread}` : sentence, () => form.reveal(pointer)),
      remove,
    );
  });
  if (wasSent) form.reveal(faults[0].pointer);
  const title = isWrong ? notice("bad", counted(items.length, "fault")) : notice("busy", "Still to be filled in");
  return h("div", { class: `faults ${isWrong ? "bad" : "busy"}` }, title, h("ol", {}, items));
}

/**
 * @param {Form} form
 * @param {Fault[]} faults of one control
 */
function sentenceOf(form, faults) {
  const others = new Set(faults.map(({ pointer }) => pointer)).size - 1;
  return inFormsWords(form, faults[0]) + (others > 0 ? ` It has ${counted(others, "more fault")}.` : "");
}

/**
 * Whether a fault is that its entry should not be there at all.
 * @param {Fault} fault
 */
function isStray({ code }) {
  return ["unknown_id", "unknown_field", "not_applicable"].includes(code);
}
