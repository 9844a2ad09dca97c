// The result of the model as it stands, and the notes that stand at its fields.

import { get, join, own, parent, put } from "../base/pointers.js";
import { Live } from "./live.js";
import { screen } from "./screen.js";
import { service } from "./service.js";
import { store } from "./store.js";

const ORDER = ["error", "violation", "warning", "info"];

export let live = new Live();
/** @type {Json[]} */
let asked = [];

/** The chosen function or scenario: to begin with, the first that has a target.
 * @param {string} at Its collection. */
export function chosen(at) {
  const all = get(store.model, at) ?? {};
  if (screen.chosen[at] === undefined || own(all, screen.chosen[at]) === undefined) {
    const names = Object.keys(all);
    screen.chosen[at] = names.find((name) => all[name]?.target) ?? names[0];
  }
  return screen.chosen[at];
}

/** Asks for the curve of the function on the screen, and of no other. */
function curveAt() {
  const tag = store.model.method === "study" ? chosen("/functions") : undefined;
  return tag === undefined ? null : join("/functions", tag, "curve");
}

export function calculate() {
  const at = service.mayDraft && curveAt();
  live.ask(store.model, at ? put(store.model, at, true) : store.model);
}

/** Calculates again if anything that the result depends on has changed. */
export function follow() {
  if (!store.model) return;
  const now = [store.id, store.model, curveAt(), service.key];
  if (now.every((part, index) => part === asked[index])) return;
  if (now[0] !== asked[0]) live = new Live();
  asked = now;
  if (service.mayDraft) calculate();
}

/** The answer, only if it is of the model as it stands. */
export const fresh = () => (live.of === store.model && !live.problem ? live.answer : null);

/** @type {WeakMap<object, Map<string, Note[]>>} */
const indexes = new WeakMap();

/** The notes at a place or within it, the gravest first. @param {string} at @returns {Note[]} */
export function notesWithin(at) {
  const source = live.problem ?? live.answer;
  if (!source) return [];
  let index = indexes.get(source);
  if (!index) {
    index = new Map();
    indexes.set(source, index);
    for (const note of notesOf(source)) {
      for (let place = note.pointer; ; place = parent(place)) {
        if (!index.get(place)?.push(note)) index.set(place, [note]);
        if (!place) break;
      }
    }
  }
  return index.get(at) ?? [];
}

/** @param {Problem | Answer} source @returns {Note[]} */
export function notesOf(source) {
  if ("errors" in source) return source.errors.map((error) => ({ ...error, severity: "error" }));
  return source.findings.toSorted((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity));
}
