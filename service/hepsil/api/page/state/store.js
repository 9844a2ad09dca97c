// The model being edited, and its history.

import { get, join, put } from "../base/pointers.js";
import { endTyping, redraw } from "../base/view.js";
import { keepEdited, keepOpened } from "./drafts.js";
import { withReading } from "./reading.js";
import { choose, screen, show } from "./screen.js";

const MOST_UNDOS = 500;

export const store = {
  id: "",
  name: "",
  /** @type {Json} */
  model: null,
  /** @type {string[]} */
  reading: [],
  /** @type {Json[]} */
  past: [],
  /** @type {Json[]} */
  future: [],
};
/** A run of typing in one field is one step to undo. @type {string | null} */
let typingAt = null;

/** @returns {Draft} */
const asDraft = () => {
  const { id, name, model, reading } = store;
  return { id, name, model, reading, saved: 0 };
};

/** @param {{name: string, model: Json}} draft */
export const titleOf = ({ name, model }) => (typeof model.tag === "string" && model.tag) || name;

/** @param {Draft} draft */
export function resume({ id, name, model, reading }) {
  Object.assign(store, { id, name, model, reading, past: [], future: [] });
  typingAt = null;
  keepOpened(asDraft());
  show({ view: "edit", tab: "", chosen: {}, details: [], dialog: null, message: null });
}

/** @param {string} name @param {Json} model @param {string[]} reading */
export function open(name, model, reading = []) {
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  resume({ id, name, model: withReading(model, reading), reading, saved: 0 });
}

/** @param {Json} model @param {string | null} at The field, if this is a keystroke in it. */
export function change(model, at = null) {
  if (model === store.model) return;
  if (at === null || at !== typingAt) store.past = [...store.past, store.model].slice(-MOST_UNDOS);
  store.future = [];
  become(model, at);
}

/** @param {Json} model @param {string | null} at */
function become(model, at) {
  [store.model, typingAt] = [model, at];
  keepEdited(asDraft());
  if (screen.message?.failed) show({ message: null });
  if (at === null) endTyping();
  redraw();
}

/** Takes over what another tab has kept, without writing it back. @param {Json} model */
export function adopt(model) {
  store.past.push(store.model);
  [store.model, store.future, typingAt] = [model, [], null];
  endTyping();
}

/** @param {string} at */
export const valueAt = (at) => get(store.model, at);

/** @param {string} at @param {Json} value */
export const set = (at, value) => change(put(store.model, at, value));

export function endStep() {
  typingAt = null;
}

/** @param {Json[]} from @param {Json[]} to */
function step(from, to) {
  if (!from.length) return;
  const [left, model] = [store.model, from.pop()];
  to.push(left);
  become(model, null);
  // A function or a scenario that comes back is shown again.
  for (const at of Object.keys(screen.chosen)) {
    const back = Object.keys(get(model, at) ?? {}).find(
      (key) => get(left, join(at, key)) === undefined,
    );
    if (back !== undefined) choose(at, back);
  }
}

export const undo = () => step(store.past, store.future);
export const redo = () => step(store.future, store.past);
