// The page that describes a cascade, and stores, renames, copies or deletes it.

import { getExample, listExamples, post } from "../api.js";
import { fill, go, h } from "../dom.js";
import { pretty, Stash } from "../draft.js";
import { objectIn } from "../forms/form.js";
import { followRename, planWith } from "../plan/begin.js";
import { button, field, notice, panel, select, toast } from "../widgets.js";
import { changesBetween, joinChanges } from "./changes.js";
import { CascadeEditor } from "./editor.js";
import { Conflict, fetchVersion, removeVersion, storeVersion } from "./stored.js";

/** @import { Version } from "./stored.js" */

const BLANK = pretty({ plants: [{}] });

/**
 * What was changed of a cascade and not saved yet, with the stored version that it was begun from.
 * @param {string} storedName empty for a new one
 * @returns {Stash<{ name: string, text: string, base: Version | null }>}
 */
function unsaved(storedName) {
  return new Stash(`forebay.cascade.${storedName}`);
}

/**
 * Opens the page on a cascade that is not stored.
 * @param {{ name?: string | null }} cascade
 */
export function describeCascade(cascade) {
  const [begun, text] = [unsaved("").get()?.text ?? BLANK, pretty(cascade)];
  if (![BLANK, text].includes(begun) && !confirm("You have begun a cascade, and not saved it. Discard it?")) return;
  unsaved("").put({ name: cascade.name ?? "", text, base: null });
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
  const begun = stash.get();
  let base = begun?.base ?? (storedName ? await fetchVersion(storedName, signal) : null);
  if (storedName && !base && !begun) throw new Error(`No cascade is stored as “${storedName}”.`);
  const examples = storedName ? [] : await listExamples(signal);

  const name = h("input", { value: begun?.name ?? storedName, maxlength: 100, oninput: changed });
  const editor = new CascadeEditor(changed);
  const conflict = h("div", { class: "conflict" });
  const save = button("Save", () => saveBy(store), { class: "primary writes" });
  const rename = button("Save and rename", () => saveBy(move), { class: "primary writes" });
  const copy = button("Save a copy", () => saveBy(store), { class: "writes" });
  const discard = button("Discard changes", () => confirm("Discard the changes?") && leaveFor(location.hash));

  function changed() {
    const hasOtherName = storedName !== "" && name.value.trim() !== storedName;
    [save.hidden, rename.hidden, copy.hidden] = [hasOtherName, !hasOtherName, !hasOtherName];
    discard.hidden = editor.text === (base?.text ?? BLANK) && name.value === storedName;
    stash.put(discard.hidden ? null : { name: name.value, text: editor.text, base });
  }

  /**
   * Sends a change, and explains it if someone else's came first.
   * @param {() => Promise<unknown>} action
   * @param {string} doing
   * @param {string} undone
   */
  function attempt(action, doing, undone) {
    fill(conflict);
    /** @param {unknown} error */
    const explain = (error) => {
      if (!(error instanceof Conflict) || signal.aborted) throw error;
      showConflict(`${undone} ${error.message}`, error.current);
    };
    return editor.verdict.send(() => action().catch(explain), doing, undone);
  }

  /** @param {(chosen: string, text: string) => Promise<Version>} write */
  function saveBy(write) {
    const [chosen, text] = [name.value.trim(), editor.text];
    const action = async () => {
      if (!chosen) {
        name.focus();
        throw new Error("Give the cascade a name to store it under.");
      }
      await post("v1/validate/cascade", text);
      goOn(chosen, text, await write(chosen, text));
    };
    return attempt(action, "Saving…", "The cascade was not saved.");
  }

  /**
   * @param {string} chosen
   * @param {string} text
   */
  async function store(chosen, text) {
    if (chosen === storedName) return storeVersion(chosen, base, text);
    const taken = await fetchVersion(chosen);
    if (taken && !confirm(`Replace the stored cascade “${chosen}”?`)) throw new Error("The cascade was not saved.");
    // Jobs are listed by their cascade's title, so a new one gets a title, and one that was its name follows that.
    const cascade = JSON.parse(text);
    const isTitled = storedName ? cascade.name !== storedName : cascade.name != null;
    return storeVersion(chosen, taken, isTitled ? text : pretty({ ...cascade, name: chosen }));
  }

  /**
   * @param {string} chosen
   * @param {string} text
   */
  async function move(chosen, text) {
    const current = await fetchVersion(storedName);
    if (current?.etag !== base?.etag) throw new Conflict(current);
    const version = await store(chosen, text);
    if (base) await removeVersion(storedName, base);
    followRename(storedName, chosen);
    return version;
  }

  /**
   * @param {string} chosen
   * @param {string} sent the text, which may have been typed on since
   * @param {Version} version
   */
  function goOn(chosen, sent, version) {
    const text = stash.get()?.text ?? sent;
    const page = `#/cascade/${encodeURIComponent(chosen)}`;
    stash.put(null);
    if (text === sent) {
      toast("good", `“${chosen}” is saved.`);
      if (!signal.aborted && !planWith(chosen, JSON.parse(version.text))) go(page);
      return;
    }
    toast("good", `“${chosen}” is saved, without what you have typed since.`);
    unsaved(chosen).put({ name: chosen, text, base: version });
    if (chosen === storedName) base = version;
    else if (!signal.aborted) go(page);
  }

  /**
   * @param {string} headline
   * @param {Version | null} theirs
   */
  function showConflict(headline, theirs) {
    const [before, after] = [base, theirs].map((version) => version && JSON.parse(version.text));
    /** @param {(mine: any) => unknown} [join] */
    const accept = (join) => {
      const mine = objectIn(editor.text);
      if (!mine) return;
      base = theirs;
      fill(conflict, notice("busy", "Check the cascade, and save it again."));
      editor.show(pretty(join?.(mine) ?? mine));
    };
    const choices = theirs
      ? [
          button("Keep their changes and mine", () => accept((mine) => joinChanges(before, mine, after))),
          button("Keep only mine", () => accept()),
        ]
      : [button("Store it anew", () => accept())];
    const message = notice("bad", headline, before && after ? changesBetween(before, after) : []);
    message.append(h("div", { class: "actions" }, choices));
    fill(conflict, message);
    conflict.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} hash */
  function leaveFor(hash) {
    stash.put(null);
    go(hash);
  }

  const remove = () =>
    confirm(`Delete the stored cascade “${storedName}”?`) &&
    attempt(
      () => removeVersion(storedName, base).then(() => leaveFor("#/")),
      "Deleting…",
      "The cascade was not deleted.",
    );
  const choices = { "": "Choose one", ...Object.fromEntries(examples.map((each) => [each.name, each.name])) };
  const openExample = async () => describeCascade((await getExample(example.value)).cascade);
  const example = select(choices, {
    onchange: () => example.value && attempt(openExample, "Opening…", "The example was not opened."),
  });
  const actions = [save, rename, copy, discard, storedName !== "" && button("Delete", remove, { class: "writes" })];
  const naming = h(
    "div",
    { class: "fields" },
    field("Store it as", name),
    !storedName && field("Or start from an example", example),
  );
  fill(
    view,
    h("header", { class: "heading" }, h("h1", {}, title), editor.tabs),
    h(
      "div",
      { class: "editor" },
      h("div", { class: "stack" }, panel("Name", naming), editor.elements),
      h("div", { class: "beside" }, h("div", { class: "actions send" }, actions), conflict, editor.verdict.element),
    ),
  );
  editor.show(begun?.text ?? base?.text ?? BLANK);
}
