"""MEDIA's eight action types, and the HEP of one under an organisation's ratings."""

from typing import Annotated, Literal, NamedTuple, Self, get_args

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number
from hepsil.core.catalog import Catalog
from hepsil.core.distributions import Bounded
from hepsil.core.errors import RuleError
from hepsil.core.inputs import ErrorFactor, Fraction, Input, SomeItems, refuse_repeats
from hepsil.core.run import Run
from hepsil.core.sources import AHMAD
from hepsil.core.unions import Keys
from hepsil.human.multipliers import ADJUSTED, adjusted

Action = Literal[
    "field_monitoring",
    "control_room",
    "communication",
    "field_task",
    "reporting",
    "diagnostic_monitoring",
    "diagnostic_control_room",
    "diagnostic_field_task",
]
FACTORS = ("training", "design", "procedures", "management", "safety_culture")

Ratings = Annotated[
    dict[str, float], Keys(dict.fromkeys(FACTORS, Annotated[float, Field(ge=1, le=10)]))
]
Weights = Annotated[dict[str, float], Keys(dict.fromkeys(FACTORS, Fraction))]
# The printed weights add up to between 0.96 and 1.01, so Eq. 18 can leave 1 to 10 by as much.
Combined = Annotated[float, Field(ge=0.96, le=10.1)]


class Profile(NamedTuple):
    nominal_hep: float
    error_factor: float
    weights: dict[str, float]


def _profile(hep: float, error_factor: float, *weights: float) -> Profile:
    return Profile(hep, error_factor, {f: w for f, w in zip(FACTORS, weights, strict=True) if w})


PROFILES: dict[str, Profile] = {
    "field_monitoring": _profile(1.05e-2, 5.0, 0.25, 0.42, 0.25, 0.08, 0),
    "control_room": _profile(7.21e-5, 10.0, 0.14, 0.29, 0.29, 0.29, 0),
    "communication": _profile(4.97e-3, 3.0, 0.44, 0.11, 0.44, 0, 0),
    "field_task": _profile(1.78e-2, 5.0, 0.21, 0.20, 0.37, 0.18, 0),
    "reporting": _profile(4.97e-3, 3.0, 0, 0, 0, 1.0, 0),
    "diagnostic_monitoring": _profile(5.00e-1, 1.5, 0.30, 0.10, 0.30, 0.10, 0.20),
    "diagnostic_control_room": _profile(4.00e-2, 5.0, 0.30, 0.10, 0.50, 0.10, 0),
    "diagnostic_field_task": _profile(1.84e-2, 5.0, 0.29, 0, 0.57, 0.14, 0),
}
ACTIONS = Catalog(
    "media-actions",
    "MEDIA action types: nominal HEPs and the weights of organisational factors",
    f"{AHMAD}, Tables 31 and 35",
    "paper",
    [{"action": action, **PROFILES[action]._asdict()} for action in get_args(Action)],
)


class OwnAction(Input):
    """One action type of a company's own calibration."""

    name: Action
    hep: Fraction
    error_factor: ErrorFactor
    weights: Weights | None = None
    """They add up to 1. Without them, those of Table 35 hold."""
    anticipated_frequency: float | None = None
    within_bounds: bool | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.weights is not None and not 0.955 < sum(self.weights.values()) < 1.015:
            raise RuleError("weights", "The weights must add up to 1.")
        return self


class OwnCalibration(Input):
    """The `result` of `media-calibration`, unchanged. Types that it lacks keep the thesis's."""

    action_types: SomeItems[OwnAction]
    spread: float | None = None
    agreement: float | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        refuse_repeats("action_types", "name", (own.name for own in self.action_types))
        return self


def profile_of(action: str, calibration: OwnCalibration | None) -> Profile:
    for own in calibration.action_types if calibration else ():
        if own.name == action:
            weights = own.weights or PROFILES[action].weights
            return Profile(own.hep, own.error_factor, {f: w for f, w in weights.items() if w})
    return PROFILES[action]


def need_ratings(action: str, profile: Profile, ratings: dict[str, float]) -> None:
    for factor in profile.weights:
        if factor not in ratings:
            raise RuleError(f"ratings/{factor}", f"Rate {factor}: it bears on {action}.")


def combine(profile: Profile, ratings: dict[str, float]) -> float:
    """Σ weight·rating (Ahmad 2015, Eq. 18), with the weights as printed."""
    return sum(weight * ratings[factor] for factor, weight in profile.weights.items())


def assess(
    run: Run, at: str, action: str, profile: Profile, given: float | dict[str, float]
) -> tuple[Number, Number]:
    """An action's combined factor and HEP, from that factor or from ratings."""
    if isinstance(given, dict):
        combined = combine(profile, given)
        inputs = {
            "weights": list(profile.weights.values()),
            "ratings": [given[factor] for factor in profile.weights],
        }
        label = f"Combined factor of {action} ({', '.join(profile.weights)})"
        run.step(at, label, "sum(weights * ratings)", inputs, combined, f"{AHMAD}, Eq. 18")
    else:
        combined = given
    median, factor, _ = profile
    key = f"MEDIA {action} (median {median:.12g}, error factor {factor:.12g})"
    nominal = run.published(median, key, at, Bounded(median / factor, median, median * factor))
    hep = adjusted(nominal, combined)
    figures = {"nominal": nominal, "composite": combined}
    run.step(at, f"HEP of {action}", ADJUSTED, figures, hep, f"{AHMAD}, Eq. 5")
    return combined, hep
