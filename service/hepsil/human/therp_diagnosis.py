"""THERP's nominal diagnosis model: the HEP against the time available."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hepsil.core.catalog import Catalog
from hepsil.core.distributions import Bounded, Lognormal, mean_over_median
from hepsil.core.errors import RuleError
from hepsil.core.inputs import WHOLE, Duration, ErrorFactor, Input
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run

# Median HEP, error factor, and the minutes at which they hold for the first event.
_FIRST_EVENT = (
    (1.0, 1.0, 1),
    (0.1, 10.0, 10),
    (0.01, 10.0, 20),
    (0.001, 10.0, 30),
    (0.0001, 30.0, 60),
    (0.00001, 30.0, 1500),
)
# Each further event takes ten minutes more, and fails for certain within them.
_CURVES = {
    event: [
        (float(max(1, delay) if median == 1 else minutes + delay), median, error_factor)
        for median, error_factor, minutes in _FIRST_EVENT
    ]
    for event, delay in ((1, 0), (2, 10), (3, 20))
}
CURVES = Catalog(
    "therp-diagnosis",
    "THERP nominal diagnosis model",
    "NUREG/CR-1278 Table 20-3, second-hand",
    "unchecked",
    [
        {"event": event, "minutes": minutes, "median": median, "error_factor": error_factor}
        for event, curve in _CURVES.items()
        for minutes, median, error_factor in curve
    ],
)


def _interpolate(curve: list[tuple[float, float, float]], minutes: float) -> tuple[float, float]:
    """The median and the error factor."""
    if minutes < curve[0][0]:
        return 1.0, 1.0
    times, *columns = np.log10(curve).T
    median, error_factor = (
        float(f"{10 ** np.interp(np.log10(minutes), times, column):.14g}") for column in columns
    )
    return median, error_factor


def lowest_hep(minutes: float) -> float:
    """The 5th percentile of the HEP of diagnosing one event in this time.

    >>> lowest_hep(10)
    0.01
    """
    median, error_factor = _interpolate(_CURVES[1], minutes)
    return median / error_factor


class DiagnosisPoint(Input):
    minutes: Annotated[float, Field(ge=1e-3, le=1e6)]
    median: Annotated[float, Field(ge=1e-12, le=1)]
    error_factor: ErrorFactor


@dataclass
class TherpDiagnosisResult(Result):
    hep: float
    """The mean of the lognormal."""
    median: float
    error_factor: float


class TherpDiagnosis(Method):
    """THERP: the HEP of a diagnosis in the time available.

    Median and error factor are interpolated on logarithmic scales. Before the curve's first
    point the diagnosis fails; after its last, the last holds.
    """

    gives = "hep"
    catalogs = (CURVES,)
    example: ClassVar[dict[str, Any]] = {"time_available_minutes": 20}

    method: Literal["therp-diagnosis"]
    time_available_minutes: Duration
    event: Annotated[int, Field(ge=1, le=3), WHOLE] = 1
    """Whether this is the first, second or third abnormal event at one time."""
    curve: Annotated[list[DiagnosisPoint], Field(min_length=2, max_length=100)] | None = None
    """Your own points in place of the table's, by rising time."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.curve is not None:
            self.forbid(["event"], "it chooses among the built-in curves")
            for index, (before, point) in enumerate(pairwise(self.curve), 1):
                if point.minutes <= before.minutes or point.median > before.median:
                    message = "Along the curve minutes must rise, and the median must not."
                    raise RuleError(f"curve/{index}", message)
        return self

    def evaluate(self, run: Run, at: str) -> TherpDiagnosisResult:
        minutes, here = self.time_available_minutes, f"{at}/time_available_minutes"
        if self.curve is None:
            curve, source = _CURVES[self.event], CURVES.source
            run.defaults(self, at)
            run.rely_on(CURVES, at, "curve")
            if "event" not in self.model_fields_set:
                run.find("default_assumed", f"{at}/event", "This is taken as the only event.")
        else:
            curve, source = (
                [(p.minutes, p.median, p.error_factor) for p in self.curve],
                "your curve",
            )
        median, error_factor = _interpolate(curve, minutes)
        if minutes > curve[-1][0]:
            run.find("extrapolated", here, "The curve ends sooner; its last point was used.")
        rule = "rule: log-log interpolation among the points (minutes, median, error factor)"
        run.step(here, "Median HEP", rule, {"minutes": minutes, "points": curve}, median, source)
        mean = run.cap(median * mean_over_median(error_factor), at)
        inputs = {"median": median, "error_factor": error_factor}
        run.step(at, "Mean HEP", f"min(1, {Lognormal.mean_formula})", inputs, mean, source)
        spread = Bounded(median / error_factor, median, median * error_factor)
        key = f"THERP diagnosis (median {median:.12g}, error factor {error_factor:.12g})"
        return TherpDiagnosisResult(run.published(mean, key, at, spread), median, error_factor)
