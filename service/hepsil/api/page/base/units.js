// The model is in hours. People type FIT, months and years.

import { figure, inFull, label } from "./words.js";

/** @typedef {{name: string, size: number, others: [RegExp, number][], hint: string,
 *   large?: boolean}} Unit A `large` one runs to thousands. */

const YEAR = 8760;
/** @type {[RegExp, number][]} */
const TIMES = [
  [/^(s|secs?|seconds?)$/, 1 / 3600],
  [/^(mins?|minutes?)$/, 1 / 60],
  [/^(h|hrs?|hours?)$/, 1],
  [/^(d|days?)$/, 24],
  [/^(w|wks?|weeks?)$/, 168],
  [/^(mo|months?)$/, YEAR / 12],
  [/^(y|yrs?|years?)$/, YEAR],
];
const PER_HOUR = /^(\/|per ) ?(h|hr|hour)$/;
const PER_YEAR = /^(\/|per ) ?(y|yr|year)$/;
/** @type {[RegExp, number][]} */
const RATES = [
  [/^fits?$/, 1e-9],
  [PER_HOUR, 1],
  [PER_YEAR, 1 / YEAR],
];
/** No device is this good in FIT, and none this bad per hour. */
const LEAST_FIT = 0.01;

/** @param {string} name @param {number} size @param {number} hours The field's own unit.
 * @returns {Unit} */
const time = (name, size, hours = 1) => ({
  name,
  size,
  others: TIMES.map(([spelling, length]) => [spelling, length / hours]),
  hint: `Give ${name}, or a number with its unit, such as 8 h or 2 y.`,
  large: true,
});
/** @type {Unit} */
const FIT = {
  name: "FIT",
  size: 1e-9,
  others: RATES,
  hint: "Write it as 500, or as 5e-7/h.",
  large: true,
};
/** @type {Unit} */
const PLAIN = { name: "", size: 1, others: [[/^%$/, 0.01]], hint: "Write it as 0.05, 5e-2 or 5%." };
/** @type {[RegExp, Unit][]} */
const UNITS = [
  [/^(lambda_.*|prior|rate)_per_hour$/, FIT],
  [/_per_hour$/, { name: "per hour", size: 1, others: RATES, hint: "Write it as 5e-7." }],
  [/_per_year$/, { name: "per year", size: 1, others: [[PER_YEAR, 1]], hint: "Write it as 0.1." }],
  [/(interval|offset)_hours$/, time("months", YEAR / 12)],
  [/(mission_time|useful_life)_hours$/, time("years", YEAR)],
  [/_hours$/, time("hours", 1)],
  [/_minutes$/, time("minutes", 1, 1 / 60)],
  [/_seconds$/, time("seconds", 1, 1 / 3600)],
  [/(rrf|cost)$/, { name: "", size: 1, others: [], hint: "Write it as 1500.", large: true }],
];

/** @param {string} field */
export const unitOf = (field) => UNITS.find(([name]) => name.test(field))?.[1] ?? PLAIN;

/** A field's name without its unit: "λDU". @param {string} field */
export const shortLabel = (field) =>
  label(field.replace(/_(per_hour|per_year|hours|minutes|seconds)$/, ""));

/** "λDU (FIT)". @param {string} field @param {Unit} unit */
export const fieldLabel = (field, unit = unitOf(field)) =>
  shortLabel(field) + (unit.name && ` (${unit.name})`);

/** 1,200 and 1.200 are each twelve hundred to some and 1.2 to others.
 * @param {string} text @param {Unit} unit */
export function readsTwoWays(text, unit) {
  const mark = /^[-+]?[1-9]\d{0,2}([.,])\d{3}(?![\de.,])/i.exec(text.trim())?.[1];
  return mark === "," || (mark === "." && Boolean(unit.large));
}

/** A bare 0.02 is a usual rate per year. Taken as FIT it would flatter by five orders.
 * @param {string} text @param {Unit} unit */
export function mayBePerYear(text, unit) {
  const number = +text.replace(",", ".");
  return unit === FIT && number >= LEAST_FIT && number < 1;
}

/** The number that text means. What is no number stays as text, for the service to refuse: it
 * must never count as blank, or as what stood there before.
 * @param {string} text @param {Unit} unit @returns {number | string | undefined} */
export function read(text, unit) {
  const tidy = text.trim().toLowerCase().replaceAll("−", "-");
  if (!tidy) return undefined;
  const [, digits, suffix] =
    /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(.*)$/.exec(tidy) ?? [];
  if (!digits || readsTwoWays(digits, unit)) return text;
  const number = +digits.replace(",", ".");
  if (mayBePerYear(text, unit)) return text;
  const bare = unit === FIT && number < LEAST_FIT ? 1 : unit.size;
  const size = suffix ? unit.others.find(([spelling]) => spelling.test(suffix))?.[1] : bare;
  const value = size === 1 ? number : +(number * (size ?? Number.NaN)).toPrecision(14);
  return Number.isFinite(value) && (value || !/^[^e]*[1-9]/.test(digits)) ? value : text;
}

/** Text that reads back as the same number. @param {Json} value @param {Unit} unit */
export function write(value, unit) {
  if (typeof value !== "number") return `${value ?? ""}`;
  /** @param {number} number */
  const clear = (number) => inFull(number) + (readsTwoWays(inFull(number), unit) ? "0" : "");
  if (unit.size === 1) return clear(value);
  const scaled = clear(+(value / unit.size).toPrecision(unit === FIT ? 12 : 4));
  const text = mayBePerYear(scaled, unit) ? `${scaled} FIT` : scaled;
  if (read(text, unit) === value) return text;
  return clear(value) + (unit === FIT ? "/h" : " h");
}

/** "12 months", to read and not to edit. @param {number} value @param {Unit} unit */
export const rounded = (value, unit) =>
  value < unit.size && unit.size > 1
    ? `${figure(value)} hours`
    : `${figure(value / unit.size)} ${unit.name}`.trim();
