// A form that the service refuses: each fault at its control, and all of them in a list that leads there.

import { Problem } from "../api.js";
import { h } from "../dom.js";
import { counted } from "../format.js";
import { messageOf, notice } from "../widgets.js";

/** @import { Form } from "./form.js" */

/** @param {Form} form */
export function clearFaults(form) {
  for (const mark of form.element.querySelectorAll(".fault")) mark.remove();
  for (const input of form.element.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
}

/**
 * Marks the faults, and returns their list. What is merely not filled in yet is no fault until the form is sent.
 * @param {Form} form
 * @param {unknown} error
 * @param {boolean} wasSent
 */
export function showFormFaults(form, error, wasSent) {
  clearFaults(form);
  const faults = error instanceof Problem ? error.faults : [];
  if (faults.length === 0) return notice("bad", messageOf(error));
  let isWrong = wasSent;
  const items = faults.map(({ pointer, detail }) => {
    const control = form.controlOf(pointer);
    const input = control?.matches(".control") ? control.querySelector("input, textarea") : null;
    const typed = input instanceof HTMLInputElement || input instanceof HTMLTextAreaElement ? input : null;
    // What the page could not read, it can explain better than the service can.
    const unread = typed?.validity.customError && typed.validationMessage;
    const sentence = unread || inFormsWords(detail, pointer, control);
    if (wasSent || !form.isBlank(pointer)) {
      isWrong = true;
      control?.append(h("p", { class: "fault" }, sentence));
      if (typed) typed.ariaInvalid = "true";
    }
    return h("li", {}, h("button", { type: "button", onclick: () => form.reveal(pointer) }, sentence));
  });
  if (wasSent) form.reveal(faults[0].pointer);
  const title = isWrong ? notice("bad", counted(faults.length, "fault")) : notice("busy", "Still to be filled in");
  return h("div", { class: `faults ${isWrong ? "bad" : "busy"}` }, title, h("ol", {}, items));
}

/**
 * The service names a field as the JSON does, and the operator knows it by its label.
 * @param {string} detail
 * @param {string} pointer
 * @param {HTMLElement | null} control
 */
function inFormsWords(detail, pointer, control) {
  const label = control?.matches(".control, .panel") && control.querySelector("h2, h3, label > span")?.textContent;
  const name = /\/([a-z][a-z0-9_]*)$/.exec(pointer)?.[1];
  if (!label || !name || control?.dataset.pointer !== pointer) return detail;
  return detail.replace(new RegExp(`(?<![\\w"-])${name}(?= )`), () => `“${label}”`).replace(": give a string", "");
}
