// The form of any object, derived from its schema: a new method needs no code here.

import { isObject, join, lastKey, own, split } from "../base/pointers.js";
import { fieldLabel } from "../base/units.js";
import { h } from "../base/view.js";
import { button } from "../base/widgets.js";
import { inWords, label, words } from "../base/words.js";
import { notesWithin } from "../state/result.js";
import { set, valueAt } from "../state/store.js";
import { isShortList } from "./chips.js";
import { isGrave, noteList, plainly } from "./notes.js";
import { blank, isKeyedByName, isRequired, itemOf, objectAt, shapeAt, unitAt } from "./schema.js";
import { cell, table } from "./table.js";

/** What every calculation takes, and which bears on no figure. */
const LABELS = ["tag", "project", "notes"];

/** A labelled control, with its notes. @param {string} at @param {string} [name] */
export function field(at, name = fieldLabel(lastKey(at), unitAt(at)), explained = true) {
  const { about, string } = shapeAt(at);
  const wide = isKeyedByName(at) || isShortList(at) || (string?.maxLength ?? 0) > 1000;
  /** @param {Typed} event */
  const onclick = ({ currentTarget }) =>
    /** @type {HTMLElement | null | undefined} */ (
      currentTarget.parentElement?.querySelector("[data-at]")
    )?.focus();
  return h(
    "div.field",
    { class: wide && "wide" },
    h("span.name", { onclick, class: isRequired(at) && "required", "aria-hidden": "true" }, name),
    cell(at, name),
    explained && about && h("span.hint", {}, plainly(about)),
    // Of those within a nested calculation, only the gravest: its own form has them all.
    noteList(
      notesWithin(at).filter((note, rank) =>
        note.pointer === at ? explained || isGrave(note) : rank === 0 && isGrave(note),
      ),
    ),
  );
}

/** Whether a place needs more room than one control. @param {string} at */
function isGroup(at) {
  const { object, array, methods, number, string } = shapeAt(at);
  return Boolean(
    (object || array) &&
      !methods.size &&
      !number &&
      !string &&
      !isKeyedByName(at) &&
      !isShortList(at),
  );
}

/** @param {string} name */
const singular = (name) =>
  words(name)
    .replace(/ies$/, "y")
    .replace(/(?<!s)s$/, "");

/** What a place holds: a table of its items, or its fields. @param {string} at @returns {Child} */
export const contents = (at) =>
  itemOf(shapeAt(at)) ? table(at, { noun: singular(lastKey(at)) }) : form(at);

/** @param {string} at */
function group(at) {
  const [shape, name] = [shapeAt(at), label(lastKey(at))];
  const optional = !isRequired(at);
  const absent = optional && (valueAt(at) ?? undefined) === undefined;
  const toggle = absent
    ? button("Add", () => set(at, shape.array ? [] : blank(shape.object)), {
        "aria-label": `Add ${name}`,
        "data-at": at,
      })
    : button("Remove", () => set(at, undefined), { "aria-label": `Remove ${name}` });
  return h(
    "div.group",
    { role: "group", "aria-label": name },
    h("div.bar", {}, h("h3", {}, name), optional && toggle),
    shape.about && h("p.hint", {}, plainly(shape.about)),
    absent ? noteList(notesWithin(at)) : contents(at),
  );
}

/** A field of the file that the method does not have. @param {string} at */
const stray = (at) =>
  h(
    "div.field.wide",
    {},
    h("span.name", {}, `${lastKey(at)}: ${inWords(valueAt(at))}`),
    button("Remove", () => set(at, undefined), {
      "aria-label": `Remove ${lastKey(at)}`,
      "data-at": at,
    }),
    noteList(notesWithin(at)),
  );

/** @param {string} at @param {string[]} omit Fields that are shown elsewhere. @returns {Child} */
export function form(at, omit = []) {
  const properties = objectAt(at)?.properties ?? {};
  const value = valueAt(at);
  const labels = "method" in properties ? LABELS.filter((name) => name in properties) : [];
  const names = Object.keys(properties).filter(
    (name) => !["method", ...omit, ...labels].includes(name),
  );
  const places = names.map((name) => join(at, name));
  const strays = Object.keys(isObject(value) ? value : {}).filter((name) => !own(properties, name));
  /** @param {Note} note */
  const hasNoField = ({ pointer }) =>
    pointer === at || split(pointer.slice(at.length))[0] === "method";
  const naming = h(
    "div.fields",
    {},
    labels.map((name) => field(join(at, name))),
  );
  return h(
    "div.form",
    { key: `${at} ${value?.method}` },
    h(
      "div.fields",
      {},
      places.map((place) => (isGroup(place) ? group(place) : field(place))),
      strays.map((name) => stray(join(at, name))),
    ),
    noteList(notesWithin(at).filter(hasNoField)),
    labels.length > 0 &&
      h("details", { open: !at }, h("summary", {}, "Tag, project and notes"), naming),
  );
}
