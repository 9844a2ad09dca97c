"""What the records say of a study's failure rates and HEPs."""

import math
from collections import defaultdict
from dataclasses import dataclass

from hepsil.core import evidence
from hepsil.core.pointers import escape
from hepsil.core.quantities import MAX_RATE_PER_HOUR
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.plant.inventory import Inventory
from hepsil.plant.operation.records import HOURS_PER_DAY, Tally

_BY_CHANCE = 0.05
_REFUTED = 2.0


@dataclass
class ReviewedType(Result):
    pointer: str
    """Where the study gives the rate."""
    design_rate_per_hour: float
    rate_per_hour: float
    """λDU, with the design rate as its prior."""
    failures: int
    operating_hours: float
    """Only those in which a failure could have shown."""
    lower_05_per_hour: float | None
    """From the records alone, like the next; null with no hours."""
    upper_95_per_hour: float | None
    failing_devices: list[str]
    """Those that fail more often than the rest of their type can account for."""


@dataclass
class ReviewedError(Result):
    design_hep: float
    hep: float
    errors: int
    opportunities: int
    """The recorded tests at which it could be made."""
    lower_05: float | None
    """From the records alone, like the next; null with no opportunity."""
    upper_95: float | None


def watched_hours(plant: Inventory, tally: Tally, tag: str, start: int) -> float:
    """For each depth of failure, the hours up to the last recorded test that reveals it."""
    coverages, hours, reached = plant.device(tag).coverages, 0.0, 0.0
    tests = [
        (max(days), coverages.get(test, 0.0)) for test, days in tally.tested.get(tag, {}).items()
    ]
    for day, coverage in sorted(tests, reverse=True):
        hours += max(coverage - reached, 0.0) * (day - start) * HOURS_PER_DAY
        reached = max(reached, coverage)
    return hours


def _updated(failures: int, hours: float, prior: float) -> float:
    """A design rate of 0 is no prior: the first failure overturns it."""
    if prior:
        return min(evidence.updated_rate(failures, hours, prior), MAX_RATE_PER_HOUR)
    if not failures:
        return 0.0
    return min(evidence.upper_rate(failures, max(hours, 1.0), 0.7), MAX_RATE_PER_HOUR)


def _check_design(run: Run, at: str, updated: float, lower: float, events: int) -> None:
    """A very low design figure counts as a very long record, and so outweighs the plant's own."""
    if updated < lower:
        far = events > 1 and updated < lower / _REFUTED
        message = (
            f"The design figure holds this at {updated:.3g}, but the records alone show at least "
            f"{lower:.3g} with 95% confidence. Raise it in the study."
        )
        run.find("prior_contradicted", at, message, "violation" if far else None)


def _failing(
    seen: dict[str, tuple[int, float]], failures: int, hours: float, prior: float
) -> list[str]:
    """The more devices there are, the more often one is unlucky, so the less chance is allowed."""
    found = []
    for tag, (count, own) in seen.items():
        if count > 1:
            expected = _updated(failures - count, max(hours - own, 0.0), prior) * own
            terms = (k * math.log(expected or 1e-300) - math.lgamma(k + 1) for k in range(count))
            if 1 - sum(math.exp(term - expected) for term in terms) < _BY_CHANCE / len(seen):
                found.append(tag)
    return found


def review_types(run: Run, plant: Inventory, tally: Tally, start: int) -> dict[str, ReviewedType]:
    """A device with its own rate is its own type."""
    model, members, found = plant.model, defaultdict(list), {}
    for tag in model.devices:
        if plant.device(tag).pfd is None:
            members[model.place_of(tag, "lambda_du_per_hour")].append(tag)
    for place, tags in members.items():
        at, first, prior = plant.at + place, model.devices[tags[0]], plant.device(tags[0]).du
        name = tags[0] + " (own rate)" * (tags[0] in model.device_types)
        name = first.type or "" if first.lambda_du_per_hour is None else name
        seen = {tag: (tally.failures[tag], watched_hours(plant, tally, tag, start)) for tag in tags}
        failures, hours = sum(n for n, _ in seen.values()), math.fsum(t for _, t in seen.values())
        rate = _updated(failures, hours, prior) if failures or hours else prior
        lower = evidence.lower_rate(failures, hours) if hours >= 1 else None
        upper = evidence.upper_rate(failures, hours, 0.95) if hours >= 1 else None
        failing = _failing(seen, failures, hours, prior) if len(tags) > 1 else []
        found[name] = ReviewedType(at, prior, rate, failures, hours, lower, upper, failing)
        if prior and rate < MAX_RATE_PER_HOUR:
            inputs = {"failures": failures, "prior": prior, "hours": hours}
            formula = "(1 + failures) / (1 / prior + hours)"
            run.step(at, f"Updated rate of '{name}'", formula, inputs, rate, OWN)
        if lower is not None:
            _check_design(run, at, rate, lower, failures)
        for tag in failing:
            message = (
                f"'{tag}' had {seen[tag][0]} of the {failures} failures of '{name}', too many for "
                "chance. Find the reason, or give it its own rate."
            )
            run.find("device_fails_often", f"{plant.at}/devices/{escape(tag)}", message)
    return found


def deepest(plant: Inventory, tag: str) -> list[str]:
    """A device's tests of the highest coverage, the most frequent first."""
    coverages = plant.device(tag).coverages
    best = max(coverages.values(), default=0.0)
    tests = (test for test, coverage in coverages.items() if coverage == best)
    return sorted(tests, key=lambda test: plant.model.tests[test].interval_hours)


def _opportunities(plant: Inventory, tally: Tally, name: str) -> int:
    """One for each thing that it defeats, on each day that the test which leaves it was done.
    Unless `made_at` says otherwise that is the deepest, since a partial stroke opens nothing."""
    error, count = plant.model.human_errors[name], 0
    for subject in error.defeats:
        each = [
            len(tally.tested.get(tag, {}).get(test, ()))
            for tag in plant.parts.get(subject, [subject])
            for test in ([error.made_at] if error.made_at else deepest(plant, tag)[-1:])
        ]
        # A function's devices may be tested over several days, yet it is restored once.
        count += max(each, default=0)
    return count


def review_errors(
    run: Run, plant: Inventory, tally: Tally, *, recorded: bool
) -> dict[str, ReviewedError]:
    """Unless errors are known to be `recorded`, finding none is no evidence that none was made."""
    found = {}
    for name in plant.model.human_errors:
        at, prior = f"{plant.at}/human_errors/{escape(name)}/hep", plant.mistake(name).hep
        errors = tally.errors[name]
        chances = max(_opportunities(plant, tally, name), errors)
        hep, lower, upper = prior, None, None
        if chances and (errors or recorded):
            lower = evidence.lower_hep(errors, chances)
            upper = evidence.upper_hep(errors, chances, 0.95)
            basis = prior or (0.5 if errors else 0.0)
            hep = basis and evidence.updated_hep(errors, chances, basis)
            if basis:
                inputs = {"errors": errors, "opportunities": chances, "prior": basis}
                formula = "(errors + 0.5) / (opportunities + 0.5 / prior)"
                run.step(at, f"Updated HEP of '{name}'", formula, inputs, hep, OWN)
            _check_design(run, at, hep, lower, errors)
        elif chances:
            message = (
                f"No '{name}' is among the records, which may only mean that none is written "
                "down. Its HEP stays as designed. If such errors are recorded, set errors_recorded."
            )
            run.find("default_assumed", at, message)
        found[name] = ReviewedError(prior, hep, errors, chances, lower, upper)
    return found
