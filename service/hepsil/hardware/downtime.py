"""The ways in which something is down over time.

A `Law` holds the timing, and an `Event` adds the numbers. Events with equal laws differ only in
their numbers, so many of them, or many samples of one, are evaluated as one array.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hepsil.core.arithmetic import Number, greatest, least
from hepsil.hardware.schedule import Array, Schedule, mean_age
from hepsil.logic.diagram import Chances

# exp(−36) is lost beside 1, yet keeps the chance of working above 0 for a PFH to divide by.
_MOST_EXPECTED_FAILURES = 36.0
_SAME_INSTANT_HOURS = 1e-6


class Pieces(NamedTuple):
    """Spans of time within which no probability jumps, and the points taken in each."""

    starts: Array
    middles: Array
    elapsed: Array
    """Hours since the piece's start, with the axes (piece, point, 1)."""

    @property
    def hours(self) -> Array:
        return self.starts[:, None, None] + self.elapsed


@dataclass(frozen=True)
class Law:
    """A probability that never changes. Its subclasses vary with time."""

    def jumps(self) -> Iterable[Schedule]:
        return ()

    def bends(self, horizon: float) -> Iterable[float]:
        """Further times at which to cut, where the curve is too steep for an even pace."""
        return ()

    def pace(self, *values: Number) -> Number:
        """The rate per hour at which the probability moves between jumps; 0 where it is flat."""
        return 0.0

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        """Being down and being up, each broadcast over (piece, point, sample)."""
        return values[0], 1.0 - values[0]


STEADY = Law()


class Event(NamedTuple):
    law: Law
    values: tuple[Number, ...]


def steady(probability: Number) -> Event:
    return Event(STEADY, (probability,))


def shared_rate(rates: Iterable[Number]) -> Number:
    """The geometric mean of the two highest, so that one good device cannot erase a common cause.

    >>> shared_rate([1.0, 4.0, 1e-9])
    2.0
    """
    highest = second = 0.0
    for rate in rates:
        highest, second = greatest(highest, rate), greatest(second, least(highest, rate))
    mean: Number = (highest * second) ** 0.5
    return mean


@dataclass(frozen=True)
class Failure(Law):
    """Hidden failures that tests reveal, with detected ones at their steady state.

    Its values are λDU, λDD·MTTR and each test's coverage. It is down with
    1 − exp(−λDU·age) / (1 + λDD·MTTR), where the age runs from the last test at least `mrt` ago.
    What no test reveals stays until the next `renewal`, which comes every so many hours.
    """

    tests: tuple[Schedule, ...]
    mrt: float
    renewal: float | None

    def jumps(self) -> Iterable[Schedule]:
        renewal = () if self.renewal is None else (Schedule(self.renewal),)
        return [test.later(self.mrt) for test in (*self.tests, *renewal)]

    def pace(self, *values: Number) -> Number:
        return values[0]

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        rate, detected, *coverages = values
        repaired = pieces.middles - self.mrt
        ages = np.array([pieces.starts - test.last(repaired) for test in self.tests])
        unseen = pieces.starts
        if self.renewal is not None:
            unseen = unseen - Schedule(self.renewal).last(repaired)
        age = np.maximum(mean_age(ages, coverages, unseen), 0.0)[:, None, :] + pieces.elapsed
        exponent = age * -rate - np.log1p(detected)
        if exponent.min() > -0.5:
            down = -np.expm1(exponent)
            return down, 1.0 - down
        exponent = np.maximum(exponent, -_MOST_EXPECTED_FAILURES)
        return -np.expm1(exponent), np.exp(exponent)


@dataclass(frozen=True)
class OutOfService(Law):
    """Surely down for `duration` hours from each instant of a test. It has no values."""

    test: Schedule
    duration: float

    def jumps(self) -> Iterable[Schedule]:
        return self.test, self.test.later(self.duration)

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        down = pieces.middles - self.test.last(pieces.middles) < self.duration
        return down[:, None, None] * 1.0, ~down[:, None, None] * 1.0


@dataclass(frozen=True)
class UntilFound(Law):
    """An error that a test leaves. Its values are the chance that it stands, and the share of
    that which is gone once a round has come strictly later than the test."""

    made_at: Schedule
    found_by: Schedule

    def jumps(self) -> Iterable[Schedule]:
        return self.made_at, self.found_by

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        stands, coverage = values
        lead = self.found_by.last(pieces.middles) - self.made_at.last(pieces.middles)
        down = stands * (1.0 - coverage * (lead > _SAME_INSTANT_HOURS)[:, None, None])
        return down, 1.0 - down
