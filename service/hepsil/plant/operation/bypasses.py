"""Recorded bypasses, against the hours that a study assumes and the budgets of its targets."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from hepsil.core.arithmetic import HOURS_PER_YEAR, at_most
from hepsil.core.display import quoted
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.plant.assessment import Assessment
from hepsil.plant.inventory import Inventory
from hepsil.plant.operation.impaired import Impaired, Reach, Subject
from hepsil.plant.parts import defeated

Spans = list[tuple[float, float]]


@dataclass
class ReviewedBypass(Result):
    hours: float
    hours_per_year: float
    assumed_hours_per_year: float
    """For how long the study's tests take it out of service."""


def _assumed_hours(plant: Inventory, tags: Iterable[str]) -> float:
    """A year's hours in which one test takes all of these down."""

    def tests_of(tag: str) -> set[str]:
        if tag not in plant.parts:
            return set(plant.outages(tag))
        out = defaultdict(set)
        for device in plant.parts[tag]:
            for test in plant.outages(device):
                out[test].add(device)
        whole = list(plant.model.functions[tag].roles().values())
        return {test for test, devices in out.items() if defeated(whole, devices)}

    tests = (plant.model.tests[test] for test in set.intersection(*map(tests_of, tags)))
    return HOURS_PER_YEAR * math.fsum(test.duration_hours / test.interval_hours for test in tests)


def _together(spans: Mapping[str, Spans]) -> dict[frozenset[str], float]:
    """The hours for which just each set of tags was bypassed.

    A record has no time of day, so those of one day start together. One tag's follow each other.

    >>> sorted((sorted(t), h) for t, h in _together({"A": [(0, 5), (0, 1)], "B": [(0, 2)]}).items())
    [(['A'], 4), (['A', 'B'], 2)]
    """
    changes = []
    for tag, each in spans.items():
        free: float = 0
        for begins, ends in sorted(each):
            start = max(begins, free)
            free = start + ends - begins
            changes += [(start, 1, tag), (free, -1, tag)]
    hours, down, before = defaultdict[frozenset[str], float](int), Counter[str](), 0.0
    for time, step, tag in sorted(changes):
        if time > before and +down:
            hours[frozenset(+down)] += time - before
        down[tag] += step
        before = time
    return hours


def review_bypasses(
    run: Run, now: Assessment, recorded: Mapping[str, Spans], years: float
) -> tuple[dict[str, ReviewedBypass], list[Subject]]:
    """Also the targets that are missed once the hours above those assumed are counted."""
    plant, found, reach = now.plant, {}, Reach(now)
    touching: dict[Subject, dict[str, Spans]] = defaultdict(dict)

    @cache
    def impaired(tags: frozenset[str]) -> Impaired:
        return Impaired(reach, sorted(tags), [])

    for tag, spans in recorded.items():
        hours, assumed = (
            math.fsum(end - start for start, end in spans),
            _assumed_hours(plant, [tag]),
        )
        found[tag] = ReviewedBypass(hours, hours / years, assumed)
        if not at_most(hours / years, assumed):
            section = "functions" if tag in plant.parts else "devices"
            message = (
                f"'{tag}' was bypassed for {hours / years:.4g} hours a year; the study allows for "
                f"{assumed:.4g}. Bypass it less, or give its tests their real duration_hours."
            )
            run.find("bypass_above_assumed", f"{plant.at}/{section}/{escape(tag)}", message)
        for subject in impaired(frozenset([tag])).touched():
            touching[subject][tag] = spans
    missed = []
    for subject, bypassed in touching.items():
        spent = {}
        for tags, hours in _together(bypassed).items():
            excess = min((hours / years - _assumed_hours(plant, tags)) / HOURS_PER_YEAR, 1.0)
            if excess > 1e-12 and (b := impaired(tags).budget(subject)) and b.meets_usually:
                spent[tags] = (
                    excess * max(b.impaired - b.usual, 0.0) / max(b.limit - b.usual, 1e-300)
                )
        if sum(spent.values()) >= 1:
            missed.append(subject)
            worst = sorted(max(spent, key=spent.__getitem__))
            message = (
                f"With the recorded bypasses counted, '{subject.name}' misses its target, mostly "
                f"through {quoted(worst)}{', taken as bypassed together' * (len(worst) > 1)}."
            )
            run.find("target_missed", f"{plant.at}/{subject.kind}s/{escape(subject.name)}", message)
    return found, missed
