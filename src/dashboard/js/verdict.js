// What the service says of something that is being written. It is asked whenever the typing pauses.

import { Problem } from "./api.js";
import { onceBack } from "./connection.js";
import { fill, h } from "./dom.js";
import { failure, messageOf, notice, toast } from "./widgets.js";

const TYPING_PAUSE_MS = 400;

export class Verdict {
  /** How the last sending went. A check of later edits must not hide that it failed. */
  #sending = h("div");
  #finding = h("div");
  element = h("div", { class: "verdict" }, this.#sending, this.#finding);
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
    const turn = this.#nextTurn();
    // The last verdict stays in view, but its faults may no longer point at the right place.
    this.#finding.inert = true;
    /** @param {unknown} error */
    const refuse = (error) => {
      this.#tell(turn, () => this.#explain(error, false));
      onceBack(error, () => this.element.isConnected && turn === this.#turn && this.changed());
    };
    this.#timer = setTimeout(() => this.#check().then((show) => this.#tell(turn, show), refuse), TYPING_PAUSE_MS);
  }

  /**
   * Sends what was written. A second click does nothing while that lasts.
   * @param {() => Promise<unknown>} action
   * @param {string} doing what is said meanwhile
   * @param {string} undone a sentence for its failure
   */
  async send(action, doing, undone) {
    if (this.#isSending) return;
    this.#isSending = true;
    const turn = this.#nextTurn();
    fill(this.#sending, notice("busy", doing));
    try {
      await action();
      fill(this.#sending);
    } catch (error) {
      const isOfTheText = !(error instanceof Problem) || [400, 422].includes(error.status);
      const isExplained = isOfTheText && turn === this.#turn;
      fill(this.#sending, !isExplained && failure(error, undone));
      if (!this.element.isConnected) toast("bad", `${undone} ${messageOf(error)}`);
      else if (isExplained) return this.#tell(turn, () => this.#explain(error, true));
      else this.#sending.scrollIntoView({ block: "nearest" });
    } finally {
      this.#isSending = false;
    }
    if (this.element.isConnected) this.changed();
  }

  #nextTurn() {
    clearTimeout(this.#timer);
    return ++this.#turn;
  }

  /**
   * @param {number} turn
   * @param {() => Element} show
   */
  #tell(turn, show) {
    if (turn !== this.#turn) return;
    fill(this.#finding, show());
    this.#finding.inert = false;
  }
}
