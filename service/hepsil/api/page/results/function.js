// A function's result: its SIL with and without people, what makes it up, and its curve.

import { h } from "../base/view.js";
import { badge } from "../base/widgets.js";
import { figure, percent, silName } from "../base/words.js";
import { curve } from "./curve.js";

const MOST_CONTRIBUTIONS = 6;

/** The PFD or PFH, never rounded onto the other side of its target. @param {Json} result */
export function measure(result, hardware = false) {
  const [, kind, stated] = /(PFD|PFH|RRF) (\S+)/.exec(result.target ?? "") ?? [];
  const limit = kind === "RRF" ? 1 / +stated : +stated;
  if ((result.mode ?? "low_demand") === "low_demand") {
    return `PFD ${figure(hardware ? result.pfd_hardware : result.pfd, limit)}`;
  }
  const rate = hardware ? result.pfh_hardware_per_hour : result.pfh_per_hour;
  return typeof rate === "number" ? `PFH ${figure(rate, limit)}` : "";
}

/** @param {{name: string, kind: string, share: number}[]} all */
export function shares(all) {
  const most = all.filter(({ share }) => share > 0).slice(0, MOST_CONTRIBUTIONS);
  const items = most.map(({ name, kind, share }) =>
    h(
      "li",
      { class: /human|error/.test(kind) && "people", "--share": `${Math.min(1, share) * 100}%` },
      h("span", {}, name),
      h("span.figure", {}, percent(share)),
    ),
  );
  return h("ul.shares", {}, items);
}

/** @param {string} name @param {Json} result @param {string} outcome */
export function functionResult(name, result, outcome) {
  /** @param {string} title @param {number} sil @param {string} detail @param {string} kind */
  const tile = (title, sil, detail, kind) =>
    h(
      "div.tile",
      { class: kind },
      h("span.name", {}, title),
      h("strong", {}, silName(sil)),
      h("span.figure", {}, detail),
    );
  const needed =
    typeof result.required_pfd === "number" &&
    `scenarios need PFD ${figure(result.required_pfd, result.pfd)}`;
  const short = needed && result.pfd > result.required_pfd;
  const facts = [
    result.target && `Target ${result.target}`,
    result.rrf && `RRF ${figure(result.rrf, +(/RRF (\S+)/.exec(result.target)?.[1] ?? 0))}`,
    needed && !short && `its ${needed}`,
    result.sil < result.sil_by_probability && "architecture or capability limits the SIL",
  ];
  return h(
    "section.function",
    { "aria-label": `Result of ${name}` },
    h("div.bar", {}, h("h3", {}, name), h("span.gap"), badge(outcome)),
    h(
      "div.tiles",
      {},
      tile("With people", result.sil, measure(result), outcome),
      tile("Hardware alone", result.sil_hardware_only, measure(result, true), "hardware"),
    ),
    h("p.hint", {}, facts.filter(Boolean).join(" · ")),
    short && h("p.note.violation", {}, `That is not enough: its ${needed}.`),
    h("h4", {}, "Contributions"),
    shares(result.contributions),
    result.curve && [h("h4", {}, "PFD over time"), curve(result.curve)],
  );
}
