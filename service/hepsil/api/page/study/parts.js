// Changes to a function's structure. A part is a tag, a list in series, or a vote of parts.

import { get, isObject, join, lastKey, own, parent, put } from "../base/pointers.js";
import { clash } from "../forms/references.js";

export const ROLES = ["sensor", "logic_solver", "final_element", "support"];

/** @param {Json} part @returns {string[]} */
export function tagsOf(part) {
  if (typeof part === "string") return [part];
  const within = Array.isArray(part) ? part : part?.of;
  return Array.isArray(within) ? within.flatMap(tagsOf) : [];
}

/** @param {Json} part @param {(tag: string) => string} twinOf @returns {Json} */
export function retagged(part, twinOf) {
  if (typeof part === "string") return twinOf(part);
  if (Array.isArray(part)) return part.map((inner) => retagged(inner, twinOf));
  return { ...part, of: retagged(part.of, twinOf) };
}

/** @param {Json} func */
export const devicesOf = (func) => [...new Set(ROLES.flatMap((role) => tagsOf(func?.[role])))];

/** @param {Json} study @param {string} tag */
export const functionsUsing = (study, tag) =>
  Object.keys(study.functions ?? {}).filter((name) =>
    devicesOf(study.functions[name]).includes(tag),
  );

/** The common causes or errors that list any of some tags.
 * @param {Json} all @param {"devices" | "defeats"} field @param {string[]} tags */
export const listing = (all, field, tags) =>
  Object.keys(all ?? {}).filter((name) => tags.some((tag) => all[name]?.[field]?.includes?.(tag)));

/** @type {["common_causes" | "human_errors", "devices" | "defeats"][]} */
const MEMBERSHIPS = [
  ["common_causes", "devices"],
  ["human_errors", "defeats"],
];

/** A free tag for a twin: LT-1A gives LT-1B. @param {Json} study @param {string} tag */
export function twinTag(study, tag) {
  const stem = tag.replace(/(?<=\d[- ]?)[A-Z]$/, "");
  const tags = [..."BCDEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => stem + letter);
  return tags.find((twin) => !clash(study, "/devices", twin)) ?? "";
}

/** A new tag becomes a device. A twin takes its model's figures, and also its common causes and
 * errors: left out of those, a new channel would look better than it is.
 * @param {Json} study @param {string} tag @param {string} [like] */
export function withDevice(study, tag, like) {
  if (own(study.devices, tag) !== undefined) return study;
  let next = put(study, join("/devices", tag), (like && own(study.devices, like)) || {});
  for (const [collection, field] of like ? MEMBERSHIPS : []) {
    for (const name of listing(study[collection], field, [like ?? ""])) {
      next = put(next, join("", collection, name, field, "-"), tag);
    }
  }
  return next;
}

/** @param {Json} vote */
export const needed = (vote) => Number.parseInt(vote.vote, 10) || 1;

/** @param {number} count @param {Json[]} of */
const voteOf = (count, of) => ({ vote: `${Math.min(count, of.length)}oo${of.length}`, of });

/** Adds a channel beside the part at a place. @param {Json} study @param {string} at
 * @param {Json} channel */
export function withChannel(study, at, channel) {
  const part = get(study, at);
  const vote = isObject(part)
    ? voteOf(needed(part), [...part.of, channel])
    : voteOf(1, [part, channel]);
  return put(study, at, vote);
}

/** Adds a device after the part at a place. @param {Json} study @param {string} at
 * @param {string} tag */
export function withInSeries(study, at, tag) {
  const [part, list] = [get(study, at), get(study, parent(at))];
  if (Array.isArray(list) && lastKey(parent(at)) !== "of") {
    return put(study, parent(at), list.toSpliced(+lastKey(at) + 1, 0, tag));
  }
  return put(study, at, part ? [part, tag].flat() : tag);
}

/** @param {Json} part @returns {Json} */
function tidied(part) {
  if (!Array.isArray(part) && !isObject(part)) return part;
  /** @type {Json[]} */
  const parts = (part.of ?? part).map(tidied).filter(Boolean);
  if (parts.length < 2) return parts[0];
  return Array.isArray(part) ? parts : voteOf(needed(part), parts);
}

/** Takes a block out. Its device goes too, unless something else has it. An error that is left
 * with nothing to defeat stays, so that only the user drops it.
 * @param {Json} study @param {string} role The role's place. @param {string} at */
export function without(study, role, at) {
  const tag = get(study, at);
  let next = put(study, at, undefined);
  next = put(next, role, tidied(get(next, role)));
  const inScenario = JSON.stringify(next.scenarios ?? {}).includes(JSON.stringify(tag));
  if (inScenario || functionsUsing(next, tag).length) return next;
  for (const [collection, field] of MEMBERSHIPS) {
    for (const name of listing(next[collection], field, [tag])) {
      const place = join("", collection, name);
      const rest = get(next, place)[field].filter((/** @type {string} */ other) => other !== tag);
      const isOver = collection === "common_causes" && rest.length < 2;
      next = isOver ? put(next, place, undefined) : put(next, join(place, field), rest);
    }
  }
  return put(next, join("/devices", tag), undefined);
}
