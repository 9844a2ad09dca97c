// The header row of pasted cells: which column each is, and in what unit.

import { lastKey } from "../base/pointers.js";
import { read, shortLabel, unitOf } from "../base/units.js";
import { fold } from "../base/words.js";

/** `key` is a pointer within the row, or null for the name under which a map holds it. `unit` is
 * that of a pasted column's bare numbers, where it is not the table's own.
 * @typedef {{key: string | null, label: string, unit?: string}} Column */

/** @param {string} at @param {Column} column The names that it goes by, folded. */
function namesOf(at, { key, label }) {
  if (key === null || key === "/name") return ["name", "tag", fold(lastKey(at)).replace(/s$/, "")];
  const field = lastKey(key);
  const plain = field.replace(/_(per_.*|hours)$/, "");
  return [label, shortLabel(field), plain].map(fold);
}

/** The column that a header names. "Interval (years)" and "Interval years" give a unit too.
 * @param {string} at @param {Column[]} columns @param {string} text */
function named(at, columns, text) {
  const [, name, unit] =
    /^(.+?)\s*[([](.*)[)\]]$/.exec(text) ?? /^(.+?)[\s,]+((?:per )?\S+)$/.exec(text) ?? [];
  /** @param {string} words */
  const find = (words) => columns.find((column) => namesOf(at, column).includes(fold(words)));
  const [whole, part] = [find(text), name && find(name)];
  // Folding drops a sign, so "β (%)" must not pass as "β".
  if (!part || (whole && whole !== part)) return whole;
  return part.label.endsWith(`(${unit})`) ? part : { ...part, unit: unit.replace(/^1\s*\//, "/") };
}

/** @param {Column | undefined} column */
const isUnderstood = (column) =>
  column?.unit === undefined
    ? column !== undefined
    : typeof read(`1 ${column.unit}`, unitOf(lastKey(column.key ?? ""))) === "number";

/** The columns that the first row names, or null if it is a row like the others. Throws if it is
 * a header that is not understood: the figures under it could be in any unit.
 * @param {string} at @param {Column[]} columns @param {string[][]} cells */
export function headers(at, columns, [first, ...rows]) {
  const found = first.map((text) => named(at, columns, text));
  const isFigure = (text = "") => /^[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*(%|\/?[a-z]+)?$/i.test(text);
  const overFigures = first.some(
    (text, column) => text && rows.some((row) => isFigure(row[column])),
  );
  const isHeader = found.some(isUnderstood) || overFigures;
  if (!rows.length || first.some(isFigure) || !isHeader) return null;
  const unknown = first.findIndex(
    (text, column) => !isUnderstood(found[column]) && (text || rows.some((row) => row[column])),
  );
  if (unknown >= 0) {
    const known = columns.map(({ label }) => label).join(", ");
    throw new RangeError(
      `The header “${first[unknown]}” is not understood. This table has: ${known}. Rename that column or leave it out.`,
    );
  }
  const twice = found.find(
    (one, index) => one && found.findLastIndex((other) => other?.key === one.key) > index,
  );
  if (twice) throw new RangeError(`Two of the pasted columns are ${twice.label}.`);
  return found;
}
