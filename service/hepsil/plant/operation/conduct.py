"""Whether the plant was run as its study assumes: its tests and its demands."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from hepsil.core import evidence
from hepsil.core.arithmetic import at_most
from hepsil.core.display import quoted
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.plant.assessment import Assessment
from hepsil.plant.inventory import Inventory
from hepsil.plant.operation.impaired import Subject
from hepsil.plant.operation.records import HOURS_PER_DAY, Tally
from hepsil.plant.operation.updates import deepest
from hepsil.protection.lopa.checks import check_demand_rate

_GRACE = 1.1


@dataclass
class OverdueTest(Result):
    tag: str
    test: str
    last_date: str | None
    """Null where the period holds none."""
    hours_since: float
    """Since then, or since the start of the period."""
    interval_hours: float


@dataclass
class ReviewedDemands(Result):
    demands: int
    failures: int
    per_year: float
    assumed_per_year: float | None


def overdue_tests(run: Run, plant: Inventory, tally: Tally, period: range) -> list[OverdueTest]:
    """Of the devices that serve a function. A deeper test stands in for a shallower one."""
    found, late = [], defaultdict(list)
    for tag in dict.fromkeys(tag for tags in plant.parts.values() for tag in tags):
        coverages, done = plant.device(tag).coverages, tally.tested.get(tag, {})
        for test, coverage in coverages.items():
            interval = plant.model.tests[test].interval_hours
            days = sorted(
                {d for t, each in done.items() if coverages.get(t, -1) >= coverage for d in each}
            )
            gaps = [(b - a) * HOURS_PER_DAY for a, b in pairwise([period[0], *days, period[-1]])]
            limit = max(_GRACE * interval, HOURS_PER_DAY)
            if test == deepest(plant, tag)[0] and not at_most(gaps[-1], limit):
                last = datetime.date.fromordinal(days[-1]).isoformat() if days else None
                found.append(OverdueTest(tag, test, last, gaps[-1], interval))
                message = (
                    f"'{tag}' has no record of '{test}' "
                    f"{f'since {last}' if last else 'in the period'}, and its figures assume one "
                    f"every {interval / HOURS_PER_DAY:.4g} days. Test it, or add the record."
                )
                run.find("test_overdue", f"{plant.at}/devices/{escape(tag)}", message)
            elif test == deepest(plant, tag)[0] and 2 * (len(days) + 1) < sum(gaps) // limit:
                message = (
                    f"'{tag}' has {len(days)} records of '{test}', under half of those that its "
                    "figures assume. Add the rest, or give the study its real interval."
                )
                run.find("tests_late", f"{plant.at}/devices/{escape(tag)}", message, "violation")
            elif coverage and not at_most(max(gaps), limit):
                late[test].append(tag)
    for test, tags in late.items():
        message = (
            f"'{test}' was late or unrecorded at some time for {quoted(tags)}. The figures assume "
            "that it never is."
        )
        run.find("tests_late", f"{plant.at}/tests/{escape(test)}", message)
    return found


def review_demands(
    run: Run, design: Assessment, tally: Tally, years: float
) -> dict[str, ReviewedDemands]:
    found = {}
    for tag, function in design.functions.items():
        count, assumed, at = (
            tally.demands[tag],
            function.demands_per_year,
            design.alone[tag].case.at,
        )
        found[tag] = ReviewedDemands(count, tally.failures[tag], count / years, assumed)
        if assumed is not None and not at_most(count / years, assumed):
            by_chance = evidence.lower_rate(count, years) <= assumed
            message = (
                f"'{tag}' was demanded {count / years:.3g} times a year ({count} in all), against "
                f"{assumed:.3g} assumed. "
            )
            message += (
                "That may be chance." if by_chance else "Raise the frequencies of its causes."
            )
            run.find("demands_above_assumed", at, message, "info" if by_chance else None)
        if function.mode == "low_demand" and count > 1 and at_most(assumed or 0.0, 1.0):
            check_demand_rate(run, at, tag, count / years)
        found_on = (tally.mishaps.get(each, ()) for each in (tag, *function.devices))
        if unexplained := tally.failed_demands.get(tag, set()).difference(*found_on):
            message = (
                f"'{tag}' failed on {len(unexplained)} of {count} demands, and no figure counts "
                "that. Record, for the same day, the device that failed or the error found."
            )
            run.find("failure_not_counted", at, message, "violation")
    return found


def missed_by_demands(
    run: Run, now: Assessment, demands: dict[str, ReviewedDemands], years: float
) -> list[Subject]:
    """The scenarios that are missed if their causes come as often as the demands show. It is not
    known which cause made them, so all that credit the function are scaled alike."""
    factors = {
        tag: found.per_year / found.assumed_per_year
        for tag, found in demands.items()
        if found.assumed_per_year
        and evidence.lower_rate(found.demands, years) > found.assumed_per_year
    }
    missed = []
    for name, result in now.scenarios.results.items() if factors else ():
        frequency = sum(
            cause.frequency_per_year
            * max([1.0, *(factors.get(f.tag, 1.0) for f in plan.credited.values())])
            for plan, cause in zip(now.scenarios.plans[name], result.causes, strict=True)
        )
        if result.meets_target and not at_most(
            frequency, result.tolerable_frequency_per_year or 0.0
        ):
            missed.append(Subject("scenario", name))
            message = (
                f"At the recorded rate of demands, '{name}' occurs {frequency:.3g} times a year."
            )
            run.find("target_missed", now.scenarios.pointer(name), message)
    return missed
