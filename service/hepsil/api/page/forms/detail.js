// One object in a dialog: all the fields of a row, or a probability being worked out.

import { isObject, join, lastKey, parent, split } from "../base/pointers.js";
import { shortLabel } from "../base/units.js";
import { h } from "../base/view.js";
import { button, dialog, labelled } from "../base/widgets.js";
import { methodName } from "../base/words.js";
import { screen, show } from "../state/screen.js";
import { service } from "../state/service.js";
import { set, valueAt } from "../state/store.js";
import { presets } from "./catalogs.js";
import { summary } from "./controls.js";
import { contents } from "./form.js";
import { plainly } from "./notes.js";
import { blank, isField, shapeAt } from "./schema.js";
import { worked } from "./worked.js";

/** "left in bypass › HEP". @param {string} at */
export function placeName(at) {
  const keys = split(at);
  const names = keys.flatMap((key, depth) => {
    const place = join("", ...keys.slice(0, depth + 1));
    const value = valueAt(place);
    if (Array.isArray(valueAt(parent(place))))
      return value?.name ?? (typeof value === "string" ? value : `no. ${+key + 1}`);
    if (!isField(place)) return key;
    const isHolder = depth < keys.length - 1 && !isField(join(place, keys[depth + 1]));
    return isHolder ? [] : shortLabel(key);
  });
  return names.join(" › ");
}

/** @param {string} at */
function methodChoice(at) {
  const { methods, number, words } = shapeAt(at);
  const method = valueAt(at)?.method ?? "";
  /** @type {Map<string, Drawn[]>} */
  const groups = new Map();
  for (const name of [...methods.keys()].sort(
    (a, b) => +!(a in service.setup.methods) - +!(b in service.setup.methods),
  )) {
    const group = service.setup.methods[name]?.group ?? "Distributions";
    groups.set(group, [
      ...(groups.get(group) ?? []),
      h("option", { value: name }, methodName(name)),
    ]);
  }
  /** @param {Typed} event */
  const onchange = ({ target }) => {
    // Going back to a plain number keeps the figure that was worked out.
    const plain = worked(at)?.value ?? (isField(at) ? undefined : null);
    set(at, target.value ? blank(methods.get(target.value)) : plain);
  };
  const choices = h(
    "select",
    { value: method, onchange },
    h("option", { value: "" }, number || words.length ? "None: state it directly" : "Choose…"),
    [...groups].map(([label, options]) => h("optgroup", { label }, options)),
  );
  const example = service.setup.methods[method]?.example;
  /** @type {[string, Json][]} */
  const starts = example ? [...presets(method), ["an example", example]] : [];
  const about =
    methods.get(method)?.description ??
    "Choose a method to work this figure out, or a distribution to say how uncertain it is.";
  return h(
    "div.method",
    {},
    h("div.bar", {}, labelled("Method", choices)),
    h("p.hint", {}, plainly(about)),
    starts.length > 0 &&
      h(
        "div.bar",
        {},
        h("span.hint", {}, "Start from"),
        starts.map(([name, request]) => button(name, () => set(at, request))),
      ),
  );
}

/** @param {string} at @param {number} depth */
function detail(at, depth) {
  const { methods } = shapeAt(at);
  const close = () => show({ details: screen.details.slice(0, depth) });
  const plain = methods.size > 0 && !isObject(valueAt(at));
  const answer = worked(at);
  const value =
    (answer?.value ?? null) !== null && `${shortLabel(lastKey(at))}: ${summary(at, false)}`;
  const body = [
    methods.size > 0 && methodChoice(at),
    !plain && contents(at),
    h(
      "div.bar.last",
      {},
      h("output.value", {}, value),
      button("Done", close, { class: "primary" }),
    ),
  ];
  return dialog(placeName(at), close, body, { key: at, class: "detail" });
}

/** The open dialogs. One whose place has gone, as after an undo, closes. */
export function details() {
  const gone = screen.details.findIndex(
    (at) => valueAt(isField(at) ? parent(at) : at) === undefined,
  );
  if (gone >= 0) screen.details = screen.details.slice(0, gone);
  return h(
    "div",
    {},
    screen.details.map((at, depth) => detail(at, depth)),
  );
}
