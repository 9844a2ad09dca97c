// The figure that a supposition leads to.

import { own } from "../base/pointers.js";
import { figure } from "../base/words.js";
import { store } from "../state/store.js";

/** In a study it is of the function or scenario that then stands worst.
 * @param {{value: number | null, target: string | null}} supposed */
export function standing({ value, target }) {
  if (value === null) return "cannot be calculated";
  const scenario =
    store.model.method === "lopa" ? store.model : own(store.model.scenarios, target ?? "");
  const shown = scenario
    ? `${figure(value, scenario.tolerable_frequency_per_year)} a year`
    : figure(value);
  return target ? `${target}: ${shown}` : shown;
}
