// The PFD over time, on a logarithmic scale with the SIL bands.

import { h } from "../base/view.js";
import { figure, inFull } from "../base/words.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [360, 170, 38, 38, 8, 22];
const YEAR = 8760;

/** @param {{hours: number[], pfd: number[], pfd_hardware?: number[]}} curve */
export function curve({ hours, pfd, pfd_hardware: hardware }) {
  const peak = pfd.reduce((most, value) => Math.max(most, value), 1e-12);
  const lesser = (hardware ?? pfd).reduce((most, value) => Math.max(most, value), 1e-12);
  const high = Math.min(0, Math.floor(Math.log10(peak)) + 1);
  const low = Math.max(high - 6, Math.min(high - 3, Math.floor(Math.log10(lesser)) - 1));
  const end = hours.at(-1) || 1;
  /** @param {number} time */
  const x = (time) => +(LEFT + (time / end) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  /** @param {number} power */
  const y = (power) =>
    +(TOP + ((high - Math.max(low, power)) / (high - low)) * (HEIGHT - TOP - BOTTOM)).toFixed(1);
  /** @param {number[]} values @param {string} kind */
  const line = (values, kind) =>
    h("polyline", {
      class: kind,
      points: values.map((value, i) => `${x(hours[i])},${y(Math.log10(value))}`).join(" "),
    });
  const powers = Array.from({ length: high - low + 1 }, (_, step) => high - step);
  const bands = powers.slice(0, -1).map((power) => [
    h("rect", {
      class: power % 2 ? "odd" : "even",
      x: LEFT,
      y: y(power),
      width: x(end) - LEFT,
      height: y(power - 1) - y(power),
    }),
    power < 0 && power > -5 && h("text", { x: x(end) + 5, y: y(power - 0.5) + 4 }, `SIL ${-power}`),
  ]);
  const years = end / YEAR;
  const step = [0.25, 0.5, 1, 2, 5, 10, 20, 50].find((size) => years / size <= 6) ?? years;
  const ticks = Array.from(
    { length: Math.floor(years / step + 1e-9) + 1 },
    (_, index) => index * step,
  );
  return h(
    "figure.curve",
    {},
    h(
      "svg",
      {
        viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
        role: "img",
        "aria-label": `PFD over time, with a peak of ${figure(peak)}`,
      },
      bands,
      powers.map((power) => h("text.end", { x: LEFT - 5, y: y(power) + 4 }, inFull(+`1e${power}`))),
      ticks.map((year) => h("text.middle", { x: x(year * YEAR), y: HEIGHT - 6 }, year)),
      h("text", { x: x(end) + 10, y: HEIGHT - 6 }, "years"),
      hardware && line(hardware, "hardware"),
      line(pfd, "total"),
    ),
    hardware &&
      h(
        "figcaption",
        {},
        h("span.key.total", {}, "with people"),
        h("span.key.hardware", {}, "hardware alone"),
      ),
  );
}
