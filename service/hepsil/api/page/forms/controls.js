// The control for a single value, in a form or in a table's cell.

import { get, isObject, join, lastKey, own, parent, put } from "../base/pointers.js";
import { read, rounded, write } from "../base/units.js";
import { h } from "../base/view.js";
import { button, iconButton, select } from "../base/widgets.js";
import { inWords, methodName, words } from "../base/words.js";
import { openDetail } from "../state/screen.js";
import { change, endStep, set, store, valueAt } from "../state/store.js";
import { levelText, numberedLevels } from "./catalogs.js";
import { marks } from "./notes.js";
import { collectionsFor, namesIn } from "./references.js";
import { isField, isRequired, shapeAt, unitAt } from "./schema.js";
import { worked } from "./worked.js";

/** So few whole numbers are offered as a list. */
const MOST_NUMBERS = 8;
const OWN_FIGURE = "own figure…";
/** Objects whose fields are shown as if they were their holder's, and which go with their last. */
const FLATTENED = ["target", "found_by"];

/** The model with a field set or, for `undefined`, blanked.
 * @param {Json} model @param {string} at @param {Json} value */
export function filled(model, at, value) {
  const next = put(model, at, value);
  const above = parent(at);
  const emptied = FLATTENED.includes(lastKey(above)) && !Object.keys(get(next, above) ?? {}).length;
  return emptied ? put(next, above, undefined) : next;
}

/** @param {string} at @param {Json} value @param {boolean} typing */
function enter(at, value, typing = true) {
  // A blanked item of a list or a map keeps its place, and is asked for.
  const kept = value === undefined && !isField(at) ? null : value;
  change(filled(store.model, at, kept), typing ? at : null);
}

/** What counts while a field is blank: its device type's value, or its default.
 * @param {string} at */
export function inherited(at) {
  const [types] = collectionsFor(store.model, join(parent(at), "type")) ?? [];
  const type = types && own(valueAt(types), valueAt(join(parent(at), "type")));
  return own(type, lastKey(at)) ?? shapeAt(at).default ?? undefined;
}

/** @param {string} at @param {Props} props */
export function numberInput(at, props) {
  const [unit, otherwise] = [unitAt(at), inherited(at)];
  return h("input.number", {
    ...props,
    value: write(valueAt(at), unit),
    placeholder: isObject(otherwise) ? "as its type" : write(otherwise, unit),
    autocomplete: "off",
    spellcheck: "false",
    oninput: (event) => enter(at, read(event.target.value, unit)),
    onchange: endStep,
  });
}

/** @param {string} at @param {Props} props */
function textInput(at, props) {
  const long = (shapeAt(at).string?.maxLength ?? 0) > 1000;
  return h(long ? "textarea" : "input", {
    ...props,
    value: `${valueAt(at) ?? ""}`,
    autocomplete: "off",
    oninput: (event) => enter(at, event.target.value || undefined),
    onchange: endStep,
  });
}

/** For a field that takes anything. @param {string} at @param {Props} props */
function jsonInput(at, props) {
  /** @param {string} text */
  const parse = (text) => {
    try {
      return JSON.parse(text);
    } catch {
      return text || undefined;
    }
  };
  const value = JSON.stringify(valueAt(at)) ?? "";
  return h("input", { ...props, value, oninput: (event) => enter(at, parse(event.target.value)) });
}

/** @param {string} at @param {Json[]} choices @param {(choice: Json) => string} textOf
 * @param {Props} props */
function choice(at, choices, textOf, props) {
  const [value, otherwise] = [valueAt(at) ?? undefined, inherited(at)];
  // A value that is not among them is shown, to be mended.
  const all = value === undefined || choices.includes(value) ? choices : [...choices, value];
  const unset =
    otherwise === undefined ? (isRequired(at) ? "Choose…" : "–") : `(${textOf(otherwise)})`;
  /** @type {[string, string][]} */
  const options = all.map((option, index) => [`${index}`, textOf(option)]);
  return select(
    [["", unset], ...options],
    value === undefined ? "" : `${all.indexOf(value)}`,
    (index) => enter(at, index ? all[+index] : undefined, false),
    { ...props, class: value === undefined && "unset" },
  );
}

/** @param {string} at @param {Json[]} levels @param {Props} props */
const levelChoice = (at, levels, props) =>
  choice(at, levels, (level) => levelText(at, level), props);

/** A named level, or a number in its place. @param {string} at @param {Props} props */
function levelOrNumber(at, props) {
  const [levels, value] = [shapeAt(at).words, valueAt(at)];
  const isOwn = value !== undefined && value !== null && !levels.includes(value);
  if (isOwn) {
    const back = iconButton("×", "Choose a level instead", () => set(at, undefined));
    return h("span.joined", {}, numberInput(at, props), back);
  }
  return choice(
    at,
    [...levels, ""],
    (level) => (level === "" ? OWN_FIGURE : levelText(at, level)),
    props,
  );
}

/** "0.02 SPAR-H". @param {string} at */
export function summary(at, named = true) {
  const value = valueAt(at);
  if (!isObject(value)) return value === undefined || value === null ? "–" : inWords(value);
  if (!value.method) return inWords(value) || "–";
  const centre = worked(at)?.value ?? value.mean ?? value.median;
  const shown = typeof centre === "number" ? rounded(centre, unitAt(at)) : (centre ?? "");
  return [shown, named && methodName(`${value.method}`)].filter(Boolean).join(" · ");
}

/** A number, or a calculation or a distribution in its place.
 * @param {string} at @param {Props} props */
function quantity(at, props) {
  const name = props["aria-label"];
  const { number, words: levels } = shapeAt(at);
  if (isObject(valueAt(at)) || !(number || levels.length)) {
    const text = valueAt(at) ? summary(at) : "Choose a method…";
    const named = { ...props, class: "worked", title: text, "aria-label": `${name}: ${text}` };
    return button(text, () => openDetail(at), { ...named, "aria-invalid": null });
  }
  const workOut = iconButton("ƒ", `Work out ${name}`, () => openDetail(at), {
    class: lastKey(at) === "hep" ? "icon" : "icon quiet",
  });
  const plain = number ? numberInput(at, props) : levelChoice(at, levels, props);
  return h("span.joined", {}, plain, workOut);
}

/** @param {string} at @param {string} name What it is read out as. @param {Props} more */
export function control(at, name, more = {}) {
  const shape = shapeAt(at);
  const props = { ...marks(at), "aria-label": name, ...more };
  // A function's part, outside its diagram.
  if (shape.string && shape.array) return jsonInput(at, props);
  const collections = collectionsFor(store.model, at);
  if (collections) return choice(at, namesIn(store.model, collections), String, props);
  if (shape.methods.size) return quantity(at, props);
  if (shape.words.length && shape.number) return levelOrNumber(at, props);
  if (shape.words.length) return levelChoice(at, shape.words, props);
  if (shape.boolean) return choice(at, [true, false], inWords, props);
  if (shape.number?.type === "integer") {
    const { minimum = 0, maximum = Number.POSITIVE_INFINITY } = shape.number;
    const length = maximum - minimum + 1;
    const levels =
      length <= MOST_NUMBERS ? Array.from({ length }, (_, i) => minimum + i) : numberedLevels(at);
    if (levels.length) return levelChoice(at, levels, props);
  }
  if (shape.number) return numberInput(at, props);
  if (shape.string) return textInput(at, props);
  if (!shape.object && !shape.array) return jsonInput(at, props);
  const opens = { ...props, class: "worked", "aria-invalid": null };
  return button(words(summary(at)), () => openDetail(at), opens);
}
