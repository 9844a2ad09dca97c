// Drafts, kept in the browser. Each thing opened is a draft of its own, so none replaces another.

import { redraw } from "../base/view.js";
import { storage } from "./storage.js";

/** What was opened and never edited need only outlast a reload of its tab. */
const UNEDITED = "opened";
const DELAY_MS = 300;
/** @type {Draft | null} */
let waiting = null;
let timer = 0;

export const keeping = { failed: false };

/** @param {Draft} draft */
export function keepOpened(draft) {
  flush();
  keeping.failed = !storage.session.write(UNEDITED, draft);
  storage.session.write("current", draft.id);
}

/** @param {Draft} draft */
export function keepEdited(draft) {
  waiting = draft;
  clearTimeout(timer);
  timer = setTimeout(flush, DELAY_MS);
}

export function flush() {
  if (!waiting) return;
  const failed = !storage.local.write(`draft:${waiting.id}`, { ...waiting, saved: Date.now() });
  waiting = null;
  if (failed !== keeping.failed) redraw();
  keeping.failed = failed;
}

/** @param {string} id @returns {Draft | null} */
export const kept = (id) => storage.local.read(`draft:${id}`);

/** The draft that this tab had open. @returns {Draft | null} */
export function current() {
  const id = storage.session.read("current");
  return id && (kept(id) ?? storage.session.read(UNEDITED));
}

/** The newest first. @returns {Draft[]} */
export function drafts() {
  flush();
  const names = storage.local.names().filter((name) => name.startsWith("draft:"));
  return names.flatMap((name) => storage.local.read(name) ?? []).sort((a, b) => b.saved - a.saved);
}

/** @param {string} id */
export function discard(id) {
  for (const name of storage.local.names())
    if (name.split(":")[1] === id) storage.local.remove(name);
  if (storage.session.read("current") !== id) return;
  storage.session.remove("current");
  storage.session.remove(UNEDITED);
}
