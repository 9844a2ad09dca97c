// What is on the screen, as against what is in the model. None of it is undone.

import { redraw } from "../base/view.js";

export const screen = {
  /** @type {"open" | "edit" | "audit"} */
  view: "open",
  tab: "",
  /** The chosen function and scenario, by their pointer's collection. @type {Record<string, string>} */
  chosen: {},
  /** The places whose forms are open, innermost last. @type {string[]} */
  details: [],
  /** @type {(() => Child) | null} */
  dialog: null,
  /** @type {{text: string, failed: boolean} | null} */
  message: null,
};

/** @param {Partial<typeof screen>} changes */
export function show(changes) {
  Object.assign(screen, changes);
  redraw();
}

export const closeDialog = () => show({ dialog: null });

/** @param {string} at */
export const openDetail = (at) => show({ details: [...screen.details, at] });

/** @param {string} collection @param {string} name */
export const choose = (collection, name) =>
  show({ chosen: { ...screen.chosen, [collection]: name } });

/** Says what has happened. A failure stays until it is dismissed, or the next edit.
 * @param {string} text */
export function say(text, failed = false) {
  const message = { text, failed };
  show({ message });
  if (!failed) setTimeout(() => screen.message === message && show({ message: null }), 6000);
}
