"""Whether the plant was run as its study assumes: its tests, its demands and its bypasses."""

import datetime
import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from hepsil.core import evidence
from hepsil.core.arithmetic import HOURS_PER_YEAR, at_most
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.plant.assessment import Assessment
from hepsil.plant.checks import quoted
from hepsil.plant.inventory import Inventory
from hepsil.plant.operation.impaired import Impaired, Reach, Subject
from hepsil.plant.operation.records import Tally
from hepsil.plant.operation.updates import HOURS_PER_DAY, deepest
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


@dataclass
class ReviewedBypass(Result):
    hours: float
    hours_per_year: float
    assumed_hours_per_year: float
    """What the durations of its tests allow for."""


def overdue_tests(run: Run, plant: Inventory, tally: Tally, period: range) -> list[OverdueTest]:
    """Of the devices that serve a function. A deeper test stands in for a shallower one."""
    found, late = [], defaultdict(list)
    for tag in dict.fromkeys(tag for tags in plant.parts.values() for tag in tags):
        coverages, done = plant.device(tag).coverages, tally.tested.get(tag, {})
        for test, coverage in coverages.items():
            interval = plant.model.tests[test].interval_hours
            days = sorted({d for t, each in done.items() if coverages[t] >= coverage for d in each})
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
        if tally.failures[tag]:
            message = (
                f"'{tag}' failed on {tally.failures[tag]} of {count} demands, and no figure here "
                "counts that. Record the device that failed, or the error that was found."
            )
            run.find("failure_not_counted", at, message)
    return found


def review_bypasses(
    run: Run, now: Assessment, tally: Tally, years: float
) -> tuple[dict[str, ReviewedBypass], list[Subject]]:
    """Also the targets that are missed once the hours above those assumed are counted."""
    plant, found, reach = now.plant, {}, Reach(now)
    spent: dict[Subject, float] = defaultdict(float)
    for tag, hours in tally.bypass_hours.items():
        tests = {t for each in plant.parts.get(tag, [tag]) for t in plant.device(each).coverages}
        given = (plant.model.tests[test] for test in tests)
        assumed = HOURS_PER_YEAR * math.fsum(t.duration_hours / t.interval_hours for t in given)
        found[tag] = ReviewedBypass(hours, hours / years, assumed)
        if at_most(hours / years, assumed):
            continue
        section = "functions" if tag in plant.parts else "devices"
        message = (
            f"'{tag}' was bypassed for {hours / years:.4g} hours a year; the study allows for "
            f"{assumed:.4g}. Bypass it less, or give its tests their real duration_hours."
        )
        run.find("bypass_above_assumed", f"{plant.at}/{section}/{escape(tag)}", message)
        impaired = Impaired(reach, [tag], [])
        for subject in impaired.touched():
            if (b := impaired.budget(subject)) and b.meets_usually and b.impaired > b.usual:
                share = min((hours / years - assumed) / HOURS_PER_YEAR, 1.0)
                spent[subject] += share * (b.impaired - b.usual) / max(b.limit - b.usual, 1e-300)
    missed = [subject for subject, part in spent.items() if part >= 1]
    for kind, name in missed:
        message = f"With the recorded bypasses counted, '{name}' misses its target."
        run.find("target_missed", f"{plant.at}/{kind}s/{escape(name)}", message)
    return found, missed
