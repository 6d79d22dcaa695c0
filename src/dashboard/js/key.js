// The bearer key, and the dialog that asks for it.

import { byId, h } from "./dom.js";
import { button, field, notice } from "./widgets.js";

const ITEM = "forebay.key";

/** @type {Promise<boolean> | null} */
let asking = null;
/** Once the dialog is dismissed, polling must not open it again. */
let dismissed = false;

export function storedKey() {
  return sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM);
}

/**
 * After a 401: whether there is now another key to try.
 * @param {string | null} refused the key that was sent
 */
export async function replaceKey(refused) {
  if (storedKey() !== refused) return true;
  return !dismissed && askForKey(refused !== null);
}

/** The user has asked for something, so the next refusal may open the dialog again. */
export function mayAskAgain() {
  dismissed = false;
}

/** @param {() => void} onChange called when the header's button has set or removed the key */
export function setUpKeyButton(onChange) {
  byId("key-button").hidden = storedKey() === null;
  byId("key-button").addEventListener("click", async () => (await askForKey(false)) && onChange());
}

/**
 * Whether the key has changed. Requests that are refused together share one dialog.
 * @param {boolean} wasRefused
 */
function askForKey(wasRefused) {
  byId("key-button").hidden = false;
  asking ??= new Promise((resolve) => {
    const dialog = keyDialog(wasRefused);
    dialog.addEventListener("close", () => {
      dismissed = dialog.returnValue !== "changed";
      asking = null;
      dialog.remove();
      if (!dismissed) dispatchEvent(new Event("keychange"));
      resolve(!dismissed);
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}

/** @param {boolean} wasRefused */
function keyDialog(wasRefused) {
  // A header cannot carry other characters.
  const key = h("input", { type: "password", required: true, pattern: "\\s*[ -~]+\\s*", autocomplete: "off" });
  const remember = h("input", { type: "checkbox" });
  /** @param {string | null} value */
  const store = (value) => {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(ITEM);
    if (value) (remember.checked ? localStorage : sessionStorage).setItem(ITEM, value);
    dialog.close("changed");
  };
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    store(key.value.trim());
  };
  const actions = [
    h("button", { class: "primary" }, "Use key"),
    storedKey() !== null && button("Forget key", () => store(null)),
    button("Not now", () => dialog.close()),
  ];
  const form = h(
    "form",
    { onsubmit },
    h("h2", { id: "key-title" }, "This service needs a key"),
    wasRefused && notice("bad", "The service refused that key."),
    field("API key", key),
    h("label", {}, remember, " Remember on this computer"),
    h("div", { class: "actions" }, actions),
  );
  /** @type {HTMLDialogElement} */
  const dialog = h("dialog", { "aria-labelledby": "key-title" }, form);
  return dialog;
}
