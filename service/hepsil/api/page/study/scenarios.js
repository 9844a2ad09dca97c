// The scenarios, and the causes of the chosen one.

import { join, own } from "../base/pointers.js";
import { h } from "../base/view.js";
import { card, select } from "../base/widgets.js";
import { figure } from "../base/words.js";
import { table } from "../forms/table.js";
import { chosen, fresh } from "../state/result.js";
import { choose } from "../state/screen.js";
import { store } from "../state/store.js";

/** @param {string} name */
const resultOf = (name) => own(fresh()?.result.scenarios, name);

/** @param {string} name */
function causes(name) {
  const names = Object.keys(store.model.scenarios);
  const picker = select(
    names.map((other) => [other, other]),
    name,
    (other) => choose("/scenarios", other),
    {
      "aria-label": "Scenario",
      class: "picker",
    },
  );
  /** @param {string} index */
  const mitigated = (index) => {
    const frequency = resultOf(name)?.causes[index]?.frequency_per_year;
    return frequency === undefined ? "…" : figure(frequency);
  };
  return h(
    "section.card",
    {},
    h("div.bar", {}, h("h2", {}, "Causes of"), picker),
    h(
      "p.hint",
      {},
      "A layer is a function of this study, by its tag, or any other name, whose PFD you then give. List under Fails the devices that the cause itself takes down.",
    ),
    table(join("/scenarios", name, "causes"), {
      noun: "cause",
      fields: ["/name", "/frequency_per_year", "/fails", "/modifiers", "/layers"],
      result: ["Result (per year)", mitigated],
    }),
  );
}

export function scenarios() {
  const name = chosen("/scenarios");
  /** @param {string} key */
  const frequency = (key) => {
    const result = resultOf(key);
    return result ? figure(result.frequency_per_year, result.tolerable_frequency_per_year) : "…";
  };
  const list = table("/scenarios", {
    noun: "scenario",
    fields: ["/tolerable_frequency_per_year"],
    result: ["Result (per year)", frequency],
  });
  return [
    card("Scenarios", "Each is a consequence, with how often it may happen.", list),
    name !== undefined && causes(name),
  ];
}
