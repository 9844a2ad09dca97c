"""Finding the two ends of the test intervals that meet every target."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import cache, partial
from typing import NamedTuple

from hepsil.analysis.changes import Change
from hepsil.analysis.crossing import Point, crossing, solve
from hepsil.analysis.model import Goal, Model

_GOLDEN = (math.sqrt(5) - 1) / 2


class _End(NamedTuple):
    hours: int
    set_by: Goal | None


def _met_between(point: Callable[[float], Point | None], low: float, high: float) -> Point | None:
    """An interval that meets the target, by golden-section search for the lowest figure."""
    a, b = math.log(low), math.log(high)
    left, right = b - _GOLDEN * (b - a), a + _GOLDEN * (b - a)
    while b - a > 1e-3:
        if (longer := point(math.exp(right))) and longer.met:
            return longer
        if (shorter := point(math.exp(left))) and shorter.met:
            return shorter
        if shorter and (longer is None or shorter.load <= longer.load):
            b, right = right, left
            left = b - _GOLDEN * (b - a)
        else:
            a, left = left, right
            right = a + _GOLDEN * (b - a)
    return edge if (edge := point(low)) and edge.met else None


class RangeSearch:
    """The intervals from `least` to `most` hours that meet every goal.

    A figure falls and then rises with the interval, but for ripples. Those peak where the test
    keeps falling on the day of another, such as the round that should have followed it.
    """

    def __init__(
        self,
        model: Model,
        goals: Sequence[Goal],
        changes: Callable[[float], list[Change]],
        now: float,
    ) -> None:
        self.model, self.goals, self.changes, self.now = model, goals, changes, now
        self.point = cache(lambda goal, x: model.point(goal, changes(float(x)), x))
        self.missed = cache(lambda x: model.missed(goals, changes(float(x))))

    def _met(self, goal: Goal, x: float) -> bool:
        return (found := self.point(goal, x)) is not None and found.met

    def _moved(self, goal: Goal, inside: Point, failing: float) -> _End:
        """The last whole hour that meets a goal, on the way to an interval that does not."""
        x = solve(crossing(inside, failing), partial(self.point, goal))
        if x is None:  # The model stops being valid before the target is lost.
            x, invalid = inside.x, failing
            while abs(x - invalid) > 0.5:
                middle = (x + invalid) / 2
                x, invalid = (middle, invalid) if self._met(goal, middle) else (x, middle)
        inwards = 1 if failing < inside.x else -1
        hours = round(x) if self._met(goal, round(x)) else round(x) + inwards
        while (hours - failing) * inwards <= 0:
            hours += inwards
        return _End(hours, goal)

    def ends(
        self,
        least: int,
        most: int,
        others: Collection[float] = (),
        within: Collection[float] = (),
        *,
        two_ends: bool,
    ) -> tuple[_End, _End] | Goal:
        """Both ends, or a goal that leaves none.

        `others` are the other tests' intervals, and `within` are further ones to try.
        """
        low, high = _End(least, None), _End(most, None)
        while True:
            trials = [(x, 1) for x in _peaks(high.hours, low.hours, others)]
            trials += [(x, -1) for x in _peaks(low.hours, high.hours, others) if two_ends]
            inner = [x for x in sorted(within) if low.hours < x < high.hours]
            kept = self.now
            if inner and not (low.hours <= kept <= high.hours and not self.missed(kept)):
                kept = math.sqrt(low.hours * high.hours)
            trials += [(x, 1 if x > kept else -1) for x in inner]
            for x, outwards in trials:  # noqa: B007
                # Most ends that fail do so for the tightest goal, which is quicker to try than all.
                if missed := self.missed(x) if self._met(self.goals[0], x) else self.goals[:1]:
                    break
            else:
                return low, high
            goal, (a, b) = missed[0], (low.hours, x) if outwards > 0 else (x, high.hours)
            usual = self.point(goal, min(max(self.now, a), b))
            inside = usual if usual and usual.met else _met_between(partial(self.point, goal), a, b)
            if inside is None:
                return goal
            end = self._moved(goal, inside, x)
            low, high = (low, end) if outwards > 0 else (end, high)
            if low.hours > high.hours:
                return goal


def _peaks(end: float, other_end: float, others: Collection[float]) -> list[float]:
    """An end of a range, and within it the nearest interval that keeps step with each other test.

    >>> _peaks(2000, 9000, [730]), _peaks(1000, 24, [8760])
    ([2000, 2190], [1000, 973.3333333333334])
    """
    onwards, back = (math.ceil, math.floor) if end < other_end else (math.floor, math.ceil)
    in_step = (
        other * onwards(end / other) if end >= other else other / back(other / end)
        for other in others
    )
    within = {x for x in in_step if min(end, other_end) < x < max(end, other_end)}
    return [end, *sorted(within, key=lambda x: abs(x - end))]
