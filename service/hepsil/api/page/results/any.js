// The result of any method: its figures, then a table for each of its lists.

import { isObject } from "../base/pointers.js";
import { h } from "../base/view.js";
import { grid } from "../base/widgets.js";
import { inWords, label, words } from "../base/words.js";
import { curve } from "./curve.js";

const MOST_ROWS = 50;
/** The columns that must not be scrolled out of sight. */
const FIRST = ["name", "meets_target", "target", "sil"];
/** For programs, not for people. */
const UNSHOWN = ["pointer", "curve", "histogram"];

/** @param {Json} value */
const isPlain = (value) =>
  (value ?? null) !== null &&
  (typeof value !== "object" ||
    (Array.isArray(value) && value.length > 0 && value.length < 12 && !value.some(isObject)));

/** @param {string} name @param {Json} value */
const shown = (name, value) =>
  name !== "name" && /^[a-z_]+$/.test(value) ? words(`${inWords(value)}`) : inWords(value);

/** @param {string} name @param {Json[]} rows */
function listed(name, rows) {
  const fields = [...new Set([...FIRST, ...Object.keys(rows[0])])].filter(
    (field) => !UNSHOWN.includes(field) && rows.some((row) => isPlain(row[field])),
  );
  const cells = rows
    .slice(0, MOST_ROWS)
    .map((row) => fields.map((field) => shown(field, row[field])));
  const more = rows.length - cells.length;
  return [
    grid(name, fields.map(label), cells),
    more > 0 && h("p.hint", {}, `The dossier has ${more} more.`),
  ];
}

/** @param {Json} result @returns {Child} */
export function anyResult(result) {
  const entries = Object.entries(result).filter(([name]) => !UNSHOWN.includes(name));
  const figures = entries.filter(([, value]) => isPlain(value));
  const parts = entries.map(([name, value]) => {
    const items = typeof value === "object" && value ? Object.entries(value) : [];
    const isTable = items.length > 0 && items.every(([, item]) => isObject(item));
    if (!isTable)
      return isObject(value) && items.length > 0 && [h("h4", {}, label(name)), anyResult(value)];
    const rows = Array.isArray(value)
      ? value
      : items.map(([key, item]) => ({ name: key, ...item }));
    return [h("h4", {}, label(name)), listed(label(name), rows)];
  });
  return [
    figures.length > 0 &&
      h(
        "dl.figures",
        {},
        figures.map(([name, value]) => [h("dt", {}, label(name)), h("dd", {}, shown(name, value))]),
      ),
    result.curve?.hours && curve(result.curve),
    parts,
  ];
}
