"""The dependence-chain method."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from hepsil.core.arithmetic import least
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Count, Input, Name, SomeItems
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.human import checks, event_tree
from hepsil.human.dependence import BETA, Dependence, resolve
from hepsil.human.event_tree import MAX_COMPOUNDING_STEPS, ChainModel, Link
from hepsil.human.nesting import Hep

MAX_STEPS_WITH_PATHS = 8


class ChainStep(Input):
    name: Name | None = None
    hep: Hep
    non_recovery: Hep = 1.0
    """The chance that an error here is not put right before the next step."""
    dependence: Dependence | None = None
    """On the step before. Every step but the first needs it."""


@dataclass
class ChainPath(Result):
    errors: list[bool]
    """For each step, whether an error stands."""
    probability: float
    fails: bool


@dataclass
class DependenceChainResult(Result):
    probability: float
    """That `errors_to_fail` or more errors stand."""
    error_count_probabilities: list[float]
    """That exactly 0, 1, 2... errors stand."""
    paths: list[ChainPath] | None
    """Every path, for up to 8 steps."""


class DependenceChain(Method):
    """THERP's event tree over dependent steps.

    The chance that a sequence of steps leaves enough errors standing to fail the task, when an
    error makes the next one more likely.
    """

    gives = "probability"
    example: ClassVar[dict[str, Any]] = {
        "steps": [
            {"name": "root valve A", "hep": 0.02},
            {"name": "root valve B", "hep": 0.02, "dependence": "high"},
            {"name": "root valve C", "hep": 0.02, "dependence": "high"},
        ],
        "errors_to_fail": 3,
    }

    method: Literal["dependence-chain"]
    steps: SomeItems[ChainStep]
    errors_to_fail: Count
    """1 for a task in series; k where k errors defeat a vote."""
    model: ChainModel = "therp"
    """`compounding` builds each step on the conditional HEP of the one before."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        count = len(self.steps)
        if self.errors_to_fail > count:
            raise RuleError("errors_to_fail", f"There are only {count} steps to err in.")
        if self.steps[0].dependence not in (None, "zero"):
            raise RuleError("steps/0/dependence", "Remove it: no step comes before the first.")
        compounding = self.model == "compounding"
        if compounding and count > MAX_COMPOUNDING_STEPS:
            message = f"compounding takes at most {MAX_COMPOUNDING_STEPS} steps. Use therp."
            raise RuleError("model", message)
        for index, step in enumerate(self.steps[1:], 1):
            if step.dependence is None:
                message = "Give the dependence on the step before; 'zero' if there is none."
                raise RuleError(f"steps/{index}/dependence", message)
            if compounding and step.hep != self.steps[0].hep:
                message = "compounding needs the same HEP at every step. Use therp."
                raise RuleError(f"steps/{index}/hep", message)
        return self

    def evaluate(self, run: Run, at: str) -> DependenceChainResult:
        run.spend(event_tree.cost(len(self.steps), self.model))
        run.defaults(self, at)
        links: list[Link] = []
        for index, step in enumerate(self.steps):
            here = f"{at}/steps/{index}"
            run.defaults(step, here)
            repeated = links and self.model == "compounding"
            hep = links[0][0] if repeated else run.probability(step.hep, f"{here}/hep")
            beta = BETA[resolve(run, step.dependence or "zero", f"{here}/dependence")]
            non_recovery = run.probability(step.non_recovery, f"{here}/non_recovery")
            by_person = checks.is_person(step.non_recovery)
            checks.check_detection(run, f"{here}/non_recovery", non_recovery, by_person=by_person)
            if index and self.errors_to_fail > 1 and checks.is_check(step.name or ""):
                checks.check_checker(run, f"{here}/dependence", beta)
            links.append((hep, beta, non_recovery))
        counts = event_tree.error_counts(links, self.model)
        probability = least(sum(counts[self.errors_to_fail :]), 1.0)
        if self.errors_to_fail == 1:
            event_tree.check_series(run, f"{at}/steps", links, probability)
        checks.check_joint_hep(run, at, probability)

        paths = None
        if run.point and len(links) <= MAX_STEPS_WITH_PATHS:
            paths = [
                ChainPath(list(errors), chance, sum(errors) >= self.errors_to_fail)
                for errors, chance in event_tree.paths(links, self.model)
            ]
        source = event_tree.SOURCES[self.model]
        rule = f"rule: {event_tree.branching_rule(self.model)}; it stands with × non_recovery"
        columns = {
            n: [link[i] for link in links] for i, n in enumerate(("hep", "beta", "non_recovery"))
        }
        run.step(f"{at}/steps", "Chance that no error stands", rule, columns, counts[0], source)
        inputs = {"exactly": counts[self.errors_to_fail :]}
        label = f"Chance that {self.errors_to_fail} or more errors stand"
        run.step(at, label, "sum(exactly)", inputs, probability, source)
        return DependenceChainResult(probability, counts, paths)
