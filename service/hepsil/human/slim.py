"""SLIM: a HEP from weighted ratings of the factors that influence a task."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.errors import RuleError
from hepsil.core.inputs import Fraction, Input, Name, SomeItems, Weight
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import EMBREY
from hepsil.human.slim_factors import FACTOR_SETS, sounds_harmful

_LIKELY_OTHER_SCALE = 10


def _need_a_weight(factors: "list[SlimFactor] | None") -> None:
    if factors is not None and not any(factor.weight for factor in factors):
        raise RuleError("factors", "Every weight is 0. Give at least one factor a weight.")


class SlimFactor(Input):
    """A factor with a rating, or a group of factors."""

    name: Name
    weight: Weight = 1.0
    """Normalised among its siblings; 0 leaves the factor out."""
    reversed: bool = False
    """True where a higher rating is worse, as for time pressure."""
    rating: Annotated[float, Field(ge=0, le=100)] | None = None
    """From 0 (worst) to 100 (best), unless reversed."""
    factors: "SomeItems[SlimFactor] | None" = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        self.one_of("rating", "factors")
        _need_a_weight(self.factors)
        return self


@dataclass
class _Headroom:
    """How far the index rises when one rated factor is at its best."""

    name: str
    pointer: str
    gain: float
    rating: float
    effect: float
    """On the index, of the whole scale: negative where a higher rating is worse."""


class SuccessIndex(Input):
    """A success likelihood index, given or from ratings."""

    sli: Fraction | None = None
    """From 0 (worst conditions) to 1 (best)."""
    factors: SomeItems[SlimFactor] | None = None

    @model_validator(mode="after")
    def _index_rules(self) -> Self:
        self.one_of("sli", "factors")
        _need_a_weight(self.factors)
        return self

    def index(self, run: Run, at: str) -> tuple[float, list[_Headroom]]:
        headroom: list[_Headroom] = []
        if self.sli is not None:
            return self.sli, headroom
        sli = _weigh(run, at, self.factors or [], 1.0, headroom)
        if run.point:
            _check_scales(run, at, [factor for factor in headroom if factor.effect])
        return sli, headroom


def _check_scales(run: Run, at: str, rated: list[_Headroom]) -> None:
    highest = max((factor.rating for factor in rated), default=0)
    if len(rated) > 1 and 0 < highest <= _LIKELY_OTHER_SCALE:
        message = (
            f"No rating is above {highest:g}, and the scale runs from 0 to 100 ({EMBREY}, 3.4; "
            "read in the paper). Were they rated out of ten?"
        )
        run.find("implausible_value", f"{at}/factors", message)
    for factor in rated:
        if factor.effect > 0 and sounds_harmful(factor.name):
            message = (
                f"More '{factor.name}' counts as a help, though such a scale is reversed "
                f"({EMBREY}, 3.4; read in the paper). Set reversed, or name the factor for what "
                "helps, as in 'low stress'."
            )
            run.find("scale_not_reversed", factor.pointer, message)


def _weigh(
    run: Run, at: str, factors: list[SlimFactor], leverage: float, headroom: list[_Headroom]
) -> float:
    """Σ w·r over normalised weights. `leverage` is this group's signed effect on the top index."""
    total = sum(factor.weight for factor in factors)
    scores = []
    for position, factor in enumerate(factors):
        here = f"{at}/factors/{position}"
        run.defaults(factor, here)
        effect = leverage * (factor.weight / total) * (-1 if factor.reversed else 1)
        if factor.rating is None:
            score = _weigh(run, here, factor.factors or [], effect, headroom)
        else:
            score = factor.rating / 100
            gain = effect * (1 - score) if effect > 0 else abs(effect) * score
            headroom.append(_Headroom(factor.name, here, gain, factor.rating, effect))
        scores.append(1 - score if factor.reversed else score)
    weights = [factor.weight for factor in factors]
    sli = min(1.0, sum(w / total * score for w, score in zip(weights, scores, strict=True)))
    run.step(
        at,
        "Success likelihood index (a score is rating/100, or 1 less that if reversed)",
        "sum(weights * scores) / sum(weights)",
        {"weights": weights, "scores": scores},
        sli,
        f"{EMBREY}, Eq. 1",
    )
    return sli


def hep_on_line(sli: float, slope: float, intercept: float) -> float:
    """log10 HEP = slope·SLI + intercept (Embrey & Raj, Eq. 2), before any cap at 1.

    >>> round(hep_on_line(0.46, -3, -1), 4)
    0.0042
    """
    return math.pow(10, min(slope * sli + intercept, 100))


class Anchor(Input):
    """A task whose index and HEP are both known."""

    sli: Fraction
    hep: Annotated[float, Field(ge=1e-12, le=1)]


def _fit(anchors: list[Anchor]) -> tuple[float, float]:
    xs, ys = [a.sli for a in anchors], [math.log10(a.hep) for a in anchors]
    x_mean, y_mean = sum(xs) / len(xs), sum(ys) / len(ys)
    covariance = sum((x - x_mean) * (y - y_mean) for x, y in zip(xs, ys, strict=True))
    slope = covariance / sum((x - x_mean) ** 2 for x in xs)
    return slope, y_mean - slope * x_mean


@dataclass
class FactorAtBest(Result):
    name: str
    pointer: str
    hep: float
    """The HEP with this factor alone at its best."""


@dataclass
class SlimResult(Result):
    sli: float
    hep: float
    slope: float
    """Of the line log10 HEP = slope × SLI + intercept."""
    intercept: float
    improvements: list[FactorAtBest]
    """The most rewarding factor first."""


class Slim(SuccessIndex, Method):
    """SLIM: a HEP from rated factors.

    The success likelihood index method (Embrey & Raj 3.4; Kosmowski's SI-FOM). Give `sli`, or
    the `factors` to work it out from.
    """

    gives = "hep"
    catalogs = (FACTOR_SETS,)
    example: ClassVar[dict[str, Any]] = {
        "factors": [
            {"name": "procedure quality", "rating": 25},
            {"name": "time pressure", "rating": 25, "reversed": True},
            {"name": "training", "rating": 75, "weight": 2},
        ]
    }

    method: Literal["slim"]
    calibration: Annotated[list[Anchor], Field(min_length=2, max_length=1000)] | None = None
    """Fitted by least squares on log10 HEP. By default SLI 0 gives 0.1 and SLI 1 gives 1e-4."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.calibration is not None:
            indices = [anchor.sli for anchor in self.calibration]
            if max(indices) - min(indices) < 1e-6:
                raise RuleError("calibration", "Give anchors at two or more different indices.")
            if _fit(self.calibration)[0] >= 0:
                message = "The HEP must fall as the index rises. Are the anchors swapped?"
                raise RuleError("calibration", message)
        return self

    def _line(self, run: Run, at: str, sli: float) -> tuple[float, float]:
        here = f"{at}/calibration"
        if self.calibration is None:
            run.defaults(
                self, at, {"calibration": [{"sli": 0, "hep": 0.1}, {"sli": 1, "hep": 1e-4}]}
            )
            message = "The paper's example calibration (0.1 to 1e-4) is used. Prefer site data."
            run.find("default_assumed", here, message)
            return -3.0, -1.0
        slope, intercept = _fit(self.calibration)
        indices = [anchor.sli for anchor in self.calibration]
        inputs = {"sli": indices, "hep": [anchor.hep for anchor in self.calibration]}
        rule = "rule: least squares of log10(hep) on sli"
        run.step(here, "Slope of the calibration", rule, inputs, slope, f"{EMBREY}, Eq. 2")
        if not min(indices) - 1e-12 <= sli <= max(indices) + 1e-12:
            message = f"The index {sli:.3g} lies outside the anchors. Add an anchor beyond it."
            run.find("extrapolated", here, message)
        return slope, intercept

    def evaluate(self, run: Run, at: str) -> SlimResult:
        sli, headroom = self.index(run, at)
        slope, intercept = self._line(run, at, sli)
        hep = run.cap(hep_on_line(sli, slope, intercept), at)
        inputs = {"sli": sli, "slope": slope, "intercept": intercept}
        run.step(at, "HEP", "min(1, 10^(slope * sli + intercept))", inputs, hep, f"{EMBREY}, Eq. 2")
        improvements = [
            FactorAtBest(h.name, h.pointer, min(1.0, hep_on_line(sli + h.gain, slope, intercept)))
            for h in sorted(headroom, key=lambda h: -h.gain)
        ]
        return SlimResult(sli, hep, slope, intercept, improvements)
