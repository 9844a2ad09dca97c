"""What a weak organisation does to a design SIL."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from hepsil.core.arithmetic import share
from hepsil.core.bands import band, sil_of
from hepsil.core.catalog import Catalog
from hepsil.core.inputs import Fraction, SomeItems, fold, refuse_repeats
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import AHMAD
from hepsil.human.omega_factor import Indicator, need_a_weight, overall_rating
from hepsil.protection.nesting.layer_probability import LayerProbability

_FACTORS = (
    "maintenance management",
    "procedures",
    "error-enforcing conditions",
    "housekeeping",
    "goal compatibility",
    "communication",
    "organisation",
    "training",
)
FACTORS = Catalog(
    "operational-sil-factors",
    "The eight safety influencing factors",
    f"{AHMAD}, 3.3, after Schönbeck and others",
    "paper",
    [{"name": name} for name in _FACTORS],
)


@dataclass
class FactorShare(Result):
    name: str
    share: float
    """Of the loss."""


@dataclass
class OperationalSilResult(Result):
    design_pfd: float
    design_sil: int
    pfd: float
    sil: int
    sil_index: float | None
    """Eq. 8's own figure, −log10 of the PFD; null where the PFD is 0."""
    rating: float
    factors: list[FactorShare]
    """The most harmful first."""


class OperationalSil(Method):
    """The SIL that a design keeps under a given organisation.

    The organisation erodes the share `theta` of the design's orders of magnitude, in proportion
    to its weighted rating (Ahmad 2015, Eq. 8).
    """

    gives = "pfd"
    catalogs = (FACTORS,)
    example: ClassVar[dict[str, Any]] = {
        "design_pfd": 0.002,
        "theta": 0.5,
        "factors": [{"name": name, "rating": 0.3} for name in _FACTORS],
    }

    method: Literal["operational-sil"]
    design_pfd: LayerProbability
    theta: Fraction
    """The share of the design SIL that depends on human and organisational factors."""
    factors: SomeItems[Indicator]

    @model_validator(mode="after")
    def _rules(self) -> Self:
        need_a_weight("factors", self.factors)
        refuse_repeats("factors", "name", (factor.name for factor in self.factors))
        return self

    def evaluate(self, run: Run, at: str) -> OperationalSilResult:
        design = run.probability(self.design_pfd, f"{at}/design_pfd")
        rated = {fold(factor.name) for factor in self.factors}
        if omitted := [name for name in _FACTORS if name not in rated]:
            message = f"These of the method's factors carry no weight: {', '.join(omitted)}."
            run.find("default_assumed", f"{at}/factors", message)
        rating = overall_rating(run, f"{at}/factors", self.factors)
        pfd: float = design ** (1 - self.theta * rating)
        inputs = {"design": design, "theta": self.theta, "rating": rating}
        formula = "design^(1 - theta * rating)"
        run.step(at, "Operational PFD", formula, inputs, pfd, f"{AHMAD}, Eq. 8")
        harm = {factor.name: factor.weight * factor.rating for factor in self.factors}
        total = sum(harm.values())
        ranked = sorted(harm, key=lambda name: -harm[name])
        return OperationalSilResult(
            design_pfd=design,
            design_sil=sil_of(design),
            pfd=pfd,
            sil=band(run, at, pfd),
            sil_index=abs(math.log10(pfd)) if run.point and pfd else None,
            rating=rating,
            factors=[FactorShare(name, share(harm[name], total)) for name in ranked],
        )
