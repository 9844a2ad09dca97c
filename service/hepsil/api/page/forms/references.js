// Which fields name other things of the model, so that they offer those names and follow a renaming.

import { get, isObject, join, lastKey, parent, put, renameKey } from "../base/pointers.js";
import { fold } from "../base/words.js";

const TAGS = ["devices", "functions"];
/** For each method: where a name stands, and the collections that it may be of. A pattern that
 * ends in "/" is for the keys of a map.
 * @type {Record<string, [RegExp, string[]][]>} */
const USES = {
  study: [
    [/^\/(devices|device_types)\/[^/]*\/tests\/$/, ["tests"]],
    [/^\/human_errors\/[^/]*\/(made_at|found_by\/test)$/, ["tests"]],
    [/^\/devices\/[^/]*\/type$/, ["device_types"]],
    [/^\/common_causes\/[^/]*\/devices\/\d+$/, ["devices"]],
    [/^\/human_errors\/[^/]*\/defeats\/\d+$/, TAGS],
    [/^\/functions\/[^/]*\/(sensor|logic_solver|final_element|support)(\/(of|\d+))*$/, ["devices"]],
    [/^\/scenarios\/[^/]*\/causes\/\d+\/fails\/\d+$/, ["devices"]],
    [/^\/scenarios\/[^/]*\/causes\/\d+\/layers\/\d+$/, ["functions"]],
    [/^\/scenarios\/[^/]*\/causes\/\d+(\/layers\/\d+)?\/uses\/\d+$/, TAGS],
  ],
  "fault-tree": [[/^\/(top|gates\/[^/]*\/inputs\/\d+)$/, ["gates", "events"]]],
};

/** Free text that the service matches to tags, however they are spelt. */
const MENTIONS = /^\/scenarios\/[^/]*\/causes\/\d+\/((layers\/\d+\/)?uses\/\d+|layers\/\d+\/name)$/;

/** The calculation around a place that has such names. @param {Json} model @param {string} at */
function scopeOf(model, at) {
  for (let root = parent(at); ; root = parent(root)) {
    const method = get(model, root)?.method;
    if (typeof method === "string" && Object.hasOwn(USES, method))
      return { root, uses: USES[method] };
    if (!root) return { root, uses: [] };
  }
}

/** The collections whose names a place takes, as pointers. @param {Json} model @param {string} at */
export function collectionsFor(model, at) {
  const { root, uses } = scopeOf(model, at);
  const found = uses.find(([place]) => place.test(at.slice(root.length)))?.[1];
  return found?.map((collection) => join(root, collection));
}

/** @param {Json} model @param {string[]} collections */
export const namesIn = (model, collections) =>
  collections.flatMap((at) => Object.keys(get(model, at) ?? {}));

/** The name already taken that this one would be confused with.
 * @param {Json} model @param {string} at A collection. @param {string} name */
export function clash(model, at, name) {
  const { root, uses } = scopeOf(model, at);
  const together = uses.flatMap(([, of]) => (of.includes(lastKey(at)) ? of : []));
  const names = namesIn(model, [at, ...together.map((collection) => join(root, collection))]);
  return (
    names.find((other) => other === name) ?? names.find((other) => spelt(other) === spelt(name))
  );
}

/** Punctuation between two digits counts: 1.11 is not 11.1. @param {string} name */
const spelt = (name) =>
  name
    .split(/(?<=\d)\W+(?=\d)/)
    .map(fold)
    .join(".") || name;

/** The model with an item and all its uses renamed.
 * @param {Json} model @param {string} at The item. @param {string} name */
export function renamed(model, at, name) {
  const [collection, old] = [parent(at), lastKey(at)];
  const { root, uses } = scopeOf(model, collection);
  const places = uses.filter(([, of]) => of.some((key) => join(root, key) === collection));
  /** @param {string} place */
  const isUse = (place) => places.some(([pattern]) => pattern.test(place));
  /** @param {Json} node @param {string} place @returns {Json} */
  const follow = (node, place) => {
    if (typeof node === "string") {
      const isMention = TAGS.includes(lastKey(collection)) && MENTIONS.test(place);
      return (isMention ? spelt(node) === spelt(old) : node === old && isUse(place)) ? name : node;
    }
    if (Array.isArray(node)) return node.map((item, index) => follow(item, join(place, index)));
    if (!isObject(node)) return node;
    const entries = Object.entries(isUse(`${place}/`) ? renameKey(node, old, name) : node);
    return Object.fromEntries(entries.map(([key, item]) => [key, follow(item, join(place, key))]));
  };
  const followed = put(model, root, follow(get(model, root), ""));
  return put(followed, collection, renameKey(get(followed, collection), old, name));
}
