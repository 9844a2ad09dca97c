// Findings and errors, as they stand at a field.

import { parent } from "../base/pointers.js";
import { mayBePerYear, readsTwoWays, shortLabel } from "../base/units.js";
import { h } from "../base/view.js";
import { words } from "../base/words.js";
import { notesWithin } from "../state/result.js";
import { service } from "../state/service.js";
import { valueAt } from "../state/store.js";
import { isKeyedByName, shapeAt, unitAt } from "./schema.js";

/** "A year is 8760", which would mislead under a field in months or years. */
const HOURS_IN_A_YEAR = /(?:(;) |\b)(?:a year is|ten years are) 87600?\./gi;
const SEVERITIES = { error: "Needed", violation: "Violation", warning: "Warning", info: "Note" };
/** @type {Set<string> | undefined} */
let fields;

/** The service's messages speak of JSON fields. Here they speak of labels. @param {string} text */
export function plainly(text) {
  fields ??= new Set(JSON.stringify(service.setup.schemas).match(/(?<=")[a-z_]+(?=")/g));
  return text
    .replaceAll("`", "")
    .replace(HOURS_IN_A_YEAR, (_, mark) => (mark ? "." : ""))
    .replace(/(The )?improve( method)? lists remedies/, "Ask for the cheapest fix")
    .replace("{} is a nominal one", "one with no factors is nominal")
    .replace(/(?<![\w'/-])(?:[a-z]+(?:_[a-z]+)+|pfd|hep|rrf|sli)(?![\w'-])/g, (name) => {
      if (!fields?.has(name)) return name;
      return /^(lambda|beta)/.test(name) ? shortLabel(name) : words(name.replace(/_hours$/, ""));
    });
}

/** @param {Note} note */
function messageOf({ severity, pointer, message }) {
  const given = severity === "error" ? valueAt(pointer) : undefined;
  if (severity === "error" && given === undefined && isKeyedByName(pointer))
    return "Add its tests, or choose “never tested”.";
  if (given === undefined || !shapeAt(pointer).number) return plainly(message);
  if (given === null && isKeyedByName(parent(pointer)))
    return "Give the share of hidden failures that this test reveals, such as 0.9.";
  if (given === null || given === "") return "Give a number.";
  if (typeof given === "string" && mayBePerYear(given, unitAt(pointer)))
    return `Give its unit: ${given}/yr, or ${given} FIT.`;
  if (typeof given === "string" && readsTwoWays(given, unitAt(pointer)))
    return `“${given}” can be read two ways. Write thousands with no mark, or a fraction with a fourth decimal.`;
  if (typeof given === "string") return `“${given}” is not a clear number. ${unitAt(pointer).hint}`;
  return plainly(
    message.replace(/ Rates are per hour:.*/, " That is per hour; this field is in FIT."),
  );
}

/** @param {Note} note @param {Child} place */
export const noteLine = (note, place = null) =>
  h(
    "p.note",
    { class: note.severity },
    h("strong", {}, `${SEVERITIES[note.severity]}: `),
    place,
    messageOf(note),
  );

/** Each message once. @param {Note[]} notes @param {Props} props */
export function noteList(notes, props = {}) {
  const distinct = new Map(notes.map((note) => [note.message, note]));
  return (
    distinct.size > 0 &&
    h(
      "div.notes",
      props,
      [...distinct.values()].map((note) => noteLine(note)),
    )
  );
}

/** @param {Note} note */
export const isGrave = (note) => note.severity !== "info";

/** What marks a control as the place of a note. @param {string} at @returns {Props} */
export function marks(at) {
  const [gravest] = notesWithin(at);
  return {
    "data-at": at,
    "data-note": gravest?.severity,
    "aria-invalid": gravest?.severity === "error" && "true",
    "aria-description": gravest && messageOf(gravest),
  };
}
