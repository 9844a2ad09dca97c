"""Charts on logarithmic scales, against the SIL bands or a target."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.bands import PFD_BOUNDS, Bounds
from hepsil.hardware.schedule import Array
from hepsil.reports.dossier.drawings.canvas import (
    BAD,
    GREY,
    HUMAN,
    INK,
    NAVY,
    RULE,
    TINT,
    WHITE,
    WIDTH,
    Canvas,
    Point,
    width_of,
    wrap,
)
from hepsil.reports.dossier.model import Drawing
from hepsil.reports.dossier.words import number

_SMALLEST = 1e-30
_SHADE = "#e3e9ef"
_GAUGE = 150.0


@dataclass
class Scale:
    """Powers of ten from `low` to `high`, laid from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float) -> "Scale":
        shown = [math.log10(value) for value in values if value > _SMALLEST] or [0.0]
        return cls(math.floor(min(shown) - 0.1), math.ceil(max(shown) + 0.02), start, end)

    def __call__(self, value: float) -> float:
        along = (math.log10(max(value, _SMALLEST)) - self.low) / (self.high - self.low)
        return self.start + (self.end - self.start) * min(max(along, 0.0), 1.0)

    def each(self, values: Sequence[float]) -> Array:
        decades = np.log10(np.maximum(values, _SMALLEST))
        return np.interp(decades, (self.low, self.high), (self.start, self.end))

    def ticks(self) -> list[tuple[float, str]]:
        span = self.high - self.low
        decades = range(math.floor(self.low), math.floor(self.high) + 1, 1 + int(span) // 11)
        values = [m * 10.0**d for d in decades for m in ((1, 2, 5) if span <= 2.2 else (1,))]
        shown = [
            value for value in values if self.low <= math.log10(value) + 1e-9 <= self.high + 2e-9
        ]
        return [(self(value), number(value).removeprefix("1×")) for value in shown]

    def bands(self, bounds: Bounds) -> list[tuple[int, float, float]]:
        """Each SIL in view, with its two edges."""
        edges = [(sil, self(a), self(b)) for sil, (a, b) in enumerate(pairwise(bounds), 1)]
        return [(sil, min(a, b), max(a, b)) for sil, a, b in edges if abs(a - b) > 1]


def _legend(canvas: Canvas, y: float, entries: Sequence[tuple[str, str, float, str]]) -> None:
    x = 38.0
    for words, colour, weight, dash in entries:
        canvas.line([(x, y), (x + 16, y)], colour, weight, dash)
        canvas.text(x + 20, y, words, 8, GREY, "start")
        x += 32 + width_of(words, 8)


def _thinned(xs: Array, ys: Array) -> list[Point]:
    """In each half point across, the first, lowest, highest and last: no peak is lost."""
    if len(xs) > 2 * WIDTH:
        column = (2 * xs).astype(int)
        firsts = np.flatnonzero(np.diff(column, prepend=-1))
        lasts, by_height = np.append(firsts[1:], len(xs)) - 1, np.lexsort((ys, column))
        kept = np.unique(np.concatenate((firsts, lasts, by_height[firsts], by_height[lasts])))
        xs, ys = xs[kept], ys[kept]
    return list(zip(xs.tolist(), ys.tolist(), strict=True))


def _time_axis(canvas: Canvas, hours: float, left: float, right: float, foot: float) -> None:
    unit, size = ("years", HOURS_PER_YEAR) if hours > HOURS_PER_YEAR else ("months", 730)
    unit, size = (unit, size) if hours >= 2 * 730 else ("hours", 1)
    span = hours / size or 1.0
    step = next(s for d in range(-9, 9) for m in (1, 2, 5) if span / (s := m * 10.0**d) <= 12)
    for tick in range(int(span / step + 1e-9) + 1):
        x = left + (right - left) * tick * step / span
        canvas.line([(x, foot), (x, foot + 2.5)], GREY, 0.5)
        canvas.text(x, foot + 9, f"{tick * step:g}", 8, GREY)
    canvas.text(right, foot + 21, f"Time, {unit}", 8, GREY, "end")


def over_time(
    hours: Sequence[float],
    values: Sequence[float],
    hardware: Sequence[float] | None,
    average: float | None,
    limit: float | None = None,
    name: str = "PFD",
) -> Drawing:
    canvas, left, right, top, foot = Canvas(), 38.0, WIDTH - 30, 6.0, 112.0
    # The foot goes by the usual level: a brief peak, as in a test, must not push the rest below it.
    lowest = sorted(hardware or values)
    usual = lowest[len(lowest) // 2] or lowest[-1]
    marks = [max(lowest[0], usual / 5), max(values), average or 0.0, limit or 0.0]
    low = math.log10(min((mark for mark in marks if mark > _SMALLEST), default=1)) - 0.15
    high = min(math.log10(max(*marks, _SMALLEST)) + 0.25, 0)
    scale = Scale(min(low, high - 1), high, foot, top)
    for sil, upper, lower in scale.bands(PFD_BOUNDS) if name == "PFD" else ():
        canvas.box(left, upper, right - left, lower - upper, _SHADE if sil % 2 else TINT)
        if lower - upper > 8:
            canvas.text(right + 4, (upper + lower) / 2, f"SIL {sil}", 8, GREY, "start")
    for y, words in scale.ticks():
        canvas.line([(left - 2, y), (right, y)], RULE, 0.4)
        canvas.text(left - 5, y, words, 8, GREY, "end")
    _time_axis(canvas, hours[-1], left, right, foot)
    canvas.line([(left, top), (left, foot), (right, foot)], GREY, 0.6)

    xs = left + (right - left) * np.array(hours) / (hours[-1] or 1)
    entries = [(name, NAVY, 1.3, "")]
    if hardware and hardware != values:
        canvas.line(_thinned(xs, scale.each(hardware)), "#8793a0", 0.7)
        entries.append(("hardware alone", "#8793a0", 0.7, ""))
    canvas.line(_thinned(xs, scale.each(values)), NAVY, 1.3)
    for words, value, colour, dash in (
        ("average", average, INK, "1 2"),
        ("limit", limit, BAD, "5 3"),
    ):
        if value:
            canvas.line([(left, scale(value)), (right, scale(value))], colour, 0.9, dash)
            entries.append(
                (f"{words}, {number(value, None if value == limit else limit)}", colour, 0.9, dash)
            )
    _legend(canvas, foot + 21, entries)
    return canvas.drawing(f"The {name} over time. It peaks at {number(max(values))}.", foot + 28)


def bars(rows: Sequence[tuple[str, float, str]], axis: str, target: float | None = None) -> Drawing:
    """Each row's name, value and colour."""
    canvas, left, top = Canvas(), 190.0, 14.0
    foot = top + 13 * len(rows) + 2
    scale = Scale.around([*(value for _, value, _ in rows), target or 0.0], left, WIDTH - 48)
    for x, words in scale.ticks():
        canvas.line([(x, top), (x, foot + 2)], RULE, 0.4)
        canvas.text(x, foot + 9, words, 8, GREY)
    canvas.text(left - 16, foot + 9, axis, 8, GREY, "end")
    for row, (name, value, colour) in enumerate(rows):
        y = top + 13 * row + 7.5
        canvas.text(left - 6, y, "".join(wrap(name, left - 8, 8.5, 1)), anchor="end")
        canvas.box(left, y - 4, max(scale(value) - left, 0.5), 8, colour)
        canvas.text(WIDTH - 1, y, number(value, target), anchor="end")
    if target:
        canvas.line([(scale(target), top - 2), (scale(target), foot)], BAD, 1, "4 2")
        canvas.text(scale(target), 6, f"tolerable, {number(target, digits=12)}", 8, BAD)
    return canvas.drawing(f"A bar chart: {axis}", foot + 16)


def histogram(
    edges: Sequence[float], counts: Sequence[int], marks: dict[str, float], bounds: Bounds | None
) -> Drawing:
    canvas, top, foot = Canvas(), 14.0, 120.0
    scale = Scale.around(edges, 38, WIDTH - 20)
    for sil, start, end in scale.bands(bounds) if bounds else ():
        canvas.box(start, top, end - start, foot - top, _SHADE if sil % 2 else TINT)
        canvas.text((start + end) / 2, 6, f"SIL {sil}", 8, GREY)
    for (start, end), count in zip(pairwise(map(scale, edges)), counts, strict=True):
        height = (foot - top - 6) * count / max(counts)
        canvas.box(start, foot - height, end - start, height, "#7f97b0", WHITE)
    canvas.line([(scale.start, foot), (scale.end, foot)], GREY, 0.6)
    for x, words in scale.ticks():
        canvas.text(x, foot + 9, words, 8, GREY)
    entries = []
    for (words, value), dash in zip(marks.items(), ("1 2", "", "5 2"), strict=True):
        canvas.line([(scale(value), top), (scale(value), foot)], INK, 0.9, dash)
        entries.append((f"{words}, {number(value)}", INK, 0.9, dash))
    _legend(canvas, foot + 23, entries)
    return canvas.drawing("A histogram of the samples", foot + 30)


def gauge_head(names: Sequence[str]) -> Drawing:
    canvas = Canvas()
    for index, name in enumerate(names):
        canvas.text(5 + (_GAUGE - 10) * (index + 0.5) / len(names), 5, name, 7.5, NAVY, bold=True)
    return canvas.drawing(f"A scale: {', '.join(names)}", 9, _GAUGE)


def gauge(
    value: float, best: float | None, limit: float | None, worst: float, cells: int
) -> Drawing:
    """So many decades down from `worst`. `best` is the figure without people, or as claimed."""
    canvas, width = Canvas(), (_GAUGE - 10) / cells

    def at(figure: float) -> float:
        return 5 + width * min(max(math.log10(worst / max(figure, _SMALLEST)), 0), cells)

    for cell in range(cells):
        canvas.box(5 + width * cell, 2, width, 10, _SHADE if cell % 2 else TINT)
    if limit:
        canvas.line([(at(limit), 0), (at(limit), 14)], BAD, 1.3)
    if best is not None and abs(at(best) - at(value)) > 1:
        canvas.line([(at(value), 7), (at(best), 7)], HUMAN, 1.4)
        canvas.circle(at(best), 7, 2.6, WHITE, NAVY)
    canvas.circle(at(value), 7, 3, NAVY)
    return canvas.drawing(
        f"{number(value, limit)} against {number(limit) or 'no limit'}", 14, _GAUGE
    )


@lru_cache(maxsize=1024)
def share_bar(share: float, *, human: bool = False) -> Drawing:
    canvas = Canvas()
    canvas.box(0, 2, 60, 9, _SHADE)
    canvas.box(0, 2, 60 * min(max(share, 0), 1), 9, HUMAN if human else NAVY)
    return canvas.drawing(f"A share of {share:.0%}", 11, 60)


def timeline(safety: float, response: float, reaction: float) -> Drawing:
    """In minutes from the alarm."""
    canvas, scale = Canvas(), (WIDTH - 2) / (max(safety, response + reaction) or 1)
    canvas.box(1, 16, safety * scale, 14, _SHADE)
    canvas.box(1, 16, response * scale, 14, HUMAN)
    canvas.box(1 + response * scale, 16, reaction * scale, 14, NAVY)
    end = 1 + safety * scale
    canvas.line([(end, 12), (end, 34)], BAD, 1.3)
    words = f"Process safety time, {number(safety, response + reaction)} min"
    canvas.text(end, 6, words, 8, BAD, "end" if end > 150 else "start")
    entries = [(f"the operator responds, {number(response)} min", HUMAN, 5.0, "")]
    _legend(canvas, 42, [*entries, (f"the process reacts, {number(reaction)} min", NAVY, 5.0, "")])
    return canvas.drawing("The response against the process safety time", 50)


def calendar(tests: Sequence[tuple[str, float, float]], mission: float) -> Drawing:
    """Each test's name, interval and offset, in hours."""
    canvas, left, right = Canvas(), 110.0, WIDTH - 8
    for row, (name, interval, offset) in enumerate(tests):
        y, count = 7 + 13 * row, int((mission - offset % interval) / interval + 1e-9) + 1
        canvas.text(left - 8, y, "".join(wrap(name, left - 10, 8.5, 1)), anchor="end")
        canvas.box(left, y - 4, right - left, 8, TINT if count < 250 else "#7f97b0")
        xs = (
            left + (right - left) * (offset % interval + k * interval) / mission
            for k in range(count)
        )
        if 0 < count < 250:  # More would run together, so the whole bar is shaded.
            canvas.path(
                "".join(f"M{x:.1f},{y - 4}v8" for x in xs), NAVY, 1.6 if count < 60 else 0.6
            )
    foot = 2.0 + 13 * len(tests)
    _time_axis(canvas, mission, left, right, foot)
    return canvas.drawing("A calendar of the tests", foot + 26)
