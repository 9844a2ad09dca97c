"""A quick pass through a calculation, which notes its inputs and can put others in their place."""

from collections.abc import Mapping
from typing import NamedTuple

from hepsil.analysis.sampling import Draws
from hepsil.core.arithmetic import Number
from hepsil.core.quantities import MAX_PER_YEAR, MAX_RATE_PER_HOUR
from hepsil.core.run import Quantity, Run

# These are made of inputs. Any other calculation, such as a HEP's, counts as one input.
_ASSEMBLIES = (
    *("sif", "subsystem", "alarm-layer", "fault-tree"),
    *("dependence-chain", "task-analysis", "operational-sil"),
)


class Reading(NamedTuple):
    value: float
    most: float
    """The highest value that its place takes."""


class _NoDraws(Draws):
    def cap(self, probability: Number) -> Number:
        return probability


_NO_DRAWS = _NoDraws(0, published_bounds=False)


class Probe(Run):
    """Runs as sampling does, so reports nothing, but on the point values and `replaced`."""

    __slots__ = ("readings", "replaced")

    def __init__(self, replaced: Mapping[str, Number] | None = None) -> None:
        super().__init__(sampler=_NO_DRAWS)
        self.replaced = replaced or {}
        self.readings: dict[str, Reading] = {}

    def _read(self, given: float | Quantity, at: str, most: float) -> Number:
        if isinstance(given, float) and not given:
            return given  # No input: a part that two layers share is set aside as a 0.
        if at in self.replaced:
            return self.replaced[at]
        if not isinstance(given, float):
            if getattr(given, "method", None) in _ASSEMBLIES:
                return given.value(self, at)
            given = given.value(Run(), at)
        if given:
            self.readings[at] = Reading(given, most)
        return given

    def rate(self, given: float | Quantity, at: str) -> Number:
        return self._read(given, at, MAX_RATE_PER_HOUR if at.endswith("_hour") else MAX_PER_YEAR)

    def probability(self, given: float | Quantity, at: str) -> Number:
        return self._read(given, at, 1.0)
