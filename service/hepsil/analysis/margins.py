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
_REPAIRS = ("mttr_hours", "mrt_hours")
_TIMES = (*_INTERVALS, *_REPAIRS, "test_duration_hours", "duration_hours")
_COVERAGES = ("proof_test_coverage", "coverage", "diagnostic_coverage", "switchover_coverage")
# Very frequent tests are costly to calculate, and nobody's remedy.
_SHORTEST_INTERVAL_SHARE = 1 / 50
# Below this, the rest stands on the limit already, and only rounding lets the input be above 0.
_LEAST_FACTOR = 1e-8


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
    factor: float
    """How many times worse the input may be; below 1 where it must get better."""
    target: str | None
    """In a study, the function or scenario that sets this margin."""


class _Input(NamedTuple):
    pointer: str
    value: float
    best: float
    worst: float

    def is_worse(self, x: float, than: float) -> bool:
        return x > than if self.worst > self.best else x < than

    def factor(self, x: float) -> float:
        worse, better = (x, self.value) if self.worst > self.best else (self.value, x)
        return worse / max(better, 1e-30)


class Margins:
    """Finds the `most` least margins. Each input is searched only as far as could still count."""

    def __init__(self, model: Model, start: list[TargetStanding], most: int) -> None:
        self.model, self.most = model, most
        pairs = zip(model.goals, start, strict=True)
        # The tightest goals come first, so that one trial clears most of the others.
        self.start = dict(sorted(pairs, key=lambda pair: (pair[1].meets_target, -pair[1].load)))
        self.found: dict[_Input, tuple[float, Goal] | None] = {}
        # Once `most` margins are known, a greater factor than all of theirs would not be listed.
        self.farthest, self.cut_short = math.inf, set[_Input]()
        plain: dict[_Input, list[Goal]] = {}
        for goal in self.start:
            part, probe = model.part([goal]), Probe()
            valid = model.valid(part)
            valid.evaluate(probe, "")
            drawn, others = _inputs(part, probe)
            for first in range(0, len(drawn), _LANES):
                self._solve_together(valid, goal, drawn[first : first + _LANES])
            if len(self.found) >= most and len(ranked := self._ranked()) >= most:
                self.farthest = max(1.0, ranked[most - 1][0])
            for each in others:
                plain.setdefault(each, []).append(goal)
        repairs = [each for each in plain if each.pointer.endswith(_REPAIRS)]
        turned = self._turned_by_all(repairs)
        for each in repairs:
            plain[each] = [goal for goal in plain[each] if goal in turned]
        for each, goals in plain.items():
            self._solve_alone(each, goals)

    def _turned_by_all(self, inputs: list[_Input]) -> set[Goal]:
        """A plant has a repair time for each device. What all of them cannot turn, none can."""
        met = [goal for goal, standing in self.start.items() if standing.meets_target]
        missed = [goal for goal, standing in self.start.items() if not standing.meets_target]
        if len(inputs) < 3:
            return {*met, *missed}
        lost = self.model.missed(met, [Change(e.pointer, self._end(e)) for e in inputs])
        still = self.model.missed(missed, [Change(each.pointer, each.best) for each in inputs])
        return {*lost, *missed} - {*still}

    def _end(self, each: _Input) -> float:
        """The worst value that is worth trying."""
        end = known[0] if (known := self.found.get(each)) else each.worst
        if each.factor(end) <= self.farthest:
            return end
        self.cut_short.add(each)
        return each.value * (self.farthest if each.worst > each.best else 1 / self.farthest)

    def _search(self, each: _Input, goal: Goal, end: float) -> Search:
        standing = self.start[goal]
        here = Point(each.value, standing.load, standing.meets_target)
        if not here.met:
            return crossing(here, each.best)
        end = end if each.is_worse(end, each.value) else each.value
        return crossing(here, end, first=None if end == each.worst else end)

    def _note(self, each: _Input, goal: Goal, x: float | None) -> None:
        known = self.found.setdefault(each, None)
        if x is None or each.factor(x) < _LEAST_FACTOR:
            return
        if known is None or each.is_worse(known[0], x):
            self.found[each] = x, goal

    def _solve_together(self, part: Method, goal: Goal, inputs: list[_Input]) -> None:
        searches = {i: self._search(each, goal, self._end(each)) for i, each in enumerate(inputs)}
        solved = solve_all(searches, partial(_try_together, part, goal, inputs))
        for index, each in enumerate(inputs):
            self._note(each, goal, solved[index])

    def _solve_alone(self, each: _Input, goals: list[Goal]) -> None:
        def point(x: float) -> Point | None:
            return self.model.point(goal, [Change(each.pointer, x)], x)

        self.found[each], cleared_at = None, None
        while goals:
            if (end := self._end(each)) != cleared_at and goals[1:]:
                goals, cleared_at = self.model.missed(goals, [Change(each.pointer, end)]), end
                continue
            goal, *goals = goals
            self._note(each, goal, solve(self._search(each, goal, end), point))

    def _ranked(self) -> list[tuple[float, tuple[_Input, float, Goal]]]:
        found = [(each.factor(k[0]), (each, *k)) for each, k in self.found.items() if k]
        return sorted(found, key=lambda pair: pair[0])

    def least(self, at: str) -> list[Margin]:
        return [
            Margin(
                input_name(self.model.document, each.pointer),
                at + each.pointer,
                each.value,
                _rounded(x),
                _rounded(factor),
                self.start[goal].name,
            )
            for factor, (each, x, goal) in self._ranked()[: self.most]
        ]

    def without_break_even(self, at: str) -> list[str]:
        return [at + e.pointer for e, k in self.found.items() if not k and e not in self.cut_short]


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
            reading = probe.readings.get(pointer)
            value = reading.value if reading else lookup(part, pointer)
            if value and isinstance(value, float):
                yield _Input(pointer, value, 1.0, 0.0)
        for key in _TIMES:
            if value := node.get(key):
                mission = node.get("mission_time_hours") or part.get("mission_time_hours")
                least = value * _SHORTEST_INTERVAL_SHARE if key in _INTERVALS else 0.0
                yield _Input(f"{at}/{key}", value, least, max(value, mission or MAX_HOURS))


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
