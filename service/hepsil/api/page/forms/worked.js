// The value of a calculation that stands in a field.

import { Live } from "../state/live.js";
import { service } from "../state/service.js";
import { store, valueAt } from "../state/store.js";

/** @type {Map<string, {live: Live, asked: Json}>} */
const places = new Map();
/** Another draft, or another key, starts afresh. */
let sitting = "";

/** Its answer, once that has come and while it is of what stands there. @param {string} at */
export function worked(at) {
  const request = valueAt(at);
  if (!service.mayDraft || !Object.hasOwn(service.setup.methods, request?.method)) return null;
  if (sitting !== store.id + service.key) places.clear();
  sitting = store.id + service.key;
  const place = places.get(at) ?? { live: new Live(), asked: null };
  places.set(at, place);
  if (place.asked !== request) {
    place.asked = request;
    place.live.ask(request, request);
  }
  return place.live.of === request ? place.live.answer : null;
}
