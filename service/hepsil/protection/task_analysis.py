"""Hierarchical task analysis: from steps and their failure modes to how often a task fails."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, any_of
from hepsil.core.catalog import Catalog
from hepsil.core.errors import RuleError
from hepsil.core.inputs import WHOLE, Input, Items, Name, SomeItems
from hepsil.core.method import Method
from hepsil.core.quantities import Frequency
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import EMBREY
from hepsil.core.unions import Words
from hepsil.human import checks
from hepsil.human.dependence import BETA, Dependence, after_error, resolve
from hepsil.protection.nesting.part_probability import PartProbability

Rank = Literal["low", "medium", "high"]

_SCORES = {"low": 1, "medium": 2, "high": 3}
# By the letter of the code: the activity, and its failure modes in order.
_ACTIVITIES = {
    "A": (
        "action",
        "wrong duration; badly timed; wrong direction; wrong amount; wrong speed; misaligned; "
        "on the wrong object; wrong action on the right object; left out; left unfinished; "
        "too early or late; out of order; put in the wrong place",
    ),
    "C": (
        "checking",
        "left out; left unfinished; on the wrong object; wrong check on the right object; "
        "too early or late",
    ),
    "I": ("communication", "not passed on; wrong; incomplete; unclear"),
    "R": ("information_retrieval", "not obtained; wrong; incomplete; misread"),
    "S": ("selection", "left out; wrong choice"),
}
FAILURE_MODES = Catalog(
    "failure-modes",
    "Failure modes by activity; slim-factor-sets holds each activity's factors",
    f"{EMBREY}, Table 2; labels are hepsil's",
    "paper",
    [
        {"code": f"{letter}{number}", "activity": activity, "label": label}
        for letter, (activity, labels) in _ACTIVITIES.items()
        for number, label in enumerate(labels.split("; "), 1)
    ],
)


class FailureMode(Input):
    code: Annotated[str, Words(row["code"] for row in FAILURE_MODES.rows)]
    """From the catalog `failure-modes`."""
    name: Name | None = None
    hep: PartProbability


class Screening(Input):
    severity: Rank
    likelihood: Rank
    recovery: Rank = "low"
    """The likelihood that the error is recovered in time."""

    def risk_index(self, run: Run, at: str) -> int:
        run.defaults(self, at)
        inputs = {name: _SCORES[rank] for name, rank in self}
        index = inputs["severity"] * inputs["likelihood"] * (4 - inputs["recovery"])
        formula = "severity * likelihood * (4 - recovery)"
        run.step(at, "Risk index", formula, inputs, index, f"{EMBREY}, 3.2")
        return index


class Check(Input):
    """A check that would recover an error in its step."""

    name: Name | None = None
    dependence: Dependence
    """Of the checker's error on the error being checked."""
    failure_modes: SomeItems[FailureMode]


class TaskStep(Input):
    id: Name | None = None
    name: Name
    screening: Screening | None = None
    failure_modes: Items[FailureMode] = Field(default_factory=list)
    steps: "Items[TaskStep]" = Field(default_factory=list)
    check: Check | None = None

    def is_quantified(self) -> bool:
        return bool(self.failure_modes) or any(step.is_quantified() for step in self.steps)

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.check is not None and not self.is_quantified():
            raise RuleError("failure_modes", "Give the failure modes that the check would catch.")
        return self


@dataclass
class TaskStepResult(Result):
    id: str | None
    name: str
    risk_index: int | None
    hep: float
    """After the check, if there is one."""
    frequency_per_year: float | None
    steps: "list[TaskStepResult]"


@dataclass
class TaskAnalysisResult(Result):
    hep: float
    frequency_per_year: float | None
    steps: list[TaskStepResult]


def _mode_heps(run: Run, at: str, modes: list[FailureMode]) -> list[Number]:
    return [run.probability(m.hep, f"{at}/failure_modes/{i}/hep") for i, m in enumerate(modes)]


def _either(run: Run, at: str, label: str, heps: list[Number]) -> Number:
    hep = any_of(heps)
    if heps:
        run.step(at, label, "1 - prod(1 - heps)", {"heps": heps}, hep, f"{EMBREY}, 3.6")
    return hep


class TaskAnalysis(Method):
    """From a task's steps and failure modes to how often it fails.

    A hierarchical task analysis with screening and dependent checks (Embrey & Raj 3). In a LOPA
    it may stand as a cause's `frequency_per_year` or its `hep`.
    """

    gives = "hep"
    catalogs = (FAILURE_MODES,)
    example: ClassVar[dict[str, Any]] = {
        "tasks_per_year": 100,
        "steps": [
            {
                "id": "3.1",
                "name": "Open the inlet valve of tank A",
                "screening": {"severity": "high", "likelihood": "medium", "recovery": "low"},
                "failure_modes": [{"code": "S2", "hep": {"method": "slim", "sli": 0.59}}],
                "check": {"dependence": "moderate", "failure_modes": [{"code": "C1", "hep": 0.01}]},
            }
        ],
    }

    method: Literal["task-analysis"]
    tasks_per_year: Frequency | None = None
    steps: SomeItems[TaskStep]
    high_risk_index: Annotated[int, Field(ge=1, le=27), WHOLE] = 9
    """From this risk index on, a step with no failure mode is warned of."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if not any(step.is_quantified() for step in self.steps):
            raise RuleError("steps", "No step has a failure mode, so the task could never fail.")
        return self

    def _step(self, run: Run, at: str, step: TaskStep, tasks: float | None) -> TaskStepResult:
        index = step.screening.risk_index(run, f"{at}/screening") if step.screening else None
        if index is not None and index >= self.high_risk_index and not step.is_quantified():
            message = f"'{step.name}' ranks {index} but counts as faultless. Give a failure mode."
            run.find("step_not_quantified", at, message)
        if index is None and not (step.failure_modes or step.steps):
            message = f"'{step.name}' is neither screened nor quantified, and counts as faultless."
            run.find("default_assumed", f"{at}/failure_modes", message)
        own = _mode_heps(run, at, step.failure_modes)
        steps = [self._step(run, f"{at}/steps/{i}", s, tasks) for i, s in enumerate(step.steps)]
        hep = _either(run, at, f"HEP of '{step.name}'", own + [inner.hep for inner in steps])
        if step.check is not None:
            here = f"{at}/check"
            heps = _mode_heps(run, here, step.check.failure_modes)
            missed = _either(run, here, "HEP of the check", heps)
            beta = BETA[resolve(run, step.check.dependence, f"{here}/dependence")]
            inputs = {"hep": hep, "beta": beta, "check": missed}
            hep = hep * after_error(missed, beta)
            checks.check_checker(run, f"{here}/dependence", beta)
            formula = "hep * (beta + (1 - beta) * check)"
            run.step(here, "HEP after the check", formula, inputs, hep, f"{EMBREY}, Eq. 4")
            checks.check_joint_hep(run, here, hep)
        frequency = None if tasks is None else hep * tasks
        return TaskStepResult(step.id, step.name, index, hep, frequency, steps)

    def evaluate(self, run: Run, at: str) -> TaskAnalysisResult:
        run.defaults(self, at)
        given, frequency = self.tasks_per_year, None
        tasks = None if given is None else run.rate(given, f"{at}/tasks_per_year")
        steps = [self._step(run, f"{at}/steps/{i}", s, tasks) for i, s in enumerate(self.steps)]
        hep = _either(run, at, "HEP of the task", [step.hep for step in steps])
        checks.check_joint_hep(run, f"{at}/steps", hep)
        if tasks is not None:
            frequency, inputs = hep * tasks, {"hep": hep, "tasks": tasks}
            run.step(at, "Failures a year", "hep * tasks", inputs, frequency, f"{EMBREY}, 3.7")
        return TaskAnalysisResult(hep, frequency, steps)
