"""THERP's five levels of dependence, and two small methods that choose one."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator
from typing_extensions import TypeAliasType

from hepsil.core.arithmetic import Number
from hepsil.core.catalog import Catalog
from hepsil.core.inputs import WHOLE, Duration, present
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023, EMBREY
from hepsil.core.unions import Nested

DependenceLevel = Literal["zero", "low", "moderate", "high", "complete"]

BETA: dict[DependenceLevel, float] = {
    "zero": 0.0,
    "low": 1 / 20,
    "moderate": 1 / 7,
    "high": 1 / 2,
    "complete": 1.0,
}
LEVELS = Catalog(
    "dependence-levels",
    "Levels of dependence",
    f"{EMBREY}, Table 3",
    "paper",
    [{"level": level, "beta": beta} for level, beta in BETA.items()],
)

# (same crew, close in time, same location): the level without and with additional cues.
_BY_CONTEXT: dict[tuple[bool, bool, bool], tuple[DependenceLevel, DependenceLevel]] = {
    (True, True, True): ("complete", "complete"),
    (True, True, False): ("high", "high"),
    (True, False, True): ("high", "moderate"),
    (True, False, False): ("moderate", "low"),
    (False, True, True): ("moderate", "moderate"),
    (False, True, False): ("moderate", "moderate"),  # The source gives low; this is cautious.
    (False, False, True): ("low", "low"),
    (False, False, False): ("low", "low"),
}
CONTEXTS = Catalog(
    "spar-h-dependence",
    "SPAR-H dependence by context",
    "NUREG/CR-6883, second-hand",
    "one_source",
    [
        {
            "same_crew": crew,
            "close_in_time": close,
            "same_location": location,
            "additional_cues": cues,
            "dependence": levels[cues],
        }
        for (crew, close, location), levels in _BY_CONTEXT.items()
        for cues in (False, True)
    ],
)


def after_error(probability: Number, beta: float) -> Number:
    """β + (1 − β)·p: the chance of failing after a failure (Embrey & Raj, Eq. 4).

    >>> after_error(0.02, BETA["high"])
    0.51
    """
    return beta + (1.0 - beta) * probability


@dataclass
class DependenceResult(Result):
    dependence: DependenceLevel
    beta: float
    """The share of the time that an error simply repeats the one before."""


class SparHDependence(Method):
    """Dependence from the SPAR-H worksheet.

    Chooses how far an error depends on the one before from the crew, time, place and cues.
    It may stand wherever a `dependence` is taken.
    """

    catalogs = (LEVELS, CONTEXTS)
    example: ClassVar[dict[str, Any]] = {
        "same_crew": True,
        "close_in_time": False,
        "same_location": True,
        "additional_cues": True,
    }

    method: Literal["spar-h-dependence"]
    same_crew: bool
    close_in_time: bool
    same_location: bool
    additional_cues: bool = False
    position_in_sequence: Annotated[int, Field(ge=2, le=1000), WHOLE] = 2
    """The third error in a sequence is at least moderately dependent; later ones, highly."""

    def evaluate(self, run: Run, at: str) -> DependenceResult:
        run.defaults(self, at)
        level = _BY_CONTEXT[self.same_crew, self.close_in_time, self.same_location][
            self.additional_cues
        ]
        if self.position_in_sequence > 2:
            floor: DependenceLevel = "moderate" if self.position_in_sequence == 3 else "high"
            level = level if BETA[level] > BETA[floor] else floor
        if "position_in_sequence" not in self.model_fields_set and BETA[level] < BETA["high"]:
            message = "This is taken as the second error in its sequence; later ones depend more."
            run.find("default_assumed", f"{at}/position_in_sequence", message)
        inputs = {name: value for name, value in self if isinstance(value, int)}
        rule = "table: spar-h-dependence; at least moderate in position 3, and high from 4"
        run.step(at, "Dependence", rule, inputs, level, CONTEXTS.source)
        return DependenceResult(level, BETA[level])


class TaskDependence(Method):
    """Dependence between repeats of one task.

    For work such as calibrating three transmitters in turn (Bridges, Dowell & Massello 2023,
    Table 2, with its gaps closed on the cautious side). It may stand wherever a `dependence`
    is taken.
    """

    example: ClassVar[dict[str, Any]] = {
        "same_person": True,
        "separation_hours": 24,
        "same_view": False,
        "written_record": True,
    }

    method: Literal["task-dependence"]
    same_person: bool
    separation_hours: Duration | None = None
    """The time between one repeat and the next. Needed for the same person."""
    same_view: bool | None = None
    """Whether the worker can see the item done before. Needed for the same person."""
    written_record: bool = False
    """Whether the worker must write something down for each item."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.same_person:
            self.need("separation_hours", "one person's errors depend on the time between them")
            self.need("same_view", "seeing the item done before raises the dependence")
        return self

    def _level(self) -> tuple[DependenceLevel, str]:
        if not self.same_person:
            return "zero", "rule: another person"
        hours = present(self.separation_hours)
        if hours >= 72:
            return "zero", "rule: 72 h or more apart"
        if hours <= 4:
            rule = "rule: up to 4 h apart is high, or complete with the same view"
            return "complete" if self.same_view else "high", rule
        if hours < 24:
            rule = "rule: under 24 h apart is moderate, or high with the same view"
            return "high" if self.same_view else "moderate", rule
        rule = "rule: 24 to 72 h apart is low with a record and another view, else moderate"
        return "low" if self.written_record and not self.same_view else "moderate", rule

    def evaluate(self, run: Run, at: str) -> DependenceResult:
        run.defaults(self, at)
        level, rule = self._level()
        if not self.same_person:
            message = (
                "People who work together for over three days count as the same person "
                f"({BRIDGES_2023}). These two are taken not to."
            )
            run.find("not_counted", f"{at}/same_person", message)
        inputs = {
            "same_person": self.same_person,
            "separation_hours": self.separation_hours,
            "same_view": self.same_view,
            "written_record": self.written_record,
        }
        run.step(at, "Dependence", rule, inputs, level, f"{BRIDGES_2023}, Table 2")
        return DependenceResult(level, BETA[level])


Dependence = TypeAliasType(
    "Dependence",
    Annotated[
        DependenceLevel | SparHDependence | TaskDependence,
        Nested(DependenceLevel, (SparHDependence, TaskDependence)),
    ],
)


def resolve(run: Run, given: Dependence, at: str) -> DependenceLevel:
    return given if isinstance(given, str) else given.evaluate(run, at).dependence
