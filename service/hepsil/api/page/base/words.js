// Figures and field names as an engineer reads them. The rules are those of core/display.py.

const ACRONYMS =
  /\b(pfd|pfh|sil|rrf|hep|sli|psf|maort|raw|rrw|epc|bpcs|mttr|mrt|id|sif|loto|iec|sff)(s?)\b/g;
/** @type {Record<string, string>} */
const NAMES = {
  lambda_du: "λDU",
  lambda_dd: "λDD",
  lambda_s: "λS",
  beta: "β",
  beta_d: "βD",
  tests: "Tests and coverage",
  input_sha256: "Input hash",
};

/** A rounded figure that stays on its side of every power of ten, and of any further bound.
 * @param {number} value @param {(number | null | undefined)[]} bounds */
export function figure(value, ...bounds) {
  const exact = +value.toPrecision(12);
  const decade = exact && +`1e${Math.round(Math.log10(Math.abs(exact)))}`;
  const marks = [decade, ...bounds].flatMap((mark) => (mark ? +mark.toPrecision(12) : []));
  let shown = exact;
  for (let digits = 3; digits <= 12; digits += 1) {
    shown = +exact.toPrecision(digits);
    if (marks.every((mark) => Math.sign(shown - mark) === Math.sign(exact - mark))) break;
  }
  return inFull(shown);
}

/** @param {number} value */
export function inFull(value) {
  const size = Math.abs(value);
  return size && (size < 1e-3 || size >= 1e7) ? value.toExponential().replace("+", "") : `${value}`;
}

/** @param {string} name */
export const words = (name) =>
  name
    .replace(/lambda_(du|dd|s)/, (rate) => NAMES[rate])
    .replaceAll("_", " ")
    .replace(ACRONYMS, (_, word, plural) => word.toUpperCase() + plural);

/** @param {string} name */
export function label(name) {
  if (Object.hasOwn(NAMES, name)) return NAMES[name];
  const text = words(name);
  return text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
}

/** @param {string} method */
export const methodName = (method) =>
  label(method.replaceAll("-", " ")).replace(
    /\b(spar h|slim|heart|teseo|cream|therp|media|lopa)\b/i,
    (name) => name.toUpperCase().replace(" ", "-"),
  );

/** @param {number} sil */
export const silName = (sil) => (sil ? `SIL ${sil}` : "No SIL");

/** @param {number} share */
export const percent = (share) =>
  share > 0 && share < 0.005 ? "<1%" : `${Math.round(share * 100)}%`;

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** Any value, on one line. @param {Json} value @returns {string} */
export function inWords(value) {
  if (value === null || value === undefined) return "–";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return Number.isInteger(value) ? inFull(value) : figure(value);
  if (typeof value === "string") return value;
  if (Array.isArray(value)) return value.map(inWords).join(", ");
  return Object.entries(value)
    .map(([key, item]) => `${key} ${inWords(item)}`)
    .join(", ");
}

/** A name without its case, spacing and punctuation. @param {string} name */
export const fold = (name) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
