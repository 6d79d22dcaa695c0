// A form edits a JSON value in place. Whatever it has no control for stays as it is, so the form and the JSON agree.

import { fill, h } from "../dom.js";
import { hasRepeatedName } from "../editor/locate.js";
import { button, toast } from "../widgets.js";

/** @import { Child } from "../dom.js" */

/** @typedef {(string | number)[]} Path */

export class Form {
  element = h("div", { class: "stack form" });
  /** @type {(() => void)[]} */
  #watchers = [];
  /** The offer to undo a removal, until the next change. @type {HTMLElement | undefined} */
  #undo;
  #build;
  #onChange;

  /**
   * @param {any} value
   * @param {(root: Slot) => Child[]} build
   * @param {() => void} onChange
   */
  constructor(value, build, onChange) {
    this.value = value;
    this.#build = build;
    this.#onChange = onChange;
  }

  changed() {
    this.#undo?.remove();
    for (const watcher of this.#watchers) watcher();
    this.#onChange();
  }

  /**
   * @param {Slot} slot
   * @param {string} name
   */
  remove(slot, name) {
    const before = structuredClone(this.value);
    slot.set(undefined);
    this.draw();
    const undo = () => {
      // In place, since others hold the value too.
      for (const key of Object.keys(this.value)) delete this.value[key];
      Object.assign(this.value, before);
      this.draw();
      this.changed();
    };
    const offer = (this.#undo = toast("busy", `Removed ${name}.`, button("Undo", undo)));
    addEventListener("hashchange", () => offer.remove(), { once: true });
  }

  /**
   * Calls a function now, and after each change until the form is drawn again.
   * @param {() => void} watcher
   */
  watch(watcher) {
    this.#watchers.push(watcher);
    watcher();
  }

  /**
   * Builds the controls anew, after a change of which there are. What was unfolded stays so.
   * @param {Slot} [focus] a place to put the cursor in
   */
  draw(focus) {
    const folds = () => this.element.getElementsByTagName("details");
    const open = new Set([...folds()].filter((each) => each.open).map((each) => each.dataset.fold));
    const scrolled = scrollY;
    this.#watchers = [];
    fill(this.element, this.#build(new Slot(this, [])));
    for (const each of folds()) if (open.has(each.dataset.fold)) unfold(each);
    scrollTo(0, scrolled);
    if (focus) this.reveal(focus.pointer);
  }

  /**
   * The control of a JSON pointer, or else of the nearest value that holds it.
   * @param {string} pointer
   * @returns {HTMLElement | null}
   */
  controlOf(pointer) {
    const control = this.element.querySelector(
      `[data-pointer="${CSS.escape(pointer)}"], [data-also="${CSS.escape(pointer)}"]`,
    );
    if (control instanceof HTMLElement) return control;
    const holder = pointer === "" ? null : this.controlOf(pointer.slice(0, pointer.lastIndexOf("/")));
    if (!holder?.matches(".fold:not(:has(> .stack))")) return holder;
    buildFold(holder);
    return this.controlOf(pointer);
  }

  /** @param {string} pointer */
  slotAt(pointer) {
    const keys = pointer.split("/").slice(1);
    return new Slot(
      this,
      keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~")),
    );
  }

  /**
   * Unfolds what hides a control, and puts the cursor in it.
   * @param {string} pointer
   */
  reveal(pointer) {
    const control = this.controlOf(pointer);
    const folded = control?.closest("details:not([open])");
    if (folded instanceof HTMLDetailsElement) {
      unfold(folded);
      this.reveal(pointer);
    } else {
      const input = control?.querySelector(":is(input, textarea, select):not(header *)");
      if (input instanceof HTMLElement) input.focus({ preventScroll: true });
      (input ?? control)?.scrollIntoView({ block: "center" });
    }
  }
}

/**
 * A part that is built when it is first opened, since a cascade may have hundreds of them.
 * @param {string} key what it is known by when the form is drawn again
 * @param {Child | Child[]} summary
 * @param {() => Child[]} build
 */
export function fold(key, summary, build) {
  const details = h("details", { class: "fold", "data-fold": key }, h("summary", {}, summary));
  details.addEventListener("toggle", () => details.append(h("div", { class: "stack" }, build())), { once: true });
  return details;
}

/**
 * Without waiting for the browser's own event, which comes later.
 * @param {Element} details
 */
function buildFold(details) {
  details.dispatchEvent(new Event("toggle"));
}

/** @param {HTMLDetailsElement} details */
export function unfold(details) {
  details.open = true;
  buildFold(details);
}

/** A place in a form's value, which need not hold anything yet. */
export class Slot {
  /**
   * @param {Form} form
   * @param {Path} path
   */
  constructor(form, path) {
    this.form = form;
    this.path = path;
  }

  get pointer() {
    return this.path.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
  }

  /** @param {Path} keys */
  at(...keys) {
    return new Slot(this.form, [...this.path, ...keys]);
  }

  get() {
    return valueAt(this.form.value, this.path);
  }

  /** @param {unknown} value undefined removes it */
  set(value) {
    putAt(this.form.value, this.path, value);
    this.form.changed();
  }

  /** The places of a list's items. */
  items() {
    return listOf(this.get()).map((_, index) => this.at(index));
  }

  /**
   * Adds an item to a list, and moves the cursor to it.
   * @param {unknown} item
   */
  append(item) {
    const items = listOf(this.get());
    this.set([...items, item]);
    this.form.draw(this.at(items.length));
  }

  /** Whether nothing is given here yet. */
  get isBlank() {
    const value = this.get();
    return value === undefined || (holds(value) && Object.keys(value).length === 0);
  }

  /** @param {string} name what the offer to undo it calls it */
  remove(name) {
    this.form.remove(this, name);
  }
}

/**
 * Undefined for null too, as the service reads it. Users choose some keys, so `__proto__` is a key like any other.
 * @param {any} root
 * @param {Path} path
 * @returns {any}
 */
export function valueAt(root, path) {
  return (
    path.reduce((value, key) => (holds(value) && Object.hasOwn(value, key) ? value[key] : null), root) ?? undefined
  );
}

/**
 * Makes what should hold the value. A removal also removes what it leaves empty, below the top level.
 * @param {any} root
 * @param {Path} path
 * @param {unknown} value
 */
export function putAt(root, path, value) {
  const [above, key] = [path.slice(0, -1), path[path.length - 1]];
  if (value !== undefined && !holds(valueAt(root, above))) putAt(root, above, {});
  const holder = valueAt(root, above);
  if (value !== undefined) {
    Object.defineProperty(holder, key, { value, writable: true, enumerable: true, configurable: true });
  } else if (holds(holder)) {
    if (Array.isArray(holder)) holder.splice(Number(key), 1);
    else delete holder[key];
    const isItem = Array.isArray(valueAt(root, above.slice(0, -1)));
    if (Object.keys(holder).length === 0 && !isItem && (above.length > 1 || Array.isArray(holder))) {
      putAt(root, above, undefined);
    }
  }
}

/**
 * What was typed as JSON may have any shape.
 * @param {unknown} value
 * @returns {any[]}
 */
export function listOf(value) {
  return Array.isArray(value) ? value : [];
}

/**
 * Whether a value is a list or an object.
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
export function holds(value) {
  return typeof value === "object" && value !== null;
}

/**
 * The JSON object in a text, if it is one. A name that is given twice would lose a value, so then it is none.
 * @param {string} text
 */
export function objectIn(text) {
  try {
    const value = JSON.parse(text);
    return holds(value) && !Array.isArray(value) && !hasRepeatedName(text) ? value : null;
  } catch {
    return null;
  }
}
