// Notes on how a file was read. They go into the model's own notes, and so into its dossier, its
// record and any file that it is saved as.

import { put } from "../base/pointers.js";

const MOST_IN_NOTES = 20_000;
const CUT = "\nMore notes were made on reading the file than fit here.";

/** @param {Json} model @param {string[]} reading */
export function withReading(model, reading) {
  const own = model.notes ?? "";
  const added = typeof own === "string" ? reading.filter((note) => !own.includes(note)) : [];
  const room = MOST_IN_NOTES - CUT.length;
  if (!added.length || own.length > room) return model;
  const text = [own, ...added].join("\n").trimStart();
  return put(model, "/notes", text.length > room ? text.slice(0, room) + CUT : text);
}

/** With the user's own notes alone. @param {Json} model @param {string[]} reading */
export function withoutReading(model, reading) {
  if (typeof model.notes !== "string") return model;
  const own = reading.reduce((text, note) => text.replace(note, ""), model.notes);
  return put(model, "/notes", own.trim() || undefined);
}
