"""Finding the value of one input at which a target turns from met to missed, or back."""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple

_TOLERANCE = 2e-8
# How closely to find the end of the values that make a valid model.
_VALID_TOLERANCE = 1e-3
# The figure is nearly linear in most inputs. Where it is not, halving takes every other step.
_SECANT_STEPS = 8
_MAX_STEPS = 200


class Point(NamedTuple):
    x: float
    load: float
    """The figure divided by its limit."""
    met: bool


# Yields a value to try and is sent what it gave, or None if the model is not valid there. As a
# generator, it lets many searches share one pass over arrays.
Search = Generator[float, Point | None, float | None]


def crossing(start: Point, end: float, first: float | None = None) -> Search:
    """The value between `start` and `end` at which the verdict turns, on the side that meets.

    None if it does not turn. `first` is the value to try first.

    >>> line = lambda x: Point(x, x / 7, x <= 7)
    >>> round(solve(crossing(line(1), 100), line), 6), solve(crossing(line(1), 5), line)
    (7.0, None)
    """
    near = last = start
    far: Point | None = None
    invalid = False
    x = first or (start.x * 2 if end > start.x else start.x / 2) or end
    for step in range(_MAX_STEPS):
        if far is None:
            if near.x == end or (invalid and math.isclose(near.x, end, rel_tol=_VALID_TOLERANCE)):
                return None
            if not _between(x, near.x, end):
                x = _middle(near.x, end) if invalid else end
        elif math.isclose(near.x, far.x, rel_tol=2 * _TOLERANCE, abs_tol=1e-30):
            break
        elif not _between(x, near.x, far.x):
            x = _middle(near.x, far.x)
        point = yield x
        if point is None:
            end, invalid, far = x, True, None
            continue
        if point.met == start.met:
            near = point
        else:
            far = point
        x = math.nan if step >= _SECANT_STEPS and step % 2 else _secant(last, point)
        # Once on the spot, step just across it: only a verdict on each side proves it.
        onwards = 1 if end > start.x else -1
        for known, inwards in ((near, onwards), (far, -onwards)):
            if known and math.isclose(x, known.x, rel_tol=_TOLERANCE):
                x = known.x * (1 + inwards * _TOLERANCE)
        last = point
    return None if far is None else (near if near.met else far).x


def _between(x: float, a: float, b: float) -> bool:
    return a < x < b or b < x < a


def _middle(a: float, b: float) -> float:
    return math.sqrt(a * b) if a and b else (a + b) / 8


def _secant(a: Point, b: Point) -> float:
    return b.x + (1 - b.load) * (b.x - a.x) / (b.load - a.load) if a.load != b.load else math.nan


def solve(search: Search, evaluate: Callable[[float], Point | None]) -> float | None:
    """Run one search by itself."""
    return solve_all({0: search}, lambda xs: {0: evaluate(xs[0])})[0]


def solve_all(
    searches: dict[int, Search], evaluate: Callable[[dict[int, float]], dict[int, Point | None]]
) -> dict[int, float | None]:
    """Run searches in step, with one call of `evaluate` for the next value of each."""
    found: dict[int, float | None] = {}
    points: dict[int, Point | None] = dict.fromkeys(searches)
    while True:
        wanted = {}
        for key, point in points.items():
            try:
                wanted[key] = searches[key].send(point)
            except StopIteration as stop:
                found[key] = stop.value
        if not wanted:
            return found
        points = evaluate(wanted)
