// A text area that can mark faults. A copy of its text lies behind it, wraps alike, and carries the marks.

import { fill, h } from "../dom.js";

/** @import { Span } from "./locate.js" */

export class CodeArea {
  #copy = h("pre", { "aria-hidden": "true" });
  #area = h("textarea", { spellcheck: "false", autocapitalize: "off", autocomplete: "off" });
  #onChange;
  element = h("div", { class: "code" }, h("div", {}, this.#copy, this.#area));

  /**
   * @param {string} label
   * @param {() => void} onChange
   */
  constructor(label, onChange) {
    this.#area.ariaLabel = label;
    this.#onChange = () => {
      this.mark([]);
      onChange();
    };
    this.#area.addEventListener("input", this.#onChange);
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    this.#area.value = text;
    this.#onChange();
  }

  /**
   * Marks the faults, numbered from 1. Those at one place share a mark.
   * @param {Span[]} spans in the order of the text
   */
  mark(spans) {
    const { text } = this;
    let done = 0;
    const pieces = spans.flatMap(({ start, end }, index) => {
      if (start < done) return [];
      const before = text.slice(done, start);
      done = end;
      return [before, h("mark", { "data-number": index + 1, "data-start": start }, text.slice(start, end))];
    });
    // Without the last line break, an empty last line would have no height.
    fill(this.#copy, pieces, `${text.slice(done)}\n`);
    this.#area.ariaInvalid = String(spans.length > 0);
  }

  /** @param {Span} span a marked one */
  scrollTo({ start }) {
    const mark = this.#copy.querySelector(`[data-start="${start}"]`);
    if (mark instanceof HTMLElement) this.element.scrollTop = mark.offsetTop - this.element.clientHeight / 3;
    return mark;
  }

  /** @param {Span} span a marked one */
  select(span) {
    this.#area.setSelectionRange(span.start, span.end);
    this.#area.focus({ preventScroll: true });
    this.scrollTo(span)?.scrollIntoView({ block: "nearest" });
  }
}
