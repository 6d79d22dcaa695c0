// The page that describes a cascade and stores it, as a form or as JSON.

import { cascadePath, get, getExample, listCascades, listExamples, post, Problem, send } from "../api.js";
import { fill, go, h } from "../dom.js";
import { pretty, Stash } from "../draft.js";
import { CodeArea } from "../editor/code.js";
import { showFaults } from "../editor/faults.js";
import { clearFaults, showFormFaults } from "../forms/faults.js";
import { Form, objectIn } from "../forms/form.js";
import { planWith } from "../plan/begin.js";
import { Verdict } from "../verdict.js";
import { button, field, notice, panel, select } from "../widgets.js";
import { cascadeForm } from "./form.js";

const BLANK = { plants: [{}] };

/**
 * What was changed of a cascade and not saved yet.
 * @param {string} storedName empty for a new one
 * @returns {Stash<{ name: string, text: string }>}
 */
function unsaved(storedName) {
  return new Stash(`forebay.cascade.${storedName}`);
}

/**
 * Opens the page on a cascade that is not stored.
 * @param {{ name?: string | null }} cascade
 */
export function describeCascade(cascade) {
  unsaved("").put({ name: cascade.name ?? "", text: pretty(cascade) });
  go("#/cascade");
}

/**
 * @param {HTMLElement} view
 * @param {string} storedName empty for a new cascade
 * @param {AbortSignal} signal
 */
export async function cascadeView(view, storedName, signal) {
  const title = storedName || "New cascade";
  document.title = `${title} · Forebay`;
  const stash = unsaved(storedName);
  const stored = pretty(storedName ? await get(cascadePath(storedName), signal) : BLANK);
  const examples = storedName ? [] : await listExamples(signal);
  let text = stash.get()?.text ?? stored;

  const name = h("input", { value: stash.get()?.name ?? storedName, maxlength: 100, oninput: () => changed(text) });
  const form = new Form({}, cascadeForm, () => changed(pretty(form.value)));
  const code = new CodeArea("Cascade", () => changed(code.text));
  const verdict = new Verdict(check, (error, wasSent) => {
    return code.element.hidden ? showFormFaults(form, error, wasSent) : showFaults(code, error, wasSent);
  });
  const discard = button("Discard changes", () => confirm("Discard the changes?") && leaveFor(location.hash));
  const formTab = button("Form", () => showAs("form"));
  const jsonTab = button("JSON", () => showAs("json"));

  /** @param {string} now */
  function changed(now) {
    text = now;
    discard.hidden = text === stored && name.value === storedName;
    stash.put(discard.hidden ? null : { name: name.value, text });
    formTab.disabled = !code.element.hidden && !objectIn(text);
    verdict.changed();
  }

  /** @param {"form" | "json"} mode */
  function showAs(mode) {
    const value = mode === "form" && objectIn(text);
    [form.element.hidden, code.element.hidden] = [!value, Boolean(value)];
    [formTab.ariaCurrent, jsonTab.ariaCurrent] = value ? ["page", null] : [null, "page"];
    if (!value) return void (code.text = text);
    form.value = value;
    form.draw();
    changed(text);
  }

  async function check() {
    await checkCascade(text);
    return () => {
      clearFaults(form);
      return notice("good", "The cascade is valid.");
    };
  }

  async function store() {
    const chosen = name.value.trim();
    if (!chosen) {
      name.focus();
      throw new Error("Give the cascade a name to store it under.");
    }
    const isTaken = chosen !== storedName && (await listCascades()).includes(chosen);
    if (isTaken && !confirm(`Replace the stored cascade “${chosen}”?`)) throw new Error("The cascade was not saved.");
    await checkCascade(text);
    // Jobs are listed by their cascade's title, so a new one gets a title.
    const cascade = JSON.parse(text);
    await send(cascadePath(chosen), {
      method: "PUT",
      body: JSON.stringify({ ...cascade, name: cascade.name ?? (storedName ? undefined : chosen) }),
    });
    stash.put(null);
    planWith(chosen, storedName, cascade);
  }

  /** @param {string} hash */
  function leaveFor(hash) {
    stash.put(null);
    go(hash);
  }

  const remove = async () => {
    await send(cascadePath(storedName), { method: "DELETE" });
    leaveFor("#/");
  };
  const choices = { "": "Choose one", ...Object.fromEntries(examples.map((each) => [each.name, each.name])) };
  const example = select(choices, {
    onchange: () => {
      if (!example.value || (text !== stored && !confirm("Replace what you have typed?"))) return;
      verdict.send(async () => describeCascade((await getExample(example.value)).cascade));
    },
  });
  const actions = [
    button("Save", () => verdict.send(store), { class: "primary" }),
    discard,
    storedName !== "" &&
      button("Delete", () => confirm(`Delete the stored cascade “${storedName}”?`) && verdict.send(remove)),
  ];
  const naming = h(
    "div",
    { class: "fields" },
    field("Store it as", name),
    !storedName && field("Or start from an example", example),
  );
  fill(
    view,
    h(
      "header",
      { class: "heading" },
      h("h1", {}, title),
      h("nav", { class: "tabs", "aria-label": "Show as" }, formTab, jsonTab),
    ),
    h(
      "div",
      { class: "editor" },
      h("div", { class: "stack" }, panel("Name", naming), form.element, code.element),
      h("div", { class: "beside" }, h("div", { class: "actions send" }, actions), verdict.element),
    ),
  );
  showAs("form");
}

/**
 * Throws the cascade's faults. The service checks only whole requests, so it is put in one, whose own are passed over.
 * @param {string} text
 */
async function checkCascade(text) {
  const cascade = objectIn(text);
  try {
    // Broken JSON is sent as it is, for the line and the column of its fault.
    await post("v1/validate", cascade ? JSON.stringify({ cascade, initial: {}, forecast: { load_mw: [0] } }) : text);
  } catch (error) {
    if (!cascade || !(error instanceof Problem) || error.status !== 422 || error.faults.length === 0) throw error;
    const own = error.faults.filter(({ pointer }) => `${pointer}/`.startsWith("/cascade/"));
    const faults = own.map(({ pointer, detail }) => ({ pointer: pointer.slice("/cascade".length), detail }));
    if (faults.length > 0) throw new Problem(error.status, error.message, faults);
  }
}
