// JSON pointers into a model that is never changed in place, so that undo only has to keep it.

/** @param {string} at @param {(string | number)[]} keys */
export function join(at, ...keys) {
  return at + keys.map((k) => `/${`${k}`.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** @param {string} at */
export function split(at) {
  const keys = at.split("/").slice(1);
  return keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** @param {string} at */
export const parent = (at) => at.slice(0, Math.max(0, at.lastIndexOf("/")));

/** @param {string} at */
export const lastKey = (at) => split(at.slice(at.lastIndexOf("/")))[0] ?? "";

/** @param {Json} value */
export const isObject = (value) =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A tag may be any text, "constructor" too. @param {Json} node @param {string} key */
export const own = (node, key) =>
  typeof node === "object" && node !== null && Object.hasOwn(node, key) ? node[key] : undefined;

/** @param {Json} model @param {string} at @returns {Json} */
export const get = (model, at) => split(at).reduce(own, model);

/** A copy with the place set, or removed by `undefined`. A last key of "-" appends to a list.
 * @param {Json} model @param {string} at @param {Json} value @returns {Json} */
export function put(model, at, value) {
  if (value === undefined && get(model, at) === undefined) return model;
  /** @param {Json} node @param {string[]} keys @returns {Json} */
  const within = (node, [key, ...rest]) => {
    if (key === undefined) return value;
    const child = within(own(node, key), rest);
    if (key === "-" && (Array.isArray(node) || !node)) return [...(node ?? []), child];
    if (Array.isArray(node))
      return node.toSpliced(+key, 1, ...(child === undefined ? [] : [child]));
    const copy = { ...(isObject(node) && node), [key]: child };
    if (child === undefined) delete copy[key];
    return copy;
  };
  return within(model, split(at));
}

/** @param {Json} object @param {string} from @param {string} to */
export const renameKey = (object, from, to) =>
  Object.fromEntries(Object.entries(object).map(([k, value]) => [k === from ? to : k, value]));
