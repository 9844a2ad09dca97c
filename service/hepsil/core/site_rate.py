"""The site-rate method. It lies here because it nests wherever a rate is taken."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from hepsil.core import evidence
from hepsil.core.distributions import Gamma, draw_key
from hepsil.core.inputs import WHOLE, Name
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run

Events = Annotated[int, Field(ge=0, le=1_000_000), WHOLE]

_BOUND = "rule: chi2(confidence; degrees) / (2 * hours)"
_BOUND_SOURCE = "the chi-square bounds of a constant rate"


@dataclass
class SiteRateResult(Result):
    rate_per_hour: float
    """The 70% bound, or with a prior the updated mean. It is the value when nested."""
    lower_05_per_hour: float
    """The bounds are of the counts alone, whatever the prior."""
    upper_70_per_hour: float
    upper_95_per_hour: float


class SiteRate(Method):
    """A failure rate from a site's own records.

    Gives confidence bounds from the failures counted in a time, and updates a prior rate if there
    is one. It may stand wherever a rate per hour is taken.
    """

    gives = "rate_per_hour"
    example: ClassVar[dict[str, Any]] = {
        "failures": 3,
        "operating_hours": 2_628_000,
        "prior_per_hour": 1e-6,
    }

    method: Literal["site-rate"]
    failures: Events
    """Of the kind that the rate stands for, such as dangerous undetected ones."""
    operating_hours: Annotated[float, Field(ge=1, le=1e15)]
    """Summed over the devices, and only while a failure would have been found."""
    prior_per_hour: Annotated[float, Field(ge=1e-15, le=1e-2)] | None = None
    """The rate expected before these records, such as the design's."""
    id: Name | None = None
    """Those with the same id are one uncertain quantity, drawn once."""

    def rate(self) -> float:
        if self.prior_per_hour is None:
            return evidence.upper_rate(self.failures, self.operating_hours, 0.7)
        return evidence.updated_rate(self.failures, self.operating_hours, self.prior_per_hour)

    def largest(self) -> tuple[str, float]:
        """As of a distribution: the figure that must fit the place where it stands."""
        return "", self.rate()

    def evaluate(self, run: Run, at: str) -> SiteRateResult:
        failures, hours, prior = self.failures, self.operating_hours, self.prior_per_hour
        run.spend(evidence.cost(failures))
        key, rate = draw_key(run, at, self), self.rate()
        lower = evidence.lower_rate(failures, hours)
        upper_70, upper_95 = (evidence.upper_rate(failures, hours, c) for c in (0.7, 0.95))
        for confidence, degrees, bound in (
            (0.05, 2 * failures, lower),
            (0.7, 2 * failures + 2, upper_70),
            (0.95, 2 * failures + 2, upper_95),
        ):
            inputs = {"confidence": confidence, "degrees": degrees, "hours": hours}
            run.step(at, f"{confidence:.0%} bound", _BOUND, inputs, bound, _BOUND_SOURCE)
        if prior is not None:
            inputs = {"failures": failures, "hours": hours, "prior": prior}
            formula = "(1 + failures) / (1 / prior + hours)"
            run.step(at, "Updated rate", formula, inputs, rate, "Bayes' rule, with a gamma prior")
            evidence.check_prior(run, f"{at}/prior_per_hour", rate, lower)
        evidence.check_evidence(run, f"{at}/failures", failures, prior and prior * hours)
        if run.sampler is not None:
            scale = 1 / (hours + (1 / prior if prior else 0))
            rate = run.sampler.draw(key, at, Gamma.model_construct(shape=1 + failures, scale=scale))
        return SiteRateResult(rate, lower, upper_70, upper_95)
