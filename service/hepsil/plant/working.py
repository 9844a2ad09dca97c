"""A function's trace: from each event's mean chance, through the ways to fail, to its PFD."""

from typing import Any

from hepsil.core.sources import EMBREY, OWN
from hepsil.hardware.downtime import Failure, UntilFound
from hepsil.human.dependence import BETA
from hepsil.plant.functions import Assessed
from hepsil.plant.inventory import Inventory
from hepsil.plant.parts import in_words

_FAILURE = (
    "rule: the time average of 1 - exp(-du * age) / (1 + dd * mttr), where age is the time since "
    "the last test, at least mrt ago, that reveals a failure; it is near du * mean_age + dd * mttr"
)
_ERROR = (
    "rule: the first is wrongly left with hep, and each next with beta + (1 - beta) * hep after an "
    "error, else (1 - beta) * hep; the errors made stand with this chance and, unless made on all, "
    "with comparison_failure"
)
_WAY = "rule: the time average of the product of its events' chances"
_PFD = (
    "rule: the exact time average, by decision diagram, of the chance that a role is down or an "
    "error defeats the function; the ways to fail overlap, so all of them add up to a little more"
)


def _mean_age(law: Failure, coverages: list[float], mission: float) -> float:
    """A hand check: each depth of failure waits half the interval of its most frequent test."""
    age, reached = law.mrt, 0.0
    intervals = [*(test.interval for test in law.tests), mission]
    for interval, coverage in sorted(zip(intervals, [*coverages, 1.0], strict=True)):
        age += max(coverage - reached, 0.0) * interval / 2
        reached = max(reached, coverage)
    return age


def _trace_events(plant: Inventory, found: Assessed) -> None:
    run, case, mission = plant.run, found.case, plant.model.mission_time_hours
    inputs: dict[str, Any]
    for event, (kind, name) in case.sources.items():
        (law, values), mean = case.events[event], found.figures.means[event]
        if kind == "test":
            test = plant.model.tests[name]
            inputs = {"duration": test.duration_hours, "interval": test.interval_hours}
            rule = "rule: the share of the mission for which the test lasts"
            run.step(case.at, f"Out of service for the test '{name}'", rule, inputs, mean, OWN)
        elif kind == "human_error":
            error = plant.mistake(name)
            inputs = {
                "hep": error.hep,
                "beta": BETA[error.dependence],
                "detection_failure": error.detection_failure,
                "comparison_failure": error.comparison_failure,
            }
            inputs |= {"round_coverage": values[1]} if isinstance(law, UntilFound) else {}
            label = f"Mean chance that '{name}' stands, once made"
            run.step(case.at, label, _ERROR, inputs, mean, f"{EMBREY}, Eq. 4")
        else:
            failing, coverages = case.failing[event], list(values[2:])
            label = f"Mean chance of the common cause '{name}'"
            if kind == "device":
                label = f"Mean chance that '{name}' has failed by itself"
            if not isinstance(law, Failure):
                run.step(case.at, label, "pfd", {"pfd": failing.pfd}, mean, "")
                continue
            inputs = {"du": failing.du, "dd": failing.dd, "mttr": failing.mttr, "mrt": failing.mrt}
            inputs["intervals"] = [test.interval for test in law.tests]
            inputs["offsets"] = [test.offset for test in law.tests]
            inputs |= {"coverages": coverages, "mean_age": _mean_age(law, coverages, mission)}
            run.step(case.at, label, _FAILURE, inputs, mean, OWN)


def trace_function(plant: Inventory, found: Assessed) -> None:
    run, at, figures = plant.run, found.case.at, found.figures
    function = plant.model.functions[found.tag]
    run.defaults(function, at)
    _trace_events(plant, found)
    for way in figures.ways:
        run.step(at, f"Way to fail: {way.description}", _WAY, {}, way.probability, OWN)
    inputs: dict[str, Any] = {role: in_words(part) for role, part in function.roles().items()}
    inputs["hours_averaged"] = plant.model.mission_time_hours
    inputs["sum_of_ways_listed"] = sum(way.probability for way in figures.ways)
    run.step(at, "PFD", _PFD, inputs, figures.pfd, OWN)
    rule = "rule: the same, with no human error"
    run.step(at, "Hardware PFD", rule, {}, figures.pfd_hardware, OWN)
