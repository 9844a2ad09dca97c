"""The range of test intervals at which the targets are met."""

import math
from collections.abc import Callable, Sequence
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


def _range(
    model: Model,
    goals: Sequence[Goal],
    changes: Callable[[float], list[Change]],
    hours: tuple[int, float, int],
    *,
    two_ends: bool,
) -> tuple[_End, _End] | Goal:
    """The ends that all goals leave, within the least and most `hours`; or a goal that leaves none.

    A figure is taken to fall and then rise with the interval. Each end is tried on every goal.
    """

    @cache
    def point(goal: Goal, x: float) -> Point | None:
        return model.point(goal, changes(float(x)), x)

    def met(goal: Goal, x: float) -> bool:
        return (found := point(goal, x)) is not None and found.met

    def moved(goal: Goal, inside: Point, end: _End, outwards: int) -> _End:
        x = solve(crossing(inside, end.hours), partial(point, goal))
        if x is None:  # The model stops being valid before the target is lost.
            valid, invalid = inside.x, float(end.hours)
            while abs(valid - invalid) > 0.5:
                middle = (valid + invalid) / 2
                valid, invalid = (middle, invalid) if met(goal, middle) else (valid, middle)
            x = valid
        nearest = round(x)
        return _End(nearest if met(goal, nearest) else nearest - outwards, goal)

    least, now, most = hours
    low, high, settled = _End(least, None), _End(most, None), False
    while not settled:
        settled = True
        for goal in goals:
            high_met, low_met = met(goal, high.hours), not two_ends or met(goal, low.hours)
            if high_met and low_met:
                continue
            settled, usual = False, min(max(now, low.hours), high.hours)
            inside = point(goal, usual) if met(goal, usual) else None
            inside = inside or _met_between(partial(point, goal), low.hours, high.hours)
            if inside is None:
                return goal
            before = low.hours, high.hours
            high = high if high_met else moved(goal, inside, high, 1)
            low = low if low_met else moved(goal, inside, low, -1)
            if low.hours > high.hours or (low.hours, high.hours) == before:
                return goal
    return low, high


def interval_ranges(model: Model, start: list[TargetStanding]) -> dict[str, IntervalRange]:
    """For each test of a study that a target rests on, with the other tests as they stand."""
    study, ranges = model.document, {}
    mission, loads = study["mission_time_hours"], dict(zip(model.goals, start, strict=True))
    errors = (study.get("human_errors") or {}).values()
    with_errors = {name for error in errors for _, name in names_in("human_errors", error)}
    for name, test in (study.get("tests") or {}).items():
        now, changes = interval_of(test), partial(retimed, f"/tests/{escape(name)}", test)
        # The tightest first, so that one trial at each end clears most of the others.
        goals = sorted(model.reach(changes(now)), key=lambda goal: -loads[goal].load)
        if not goals:
            continue
        duration = test.get("duration_hours") or 0.0
        least = max(1, min(SHORTEST_STUDY_HOURS, int(now)), int(duration) + 1)
        hours, two_ends = (
            (least, now, max(least, int(mission))),
            duration > 0 or name in with_errors,
        )
        found = _range(model, goals, changes, hours, two_ends=two_ends)
        if isinstance(found, Goal):
            ranges[name] = IntervalRange(now, None, None, None, None, loads[found].name)
            continue
        low, high = found
        whole = mission / math.ceil(mission / high.hours) if high.set_by else mission
        names = [end.set_by and loads[end.set_by].name for end in found]
        standings = (model.standing(goal, changes(whole)) for goal in goals)
        sound = whole >= low.hours and all(each and each.meets_target for each in standings)
        ends = float(low.hours), float(high.hours), whole if sound else None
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
        hours = int(duration) + 1, min(map(interval_of, places.values())), max(1, most)
        found = _range(model, model.goals, changes, hours, two_ends=duration > 0)
        if not isinstance(found, Goal):
            low, high = found
            longest = changes(float(high.hours))
            return LongestInterval(
                float(high.hours),
                "target" if high.set_by else "mission_time",
                present(model.standing(model.goals[0], longest)).value,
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
