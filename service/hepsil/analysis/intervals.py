"""The range of test intervals at which the targets are met."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal, NamedTuple

from hepsil.analysis.changes import Change, objects
from hepsil.analysis.crossing import Point, crossing, solve
from hepsil.analysis.extract import names_in
from hepsil.analysis.model import Goal, Model, TargetStanding
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, sil_of
from hepsil.core.inputs import present
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.hardware.fields import MAX_HOURS
from hepsil.protection.sif.result import SifResult
from hepsil.protection.sif.verification import Sif

Limit = Literal[
    "target",
    "mission_time",
    "human_error",
    "architecture",
    "systematic_capability",
    "other_contributions",
    "no_failure_rates",
]
# A study calculates each instant of a test, so the search stops at daily ones.
SHORTEST_STUDY_HOURS = 24
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass
class LongestInterval(Result):
    """One interval, in whole hours, for every subsystem that is given by failure rates."""

    hours: float | None
    """Null where no interval meets the target."""
    limited_by: Limit
    """What keeps it from being longer, or why there is none."""
    value: float | None
    changes: list[Change]
    shortest_hours: float | None = None
    """Where tests take time: more often than this, they lose the target."""


@dataclass
class IntervalRange(Result):
    """The intervals of one test, in whole hours, that meet every target that rests on it."""

    interval_hours: float
    """As it stands."""
    shortest_hours: float | None
    """Null where no interval will do, like `longest_hours`."""
    longest_hours: float | None
    longest_whole_hours: float | None
    """The longest that fits the mission a whole number of times; any other flatters a little."""
    shortest_limited_by: str | None
    """The function or scenario that sets this end; null where the search does, at a day."""
    longest_limited_by: str | None
    """Null where the mission does. Where no interval will do, the target that is out of reach."""


def retimed(at: str, node: Json, hours: float) -> list[Change]:
    """The changes that move a subsystem or a study's test to another interval, with its stagger."""
    field = "interval_hours" if "interval_hours" in node else "proof_test_interval_hours"
    changes, scale = [Change(f"{at}/{field}", hours)], hours / node[field]
    if offset := node.get("offset_hours"):
        changes.append(Change(f"{at}/offset_hours", offset * scale))
    if offsets := node.get("test_offsets_hours"):
        changes.append(Change(f"{at}/test_offsets_hours", [offset * scale for offset in offsets]))
    if (stroke := node.get("partial_test")) and stroke["interval_hours"] >= hours:
        changes.append(Change(f"{at}/partial_test", None))
    return changes


def schedules(document: Json) -> dict[str, Json]:
    """By pointer, each subsystem that is proof-tested and each test of a study."""
    found = {at: node for at, node in objects(document) if node.get("proof_test_interval_hours")}
    return found | {f"/tests/{escape(k)}": v for k, v in (document.get("tests") or {}).items()}


def interval_of(schedule: Json) -> float:
    return float(schedule.get("interval_hours") or schedule["proof_test_interval_hours"])


def duration_field(schedule: Json) -> str:
    return "duration_hours" if "interval_hours" in schedule else "test_duration_hours"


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


class _Range:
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
        self, least: int, most: int, others: Collection[float] = (), *, two_ends: bool
    ) -> tuple[_End, _End] | Goal:
        """Both ends, or a goal that leaves none. `others` are the other tests' intervals."""
        low, high = _End(least, None), _End(most, None)
        while True:
            trials = [(x, 1) for x in _peaks(high.hours, low.hours, others)]
            trials += [(x, -1) for x in _peaks(low.hours, high.hours, others) if two_ends]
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


def interval_ranges(model: Model, start: list[TargetStanding]) -> dict[str, IntervalRange]:
    """For each test of a study that a target rests on, with the other tests as they stand."""
    study, ranges = model.document, {}
    mission, standings = study["mission_time_hours"], dict(zip(model.goals, start, strict=True))
    errors = (study.get("human_errors") or {}).values()
    with_errors = {name for error in errors for _, name in names_in("human_errors", error)}
    for name, test in (study.get("tests") or {}).items():
        now, changes = interval_of(test), partial(retimed, f"/tests/{escape(name)}", test)
        if not (goals := sorted(model.reach(changes(now)), key=lambda g: -standings[g].load)):
            continue
        beside = model.part(goals)["tests"]
        others = {interval_of(beside[other]) for other in beside if other != name}
        duration, search = test.get("duration_hours") or 0.0, _Range(model, goals, changes, now)
        least = max(1, min(SHORTEST_STUDY_HOURS, int(now)), int(duration) + 1)
        two_ends = duration > 0 or name in with_errors
        found = search.ends(least, max(least, int(mission)), others, two_ends=two_ends)
        if isinstance(found, Goal):
            ranges[name] = IntervalRange(now, None, None, None, None, standings[found].name)
            continue
        low, high = found
        whole = mission / math.ceil(mission / high.hours) if high.set_by else mission
        sound = whole >= low.hours and not search.missed(whole)
        ends = float(low.hours), float(high.hours), whole if sound else None
        names = [standings[end.set_by].name if end.set_by else None for end in found]
        ranges[name] = IntervalRange(now, *ends, *names)
    return ranges


def longest_interval(sif: Sif, result: SifResult, model: Model) -> LongestInterval:
    places = {
        at: node
        for at, node in schedules(model.document).items()
        if at.removesuffix("/pfd").rpartition("/")[0] == "/subsystems"
    }
    required = present(sif.target).required_sil()
    limits: dict[Limit, int | None] = {
        "architecture": result.sil_by_architecture,
        "systematic_capability": result.sil_by_capability,
    }
    barred = [name for name, sil in limits.items() if sil is not None and sil < required]

    def changes(hours: float) -> list[Change]:
        return [change for at, node in places.items() for change in retimed(at, node, hours)]

    if places and not barred:
        duration = max(node.get("test_duration_hours") or 0.0 for node in places.values())
        most = int(min(node.get("mission_time_hours") or MAX_HOURS for node in places.values()))
        search = _Range(model, model.goals, changes, min(map(interval_of, places.values())))
        found = search.ends(int(duration) + 1, max(1, most), two_ends=duration > 0)
        if not isinstance(found, Goal):
            low, high = found
            longest = changes(float(high.hours))
            return LongestInterval(
                float(high.hours),
                "target" if high.set_by else "mission_time",
                model.standings(model.goals, longest)[0].value,
                longest,
                float(low.hours) if low.set_by else None,
            )
    human, bounds = result.pfd_human, PFD_BOUNDS
    if result.pfh_human_per_hour is not None:
        human, bounds = result.pfh_human_per_hour, PFH_BOUNDS
    if not present(sif.target).is_met(human, sil_of(human, bounds)):
        return LongestInterval(None, "human_error", None, [])
    otherwise: Limit = "other_contributions" if places else "no_failure_rates"
    return LongestInterval(None, barred[0] if barred else otherwise, None, [])
