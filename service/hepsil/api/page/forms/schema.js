// What each place in the model takes, from the methods' own JSON Schemas.

import { isObject, lastKey, own, parent } from "../base/pointers.js";
import { unitOf } from "../base/units.js";
import { service } from "../state/service.js";
import { store, valueAt } from "../state/store.js";
import { collectionsFor } from "./references.js";

/** A schema with its references followed and its alternatives sorted by kind.
 * @typedef {object} Shape
 * @property {Map<string, Schema>} methods
 * @property {Json[]} words
 * @property {Schema} [number]
 * @property {Schema} [string]
 * @property {Schema} [boolean]
 * @property {Schema} [array]
 * @property {Schema} [object]
 * @property {string} about
 * @property {Json} default */

/** @type {Schema} */
const ANYTHING = {};
/** A distribution's parameters that are in the unit of the field that holds it. */
const IN_ITS_UNIT = ["mean", "median", "min", "max", "mode", "scale"];
/** @type {WeakMap<Schema, Shape>} */
const shapes = new WeakMap();

/** @param {Schema} schema @returns {Schema[]} */
function alternatives(schema) {
  if (schema.$ref) return alternatives(service.setup.schemas[lastKey(schema.$ref)]);
  return (schema.anyOf ?? schema.oneOf)?.flatMap(alternatives) ?? [schema];
}

/** @param {Schema} schema */
export function shapeOf(schema) {
  const known = shapes.get(schema);
  if (known) return known;
  const about = (schema.description ?? "").replaceAll("`", "");
  /** @type {Shape} */
  const shape = { methods: new Map(), words: [], about, default: schema.default };
  for (const form of alternatives(schema)) {
    const [method, kind] = [form.properties?.method?.const, form.type];
    if (method) shape.methods.set(method, form);
    else if (form.enum || "const" in form) shape.words.push(...(form.enum ?? [form.const]));
    else if (kind === "number" || kind === "integer") shape.number = form;
    else if (kind === "string" || kind === "boolean" || kind === "array" || kind === "object") {
      shape[kind] ??= form;
    }
  }
  shapes.set(schema, shape);
  return shape;
}

/** The form of the object at a place, which its `method` picks if it has one.
 * @param {string} at @returns {Schema | undefined} */
export function objectAt(at) {
  const shape = shapeAt(at);
  return shape.methods.get(valueAt(at)?.method) ?? shape.object;
}

/** The schema of a list's items or a map's values. @param {Shape} shape */
export function itemOf({ array, object }) {
  const item = array?.items ?? (object?.properties ? undefined : object?.additionalProperties);
  return typeof item === "object" ? item : undefined;
}

/** @param {string} at @returns {Shape} */
export function shapeAt(at) {
  if (!at) return shapeOf(service.setup.methods[valueAt("/method")]?.schema ?? ANYTHING);
  const [above, holder] = [shapeAt(parent(at)), valueAt(parent(at))];
  const form = Array.isArray(holder) ? null : (above.methods.get(holder?.method) ?? above.object);
  return shapeOf(own(form?.properties, lastKey(at)) ?? itemOf(above) ?? ANYTHING);
}

/** @param {string} at */
export const isRequired = (at) => objectAt(parent(at))?.required?.includes(lastKey(at)) ?? false;

/** Whether a place is a named field, and not an item of a list or a map. @param {string} at */
export const isField = (at) =>
  !Array.isArray(valueAt(parent(at))) &&
  Boolean(own(objectAt(parent(at))?.properties, lastKey(at)));

/** @param {string} at @returns {import("../base/units.js").Unit} */
export function unitAt(at) {
  const inherits = IN_ITS_UNIT.includes(lastKey(at)) && valueAt(parent(at))?.method;
  return inherits ? unitAt(parent(at)) : unitOf(isField(at) ? lastKey(at) : "");
}

/** A new object of a form. It holds no figure: a figure that nobody chose could flatter.
 * @param {Schema | undefined} form @returns {Json} */
export function blank(form) {
  const method = form?.properties?.method?.const;
  return method ? { method } : {};
}

/** The calculation that a place belongs to: the nearest object with a method.
 * @param {string} at @returns {string} */
export function methodAround(at) {
  const value = valueAt(at);
  return (
    (isObject(value) && typeof value.method === "string" && value.method) ||
    (at && methodAround(parent(at)))
  );
}

/** The methods that take the model as theirs. @param {string} method @param {Json} model */
export function takes(method, model) {
  const form = service.setup.methods[method] && shapeOf(service.setup.methods[method].schema);
  const taken = form?.methods.get(method)?.properties?.model;
  return Boolean(taken && shapeOf(taken).methods.has(model.method));
}

/** Whether a place is a map from tests to their coverage, or the like. @param {string} at */
export const isKeyedByName = (at) => Boolean(collectionsFor(store.model, `${at}/`));
