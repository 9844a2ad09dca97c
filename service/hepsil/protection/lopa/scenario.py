"""The lopa method."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from hepsil.core.arithmetic import at_most, plain, share
from hepsil.core.inputs import SomeItems, fold
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.protection.lopa import credit, typical
from hepsil.protection.lopa.causes import Cause, CauseResult
from hepsil.protection.lopa.credit import DEFAULT_LIMITS, CreditLimits
from hepsil.protection.lopa.gap import gap

# Study tools store rounded figures, often to two digits.
_STATED_TOLERANCE = 0.05


@dataclass
class LopaResult(Result):
    frequency_per_year: float
    frequency_as_claimed_per_year: float
    """The plain product, with no credit refused."""
    tolerable_frequency_per_year: float | None
    required_rrf: float | None
    """Still needed, beyond the layers listed. At or below 1, none is."""
    required_sil: int | None
    meets_target: bool | None
    expected_events: float | None
    """Within `years`."""
    probability_in_period: float | None
    causes: list[CauseResult]
    """In the order given."""


class Lopa(Method):
    """Layer of protection analysis that catches double counting.

    Sums the causes of one consequence, refuses the credit that an assessor would refuse, and
    gives the remaining gap as an RRF and a SIL.
    """

    gives = "frequency_per_year"
    catalogs = (credit.FLOORS, credit.CONTROL_LAYERS, typical.CAUSES, typical.LAYERS)
    example: ClassVar[dict[str, Any]] = {
        "tag": "Tank A overfill",
        "tolerable_frequency_per_year": 1e-5,
        "causes": [
            {
                "name": "wrong tank lined up",
                "opportunities_per_year": 40,
                "hep": {"method": "slim", "sli": 0.59},
                "uses": ["board operator"],
                "modifiers": [{"name": "someone is nearby", "probability": 0.25}],
                "layers": [
                    {"name": "high alarm", "kind": "alarm", "pfd": 0.1, "uses": ["board operator"]},
                    {"name": "high-level trip", "kind": "sif", "pfd": 0.005},
                ],
            }
        ],
    }

    method: Literal["lopa"]
    tolerable_frequency_per_year: Annotated[float, Field(ge=1e-15, le=1e6)] | None = None
    causes: SomeItems[Cause]
    limits: CreditLimits | None = None
    years: Annotated[float, Field(gt=0, le=1e4)] | None = None
    """A period, such as the plant's life, over which to give the chance of the event."""
    stated_frequency_per_year: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """The result of an earlier study, to compare with ours."""

    def evaluate(self, run: Run, at: str) -> LopaResult:
        limits = self.limits or DEFAULT_LIMITS
        run.defaults(limits, f"{at}/limits")
        causes = [c.assess(run, f"{at}/causes/{i}", limits) for i, c in enumerate(self.causes)]
        each = [cause.frequency_per_year for cause in causes]
        frequency = sum(each)
        run.step(at, "Frequency a year", "sum(causes)", {"causes": each}, frequency, "")
        for cause in causes:
            cause.share = share(cause.frequency_per_year, frequency)
        if run.point:
            _check_demands(run, at, causes)

        tolerable, stated = self.tolerable_frequency_per_year, self.stated_frequency_per_year
        rrf = sil = met = events = chance = None
        if tolerable is not None:
            rrf, sil, met = gap(run, at, frequency, tolerable)
            if run.point and not met:
                message = f"The scenario needs a further risk reduction factor of {rrf:.4g}."
                run.find("target_missed", f"{at}/tolerable_frequency_per_year", message)
        if (
            run.point
            and stated is not None
            and abs(frequency - stated) > _STATED_TOLERANCE * stated
        ):
            message = f"The study states {stated:.3g} a year; recomputed, it is {frequency:.3g}."
            run.find("differs_from_stated", f"{at}/stated_frequency_per_year", message)
        if self.years is not None:
            events = frequency * self.years
            chance = plain(-np.expm1(-events))
            inputs = {"frequency": frequency, "years": self.years}
            run.step(at, "Chance in the period", "1 - exp(-frequency * years)", inputs, chance, "")
        claimed = sum(cause.frequency_as_claimed_per_year for cause in causes)
        return LopaResult(frequency, claimed, tolerable, rrf, sil, met, events, chance, causes)


def _check_demands(run: Run, at: str, causes: list[CauseResult]) -> None:
    """A layer of one name under several causes meets the demands of them all."""
    demands: dict[str, float] = {}
    credited: dict[str, tuple[str, str]] = {}
    for number, cause in enumerate(causes):
        rate = cause.initiating_frequency_per_year
        rate *= math.prod(modifier.probability for modifier in cause.modifiers)
        for index, layer in enumerate(cause.layers):
            key = fold(layer.name)
            demands[key], rate = demands.get(key, 0.0) + rate, layer.frequency_after_per_year
            if layer.pfd < 1:
                credited.setdefault(key, (layer.name, f"{at}/causes/{number}/layers/{index}"))
    for key, (name, here) in credited.items():
        if not at_most(demands[key], 1.0):
            message = (
                f"'{name}' is demanded {demands[key]:.3g} times a year, and a PFD holds only in "
                "low demand. Assess it by its failure rate."
            )
            run.find("high_demand_on_layer", here, message)
