// What the proposed remedies cost the user, so that the cheapest set is not merely the smallest.

import { read, unitOf } from "../base/units.js";
import { h, redraw } from "../base/view.js";
import { button } from "../base/widgets.js";
import { store } from "../state/store.js";

/** @typedef {{name: string, changes: Json[]}} Remedy */

/** As typed, by draft and remedy. @type {Map<string, string>} */
const typed = new Map();
/** The model whose remedies were priced, all of them, and those that were given a cost.
 * @type {{model: Json, remedies: Json[], options: Json[]} | null} */
let last = null;

/** @param {string} name */
const textOf = (name) => typed.get(`${store.id} ${name}`) ?? "";
/** @param {string} name */
const costOf = (name) => read(textOf(name), unitOf("cost"));
/** @param {number | string | undefined} cost */
const isWrong = (cost) => typeof cost === "string" || (cost ?? 0) < 0;

/** A blank is no cost of nothing: its remedy is left out. @param {Remedy[]} remedies */
const withCosts = (remedies) =>
  remedies
    .map(({ name, changes }) => ({ name, cost: costOf(name), changes }))
    .filter(({ cost }) => cost !== undefined);

export const priced = () => (last?.model === store.model ? last : null);

/** Whether a cost has been typed over since it was asked with. */
export function repriced() {
  const asked = priced();
  return asked && JSON.stringify(withCosts(asked.remedies)) !== JSON.stringify(asked.options);
}

export function forgetCosts() {
  last = null;
  redraw();
}

/** @param {string} name */
export const costInput = (name) =>
  h("input.cost", {
    "aria-label": `Cost of ${name}`,
    "aria-invalid": isWrong(costOf(name)) && "true",
    "data-note": isWrong(costOf(name)) && "error",
    value: textOf(name),
    autocomplete: "off",
    oninput: ({ target }) => {
      typed.set(`${store.id} ${name}`, target.value);
      redraw();
    },
  });

/** @param {Remedy[]} remedies */
export function costBar(remedies) {
  const options = withCosts(remedies);
  const wrong = options.find(({ cost }) => isWrong(cost));
  const ask = () => {
    last = { model: store.model, remedies, options };
    redraw();
  };
  return h(
    "div.bar",
    {},
    button("Find the cheapest at these costs", ask, {
      disabled: Boolean(wrong) || !options.length,
    }),
    wrong
      ? h(
          "span.note.error",
          {},
          `“${textOf(wrong.name)}” is not a clear cost. ${unitOf("cost").hint}`,
        )
      : h("span.hint", {}, "Use any one currency. A remedy with no cost is left out."),
  );
}
