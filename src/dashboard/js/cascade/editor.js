// A cascade as it is being written: in a form or as JSON, with the service's verdict on it.

import { post, Problem } from "../api.js";
import { h } from "../dom.js";
import { pretty } from "../draft.js";
import { CodeArea } from "../editor/code.js";
import { showFaults } from "../editor/faults.js";
import { showFormFaults, showFormWarnings } from "../forms/faults.js";
import { Form, objectIn } from "../forms/form.js";
import { Verdict } from "../verdict.js";
import { button } from "../widgets.js";
import { cascadeForm } from "./form.js";
import { atLastChangedLink } from "./links.js";

export class CascadeEditor {
  text = "";
  #form = new Form({}, cascadeForm, () => this.#changed(pretty(this.#form.value)));
  #code = new CodeArea("Cascade", () => this.#changed(this.#code.text));
  #formTab = button("Form", () => this.#showAs("form"));
  #jsonTab = button("JSON", () => this.#showAs("json"));
  #onChange;
  elements = [this.#form.element, this.#code.element];
  tabs = h("nav", { class: "tabs", "aria-label": "Show as" }, this.#formTab, this.#jsonTab);
  verdict = new Verdict(
    () => this.#check(),
    (error, wasSent) => this.#explain(error, wasSent),
  );

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** @param {string} text */
  show(text) {
    this.text = text;
    this.#showAs("form");
  }

  /** @param {"form" | "json"} mode */
  #showAs(mode) {
    const [form, code] = [this.#form, this.#code];
    const value = mode === "form" && objectIn(this.text);
    [form.element.hidden, code.element.hidden] = [!value, Boolean(value)];
    [this.#formTab.ariaCurrent, this.#jsonTab.ariaCurrent] = value ? ["page", null] : [null, "page"];
    if (!value) return void (code.text = this.text);
    // The form knows more of its own objects than their JSON says, such as what a link leads to.
    if (pretty(value) !== pretty(form.value)) form.value = value;
    form.draw();
    this.#changed(this.text);
  }

  /** @param {string} text */
  #changed(text) {
    this.text = text;
    this.#formTab.disabled = !this.#code.element.hidden && !objectIn(text);
    this.verdict.changed();
    this.#onChange();
  }

  async #check() {
    const { warnings } = await post("v1/validate/cascade", this.text);
    return () =>
      showFormWarnings(this.#form, warnings.length > 0 ? "It can be saved." : "The cascade is valid.", warnings);
  }

  /**
   * @param {unknown} error
   * @param {boolean} wasSent
   */
  #explain(error, wasSent) {
    if (!this.#code.element.hidden) return showFaults(this.#code, error, wasSent);
    if (error instanceof Problem)
      error.faults = error.faults.map((fault) => atLastChangedLink(this.#form.value, fault));
    return showFormFaults(this.#form, error, wasSent);
  }
}
