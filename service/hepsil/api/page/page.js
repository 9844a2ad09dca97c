// The workbench starts here.

import { lastKey } from "./base/pointers.js";
import { mount } from "./base/view.js";
import { current, flush, kept } from "./state/drafts.js";
import { follow } from "./state/result.js";
import { say, screen } from "./state/screen.js";
import { json, problemOf, service } from "./state/service.js";
import { adopt, redo, resume, store, undo } from "./state/store.js";
import { openFile } from "./views/files.js";
import { openExample } from "./views/open.js";
import { shell } from "./views/shell.js";

/** @param {HTMLInputElement | HTMLTextAreaElement} input */
function isInModel({ dataset: { at }, classList, value }) {
  if (at === undefined || classList.contains("adder")) return false;
  return !classList.contains("name") || value === lastKey(at);
}

/** @param {KeyboardEvent} event */
function undoKeys(event) {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if ((key !== "z" && key !== "y") || screen.view !== "edit") return;
  // Text that is not yet in the model is the browser's to undo.
  const { target } = event;
  const isText = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  if (isText && target.value && !isInModel(target)) return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)();
}

/** @param {DragEvent} event */
function dropping(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dropping", event.type === "dragover");
  if (event.type === "drop") openFile(event.dataTransfer.files[0]);
}

/** Two tabs on one draft follow each other, so that neither writes over the other's work.
 * @param {StorageEvent} event */
function followOtherTab({ key }) {
  const theirs = store.model && key?.endsWith(`:draft:${store.id}`) && kept(store.id);
  if (theirs) adopt(theirs.model);
}

function start() {
  const example = new URLSearchParams(location.search).get("example");
  const draft = current();
  if (example !== null) {
    history.replaceState(null, "", location.pathname); // A reload must not start it afresh.
    openExample(example);
  } else if (draft) {
    resume(draft);
  }
}

addEventListener("keydown", undoKeys);
addEventListener("dragover", dropping);
addEventListener("dragleave", dropping);
addEventListener("drop", dropping);
addEventListener("storage", followOtherTab);
addEventListener("pagehide", flush);

try {
  service.setup = await json("page/setup");
  start();
} catch (error) {
  say(`${problemOf(error).detail} Reload the page.`, true);
}
mount(/** @type {Element} */ (document.getElementById("page")), () => {
  follow(); // First, so that the service works while the page is drawn.
  return shell();
});
