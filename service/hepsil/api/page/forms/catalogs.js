// What the catalogs say of a level, and the starting points that they offer.

import { lastKey, parent, split } from "../base/pointers.js";
import { redraw } from "../base/view.js";
import { inFull, words } from "../base/words.js";
import { json, problemOf, service } from "../state/service.js";
import { methodAround } from "./schema.js";

/** The rows of the catalogs whose names start with a word. @type {Map<string, Json[]>} */
const families = new Map();
/** @type {Promise<Json> | undefined} */
let listed;
let askedWith = "";

/** @param {string} word */
async function load(word) {
  try {
    listed ??= json("v1/catalogs");
    /** @type {{name: string}[]} */
    const all = (await listed).catalogs;
    const wanted = all.filter(({ name }) => name.startsWith(`${word}-`));
    const tables = await Promise.all(wanted.map(({ name }) => json(`v1/catalogs/${name}`)));
    families.set(
      word,
      tables.flatMap((table) => table.rows),
    );
    redraw();
  } catch (error) {
    problemOf(error); // The levels are still offered, by their names alone.
  }
}

/** @param {string} name A method, whose catalogs share its first word; or a field. */
function rowsOf(name) {
  const [word] = name.split("-");
  if (askedWith !== service.key) {
    [askedWith, listed] = [service.key, undefined];
    families.clear();
  }
  if (!families.has(word)) {
    families.set(word, []);
    load(word);
  }
  return families.get(word) ?? [];
}

/** @param {Json} row */
function remark({ label, multiplier, hep, nominal_hep, beta }) {
  const chance = hep ?? nominal_hep;
  const parts = [
    label,
    multiplier === null ? "fails" : multiplier && `×${inFull(multiplier)}`,
    chance && `HEP ${inFull(chance)}`,
    beta && `β ${+beta.toFixed(2)}`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** A level with what its catalog says: "high (×2)". @param {string} at @param {Json} level */
export function levelText(at, level) {
  const [field, path] = [lastKey(at), split(at)];
  /** @param {Json} row */
  const isIt = (row) =>
    row[field] === level ||
    (row.level === level &&
      [row.part, row.factor].every((name) => name === undefined || path.includes(name)));
  const rows = rowsOf(field === "dependence" ? field : methodAround(parent(at)));
  const said = rows.filter(isIt).map(remark).find(Boolean);
  return words(`${level}`) + (said ? ` (${said})` : "");
}

/** The numbers that a catalog gives names to, such as HEART's conditions. @param {string} at */
export function numberedLevels(at) {
  const field = lastKey(at);
  const rows = rowsOf(methodAround(parent(at)));
  return rows.flatMap((row) => (row.label && Object.keys(row)[0] === field ? row[field] : []));
}

/** Whole requests to start from, such as SLIM's sets of factors.
 * @param {string} method @returns {[string, Json][]} */
export const presets = (method) =>
  rowsOf(method)
    .filter((row) => row.request?.method === method)
    .map((row) => [words(`${Object.values(row)[0]}`), row.request]);
