// A study's result: the chosen function or scenario in full, then all of them, the worst first.

import { own } from "../base/pointers.js";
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

/** @param {string} name @param {Json} result */
export function scenarioResult(name, result) {
  const outcome = outcomeOf(result.meets_target);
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
    h("h4", {}, "Causes"),
    shares(
      result.causes.toSorted((/** @type {Json} */ a, /** @type {Json} */ b) => b.share - a.share),
    ),
  );
}

/** @param {string} title @param {"functions" | "scenarios"} tab @param {Json} results
 * @param {(result: Json) => string} textOf */
function overview(title, tab, results, textOf) {
  const all = Object.entries(results ?? {});
  const missing = all.filter(([, result]) => result.meets_target === false);
  const listed = [...missing, ...all.filter(([, result]) => result.meets_target !== false)];
  const items = listed.slice(0, MOST_LISTED).map(([name, result]) => {
    const go = () => {
      choose(`/${tab}`, name);
      show({ tab });
    };
    return h(
      "li",
      {},
      button(name, go, { class: "link" }),
      h("span.figure", {}, textOf(result)),
      badge(outcomeOf(result.meets_target)),
    );
  });
  const more = all.length - items.length;
  return (
    all.length > 0 && [
      h("h4", {}, title),
      h("ul.overview", {}, items),
      more > 0 &&
        h(
          "p.hint",
          {},
          `And ${more} more. Of all ${all.length}, ${missing.length} miss their target.`,
        ),
    ]
  );
}

/** @param {Json} result */
export function studyResult(result) {
  const [tag, name] = [chosen("/functions"), chosen("/scenarios")];
  const [func, scenario] = [own(result.functions, tag), own(result.scenarios, name)];
  const ofScenario = scenario && (screen.tab === "scenarios" || !func);
  return [
    ofScenario ? scenarioResult(name, scenario) : func && functionResult(tag, func),
    overview("Scenarios", "scenarios", result.scenarios, frequency),
    overview(
      "Functions",
      "functions",
      result.functions,
      (one) => `${silName(one.sil)}, ${measure(one)}`,
    ),
  ];
}
