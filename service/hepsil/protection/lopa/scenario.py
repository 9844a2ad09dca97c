"""The lopa method."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from hepsil.core.arithmetic import at_most, plain, share
from hepsil.core.customary import check_zeros
from hepsil.core.inputs import Input, SomeItems
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.protection.lopa import checks, credit, typical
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


class ScenarioFields(Input):
    """What a scenario has, in a LOPA and in a study alike."""

    tolerable_frequency_per_year: Annotated[float, Field(ge=1e-15, le=1e6)] | None = None
    limits: CreditLimits | None = None
    years: Annotated[float, Field(gt=0, le=1e4)] | None = None
    """A period, such as the plant's life, over which to give the chance of the event."""
    stated_frequency_per_year: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """The result of an earlier study, to compare with ours."""
    other_causes_per_year: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """What causes of the same consequence add that are assessed apart. It changes no figure."""

    def credit_limits(self, run: Run, at: str) -> CreditLimits:
        limits = self.limits or DEFAULT_LIMITS
        run.defaults(limits, f"{at}/limits")
        return limits

    def _check_target(self, run: Run, at: str, frequency: float, tolerable: float) -> None:
        met, others = at_most(frequency, tolerable), self.other_causes_per_year or 0.0
        checks.check_tolerable(run, f"{at}/tolerable_frequency_per_year", tolerable, met=met)
        if met and not at_most(frequency + others, tolerable):
            message = (
                f"It meets its target alone, but with the other causes of its consequence it "
                f"occurs {frequency + others:.3g} times a year. Assess them together."
            )
            run.find("missed_with_other_causes", f"{at}/other_causes_per_year", message)

    def conclude(self, run: Run, at: str, causes: list[CauseResult]) -> LopaResult:
        each = [cause.frequency_per_year for cause in causes]
        frequency = sum(each)
        run.step(at, "Frequency a year", "sum(causes)", {"causes": each}, frequency, "")
        for cause in causes:
            cause.share = share(cause.frequency_per_year, frequency)

        tolerable, stated = self.tolerable_frequency_per_year, self.stated_frequency_per_year
        rrf = sil = met = events = chance = None
        if tolerable is not None:
            rrf, sil, met = gap(run, at, frequency, tolerable)
            if run.point:
                self._check_target(run, at, frequency, tolerable)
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


class Lopa(ScenarioFields, Method):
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
    causes: SomeItems[Cause]

    def evaluate(self, run: Run, at: str) -> LopaResult:
        since, limits = len(run.findings), self.credit_limits(run, at)
        causes = [c.assess(run, f"{at}/causes/{i}", limits) for i, c in enumerate(self.causes)]
        if run.point:
            each = enumerate(causes)
            checks.check_demands(run, [(f"{at}/causes/{i}", cause.layers) for i, cause in each])
        result = self.conclude(run, at, causes)
        check_zeros(run, since, result.meets_target)
        return result
