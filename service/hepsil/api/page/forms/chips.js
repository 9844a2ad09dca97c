// Short lists in one cell: tags, a cause's layers, and a device's tests with their coverage.

import { isObject, join, own } from "../base/pointers.js";
import { read, unitOf } from "../base/units.js";
import { focusAt, h } from "../base/view.js";
import { button, iconButton } from "../base/widgets.js";
import { inWords } from "../base/words.js";
import { openDetail } from "../state/screen.js";
import { set, store, valueAt } from "../state/store.js";
import { inherited, numberInput, summary } from "./controls.js";
import { marks } from "./notes.js";
import { collectionsFor, namesIn } from "./references.js";
import { itemOf, shapeAt, shapeOf } from "./schema.js";

/** The collections that the page has lists of names for, in this drawing. @type {Set<string>} */
const offered = new Set();

/** The id of a list of these collections' names, which `nameLists` then draws once.
 * @param {string[]} collections */
export function offer(collections) {
  const id = `names${collections.join(",")}`;
  offered.add(id);
  return id;
}

export function nameLists() {
  const lists = [...offered].map((id) => {
    const names = namesIn(store.model, id.slice("names".length).split(","));
    return h(
      "datalist",
      { id },
      names.map((value) => h("option", { value })),
    );
  });
  offered.clear();
  return h("div", { hidden: true }, lists);
}

/** A box that takes a name: typed and entered, or picked from those offered.
 * @param {(text: string) => void} add @param {Props} props */
export function adder(add, props) {
  /** @param {Typed} event */
  const take = ({ target }) => {
    const text = target.value.trim();
    target.value = "";
    if (text) add(text);
  };
  /** @param {Typed} event */
  const oninput = (event) => {
    const picked = !(event instanceof InputEvent) || event.inputType === "insertReplacementText";
    if (picked) take(event);
  };
  return h("input.adder", {
    placeholder: "Add…",
    autocomplete: "off",
    ...props,
    oninput,
    onchange: take,
  });
}

/** Whether a place is a list of names or figures. @param {string} at */
export function isShortList(at) {
  const items = !shapeAt(at).string && shapeAt(at).array?.items;
  const item = items && shapeOf(items);
  return Boolean(item && (item.string || item.words.length || (item.number && !item.methods.size)));
}

/** What text stands for as an item of a list. @param {Json} model @param {string} at
 * @param {string} text */
export function listItem(model, at, text) {
  const item = shapeOf(itemOf(shapeAt(at)) ?? {});
  const known = namesIn(model, collectionsFor(model, join(at, 0)) ?? []).includes(text);
  if (item.object && !known) return { name: text };
  return item.number && !item.string ? read(text, unitOf("")) : text;
}

/** @param {string} at @param {string} name @param {Child[]} content */
const chip = (at, name, ...content) =>
  h(
    "span.chip",
    { "data-note": marks(at)["data-note"] },
    content,
    iconButton("×", `Remove ${name}`, () => set(at, undefined)),
  );

/** @param {string} at @param {string} name */
export function listChips(at, name) {
  const collections = collectionsFor(store.model, join(at, 0));
  /** @type {Json[]} */
  const items = Array.isArray(valueAt(at)) ? valueAt(at) : [];
  const chips = items.map((item, index) => {
    const place = join(at, index);
    if (!isObject(item)) return chip(place, inWords(item), inWords(item));
    const figure = ["pfd", "probability"].find((field) => field in item);
    const text = `${item.name ?? index + 1} ${figure ? summary(join(place, figure)) : ""}`.trim();
    return chip(
      place,
      text,
      button(text, () => openDetail(place), { class: "link" }),
    );
  });
  /** @param {string} text */
  const add = (text) => {
    const item = listItem(store.model, at, text);
    set(at, [...items, item]);
    if (isObject(item)) openDetail(join(at, items.length));
  };
  const props = {
    ...marks(at),
    "aria-label": `Add to ${name}`,
    list: collections && offer(collections),
  };
  return h("div.chips", {}, h("span.held", {}, chips), adder(add, props));
}

/** @param {string} at @param {string} name */
export function coverageChips(at, name) {
  const [given, ofType] = [valueAt(at), inherited(at)];
  const tests = namesIn(store.model, collectionsFor(store.model, `${at}/`) ?? []);
  const chips = Object.keys(given ?? {}).map((test) => {
    const place = join(at, test);
    const props = { ...marks(place), "aria-label": `Coverage by ${test}, ${name}` };
    const coverage = isObject(given[test])
      ? button(summary(place), () => openDetail(place), { class: "link" })
      : numberInput(place, props);
    return chip(place, test, test, coverage);
  });
  if (given && !chips.length) chips.push(chip(at, "never tested", "never tested"));
  if (!given && ofType) chips.push(h("span.inherited", {}, inWords(ofType) || "never tested"));
  const unlisted = tests.filter((test) => own(given ?? ofType, test) === undefined);
  /** @param {Typed} event */
  const onchange = ({ target }) => {
    const test = unlisted[+target.value];
    set(at, test === undefined ? {} : { ...(given ?? ofType), [test]: null });
    if (test !== undefined) focusAt(join(at, test));
  };
  const choices = h(
    "select.adder",
    { ...marks(at), "aria-label": `Add to ${name}`, value: "", onchange },
    h("option", { value: "" }, "Add…"),
    h("option", { value: "-1" }, "never tested"),
    unlisted.map((test, index) => h("option", { value: `${index}` }, test)),
  );
  return h("div.chips", {}, h("span.held", {}, chips), choices);
}
