"""What counts of events say of a rate or a probability: bounds, and updates of a prior."""

import math
from functools import lru_cache

import numpy as np

from hepsil.core.run import Run

# With fewer events, the 95% bound is about twice the estimate or more.
FEW_EVENTS = 3
_HALVINGS = 60


def cost(count: int) -> float:
    """Rough microseconds of work for three bounds."""
    return 1500 + 40 * math.sqrt(count)


@lru_cache(maxsize=1024)
def _log_parameter(count: int, at_most: float, trials: int | None) -> float:
    """Where `count` events or fewer have the chance `at_most`: ln(mean), or with trials ln(odds).

    Both the Poisson and the binomial terms are c(j)·exp(j·θ). Only those near `count` matter, and
    dividing by their sum spares the factorials, which would lose digits.
    """
    reach = 60 + 12 * math.isqrt(count)
    events = np.arange(max(0, count - reach), min(count + reach, trials or 2**62) + 1)
    ratios = (1 if trials is None else trials - events[:-1]) / events[1:]
    logs = np.concatenate(([0.0], np.cumsum(np.log(ratios))))
    low, high, counted = -50.0, 50.0, events <= count
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        exponents = logs + (events - count) * middle
        terms = np.exp(exponents - exponents.max())
        low, high = (middle, high) if terms @ counted > at_most * terms.sum() else (low, middle)
    return middle


def upper_rate(failures: int, hours: float, confidence: float) -> float:
    """χ²(confidence; 2n + 2) / 2t.

    >>> round(upper_rate(6, 10_000, 0.95), 7)
    0.0011842
    """
    return math.exp(_log_parameter(failures, 1 - confidence, None)) / hours


def lower_rate(failures: int, hours: float) -> float:
    """χ²(0.05; 2n) / 2t.

    >>> round(lower_rate(6, 10_000), 7)
    0.0002613
    """
    return upper_rate(failures - 1, hours, 0.05) if failures else 0.0


def updated_rate(failures: int, hours: float, prior_per_hour: float) -> float:
    """(1 + n) / (1/λ₀ + t): the prior counts as one failure in 1/λ₀ hours.

    >>> updated_rate(3, 1e6, 1e-6)
    2e-06
    """
    return (1 + failures) / (1 / prior_per_hour + hours)


def upper_hep(errors: int, opportunities: int, confidence: float) -> float:
    """The HEP at which so few errors have the chance 1 − confidence (Clopper and Pearson).

    >>> round(upper_hep(0, 100, 0.95), 5)  # 1 − 0.05^(1/100)
    0.02951
    """
    if errors == opportunities:
        return 1.0
    return 1 / (1 + math.exp(-_log_parameter(errors, 1 - confidence, opportunities)))


def lower_hep(errors: int, opportunities: int) -> float:
    """The HEP at which so many errors have a chance of 5%."""
    return upper_hep(errors - 1, opportunities, 0.05) if errors else 0.0


def updated_hep(errors: int, opportunities: int, prior: float = 0.5) -> float:
    """(x + 0.5) / (n + 0.5/p): the prior counts as half an error in 0.5/p opportunities.

    >>> updated_hep(4, 150, 0.005)
    0.018
    """
    return (errors + 0.5) / (opportunities + 0.5 / prior)


def check_evidence(run: Run, at: str, events: int, expected: float | None) -> None:
    """`expected` is how many events the prior expects of these records, if there is a prior."""
    if events >= FEW_EVENTS:
        return
    if expected is None:
        message = f"With {events} counted, the truth may be twice this or more. Give a prior."
        run.find("few_events", at, f"{message} Or pool the records of like items.")
    elif expected < 1:
        message = (
            f"With {events} counted and {expected:.2g} expected, the records are too short to "
            "confirm the prior. Pool the records of like items."
        )
        run.find("few_events", at, message)


def check_prior(run: Run, at: str, updated: float, lower: float) -> None:
    """A very low prior counts as a very long record, and so outweighs a site's own."""
    if updated < lower:
        message = (
            f"The prior holds this at {updated:.3g}, but the records alone show at least "
            f"{lower:.3g} with 95% confidence. Leave the prior out."
        )
        run.find("prior_contradicted", at, message)
