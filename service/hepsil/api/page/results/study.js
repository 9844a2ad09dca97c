// A study's result: the chosen function or scenario in full, then all of them, the worst first.

import { join } from "../base/pointers.js";
import { h } from "../base/view.js";
import { badge, button, outcomeOf } from "../base/widgets.js";
import { figure, silName } from "../base/words.js";
import { chosen } from "../state/result.js";
import { choose, screen, show } from "../state/screen.js";
import { functionResult, measure, shares } from "./function.js";

const MOST_LISTED = 12;

/** @param {Json} scenario */
const frequency = (scenario) =>
  `${figure(scenario.frequency_per_year, scenario.tolerable_frequency_per_year)} a year`;

/** @param {string} name @param {Json} result @param {string} outcome */
export function scenarioResult(name, result, outcome) {
  const tolerable = result.tolerable_frequency_per_year;
  /** @param {string} title @param {string} value @param {string} kind */
  const tile = (title, value, kind) =>
    h(
      "div.tile",
      { class: kind },
      h("span.name", {}, title),
      h("strong", {}, value),
      h("span.figure", {}, "a year"),
    );
  const plain = result.frequency_if_independent_per_year ?? result.frequency_as_claimed_per_year;
  const gap =
    result.meets_target === false &&
    `It needs a further risk reduction of ${figure(result.required_rrf)}.`;
  return h(
    "section",
    { "aria-label": `Result of ${name}` },
    h("div.bar", {}, h("h3", {}, name), h("span.gap"), badge(outcome)),
    h(
      "div.tiles",
      {},
      tile("Occurs", figure(result.frequency_per_year, tolerable), outcome),
      tile("Tolerable", tolerable ? figure(tolerable, result.frequency_per_year) : "–", "hardware"),
    ),
    gap && h("p.hint", {}, gap),
    figure(plain) !== figure(result.frequency_per_year) &&
      h("p.hint", {}, `Multiplying the layers as they stand would give ${figure(plain)}.`),
    h("h4", {}, "Causes"),
    shares(
      result.causes.toSorted((/** @type {Json} */ a, /** @type {Json} */ b) => b.share - a.share),
    ),
  );
}

/** @typedef {{name: string, result: Json, outcome: string}} Standing */

/** A target is not shown as met while a violation stands at it, or at what it is made of.
 * @param {Answer} answer @param {string} collection @returns {Standing[]} */
function standings({ result: whole, findings }, collection) {
  const violated = new Set(
    findings.flatMap(({ severity, pointer }) =>
      severity === "violation" ? pointer.split("/", 3).join("/") : [],
    ),
  );
  return Object.entries(whole[collection]).map(([name, result]) => {
    /** @type {{pointer: string}[]} */
    const parts = [{ pointer: join("", collection, name) }, ...(result.contributions ?? [])];
    const stands =
      result.meets_target !== false && parts.some(({ pointer }) => violated.has(pointer));
    return { name, result, outcome: stands ? "violation" : outcomeOf(result.meets_target) };
  });
}

/** @param {Standing} standing */
const fails = ({ outcome }) => outcome === "misses_target" || outcome === "violation";

/** @param {string} tab @param {Standing[]} all @param {(result: Json) => string} textOf */
function overview(tab, all, textOf) {
  const failing = all.filter(fails);
  const items = [...new Set([...failing, ...all])]
    .slice(0, MOST_LISTED)
    .map(({ name, result, outcome }) => {
      const go = () => {
        choose(`/${tab}`, name);
        show({ tab });
      };
      return h(
        "li",
        {},
        button(name, go, { class: "link" }),
        h("span.figure", {}, textOf(result)),
        badge(outcome),
      );
    });
  const more = all.length - items.length;
  return (
    all.length > 0 && [
      h("h4", {}, tab),
      h("ul.overview", {}, items),
      more > 0 &&
        h("p.hint", {}, `And ${more} more. Of all ${all.length}, ${failing.length} fail.`),
    ]
  );
}

/** @param {Answer} answer */
export function studyResult(answer) {
  const [functions, scenarios] = [standings(answer, "functions"), standings(answer, "scenarios")];
  const [tag, scenarioName] = [chosen("/functions"), chosen("/scenarios")];
  const func = functions.find(({ name }) => name === tag);
  const scenario = scenarios.find(({ name }) => name === scenarioName);
  const shown = screen.tab === "scenarios" ? (scenario ?? func) : (func ?? scenario);
  const others = [...scenarios, ...functions].filter((one) => one !== shown && fails(one));
  const more = others.length > 1 ? ` and ${others.length - 1} more fail` : " fails";
  return [
    others.length > 0 && h("p.note.violation", {}, `${others[0].name}${more}: see below.`),
    shown &&
      (shown === func ? functionResult : scenarioResult)(shown.name, shown.result, shown.outcome),
    overview("scenarios", scenarios, frequency),
    overview("functions", functions, (one) => `${silName(one.sil)}, ${measure(one)}`),
  ];
}
