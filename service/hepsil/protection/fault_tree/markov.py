"""Open-PSA's periodic test in full: a Markov chain over working, failed and in repair."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hepsil.core.arithmetic import Number
from hepsil.hardware.downtime import Law, Pieces
from hepsil.hardware.schedule import Schedule
from hepsil.logic.diagram import Chances
from hepsil.protection.fault_tree.histories import SET_BY_BENDS, repair_bends

_WORKING, _FAILED, _IN_REPAIR = range(3)


def _then(state: Any, moves: Any) -> Any:
    return (state[..., None] * moves).sum(axis=-2)


@dataclass(frozen=True)
class MarkovTest(Law):
    """New at time 0. Its value is the failure rate, and its fields are in the format's order."""

    rate_in_test: float
    repair_rate: float
    interval: float
    first_test: float
    failure_by_test: float = 0.0
    duration: float = 0.0
    available_in_test: float = 1.0
    detection: float = 1.0
    bad_restart: float = 0.0

    @property
    def test(self) -> Schedule:
        return Schedule(self.interval).later(self.first_test)

    def jumps(self) -> Iterable[Schedule]:
        return self.test, self.test.later(self.duration)

    def bends(self, horizon: float) -> Iterable[float]:
        after = repair_bends(self.repair_rate)
        ends = np.arange(self.first_test + self.duration, horizon, self.interval)
        return (ends[:, None] + after[after < self.interval]).ravel()

    def pace(self, *values: Number) -> Number:
        return values[0] + self.rate_in_test + SET_BY_BENDS

    def chances(self, pieces: Pieces, *values: Number) -> Chances:
        up = self.working(values[0], pieces.middles[:, None, None], pieces.hours)
        return 1.0 - up, up

    def phase(self, hours: Any) -> tuple[Any, Any, Any]:
        """How many tests have begun, when the latest did, and whether it goes on. At the very
        instant of a test, it has not yet begun."""
        begun = np.maximum(np.ceil((hours - self.first_test) / self.interval), 0.0)
        latest = self.first_test + (begun - 1) * self.interval
        return begun, latest, (begun > 0) & (hours <= latest + self.duration)

    def working(self, rate: Number, within: Any, hours: Any) -> Any:
        """The chance that it is available at these hours, each in the phase of a time `within`."""
        begun, latest, testing = self.phase(within)
        test = self._whole_test(rate)
        cycles = test @ self._moves(rate, self.interval - self.duration)
        state, done = self._moves(rate, self.first_test)[..., _WORKING, :], begun - 1
        while (done >= 1).any():  # Powers of the cycle, by squaring.
            state = np.where(((done > 0) & (done % 2 == 1))[..., None], _then(state, cycles), state)
            cycles, done = cycles @ cycles, done // 2
        state = np.where(testing[..., None], state, _then(state, test))
        since = np.maximum(hours - latest - self.duration * ~testing, 0.0)
        carries_on = (1 - self.failure_by_test) * bool(self.available_in_test)
        lasted = np.where(testing, carries_on, 1.0) * np.exp(
            -np.where(testing, self.rate_in_test, rate) * since
        )
        up = state[..., _WORKING] * lasted + state[..., _IN_REPAIR] * self._back(rate, since)
        return np.minimum(np.where(begun, up, np.exp(-rate * hours)), 1.0)

    def _back(self, rate: Number, hours: Any) -> Any:
        """The chance that one in repair is working again after so long."""
        slower = np.minimum(rate, self.repair_rate)
        gap = np.maximum(abs(rate - self.repair_rate), 1e-200)
        restarted = (1 - self.bad_restart) * self.repair_rate
        return restarted * -np.expm1(-gap * hours) / gap * np.exp(-slower * hours)

    def _moves(self, rate: Number, hours: float, lasts: float | None = None) -> Any:
        """By sample, the chance of going from each state to each in that time."""
        moves = np.zeros((*np.shape(rate), 3, 3))
        moves[..., _WORKING, _WORKING] = np.exp(-rate * hours) if lasts is None else lasts
        moves[..., _IN_REPAIR, _WORKING] = self._back(rate, hours)
        moves[..., _IN_REPAIR, _IN_REPAIR] = np.exp(-self.repair_rate * hours)
        moves[..., _FAILED] = 1 - moves.sum(axis=-1)
        return moves

    def _whole_test(self, rate: Number) -> Any:
        """What it finds goes to repair. A part that is in repair is not tested."""
        lasts = (1 - self.failure_by_test) * np.exp(-self.rate_in_test * self.duration)
        moves = self._moves(rate, self.duration, lasts)
        verdict = [
            [1 - self.bad_restart, self.bad_restart, 0.0],
            [0.0, 1 - self.detection, self.detection],
            [0.0, 0.0, 1.0],
        ]
        moves[..., :_IN_REPAIR, :] = moves[..., :_IN_REPAIR, :] @ verdict
        return moves
