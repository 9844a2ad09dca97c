"""When tests happen, and so how long a failure has had to arise unseen."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hepsil.core.arithmetic import Number

Array = NDArray[np.float64]

MAX_TEST_INSTANTS = 100_000
_NOTABLE_LOWERING = 0.025


class Schedule(NamedTuple):
    """The instants offset + k·interval, in hours, for negative k too: it is running at t = 0."""

    interval: float
    offset: float = 0.0

    def later(self, hours: float) -> "Schedule":
        return Schedule(self.interval, (self.offset + hours) % self.interval)

    def last(self, times: Array) -> Array:
        """The latest instant at or before each time."""
        last: Array = self.offset + np.floor((times - self.offset) / self.interval) * self.interval
        return last

    def instants(self, horizon: float) -> Array:
        return np.arange(self.offset % self.interval, horizon, self.interval, dtype=float)


def count_instants(horizon: float, intervals: Iterable[float], offsets: Iterable[float]) -> int:
    return len(set(offsets)) * sum(math.ceil(horizon / interval) for interval in set(intervals))


def mean_age(ages: Array, coverages: Sequence[Number], unseen: Array) -> Array:
    """∫ age(u) du over the depth u of a failure, by instant and by sample.

    `ages` holds the hours since each test, by instant. A test of coverage c reveals the depths
    under c, so each test counts for the depths that no more recent one reached. Depths that no
    test reaches have the age `unseen`.

    >>> mean_age(np.array([[100.0], [10.0]]), [0.9, 0.6], np.array([1000.0])).round(9)
    array([[136.]])
    """
    if not coverages:
        return unseen[:, None]
    if len(coverages) == 1:
        by_one: Array = unseen[:, None] + (ages[0] - unseen)[:, None] * coverages[0]
        return by_one
    depths = np.array(np.broadcast_arrays(*coverages)).reshape(len(coverages), -1)
    reached = np.maximum.accumulate(depths[ages.argsort(axis=0)], axis=0)
    shares = reached.copy()
    shares[1:] -= reached[:-1]
    seen = (shares * np.sort(ages, axis=0)[:, :, None]).sum(axis=0)
    age: Array = seen + (1 - reached[-1]) * unseen[:, None]
    return age


def part_interval(horizon: float, interval: float) -> str | None:
    """What to say of a mission that ends within an interval, if that flatters its average."""
    whole, part = divmod(horizon / interval, 1)
    lowered = 1 - (whole + part**2) / (whole + part)
    if lowered <= _NOTABLE_LOWERING:
        return None
    return (
        f"The mission spans {whole + part:.3g} test intervals. The part at its end lowers the "
        f"average, by about {lowered:.0%} for one channel. Make it a whole number of them."
    )
