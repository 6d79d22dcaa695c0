// What the service says of something that is being written. It is asked whenever the typing pauses.

import { fill, h } from "./dom.js";

const TYPING_PAUSE_MS = 400;

export class Verdict {
  element = h("div", { class: "verdict" });
  #timer = 0;
  /** Counts edits and sendings, so that the answer to an earlier one is dropped. */
  #turn = 0;
  #isSending = false;
  #check;
  #explain;

  /**
   * @param {() => Promise<() => Element>} check asks the service, and returns how to show its approval
   * @param {(error: unknown, wasSent: boolean) => Element} explain how to show its refusal
   */
  constructor(check, explain) {
    this.#check = check;
    this.#explain = explain;
  }

  changed() {
    const tell = this.#nextTurn();
    // The last verdict stays in view, but its faults may no longer point at the right place.
    this.element.inert = true;
    const refuse = (/** @type {unknown} */ error) => tell(() => this.#explain(error, false));
    this.#timer = setTimeout(() => this.#check().then(tell, refuse), TYPING_PAUSE_MS);
  }

  /**
   * Sends what was written. A second click does nothing while that lasts.
   * @param {() => Promise<unknown>} action
   */
  async send(action) {
    if (this.#isSending) return;
    this.#isSending = true;
    const tell = this.#nextTurn();
    await action().catch((error) => tell(() => this.#explain(error, true)));
    this.#isSending = false;
  }

  #nextTurn() {
    clearTimeout(this.#timer);
    const turn = ++this.#turn;
    return (/** @type {() => Element} */ show) => {
      if (turn !== this.#turn) return;
      fill(this.element, show());
      this.element.inert = false;
    };
  }
}
