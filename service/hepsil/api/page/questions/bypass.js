// What if this is bypassed?

import { h, redraw } from "../base/view.js";
import { badge, grid, iconButton, outcomeOf } from "../base/widgets.js";
import { figure } from "../base/words.js";
import { adder, offer } from "../forms/chips.js";
import { store } from "../state/store.js";

const YEAR = 8760;
/** @type {Map<string, Record<string, string[]>>} */
const byDraft = new Map();
const supposed = () => byDraft.get(store.id) ?? { bypassed: [], tripped: [] };

/** @param {string} state @param {string} title @param {string[]} collections */
function tags(state, title, collections) {
  const listed = supposed()[state];
  /** @param {string[]} next */
  const suppose = (next) => {
    byDraft.set(store.id, { ...supposed(), [state]: [...new Set(next)] });
    redraw();
  };
  const chips = listed.map((tag) =>
    h(
      "span.chip",
      {},
      tag,
      iconButton("×", `Restore ${tag}`, () => suppose(listed.filter((other) => other !== tag))),
    ),
  );
  const add = adder((tag) => suppose([...listed, tag]), {
    "aria-label": title,
    placeholder: "Pick or type a tag…",
    list: offer(collections),
  });
  return h(
    "div.field.wide",
    {},
    h("span.name", {}, title),
    h("div.chips", {}, h("span.held", {}, chips), add),
  );
}

/** Rounded down, since it is a limit. @param {number | null} hours */
function allowance(hours) {
  if (hours === null) return "no target";
  if (hours >= YEAR) return "all year";
  const digits = hours < 10 ? 100 : 1;
  return `${Math.floor(hours * digits) / digits} hours a year`;
}

/** @param {string} title @param {Json} results @param {string} usual @param {string} impaired
 * @param {string} unit */
function touched(title, results, usual, impaired, unit) {
  const rows = Object.entries(results ?? {})
    .filter(([, one]) => one.touched)
    .map(([name, one]) => [
      name,
      figure(one[usual], one.tolerable_frequency_per_year),
      h("strong", {}, figure(one[impaired], one.tolerable_frequency_per_year)),
      badge(outcomeOf(one.meets_target_impaired)),
      allowance(one.allowed_hours_per_year),
    ]);
  return (
    rows.length > 0 &&
    grid(title, [title, `Usual ${unit}`, `Impaired ${unit}`, "While it lasts", "Budget"], rows)
  );
}

/** @type {import("./ask.js").Question} */
export const bypass = {
  method: "impairment",
  title: "What if this is bypassed?",
  inputs: () =>
    h(
      "div.fields",
      {},
      tags("bypassed", "Bypassed", ["/devices", "/functions"]),
      tags("tripped", "Put to trip", ["/devices"]),
    ),
  fields: () => (Object.values(supposed()).flat().length ? supposed() : null),
  answer(result) {
    const hours = result.allowed_hours_per_year;
    const tables = [
      touched("Function", result.functions, "pfd", "pfd_impaired", "PFD"),
      touched(
        "Scenario",
        result.scenarios,
        "frequency_per_year",
        "frequency_impaired_per_year",
        "(per year)",
      ),
    ];
    return [
      h(
        "p.headline",
        {},
        hours === null
          ? "No target bears on it, so there is no budget."
          : `The risk budget allows it ${allowance(hours)}.`,
      ),
      h("p.hint", {}, result.limited_by && `${result.limited_by} sets that limit. `, result.caveat),
      tables.some(Boolean) ? tables : h("p", {}, "No figure moves."),
    ];
  },
};
