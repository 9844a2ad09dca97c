"""The site-hep method."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator
from typing_extensions import TypeAliasType

from hepsil.core import evidence
from hepsil.core.distributions import AboutMean, draw_key
from hepsil.core.errors import InvalidInputError, RuleError
from hepsil.core.inputs import WHOLE, Name
from hepsil.core.method import Method
from hepsil.core.quantities import Value, quantity
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.site_rate import Events
from hepsil.human.judged import JUDGED_HEP_METHODS

JudgedHep = TypeAliasType("JudgedHep", Annotated[Value, quantity(1, *JUDGED_HEP_METHODS)])

_LEAST_PRIOR = 1e-15
_BOUNDS = "rule: the HEP at which the binomial chance of at_most errors or fewer is 1 - confidence"


@dataclass
class SiteHepResult(Result):
    hep: float
    lower_05: float
    """The bounds are of the counts alone, whatever the prior."""
    upper_70: float
    upper_95: float


class SiteHep(Method):
    """A HEP from a site's own records.

    Gives the HEP and its confidence bounds from the errors found in so many opportunities, and
    updates a prior HEP if there is one. It may stand wherever a HEP is taken.
    """

    gives = "hep"
    example: ClassVar[dict[str, Any]] = {
        "errors": 4,
        "opportunities": 150,
        "prior": {"method": "spar-h", "action": {"procedures": "poor"}},
    }

    method: Literal["site-hep"]
    errors: Events
    opportunities: Annotated[int, Field(ge=1, le=10**12), WHOLE]
    """Only those after which an error would have been found and recorded."""
    prior: JudgedHep | None = None
    """The HEP expected before these records. It counts at its point value."""
    id: Name | None = None
    """Those with the same id are one uncertain quantity, drawn once."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.errors > self.opportunities:
            message = f"There were only {self.opportunities} opportunities. Are the two swapped?"
            raise RuleError("errors", message)
        return self

    def _prior(self, run: Run, at: str) -> float | None:
        if self.prior is None:
            return None
        # The beta that is sampled already holds the prior's uncertainty.
        prior = (run if run.sampler is None else Run()).probability(self.prior, at)
        if run.point and prior < _LEAST_PRIOR:
            message = "No record could move a prior of 0. Give a real HEP, or leave it out."
            raise InvalidInputError.at(at, message)
        return prior

    def evaluate(self, run: Run, at: str) -> SiteHepResult:
        errors, chances = self.errors, self.opportunities
        run.spend(evidence.cost(errors))
        key, prior = draw_key(run, at, self), self._prior(run, f"{at}/prior")
        weighed = 0.5 if prior is None else prior
        hep = evidence.updated_hep(errors, chances, weighed)
        inputs = {"errors": errors, "opportunities": chances, "prior": weighed}
        formula = "(errors + 0.5) / (opportunities + 0.5 / prior)"
        label = "HEP (with no prior given, Jeffreys' is 0.5)"
        run.step(at, label, formula, inputs, hep, "Bayes' rule, with a beta prior")
        lower = evidence.lower_hep(errors, chances)
        upper_70, upper_95 = (evidence.upper_hep(errors, chances, c) for c in (0.7, 0.95))
        for confidence, most, bound in (
            (0.05, errors - 1, lower),
            (0.7, errors, upper_70),
            (0.95, errors, upper_95),
        ):
            inputs = {"confidence": confidence, "at_most": most, "opportunities": chances}
            run.step(at, f"{confidence:.0%} bound", _BOUNDS, inputs, bound, "Clopper and Pearson")
        if run.point:
            evidence.check_evidence(run, f"{at}/errors", errors, prior and prior * chances)
            if prior is not None:
                evidence.check_prior(run, f"{at}/prior", hep, lower)
        if run.sampler is not None:
            hep = run.sampler.draw(key, at, AboutMean(hep, errors + 0.5))
        return SiteHepResult(hep, lower, upper_70, upper_95)
