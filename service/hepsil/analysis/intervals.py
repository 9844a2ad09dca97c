"""The range of test intervals at which the targets are met."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

from hepsil.analysis.changes import Change
from hepsil.analysis.extract import names_in
from hepsil.analysis.interval_search import RangeSearch
from hepsil.analysis.model import Goal, Model, TargetStanding
from hepsil.analysis.schedules import interval_of, retimed, schedules
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, sil_of
from hepsil.core.inputs import present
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
_USUAL_HOURS = [730.0 * months for months in (1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60)]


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
    uneven: bool
    """Whether the figure jumps with the days that this test shares with others. The usual
    intervals within the range were then tried, but an odd one may still miss."""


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
        duration, search = (
            test.get("duration_hours") or 0.0,
            RangeSearch(model, goals, changes, now),
        )
        least = max(1, min(SHORTEST_STUDY_HOURS, int(now)), int(duration) + 1)
        outages = [other for other in beside if beside[other].get("duration_hours")]
        uneven = name in with_errors or (name in outages and len(outages) > 1)
        most, within = max(least, int(mission)), {*others, *_USUAL_HOURS} if uneven else ()
        found = search.ends(least, most, others, within, two_ends=uneven or duration > 0)
        if isinstance(found, Goal):
            ranges[name] = IntervalRange(now, None, None, None, None, standings[found].name, uneven)
            continue
        low, high = found
        whole = mission / math.ceil(mission / high.hours) if high.set_by else mission
        sound = whole >= low.hours and not search.missed(whole)
        ends = float(low.hours), float(high.hours), whole if sound else None
        shorter, longer = (standings[end.set_by].name if end.set_by else None for end in found)
        ranges[name] = IntervalRange(now, *ends, shorter, longer, uneven)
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
        search = RangeSearch(model, model.goals, changes, min(map(interval_of, places.values())))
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
