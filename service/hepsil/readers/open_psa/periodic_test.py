"""The format's `periodic-test` law: a Markov chain over working, failed and in repair.

The component is new at time 0. At the very instant of a test, the test has not yet begun.
"""

from typing import Any, NamedTuple

import numpy as np

_WORKING, _FAILED, _IN_REPAIR = range(3)


class _Tested(NamedTuple):
    """The law's arguments before the time, in its order."""

    rate: float
    rate_in_test: float
    repair_rate: float
    interval: float
    first_test: float
    failure_by_test: float = 0.0
    duration: float = 0.0
    available_in_test: float = 1.0
    detection: float = 1.0
    bad_restart: float = 0.0

    def moves(self, hours: Any, rate: float, survives_start: float = 1.0) -> Any:
        """By hour, the chance of going from each state to each in that time."""
        hours = np.asarray(hours)
        slower, gap = min(self.rate, self.repair_rate), abs(self.rate - self.repair_rate)
        spread = -np.expm1(-gap * hours) / gap if gap else hours
        back = (1 - self.bad_restart) * self.repair_rate * spread * np.exp(-slower * hours)
        moves = np.zeros((*hours.shape, 3, 3))
        moves[..., _WORKING, _WORKING] = survives_start * np.exp(-rate * hours)
        moves[..., _IN_REPAIR, _WORKING] = back
        moves[..., _IN_REPAIR, _IN_REPAIR] = np.exp(-self.repair_rate * hours)
        moves[..., _FAILED] = 1 - moves.sum(axis=-1)
        return moves

    def in_test(self, hours: Any) -> Any:
        return self.moves(hours, self.rate_in_test, 1 - self.failure_by_test)

    def whole_test(self) -> Any:
        """What it finds goes to repair. A component that is in repair is not tested."""
        moves = self.in_test(self.duration)
        verdict = [
            [1 - self.bad_restart, self.bad_restart, 0.0],
            [0.0, 1 - self.detection, self.detection],
            [0.0, 0.0, 1.0],
        ]
        moves[:_IN_REPAIR] = moves[:_IN_REPAIR] @ verdict
        return moves


def _read(arguments: tuple[Any, ...]) -> tuple[_Tested, Any, Any]:
    """The law, the number of tests that have begun, and the hours since the latest or since 0."""
    *fixed, time = (np.atleast_1d(argument) for argument in arguments)
    rate, *others = (float(values[0]) for values in fixed)
    # The short forms leave out the rate in a test, and the shortest the repair rate too.
    law = _Tested(rate, *[0.0] * (4 - len(others)), *others)
    begun = np.maximum(np.ceil((time - law.first_test) / law.interval), 0.0)
    return law, begun, np.where(begun, time - law.first_test - (begun - 1) * law.interval, time)


def phase(*arguments: Any) -> Any:
    law, begun, since = _read(arguments)
    return 2 * begun + ((begun > 0) & (since > law.duration))


def unavailability(*arguments: Any) -> Any:
    """With four arguments, repair takes no time.

    >>> unavailability(1e-3, 100, 50, [50, 60]).round(5).tolist()
    [0.04877, 0.00995]
    """
    law, begun, since = _read(arguments)
    untested = -np.expm1(-law.rate * since)
    if len(arguments) == 4:
        return untested
    if law.duration > law.interval or not begun.max() < 2**53:
        return np.full(len(since), np.nan)
    test = law.whole_test()
    cycles = test @ law.moves(law.interval - law.duration, law.rate)
    state = np.tile(law.moves(law.first_test, law.rate)[_WORKING], (len(since), 1))
    done = np.maximum(begun - 1, 0).astype(np.int64)
    while done.any():  # Powers of the cycle, by squaring.
        state = np.where((done % 2)[:, None], state @ cycles, state)
        cycles, done = cycles @ cycles, done // 2
    during = law.in_test(since)[..., _WORKING]
    during[:, _WORKING] *= bool(law.available_in_test)
    after = law.moves(np.maximum(since - law.duration, 0.0), law.rate)[..., _WORKING] @ test.T
    working = (state * np.where((since <= law.duration)[:, None], during, after)).sum(axis=1)
    return np.where(begun, np.maximum(1 - working, 0.0), untested)
