// Cells copied from a spreadsheet. All of them go in, as one step to undo, or none does.

import { get, join, own, put } from "../base/pointers.js";
import { read, unitOf } from "../base/units.js";
import { count, fold } from "../base/words.js";
import { change, store } from "../state/store.js";
import { listItem } from "./chips.js";
import { filled } from "./controls.js";
import { headers } from "./headers.js";
import { collectionsFor, namesIn } from "./references.js";
import { isKeyedByName, shapeAt, unitAt } from "./schema.js";

/** @typedef {import("./headers.js").Column} Column */

const MOST_NAMED = 5;

/** Rows of cells, from tab-separated text in which a cell may be quoted. @param {string} text */
export function cellsOf(text) {
  /** @type {string[][]} */
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)/gy;
  const lines = `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`;
  for (const [, quoted, bare, end] of lines.matchAll(cell)) {
    rows.at(-1)?.push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

/** "yearly 0.9; stroke 60%". A test with no coverage is kept, and its coverage asked for.
 * @param {string} text @param {string[]} tests */
function coverages(text, tests) {
  if (/^(never|never tested|none)$/i.test(text)) return {};
  const entries = text.split(/[;\n]|,\s/).map((item) => {
    const parts = tests.includes(item.trim())
      ? null
      : /^(.*?)[\s:=]+([\d.,]\S*\s?%?)$/.exec(item.trim());
    return parts ? [parts[1], read(parts[2], unitOf(""))] : [item.trim(), null];
  });
  return Object.fromEntries(entries.filter(([test]) => test));
}

/** What a cell's text means at a place. What is not understood is kept, to be refused there.
 * @param {Json} model @param {string} at @param {string} text */
function meaning(model, at, text) {
  const shape = shapeAt(at);
  if (!text) return undefined;
  if (isKeyedByName(at))
    return coverages(text, namesIn(model, collectionsFor(model, `${at}/`) ?? []));
  if (shape.array) {
    const items = text.split(/[;\n]|,\s|,(?!\d)/).map((item) => item.trim());
    return items.filter(Boolean).map((item) => listItem(model, at, item));
  }
  const word = shape.words.find((level) => fold(`${level}`) === fold(text));
  if (word !== undefined) return word;
  if (shape.boolean)
    return own({ yes: true, true: true, no: false, false: false }, fold(text)) ?? text;
  return shape.number ? read(text, unitAt(at)) : text;
}

/** Pastes into a table, and says what was done. Throws what stands in the way.
 * A row with a name goes to the row of that name, or is added; others go down from the cell.
 * @param {string} at The list or map. @param {Column[]} columns @param {string[]} keys The rows
 * from the cell's own on. @param {number} first The cell's column. @param {string[][]} cells */
export function paste(at, columns, keys, first, cells) {
  const headed = headers(at, columns, cells);
  const targets = headed ?? columns.slice(first);
  const rows = headed ? cells.slice(1) : cells;
  if (rows.some((row) => row.slice(targets.length).some(Boolean))) {
    throw new RangeError(
      `From this cell on the table has only ${count(targets.length, "column")}.`,
    );
  }
  const nameAt = targets.findIndex((column) => column?.key === null);
  const isList = Boolean(shapeAt(at).array);
  const filledRows =
    nameAt < 0 && !isList
      ? rows
      : rows.filter((row, index) => row.some(Boolean) || (isList && index < keys.length));
  let [model, next] = [store.model, isList ? (get(store.model, at)?.length ?? 0) : 0];
  const seen = new Set();
  const updated = [];
  for (const [index, row] of filledRows.entries()) {
    const key = nameAt >= 0 ? row[nameAt] : (keys[index] ?? (isList ? `${next++}` : ""));
    if (!key) throw new RangeError(`Pasted row ${index + 1} has no name, and no row to go to.`);
    if (seen.has(key)) throw new RangeError(`“${key}” stands twice in what was pasted.`);
    seen.add(key);
    const place = join(at, key);
    if (get(model, place) === undefined) model = put(model, isList ? join(at, "-") : place, {});
    else if (nameAt >= 0) updated.push(key);
    for (const [column, text] of row.entries()) {
      const { key: within, unit } = targets[column] ?? {};
      if (typeof within !== "string") continue;
      const value = meaning(
        model,
        place + within,
        unit && /\d$/.test(text) ? `${text} ${unit}` : text,
      );
      model = filled(model, place + within, within ? value : (value ?? null));
    }
  }
  change(model);
  const names =
    updated.length > MOST_NAMED ? `${updated.length} that were there` : updated.join(", ");
  return `Pasted ${count(seen.size, "row")}${names && `, over ${names}`}.`;
}
