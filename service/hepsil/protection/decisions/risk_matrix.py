"""Placing a scenario on the caller's own risk matrix."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import below
from hepsil.core.customary import check_zeros
from hepsil.core.errors import RuleError, suggest
from hepsil.core.inputs import Input, Name, fold, present, refuse_repeats
from hepsil.core.method import Method
from hepsil.core.quantities import Frequency
from hepsil.core.result import Result
from hepsil.core.run import Run

Names = Annotated[list[Name], Field(min_length=1, max_length=50)]


class Likelihood(Input):
    name: Name
    below_per_year: Annotated[float, Field(gt=0, le=1e9)] | None = None
    """The frequency at which the next category starts. The last category needs none."""


class Severity(Input):
    name: Name
    risk_classes: Names
    """This row of the matrix: one class for each likelihood."""


@dataclass
class RiskMatrixResult(Result):
    severity: str
    likelihood: str
    risk_class: str
    meets_target: bool | None
    categories_to_drop: int | None
    """How many categories less likely the scenario must be to be tolerable, if that can do it."""


def _position(field: str, given: str, names: list[str]) -> int:
    folded = [fold(name) for name in names]
    if fold(given) not in folded:
        raise RuleError(field, f"The matrix has no '{given}'. {suggest(given, names)}")
    return folded.index(fold(given))


class RiskMatrix(Method):
    """Place a scenario on your own risk matrix.

    Give the scenario's `likelihood` by name, or its `frequency_per_year`. A frequency on a
    boundary falls in the more likely category.
    """

    example: ClassVar[dict[str, Any]] = {
        "likelihoods": [
            {"name": "remote", "below_per_year": 1e-4},
            {"name": "unlikely", "below_per_year": 1e-2},
            {"name": "likely"},
        ],
        "severities": [
            {"name": "injury", "risk_classes": ["low", "low", "medium"]},
            {"name": "fatality", "risk_classes": ["low", "medium", "high"]},
        ],
        "tolerable_classes": ["low"],
        "severity": "fatality",
        "frequency_per_year": 0.003,
    }

    method: Literal["risk-matrix"]
    likelihoods: Annotated[list[Likelihood], Field(min_length=1, max_length=50)]
    """The columns, the least likely first."""
    severities: Annotated[list[Severity], Field(min_length=1, max_length=50)]
    tolerable_classes: Names | None = None
    severity: Name
    likelihood: Name | None = None
    frequency_per_year: Frequency | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        refuse_repeats("likelihoods", "name", (column.name for column in self.likelihoods))
        refuse_repeats("severities", "name", (row.name for row in self.severities))
        for index, row in enumerate(self.severities):
            if len(row.risk_classes) != len(self.likelihoods):
                message = f"Give one class for each of the {len(self.likelihoods)} likelihoods."
                raise RuleError(f"severities/{index}/risk_classes", message)
        classes = [name for row in self.severities for name in row.risk_classes]
        for index, name in enumerate(self.tolerable_classes or ()):
            _position(f"tolerable_classes/{index}", name, classes)
        self._row()
        if self.one_of("likelihood", "frequency_per_year") == "likelihood":
            self._named_column()
            return self
        for index, (column, following) in enumerate(pairwise(self.likelihoods)):
            bound = column.below_per_year
            if bound is None or bound >= (following.below_per_year or 1e10):
                message = "Give each likelihood but the last a bound, in rising order."
                raise RuleError(f"likelihoods/{index}/below_per_year", message)
        return self

    def _row(self) -> Severity:
        names = [row.name for row in self.severities]
        return self.severities[_position("severity", self.severity, names)]

    def _named_column(self) -> int:
        names = [column.name for column in self.likelihoods]
        return _position("likelihood", present(self.likelihood), names)

    def _column(self, run: Run, at: str) -> int:
        if self.frequency_per_year is None:
            return self._named_column()
        here = f"{at}/frequency_per_year"
        frequency = run.rate(self.frequency_per_year, here)
        bounds = [column.below_per_year for column in self.likelihoods if column.below_per_year]
        column = sum(not below(frequency, bound) for bound in bounds)
        if column == len(self.likelihoods):
            column -= 1
            run.find("extrapolated", here, "It is off the matrix; the last category was used.")
        inputs, name = {"frequency": frequency, "bounds": bounds}, self.likelihoods[column].name
        run.step(here, "Likelihood", "rule: the first bound above it", inputs, name, "your matrix")
        return column

    def evaluate(self, run: Run, at: str) -> RiskMatrixResult:
        since = len(run.findings)
        row, column = self._row(), self._column(run, at)
        likelihood, risk_class = self.likelihoods[column].name, row.risk_classes[column]
        inputs = {"severity": row.name, "likelihood": likelihood}
        run.step(at, "Risk class", "table: your matrix", inputs, risk_class, "your matrix")
        met = drop = None
        if self.tolerable_classes is not None:
            tolerable = set(map(fold, self.tolerable_classes))
            steps = (
                s for s in range(column + 1) if fold(row.risk_classes[column - s]) in tolerable
            )
            drop = next(steps, None)
            met = drop == 0
            check_zeros(run, since, met)
        return RiskMatrixResult(row.name, likelihood, risk_class, met, drop)
