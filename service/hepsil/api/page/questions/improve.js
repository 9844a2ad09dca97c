// What is the cheapest fix?

import { put } from "../base/pointers.js";
import { rounded } from "../base/units.js";
import { h } from "../base/view.js";
import { badge, button, grid, outcomeOf } from "../base/widgets.js";
import { inWords, words } from "../base/words.js";
import { placeName } from "../forms/detail.js";
import { isGrave, noteList } from "../forms/notes.js";
import { unitAt } from "../forms/schema.js";
import { say } from "../state/screen.js";
import { change, store } from "../state/store.js";
import { standing } from "./standing.js";

/** @param {string} name @param {{pointer: string, value: Json}[]} changes */
function apply(name, changes) {
  change(
    changes.reduce(
      (model, { pointer, value }) => put(model, pointer, value ?? undefined),
      store.model,
    ),
  );
  say(`Applied: ${name}. Undo takes it back.`);
}

/** What applying would do: "left in bypass › Detection failure becomes 0.1".
 * @param {{pointer: string, value: Json}[]} changes */
const described = (changes) =>
  changes.map(({ pointer, value }) => {
    const to = typeof value === "number" ? rounded(value, unitAt(pointer)) : words(inWords(value));
    return h(
      "p.hint",
      {},
      `${placeName(pointer)} ${value === null ? "is cleared" : `becomes ${to}`}`,
    );
  });

/** @param {Json} result */
function advice({ meets_target, best, nearest_miss, proven }) {
  if (meets_target) return h("p.headline", {}, "Every target is met as things stand.");
  const set = best ?? nearest_miss;
  const none = "None of the usual remedies is enough.";
  if (!set?.options.length) return h("p.headline", {}, none);
  const title = best
    ? `The cheapest set${proven ? "" : " found"} that meets every target:`
    : `${none} This comes nearest:`;
  return [
    h("p.headline", {}, title),
    h(
      "ul.overview",
      {},
      set.options.map((/** @type {string} */ name) => h("li", {}, name)),
    ),
    h("div", {}, described(set.changes)),
    noteList(set.findings.filter(isGrave)),
    h(
      "div.bar",
      {},
      button("Apply", () => apply(set.options.join("; "), set.changes), { class: "primary" }),
      h(
        "span.hint",
        {},
        `It gives ${standing(set)}. Apply it only if the plant will really do it.`,
      ),
    ),
  ];
}

/** @type {import("./ask.js").Question} */
export const improve = {
  method: "improve",
  title: "What is the cheapest fix?",
  fields: () => ({}),
  answer(result) {
    const rows = result.options.map((/** @type {Json} */ option) => [
      [option.name, described(option.changes)],
      inWords(option.cost),
      standing(option),
      badge(outcomeOf(option.meets_target)),
      button("Apply", () => apply(option.name, option.changes), {
        class: "link",
        "aria-label": `Apply only: ${option.name}`,
      }),
    ]);
    return [
      advice(result),
      rows.length > 0 && [
        h("h3", {}, "Each remedy by itself"),
        grid("Remedies", ["Remedy", "Cost", "Gives", "Verdict", "Action"], rows),
      ],
    ];
  },
};
