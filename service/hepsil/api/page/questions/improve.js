// What is the cheapest fix?

import { put } from "../base/pointers.js";
import { rounded } from "../base/units.js";
import { h } from "../base/view.js";
import { badge, button, grid, outcomeOf } from "../base/widgets.js";
import { inFull, inWords, words } from "../base/words.js";
import { placeName } from "../forms/detail.js";
import { isGrave, noteLine } from "../forms/notes.js";
import { unitAt } from "../forms/schema.js";
import { say } from "../state/screen.js";
import { change, store } from "../state/store.js";
import { costBar, costInput, forgetCosts, priced, repriced } from "./costs.js";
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
  const none = `None of the ${priced() ? "remedies with a cost" : "usual remedies"} is enough.`;
  if (!set?.options.length) return h("p.headline", {}, none);
  const [kind, cost] = priced()
    ? ["cheapest", `, at a cost of ${inFull(set.cost)}`]
    : ["smallest", ""];
  const title = best
    ? `The ${kind} set${proven ? "" : " found"} that meets every target${cost}:`
    : `${none} This comes nearest:`;
  return [
    h("p.headline", {}, title),
    h(
      "ul.overview",
      {},
      set.options.map((/** @type {string} */ name) => h("li", {}, name)),
    ),
    h("div", {}, described(set.changes)),
    h(
      "div.notes",
      {},
      set.findings
        .filter(isGrave)
        .map((/** @type {Note} */ note) =>
          noteLine(note, note.pointer && `${placeName(note.pointer)}: `),
        ),
    ),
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
  inputs: () => priced() && button("Ask again without costs", forgetCosts, { class: "link" }),
  fields: () => ({ options: priced()?.options }),
  answer(result) {
    const remedies = priced()?.remedies ?? result.options;
    const rows = remedies.map((/** @type {Json} */ option) => [
      [option.name, described(option.changes)],
      costInput(option.name),
      standing(option),
      badge(outcomeOf(option.meets_target)),
      button("Apply", () => apply(option.name, option.changes), {
        class: "link",
        "aria-label": `Apply only: ${option.name}`,
      }),
    ]);
    return [
      h(
        "div",
        {},
        repriced()
          ? h("p.headline", {}, "The costs have changed. Ask again, below.")
          : advice(result),
      ),
      rows.length > 0 && [
        h("h3", {}, "Each remedy by itself"),
        grid("Remedies", ["Remedy", "Cost", "Gives", "Verdict", "Action"], rows),
        costBar(remedies),
      ],
    ];
  },
};
