"""Distributions, which stand wherever a probability, rate or frequency does."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number
from hepsil.core.errors import InvalidInputError, RuleError
from hepsil.core.inputs import ErrorFactor, Name, present
from hepsil.core.method import Tagged
from hepsil.core.run import Run

Z_95 = 1.6448536269514722

Limit = Annotated[float, Field(ge=0, le=1e9)]
Positive = Annotated[float, Field(ge=1e-30, le=1e9)]
Shape = Annotated[float, Field(ge=1e-3, le=1e12)]


def mean_over_median(error_factor: float) -> float:
    """exp(s²/2) of a lognormal, with s = ln(EF)/1.645 (Ahmad 2015, 6.1.1).

    >>> round(mean_over_median(10), 3)
    2.664
    """
    return math.exp((math.log(error_factor) / Z_95) ** 2 / 2)


@dataclass
class Bounded:
    """A published median with its 5th and 95th percentiles: lognormal on each side."""

    lower: float
    median: float
    upper: float

    def draw(self, generator: "np.random.Generator", size: int) -> Any:
        z = generator.standard_normal(size) / Z_95
        if self.lower == 0:
            return np.full(size, self.median)
        down, up = math.log(self.median / self.lower), math.log(self.upper / self.median)
        return self.median * np.exp(z * np.where(z < 0, down, up))


@dataclass
class AboutMean:
    """A beta distribution with this mean, and by default as wide as knowing only the mean allows.

    That is a shape of 0.5 on the rarer outcome, near Atwood's constrained noninformative prior.
    """

    mean: float
    shape: float | None = None
    """The first shape."""

    def draw(self, generator: np.random.Generator, size: int) -> Any:
        if self.mean >= 1:
            return np.ones(size)
        odds = (1 - self.mean) / self.mean
        shape = self.shape or 0.5 / min(odds, 1.0)
        return generator.beta(shape, shape * odds, size)


def draw_key(run: Run, at: str, uncertain: Any) -> str:
    """What tells one uncertain quantity from another: its `id`, or else its place."""
    if uncertain.id is None:
        return at
    if run.by_id.setdefault(uncertain.id, vars(uncertain)) != vars(uncertain):
        message = f"The id '{uncertain.id}' stands for another distribution too. Make them equal."
        raise InvalidInputError.at(f"{at}/id", message)
    return f"id {uncertain.id}"


class Distribution(Tagged):
    """A point calculation uses the mean; `uncertainty` draws from it."""

    mean_formula: ClassVar[str]

    id: Name | None = None
    """Distributions with the same id are one uncertain quantity, drawn once."""

    def expectation(self) -> float:
        raise NotImplementedError

    def draw(self, generator: "np.random.Generator", size: int) -> Any:
        raise NotImplementedError

    def largest(self) -> tuple[str, float]:
        """The field and figure that must fit the range of the place where it stands."""
        return "", self.expectation()

    def value(self, run: Run, at: str) -> Number:
        key = draw_key(run, at, self)
        if run.sampler is not None:
            return run.sampler.draw(key, at, self)
        mean = self.expectation()
        given = {name: value for name, value in self if isinstance(value, float)}
        formula = "mean" if "mean" in given else self.mean_formula
        run.step(at, f"Mean of the {self.method} distribution", formula, given, mean, "")
        return run.rate(mean, at)


class Lognormal(Distribution):
    """A lognormal distribution, by its median or its mean."""

    mean_formula = f"median * exp((ln(error_factor) / {Z_95:.9f})^2 / 2)"

    method: Literal["lognormal"]
    median: Positive | None = None
    mean: Positive | None = None
    error_factor: ErrorFactor
    """The 95th percentile divided by the median."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        self.one_of("median", "mean")
        return self

    def expectation(self) -> float:
        return self.mean or present(self.median) * mean_over_median(self.error_factor)

    def draw(self, generator: "np.random.Generator", size: int) -> Any:
        median = self.median or present(self.mean) / mean_over_median(self.error_factor)
        sigma = math.log(self.error_factor) / Z_95
        return median * np.exp(sigma * generator.standard_normal(size))


class Span(Distribution):
    min: Limit
    max: Limit

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            raise RuleError("max", "max must not be less than min.")
        return self

    def largest(self) -> tuple[str, float]:
        return "max", self.max


class Uniform(Span):
    """Every value from `min` to `max` is equally likely."""

    mean_formula = "(min + max) / 2"

    method: Literal["uniform"]

    def expectation(self) -> float:
        return (self.min + self.max) / 2

    def draw(self, generator: "np.random.Generator", size: int) -> Any:
        return generator.uniform(self.min, self.max, size)


class Triangular(Span):
    """A triangle from `min` to `max`, with its peak at `mode`."""

    mean_formula = "(min + mode + max) / 3"

    method: Literal["triangular"]
    mode: Limit

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if not self.min <= self.mode <= self.max:
            raise RuleError("mode", "mode must lie between min and max.")
        return self

    def expectation(self) -> float:
        return (self.min + self.mode + self.max) / 3

    def draw(self, generator: "np.random.Generator", size: int) -> Any:
        if self.min == self.max:
            return np.full(size, self.mode)
        return generator.triangular(self.min, self.mode, self.max, size)


class Beta(Distribution):
    """A beta distribution, as from `alpha` failures and `beta` successes."""

    mean_formula = "alpha / (alpha + beta)"

    method: Literal["beta"]
    alpha: Shape
    beta: Shape

    def expectation(self) -> float:
        return self.alpha / (self.alpha + self.beta)

    def draw(self, generator: "np.random.Generator", size: int) -> Any:
        return generator.beta(self.alpha, self.beta, size)


class Gamma(Distribution):
    """A gamma distribution, as from `shape` failures in a time of 1 / `scale`."""

    mean_formula = "shape * scale"

    method: Literal["gamma"]
    shape: Shape
    scale: Positive

    def expectation(self) -> float:
        return self.shape * self.scale

    def draw(self, generator: "np.random.Generator", size: int) -> Any:
        return generator.gamma(self.shape, self.scale, size)


DISTRIBUTIONS = (Lognormal, Uniform, Triangular, Beta, Gamma)
