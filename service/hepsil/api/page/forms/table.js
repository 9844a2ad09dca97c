// A list or a map as a table: a row for each item, a column for each of its main fields.

import { join, lastKey, own, put, split } from "../base/pointers.js";
import { fieldLabel } from "../base/units.js";
import { focus, h, redraw } from "../base/view.js";
import { button, iconButton } from "../base/widgets.js";
import { count, fold } from "../base/words.js";
import { notesWithin } from "../state/result.js";
import { choose, openDetail, say, screen } from "../state/screen.js";
import { change, set, store, valueAt } from "../state/store.js";
import { adder, coverageChips, listChips } from "./chips.js";
import { control } from "./controls.js";
import { isGrave, noteList } from "./notes.js";
import { cellsOf, paste } from "./paste.js";
import { clash, renamed } from "./references.js";
import { blank, isKeyedByName, itemOf, shapeAt, shapeOf } from "./schema.js";

/** @typedef {import("./headers.js").Column} Column */
/** @typedef {object} Options
 * @property {string} noun What a row is: "device".
 * @property {string} [named] The heading of a map's names.
 * @property {string[]} [fields] The columns, as pointers within a row. By default, the first few.
 * @property {string[]} [only] The rows to show, by name.
 * @property {Json} [start] What a new row holds.
 * @property {boolean} [fixed] Whether rows are added elsewhere.
 * @property {[string, (key: string) => Child]} [result] A last column, of figures. */

const PAGE = 25;
const LEAST_COLUMNS = 5;
/** Each table's search, page and columns.
 * @type {Map<string, {search: string, page: number, used: Set<string>}>} */
const windows = new Map();

/** @param {string} at */
function windowOf(at) {
  const key = `${store.id}${at}`;
  const shown = windows.get(key) ?? { search: "", page: 0, used: new Set() };
  windows.set(key, shown);
  return shown;
}

/** Turns a table to the page that has a row. @param {string} at @param {string} key */
export function turnTo(at, key) {
  const index = Object.keys(valueAt(at) ?? {}).indexOf(key);
  Object.assign(windowOf(at), { search: "", page: Math.floor(Math.max(0, index) / PAGE) });
}

/** The fields that any row has or has had, filled up with the first few.
 * @param {string} at @param {Schema | undefined} form */
function mainFields(at, form) {
  if (!form?.properties) return [""];
  const { used } = windowOf(at);
  const given = Object.values(valueAt(at) ?? {}).flatMap((row) => Object.keys(row ?? {}));
  const names = Object.keys(form.properties);
  for (const name of [...(form.required ?? []), ...given]) used.add(name);
  for (const name of names) if (used.size < LEAST_COLUMNS) used.add(name);
  const main = names.filter((name) => used.has(name) && name !== "name");
  return [...names.filter((name) => name === "name"), ...main].map((name) => join("", name));
}

/** @param {string} at @param {Options} options @returns {Column[]} */
function columnsOf(at, { named = "Name", fields }) {
  const shape = shapeAt(at);
  const keys = fields ?? mainFields(at, shapeOf(itemOf(shape) ?? {}).object);
  /** @param {string} key */
  const label = (key) => (key ? fieldLabel(split(key).join("_")) : "Value");
  const columns = keys.map((key) => ({ key, label: label(key) }));
  return shape.array ? columns : [{ key: null, label: named }, ...columns];
}

/** The name of a map's item. Its uses follow it. @param {string} at @param {string} collection
 * @param {string} label */
export function nameInput(at, collection, label) {
  const old = lastKey(at);
  /** @param {Typed} event */
  const onchange = ({ target }) => {
    const name = target.value.trim();
    const taken = clash(put(store.model, at, undefined), collection, name);
    if (!name || taken) {
      target.value = old;
      say(taken ? `There is a “${taken}” already.` : "A name cannot be blank.", true);
    } else if (name !== old) {
      if (screen.chosen[collection] === old) choose(collection, name);
      change(renamed(store.model, at, name));
    }
  };
  return h("input.name", {
    "data-at": at,
    "aria-label": label,
    value: old,
    autocomplete: "off",
    onchange,
  });
}

/** @param {string} at @param {string} name */
export function cell(at, name) {
  if (isKeyedByName(at)) return coverageChips(at, name);
  const item = shapeAt(at).array && !shapeAt(at).string && shapeOf(itemOf(shapeAt(at)) ?? {});
  const isList = item && (!item.object || own(item.object.properties, "name"));
  return isList && !item.methods.size ? listChips(at, name) : control(at, name);
}

/** @param {string} at @param {string} key @param {Column[]} columns @param {Options} options */
function row(at, key, columns, { noun, result }) {
  const place = join(at, key);
  const name = shapeAt(at).array ? valueAt(place)?.name || `${noun} ${+key + 1}` : key;
  const cells = columns.map(({ key: within, label }, column) =>
    h(
      "td",
      { "data-column": column },
      within === null
        ? nameInput(place, at, `${label} of ${name}`)
        : cell(place + within, `${label} of ${name}`),
    ),
  );
  const actions = h(
    "td.actions",
    {},
    shapeAt(place).object && iconButton("⋯", `All fields of ${name}`, () => openDetail(place)),
    iconButton("×", `Delete ${name}`, () => set(place, undefined)),
  );
  const notes = noteList(notesWithin(place).filter(isGrave));
  return h(
    "tbody",
    { "data-row": key },
    h("tr", {}, cells, result && h("td.result", {}, result[1](key)), actions),
    notes && h("tr.noted", {}, h("td", { colspan: columns.length + (result ? 2 : 1) }, notes)),
  );
}

/** @param {string} at @param {string} name @param {Options} options */
function addRow(at, name, { start }) {
  const item = shapeOf(itemOf(shapeAt(at)) ?? {});
  const content = start ?? (item.object ? blank(item.object) : null);
  const isList = shapeAt(at).array;
  const taken = !isList && clash(store.model, at, name);
  if (taken) return say(`There is a “${taken}” already.`, true);
  const key = isList ? `${valueAt(at)?.length ?? 0}` : name;
  set(join(at, isList ? "-" : key), isList && name ? { ...content, name } : content);
  turnTo(at, key);
  choose(at, key);
  const added = `[data-table="${CSS.escape(at)}"] [data-row="${CSS.escape(key)}"]`;
  focus(`${added} [data-column="${name ? 1 : 0}"] :is(input, select, button:not(.icon))`);
}

/** @param {string} at @param {string[]} keys @param {string} noun */
function pager(at, keys, noun) {
  const shown = windowOf(at);
  /** @param {string} key */
  const matches = (key) =>
    fold(key + JSON.stringify(own(valueAt(at), key))).includes(fold(shown.search));
  const found = shown.search ? keys.filter(matches) : keys;
  const last = Math.max(0, Math.ceil(found.length / PAGE) - 1);
  const page = Math.min(shown.page, last);
  /** @param {Partial<typeof shown>} changes */
  const turn = (changes) => {
    Object.assign(shown, changes);
    redraw();
  };
  const bar = h(
    "div.bar",
    {},
    h("input", {
      type: "search",
      "aria-label": `Find a ${noun}`,
      placeholder: "Find…",
      value: shown.search,
      oninput: (event) => turn({ search: event.target.value, page: 0 }),
    }),
    h("span.hint", {}, `${count(found.length, "row")}, page ${page + 1} of ${last + 1}`),
    button("Previous", () => turn({ page: page - 1 }), { disabled: page === 0 }),
    button("Next", () => turn({ page: page + 1 }), { disabled: page === last }),
  );
  return { found, first: page * PAGE, bar: (keys.length > PAGE || shown.search) && bar };
}

/** Enter goes down a column, and Shift+Enter up. @param {Typed<KeyboardEvent>} event */
function onkeydown({ key, shiftKey, target }) {
  if (key !== "Enter" || !target.matches("td > input, .joined > input")) return;
  const from = target.closest("tbody");
  const to = shiftKey ? from?.previousElementSibling : from?.nextElementSibling;
  const next = to?.querySelector(`[data-column="${target.closest("td")?.dataset.column}"] input`);
  if (!(next instanceof HTMLInputElement)) return;
  next.focus();
  next.select();
}

/** @param {string} at @param {Options} options */
export function table(at, options) {
  const { noun, only, result, fixed } = options;
  const columns = columnsOf(at, options);
  const all = Object.keys(valueAt(at) ?? {});
  const { found, first, bar } = only ? { found: only, first: 0, bar: null } : pager(at, all, noun);
  const keys = only ?? found.slice(first, first + PAGE);

  /** @param {Typed<ClipboardEvent>} event */
  const onpaste = (event) => {
    const cells = cellsOf(event.clipboardData?.getData("text/plain") ?? "");
    const from = event.target.closest("td, .adding");
    if (!(from instanceof HTMLElement) || cells.flat().length < 2) return;
    event.preventDefault();
    const start = from.closest("tbody")?.dataset.row;
    const below = start === undefined ? [] : found.slice(found.indexOf(start));
    try {
      say(paste(at, columns, below, +(from.dataset.column ?? 0), cells));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      say(`Nothing was pasted. ${error.message}`, true);
    }
  };
  const byName = columns[0].key === null || columns[0].key === "/name";
  const prompt = `Add ${/^[aeio]/.test(noun) ? "an" : "a"} ${noun}`;
  const adding = byName
    ? adder((name) => addRow(at, name, options), {
        "aria-label": prompt,
        "data-at": at,
        placeholder: `+ ${prompt}: type its name and press Enter, or paste rows from a spreadsheet`,
      })
    : button(`+ ${prompt}`, () => addRow(at, "", options), { "data-at": at });
  const heads = [...columns.map(({ label }) => label), ...(result ? [result[0]] : [])];
  const head = h(
    "tr",
    {},
    heads.map((text) => h("th", { scope: "col" }, text)),
    h("th", { scope: "col" }, h("span.unseen", {}, "Actions")),
  );
  return h(
    "div.table",
    { key: at, "data-table": at, onpaste, onkeydown },
    bar,
    h(
      "div.scrolls",
      { hidden: fixed && !keys.length },
      h(
        "table.edit",
        {},
        h("thead", {}, head),
        keys.map((key) => row(at, key, columns, options)),
      ),
    ),
    !fixed && h("div.adding", {}, adding),
    !only && noteList(notesWithin(at).filter((note) => note.pointer === at)),
  );
}
