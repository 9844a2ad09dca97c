"""How a tree's events are down over time, in the terms that `hardware.timeline` averages."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hepsil.core.arithmetic import Number
from hepsil.hardware.downtime import Failure, Law, OutOfService, Pieces
from hepsil.hardware.schedule import Array, Schedule
from hepsil.logic.diagram import Chances

# The pace of a law whose own bends cut it finely enough. Above 0, it counts as varying.
SET_BY_BENDS = 1e-12
_HALVINGS = 0.5 ** np.arange(30)
_SURELY_FAILED = 40.0  # In expected failures.
_NEVER_TESTED = Failure((), 0.0, None)


def repair_bends(repair_rate: float) -> Array:
    """The hours into a repair at which to cut, until it is surely over."""
    return _SURELY_FAILED / repair_rate * _HALVINGS[:6] if repair_rate else np.empty(0)


@dataclass(frozen=True)
class Repairable(Law):
    """Its values are the failure rate, and the chance of being down at the start."""

    repair_rate: float
    """0 if it is never repaired."""

    def bends(self, horizon: float) -> Iterable[float]:
        return repair_bends(self.repair_rate)

    def pace(self, *values: Number) -> Number:
        return values[0] + SET_BY_BENDS

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        rate, initial = values
        both = np.maximum(rate + self.repair_rate, 1e-300)
        fresh, settled = np.exp(-both * pieces.hours), -np.expm1(-both * pieces.hours)
        down = initial * fresh + rate / both * settled
        return down, (1 - initial) * fresh + self.repair_rate / both * settled


@dataclass(frozen=True)
class Wear(Law):
    """Weibull's law. It has no values."""

    scale: float
    shape: float
    start: float

    def bends(self, horizon: float) -> Iterable[float]:
        """Where the age halves, for a shape below 1; and the expected failures, for one above."""
        age = min(horizon - self.start, self.scale * _SURELY_FAILED ** (1 / self.shape))
        halved = (_HALVINGS, _HALVINGS ** (1 / self.shape), [0.0])
        return self.start + max(age, 0.0) * np.concatenate(halved)

    def pace(self, *values: Number) -> Number:
        return SET_BY_BENDS

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        with np.errstate(over="ignore"):
            failures = (np.maximum(pieces.hours - self.start, 0.0) / self.scale) ** self.shape
        return -np.expm1(-failures), np.exp(-failures)


@dataclass(frozen=True)
class Tested(Law):
    """A failure that one test reveals, or that test's own duration. Its values are `Failure`'s."""

    failure: Failure
    duration: float
    first_test: float | None
    """Set if it is new at the start, where otherwise its schedule is already running."""

    @property
    def test(self) -> Schedule:
        return self.failure.tests[0]

    @property
    def outage(self) -> OutOfService:
        return OutOfService(self.test, self.duration)

    def jumps(self) -> Iterable[Schedule]:
        return (*self.failure.jumps(), *(self.outage.jumps() if self.duration else ()))

    def pace(self, *values: Number) -> Number:
        return self.failure.pace(*values)

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        down, up = self.failure.chances(pieces, *values)
        # With no duration a test's instant is no edge, and may fall on a piece's very middle.
        out = self.outage.chances(pieces)[0] if self.duration else 0.0
        if self.first_test is not None:
            since_first = pieces.middles[:, None, None] - self.first_test
            new, fresh = since_first < self.failure.mrt, _NEVER_TESTED.chances(pieces, *values[:2])
            down, up = np.where(new, fresh[0], down), np.where(new, fresh[1], up)
            out = out * (since_first > 0)
        return down + up * out, up * (1 - out)


@dataclass(frozen=True, eq=False)
class Polyline(Law):
    """Straight lines between points. An hour that stands twice is a jump. It has no values."""

    hours: Array
    probabilities: Array

    __eq__, __hash__ = object.__eq__, object.__hash__

    def bends(self, horizon: float) -> Iterable[float]:
        return self.hours

    def pace(self, *values: Number) -> Number:
        return SET_BY_BENDS

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        end = np.searchsorted(self.hours, pieces.middles)[:, None, None]
        along = (pieces.hours - self.hours[end - 1]) / (self.hours[end] - self.hours[end - 1])
        along = along.clip(0.0, 1.0)
        down = (1 - along) * self.probabilities[end - 1] + along * self.probabilities[end]
        return down, 1.0 - down


@dataclass(frozen=True)
class ShareOf(Law):
    """A share of another law's probability. Its values are that share, and then the law's."""

    whole: Law

    def jumps(self) -> Iterable[Schedule]:
        return self.whole.jumps()

    def bends(self, horizon: float) -> Iterable[float]:
        return self.whole.bends(horizon)

    def pace(self, *values: Number) -> Number:
        return self.whole.pace(*values[1:])

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        down, up = self.whole.chances(pieces, *values[1:])
        return values[0] * down, up + (1 - values[0]) * down
