"""An expression of time that is none of our laws, as a table that follows it closely."""

from typing import Any

import numpy as np

from hepsil.core.jsontext import Json
from hepsil.protection.fault_tree.laws import MAX_TABLE_POINTS
from hepsil.readers.open_psa.document import refuse
from hepsil.readers.open_psa.expressions import Term
from hepsil.readers.open_psa.model import Definition

TOLERANCE = 1e-4

_FIRST_PIECES = 61  # A prime, so that the first points are unlikely to keep step with a period.
_INSTANT = 1e-11  # Of the mission.
_ROUNDING = 1e-15
_MAX_WORK = 3e8  # In operations on one time, for all of a model's tables.
_CALL = 1500  # What starting an operation costs, in those.


class Tabulator:
    def __init__(self, mission: float) -> None:
        self.mission, self.work, self.points = mission, 0.0, 0

    def table(self, term: Term, owner: Definition) -> Json:
        self.term, self.owner = term, owner
        grid = np.linspace(0.0, self.mission, _FIRST_PIECES + 1)
        before, after = self._jumps(grid)
        hours, values = self._refined(np.unique(np.concatenate((grid, before, after))))
        self.points += len(hours)
        # The two sides of a jump are one hour, listed twice.
        hours = np.where(np.isin(hours, before) & (hours > 0), np.roll(hours, -1), hours)
        return {"method": "tabulated", "hours": hours.tolist(), "probabilities": values.tolist()}

    def _at(self, hours: Any) -> tuple[Any, Any]:
        """The probability, and by operation the branch that it is on."""
        self.work += self.term.size * (len(hours) + _CALL)
        if self.work > _MAX_WORK or self.term.size * len(hours) > _MAX_WORK / 20:
            self._too_fine()
        branches: list[Any] = []
        with np.errstate(all="ignore"):
            values = self.term.at(hours, branches)
        if (wrong := np.flatnonzero(~(abs(values - 0.5) <= 0.5 + _ROUNDING))).size:
            value = "has no value" if np.isnan(values[wrong[0]]) else f"is {values[wrong[0]]:.4g}"
            refuse(
                f"The probability of {self.owner} {value} at {hours[wrong[0]]:.6g} hours. "
                "It must lie from 0 to 1 throughout the mission."
            )
        return values.clip(0.0, 1.0), np.nan_to_num(np.reshape(branches, (-1, len(hours))))

    def _too_fine(self) -> None:
        refuse(
            f"Following the model's expressions over time takes too many points, at {self.owner}. "
            "Shorten the mission, or use the built-in laws."
        )

    def _jumps(self, grid: Any) -> tuple[Any, Any]:
        """The instants just before and just after each change of branch, by bisection."""
        starts, ends = grid[:-1], grid[1:]
        while True:
            first, second = np.split(self._at(np.concatenate((starts, ends)))[1], 2, axis=1)
            changes = (first != second).any(axis=0)
            starts, ends = starts[changes], ends[changes]
            if not len(starts) or ends[0] - starts[0] < _INSTANT * self.mission:
                return starts, ends
            if self.points + 2 * len(starts) > MAX_TABLE_POINTS:
                self._too_fine()
            middles = (starts + ends) / 2
            starts, ends = np.concatenate((starts, middles)), np.concatenate((middles, ends))

    def _refined(self, hours: Any) -> tuple[Any, Any]:
        """Halve each piece until a straight line holds at its middle."""
        values = self._at(hours)[0]
        open_pieces = np.arange(len(hours) - 1)
        while True:
            wide = np.diff(hours)[open_pieces] > _INSTANT * self.mission
            if not (open_pieces := open_pieces[wide]).size:
                return hours, values
            middles = (hours[open_pieces] + hours[open_pieces + 1]) / 2
            found = self._at(middles)[0]
            # A curve that leaves 0 as a power of time is never straight, in relative terms.
            allowed = TOLERANCE * np.maximum(found, 1e-3 * np.median(values)) + _ROUNDING
            bent = abs(found - (values[open_pieces] + values[open_pieces + 1]) / 2) > allowed
            split = open_pieces[bent]
            hours = np.insert(hours, split + 1, middles[bent])
            values = np.insert(values, split + 1, found[bent])
            if self.points + len(hours) > MAX_TABLE_POINTS:
                self._too_fine()
            moved = split + np.arange(len(split))
            open_pieces = np.column_stack((moved, moved + 1)).ravel()
