// What does the verdict rest on?

import { rounded } from "../base/units.js";
import { h } from "../base/view.js";
import { badge, button, grid, outcomeOf } from "../base/widgets.js";
import { figure } from "../base/words.js";
import { plainly } from "../forms/notes.js";
import { unitAt } from "../forms/schema.js";
import { standing } from "./standing.js";

const MOST_MARGINS = 12;

/** @param {Json} margin @param {(at: string) => void} reveal */
function marginRow({ name, pointer, value, break_even, factor }, reveal) {
  const at = pointer.replace(/^\/model/, "");
  return [
    button(plainly(name), () => reveal(at), { class: "link" }),
    rounded(value, unitAt(at)),
    rounded(break_even, unitAt(at)),
    factor === null ? "–" : `×${figure(factor)}`,
  ];
}

/** @type {import("./ask.js").Question} */
export const challenge = {
  method: "challenge",
  title: "What does the verdict rest on?",
  fields: () => ({ max_margins: MOST_MARGINS }),
  answer(result, reveal) {
    const met = result.robust
      ? "The verdict holds under each cautious assumption."
      : "The verdict rests on an optimistic assumption.";
    const doubts = result.doubts.map((/** @type {Json} */ doubt) => [
      plainly(doubt.description),
      standing(doubt),
      badge(outcomeOf(doubt.meets_target)),
    ]);
    const margins = result.margins.map((/** @type {Json} */ margin) => marginRow(margin, reveal));
    return [
      h("p.headline", {}, result.meets_target ? met : "A target is missed already."),
      doubts.length > 0 && grid("Doubts", ["Suppose that", "Then", "Verdict"], doubts),
      margins.length > 0 && [
        h("h3", {}, "How far each input may move"),
        grid("Margins", ["Input", "Now", "Verdict turns at", "Factor"], margins),
      ],
    ];
  },
};
