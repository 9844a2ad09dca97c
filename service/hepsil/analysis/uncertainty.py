"""The uncertainty method."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hepsil.analysis.changes import lookup
from hepsil.analysis.extract import Extractor
from hepsil.analysis.probe import Probe
from hepsil.analysis.sampling import Array, Draws, rank_correlations
from hepsil.analysis.wording import input_name
from hepsil.core.errors import InvalidInputError, suggest
from hepsil.core.inputs import WHOLE
from hepsil.core.method import Method
from hepsil.core.pointers import escape, segments
from hepsil.core.refusals import validate
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.site_rate import SiteRate
from hepsil.core.unions import Nested
from hepsil.human.omega_factor import OmegaFactor
from hepsil.plant.study import Study
from hepsil.protection.lopa.scenario import Lopa
from hepsil.protection.nesting.any_probability import SYSTEM_METHODS
from hepsil.protection.sil_band import SilBand

SAMPLED_METHODS = (*SYSTEM_METHODS, Lopa, SilBand, OmegaFactor, SiteRate)
_MODELS = (*SAMPLED_METHODS, Study)

# Blocks bound the memory and stay in cache. Influence is ranked on the first.
BLOCK = 10_000
HISTOGRAM_BINS = 40
# The first of these that a result has is its SIL.
_SIL_FIELDS = ("claimable_sil", "sil", "sil_by_probability", "required_sil")


@dataclass
class Histogram(Result):
    edges: list[float]
    """Evenly spaced on a logarithmic scale. The first bin also holds any zeros."""
    counts: list[int]


@dataclass
class Influence(Result):
    name: str
    """The input in words, its id, or the published table that it is drawn from."""
    pointer: str
    rank_correlation: float


@dataclass
class UncertaintyResult(Result):
    measure: str
    """The field of the model's result that was sampled."""
    quantity: str
    """The same, as a pointer into the model's result."""
    point_value: float
    meets_target: bool | None
    """By the point value. In a study, that of the function or scenario, like the SIL."""
    samples: int
    mean: float
    standard_error: float
    """The sampling error of the mean."""
    p05: float
    p50: float
    p70: float
    p90: float
    p95: float
    histogram: Histogram
    sil_measure: str | None
    """The field of the model's result that `sil_probabilities` is about."""
    sil_probabilities: list[float] | None
    """Of SIL 0 to SIL 4."""
    probability_meets_target: float | None
    capped_share: float
    """The share of samples in which a drawn probability passed 1."""
    influences: list[Influence]
    """The strongest first."""


class Uncertainty(Method):
    """How sure a result is.

    Samples the distributions in `model` through the very formulas of the point result. A value
    given once, or distributions with one `id`, are one draw. The same seed gives the same answer.
    """

    example: ClassVar[dict[str, Any]] = {
        "samples": 20000,
        "seed": 1,
        "model": {
            "method": "sif",
            "target": {"sil": 2},
            "subsystems": [
                {
                    "name": "transmitter",
                    "role": "sensor",
                    "pfd": {"method": "lognormal", "mean": 0.001, "error_factor": 3},
                },
                {"name": "safety PLC", "role": "logic_solver", "pfd": 0.0001},
                {
                    "name": "valve",
                    "role": "final_element",
                    "pfd": {"method": "uniform", "min": 0.001, "max": 0.004},
                },
            ],
            "baseline_hep": {"method": "lognormal", "median": 0.002, "error_factor": 3},
            "human_errors": [{"name": "left in bypass"}, {"name": "root valve left closed"}],
        },
    }

    method: Literal["uncertainty"]
    model: Annotated[Method, Nested(None, _MODELS)]
    samples: Annotated[int, Field(ge=100, le=10_000_000), WHOLE] = 10_000
    seed: Annotated[int, Field(ge=0, le=2**53), WHOLE] = 0
    sampled_field: Literal["pfd", "operator_hep", "frequency_per_year"] | None = None
    """A field of the model's result to sample, in place of its main figure."""
    quantity: Annotated[str, Field(max_length=2000, pattern=r"^/")] | None = None
    """Any figure of the model's result, by its pointer. A study needs it: `/functions/TAG/pfd`."""
    published_bounds: bool = True
    """Whether THERP, HEART, CREAM and MEDIA values are drawn from their published bounds."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if isinstance(self.model, Study):
            self.forbid(["sampled_field"], "in a study, quantity names the figure")
            self.need(
                "quantity", "such as /functions/TAG/pfd or /scenarios/NAME/frequency_per_year"
            )
        if self.quantity is not None:
            self.forbid(["sampled_field"], "quantity names the figure")
        return self

    def _ranked(
        self, at: str, correlations: dict[str, float], pointers: dict[str, str]
    ) -> list[Influence]:
        document, influences = self.model.model_dump(exclude_unset=True), []
        for key in sorted(correlations, key=lambda key: -abs(correlations[key])):
            name = input_name(document, key.removeprefix(at)) if key == pointers[key] else key
            influences.append(Influence(name, pointers[key], correlations[key]))
        return influences

    def _refusal(self, at: str, message: str) -> InvalidInputError:
        return InvalidInputError.at(
            f"{at}/{'quantity' if self.quantity else 'sampled_field'}", message
        )

    def _point_value(self, at: str, result: Result, quantity: str) -> float:
        value = lookup(result, quantity)
        if isinstance(value, float):
            return value
        if self.quantity is None:
            message = f"This model's result has no {quantity[1:]}. Leave sampled_field out."
            raise self._refusal(at, message)
        while (node := lookup(result, quantity)) is None:
            quantity, _, missing = quantity.rpartition("/")
        fields = vars(node) if isinstance(node, Result) else node
        hint = "Point to a probability, a rate or a frequency."
        if value is None and isinstance(fields, dict):
            hint = suggest(missing, (escape(key) for key in fields if fields[key] is not None))
        raise self._refusal(at, f"The model's result has no such figure. {hint}")

    def _sampled(self, quantity: str) -> tuple[Callable[[Run, str], Result], str]:
        """What to calculate for each block, and the part of its result that has the verdict."""
        section, *path = segments(quantity)
        if not isinstance(self.model, Study):
            return self.model.evaluate, ""
        study, owner = self.model, ""
        if section in ("functions", "scenarios"):
            document, owner = study.model_dump(exclude_unset=True), f"/{section}/{escape(path[0])}"
            extractor, wanted = Extractor(document), [(section, path[0])]
            if path[1] in ("demands_per_year", "required_pfd"):
                wanted += [e for e in extractor.named_by.get(wanted[0], ()) if e[0] == "scenarios"]
            study = validate(Study, extractor.extract(document, wanted))
        return partial(study.figures, wanted={path[-1]} & {"pfd_hardware", "pfh_per_hour"}), owner

    def evaluate(self, run: Run, at: str) -> UncertaintyResult:
        run.spend(math.inf)
        run.defaults(self, at)
        here, quantity = f"{at}/model", self.quantity
        quantity = quantity or f"/{self.sampled_field or self.model.measure()}"
        measure, whole = segments(quantity)[-1], self.model.evaluate(run, here)
        point_value = self._point_value(at, whole, quantity)
        calculate, owner = self._sampled(quantity)
        # Sampling leaves out what is only reported, so try it once on arrays of the point values.
        calculate(probe := Probe(), here)
        arrays: dict[str, Any] = {at: np.full(2, read.value) for at, read in probe.readings.items()}
        again = lookup(calculate(Probe(arrays), here), quantity)
        if again is None or not np.allclose(again, point_value, rtol=1e-4, atol=0):
            message = f"{measure} is reported, but not sampled. Take a PFD, a HEP or a frequency."
            raise self._refusal(at, message)
        point = lookup(whole, owner)
        sil_field = next((f for f in _SIL_FIELDS if getattr(point, f, None) is not None), None)
        has_target = getattr(point, "meets_target", None) is not None

        draws = Draws(self.seed, published_bounds=self.published_bounds)
        values, sils, met, capped = np.empty(self.samples), np.zeros(5), 0, 0
        correlations: dict[str, float] = {}
        for first in range(0, self.samples, BLOCK):
            block = values[first : first + BLOCK]
            draws.start(len(block))
            whole = calculate(Run(sampler=draws), here)
            block[:], result = lookup(whole, quantity), lookup(whole, owner)
            if sil_field:
                sil = np.broadcast_to(getattr(result, sil_field), len(block))
                sils += np.bincount(sil, minlength=5)
            if has_target:
                met += int(np.count_nonzero(np.broadcast_to(result.meets_target, len(block))))
            capped += int(np.count_nonzero(draws.capped))
            if first == 0:
                correlations = rank_correlations(draws.drawn, block)

        if not correlations:
            message = (
                "Nothing that it rests on is uncertain. Put a distribution in place of a number."
            )
            run.find("nothing_uncertain", here, message)
        if capped:
            message = f"In {capped / self.samples:.2%} of samples a drawn probability passed 1."
            run.find("draws_capped", here, message)
        values.sort()
        mean, error = float(values.mean()), float(values.std(ddof=1)) / math.sqrt(self.samples)
        inputs = {"samples": self.samples, "seed": self.seed, "uncertain": list(correlations)}
        rule = "rule: the mean over Monte Carlo samples of the steps above"
        run.step(at, f"Mean of {measure}", rule, inputs, mean, "")
        positions = np.array([0.05, 0.5, 0.7, 0.9, 0.95]) * (self.samples - 1)
        under = positions.astype(int)
        percentiles = values[under] + (positions - under) * (values[under + 1] - values[under])
        p05, p50, p70, p90, p95 = percentiles.tolist()
        return UncertaintyResult(
            measure=measure,
            quantity=quantity,
            point_value=point_value,
            meets_target=getattr(point, "meets_target", None),
            samples=self.samples,
            mean=mean,
            standard_error=error,
            p05=p05,
            p50=p50,
            p70=p70,
            p90=p90,
            p95=p95,
            histogram=_histogram(values),
            sil_measure=sil_field,
            sil_probabilities=(sils / self.samples).tolist() if sil_field else None,
            probability_meets_target=met / self.samples if has_target else None,
            capped_share=capped / self.samples,
            influences=self._ranked(here, correlations, draws.pointers),
        )


def _histogram(ordered: Array) -> Histogram:
    highest = float(ordered[-1])
    # A far tail of near-zero values would squeeze the bulk into one bin.
    lowest = max(float(ordered[0]), highest * 1e-12)
    if lowest < 1e-300 or highest <= lowest * (1 + 1e-9):
        return Histogram([float(ordered[0]), highest], [len(ordered)])
    edges = np.geomspace(lowest, highest, HISTOGRAM_BINS + 1)
    positions = np.searchsorted(ordered, edges[1:-1])
    return Histogram(edges.tolist(), np.diff(positions, prepend=0, append=len(ordered)).tolist())
