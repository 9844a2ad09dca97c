"""How far each input may move, alone, before a target is lost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hepsil.analysis.changes import Change, lookup, objects
from hepsil.analysis.crossing import Point, Search, crossing, solve, solve_all
from hepsil.analysis.model import Goal, Model, TargetStanding
from hepsil.analysis.probe import Probe
from hepsil.analysis.wording import input_name
from hepsil.core.jsontext import Json
from hepsil.core.method import Method
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.hardware.fields import MAX_HOURS

# Inputs searched in one pass over arrays. Its memory grows with this times the model's size.
_LANES = 256
_INTERVALS = ("proof_test_interval_hours", "interval_hours")
_TIMES = (*_INTERVALS, "mttr_hours", "mrt_hours", "test_duration_hours", "duration_hours")
_COVERAGES = ("proof_test_coverage", "coverage", "diagnostic_coverage", "switchover_coverage")
# Very frequent tests are costly to calculate, and nobody's remedy.
_SHORTEST_INTERVAL_SHARE = 1 / 50


@dataclass
class Margin(Result):
    name: str
    """The input in words."""
    pointer: str
    """In the request."""
    value: float
    """As given; a distribution's mean, or a nested HEP's result."""
    break_even: float
    """Where the target is lost or, if it is missed already, regained."""
    factor: float | None
    """How many times worse the input may be: below 1 where it must get better, null from 0."""
    target: str | None
    """In a study, the function or scenario that sets this margin."""


class _Input(NamedTuple):
    pointer: str
    value: float
    best: float
    worst: float

    def factor(self, x: float) -> float:
        worse, better = (x, self.value) if self.worst > self.best else (self.value, x)
        return worse / better if better else math.inf


def margins(model: Model, start: list[TargetStanding], at: str) -> tuple[list[Margin], list[str]]:
    """The margins, least factor first, and the pointers of the inputs that have none."""
    found: dict[str, tuple[_Input, float, Goal] | None] = {}
    # The tightest goals come first, so that one trial clears most of the others.
    for goal, standing in sorted(
        zip(model.goals, start, strict=True), key=lambda pair: (pair[1].meets_target, -pair[1].load)
    ):
        part = model.part(goal)
        valid, probe = model.valid(part), Probe()
        valid.evaluate(probe, "")
        drawn, plain = _inputs(part, probe)

        def search(each: _Input, standing: TargetStanding = standing) -> Search:
            here, known = (
                Point(each.value, standing.load, standing.meets_target),
                found.get(each[0]),
            )
            if not standing.meets_target:
                return crossing(here, each.best)
            if known is None:
                return crossing(here, each.worst)
            end = known[1] if each.factor(known[1]) > 1 else each.value
            return crossing(here, end, first=end)

        ends = []
        for first in range(0, len(drawn), _LANES):
            lanes = drawn[first : first + _LANES]
            searches = dict(enumerate(map(search, lanes)))
            solved = solve_all(searches, partial(_try_together, valid, goal, lanes))
            ends += [solved[lane] for lane in searches]
        ends += [solve(search(each), partial(_try, model, goal, each.pointer)) for each in plain]
        for each, x in zip(drawn + plain, ends, strict=True):
            known = found.setdefault(each.pointer, None)
            if x is not None and (known is None or _is_tighter(each, x, known[1])):
                found[each.pointer] = each, x, goal

    listed = []
    for each, x, goal in sorted(filter(None, found.values()), key=lambda f: f[0].factor(f[1])):
        name, factor = input_name(model.document, each.pointer), _rounded(each.factor(x))
        finite, target = factor if factor < math.inf else None, goal.entry and goal.entry[1]
        listed.append(Margin(name, at + each.pointer, each.value, _rounded(x), finite, target))
    return listed, [at + pointer for pointer, margin in found.items() if margin is None]


def _is_tighter(each: _Input, x: float, known: float) -> bool:
    return x < known if each.worst > each.best else x > known


def _rounded(x: float) -> float:
    """To the digits that the search finds."""
    return float(f"{x:.7g}")


def _inputs(part: Json, probe: Probe) -> tuple[list[_Input], list[_Input]]:
    """The given inputs that the engine takes as arrays, and those that it does not."""
    by_name = {each.pointer: each for each in _times_and_coverages(part, probe)}
    drawn = [
        by_name.pop(pointer, _Input(pointer, reading.value, 0.0, reading.most))
        for pointer, reading in probe.readings.items()
        if lookup(part, pointer) is not None
    ]
    return drawn, list(by_name.values())


def _times_and_coverages(part: Json, probe: Probe) -> Iterator[_Input]:
    for at, node in objects(part):
        if "epc" in node:  # HEART's duration_hours is a task's length, within one HEP.
            continue
        coverages = [f"{at}/{key}" for key in _COVERAGES if key in node]
        if at:
            coverages += [f"{at}/tests/{escape(test)}" for test in node.get("tests") or ()]
        for pointer in coverages:
            value = probe.readings[pointer].value if pointer in probe.readings else None
            if isinstance(value := value or lookup(part, pointer), float):
                yield _Input(pointer, value, 1.0, 0.0)
        for key in _TIMES:
            if value := node.get(key):
                mission = node.get("mission_time_hours") or part.get("mission_time_hours")
                least = value * _SHORTEST_INTERVAL_SHARE if key in _INTERVALS else 0.0
                yield _Input(f"{at}/{key}", value, least, max(value, mission or MAX_HOURS))


def _try(model: Model, goal: Goal, pointer: str, x: float) -> Point | None:
    return model.point(goal, [Change(pointer, x)], x)


def _try_together(
    model: Method, goal: Goal, inputs: list[_Input], wanted: dict[int, float]
) -> dict[int, Point | None]:
    """One pass over arrays, in each lane of which one input differs from its given value."""
    size, replaced = len(wanted), dict[str, Any]()
    for lane, (index, x) in enumerate(wanted.items()):
        replaced[inputs[index].pointer] = values = np.full(size, inputs[index].value)
        values[lane] = x
    own = lookup(model.evaluate(Probe(replaced), ""), goal.pointer)
    loads = np.broadcast_to(getattr(own, goal.measure) / goal.limit, size).tolist()
    met = np.broadcast_to(own.meets_target, size).tolist()
    return {i: Point(x, loads[lane], met[lane]) for lane, (i, x) in enumerate(wanted.items())}
