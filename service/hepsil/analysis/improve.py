"""The improve method."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.analysis import search
from hepsil.analysis.changes import Change, Model, Trial, overlap
from hepsil.analysis.proof_interval import LongestInterval, longest_interval
from hepsil.analysis.remedies import propose
from hepsil.core.arithmetic import below
from hepsil.core.errors import InvalidInputError, RuleError
from hepsil.core.inputs import Amount, Input, Name, present, refuse_repeats
from hepsil.core.method import Method
from hepsil.core.pointers import segments
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.unions import Nested
from hepsil.protection.lopa.scenario import Lopa
from hepsil.protection.sif.result import SifResult
from hepsil.protection.sif.verification import Sif

MAX_OPTIONS = 60
# Changing these would move the goalposts rather than reduce the risk.
_FIXED = (
    "method",
    "target",
    "mode",
    "architecture_route",
    "tolerable_frequency_per_year",
    "limits",
)
_CHECKS = ("systematic_capability", "architecture_route")


class OptionChange(Input):
    pointer: Annotated[str, Field(max_length=1000, pattern=r"^/")]
    """A JSON pointer into the model. A last segment of `-` appends to a list."""
    value: Any
    """Null removes a field."""


class Option(Input):
    """Two options that change one place exclude each other."""

    name: Name
    cost: Amount
    changes: Annotated[list[OptionChange], Field(min_length=1, max_length=100)]

    @model_validator(mode="after")
    def _rules(self) -> Self:
        for index, change in enumerate(self.changes):
            path, here = segments(change.pointer), f"changes/{index}/pointer"
            if path[0] in _FIXED:
                raise RuleError(here, f"An option must change the design, not the {path[0]}.")
            if change.value is None and path[-1] in _CHECKS:
                raise RuleError(here, f"Removing {path[-1]} only skips a check. Give it a value.")
            if any(overlap(change.pointer, other.pointer) for other in self.changes[:index]):
                raise RuleError(here, "This option changes that place twice. Keep one change.")
        return self


@dataclass
class OptionEffect(Result):
    name: str
    cost: float
    changes: list[Change]
    value: float
    """With this option alone."""
    reduction: float
    meets_target: bool


@dataclass
class OptionSet(Result):
    options: list[str]
    """In the order given."""
    cost: float
    value: float
    changes: list[Change]
    """Apply these to the model and resubmit it to get `value`."""


@dataclass
class ImproveResult(Result):
    measure: str
    value: float
    """As the model stands, like `meets_target`."""
    meets_target: bool
    options: list[OptionEffect]
    """In the order given. Proposed ones come most effective first."""
    best: OptionSet | None
    """The cheapest set that meets the target."""
    nearest_miss: OptionSet | None
    """Where none does, the set with the lowest value."""
    proven: bool
    """Whether every set was considered, as it is for up to 12 options."""
    longest_proof_test_interval: LongestInterval | None
    """For a SIF, with no option applied."""


class Improve(Method):
    """What to change so that a SIF or a LOPA meets its target.

    Gives each option's effect and the cheapest set that is enough. With no `options` it proposes
    the papers' remedies: stagger the work, detect the error, better a site factor, test more
    often. Every proposal is a change that you can apply and resubmit.
    """

    example: ClassVar[dict[str, Any]] = {
        "model": {"method": "sif", **Sif.example},
        "options": [
            {
                "name": "stagger maintenance",
                "cost": 2,
                "changes": [{"pointer": "/human_errors/0/dependence", "value": "low"}],
            },
            {
                "name": "alarm the bypass",
                "cost": 5,
                "changes": [{"pointer": "/human_errors/1/detection_failure", "value": 0.02}],
            },
            {
                "name": "better logic solver",
                "cost": 40,
                "changes": [{"pointer": "/subsystems/1/pfd", "value": 0.0001}],
            },
        ],
    }

    method: Literal["improve"]
    model: Annotated[Sif | Lopa, Nested(None, (Sif, Lopa))]
    options: Annotated[list[Option], Field(max_length=MAX_OPTIONS)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _rules(self) -> Self:
        target = "target" if isinstance(self.model, Sif) else "tolerable_frequency_per_year"
        if getattr(self.model, target) is None:
            raise RuleError(
                f"model/{target}", "Give it: there must be a target to improve towards."
            )
        refuse_repeats("options", "name", (option.name for option in self.options))
        return self

    def _given(self, at: str, model: Model, start: Trial) -> list[OptionEffect]:
        effects = []
        for index, option in enumerate(self.options):
            changes = [Change(change.pointer, change.value) for change in option.changes]
            try:
                trial = model.trial(changes)
            except InvalidInputError as error:
                message = f"With this option the model is not valid. {error}"
                raise InvalidInputError.at(f"{at}/options/{index}/changes", message) from None
            effects.append(_effect(option.name, option.cost, changes, trial, start))
        return effects

    def evaluate(self, run: Run, at: str) -> ImproveResult:
        run.spend(math.inf)
        result, model = self.model.evaluate(run, f"{at}/model"), Model(self.model)
        start = Trial(getattr(result, model.measure), present(result.meets_target))
        if self.options:
            options = self._given(at, model, start)
        else:
            options = _proposed(model, start)
            message = "Proposed remedies each cost 1, so the best set is the smallest. Give costs."
            run.find("default_assumed", f"{at}/options", message)
        chosen, trial = _choose(model, options, start)
        found = OptionSet(
            [options[index].name for index in chosen],
            search.cost_of(chosen, [option.cost for option in options]),
            trial.value,
            [change for index in chosen for change in options[index].changes],
        )
        rule = "rule: the steps above, with the options' changes made"
        run.step(at, f"Improved {model.measure}", rule, {"options": found.options}, trial.value, "")
        proven = len(options) <= search.MAX_EXACT_OPTIONS or start.meets_target
        if not proven:
            message = f"Past {search.MAX_EXACT_OPTIONS} options a better set may be missed."
            run.find("not_proven_cheapest", f"{at}/options", message)
        if not trial.meets_target:
            message = f"No set found meets the target; the nearest gives {trial.value:.3g}."
            run.find("target_out_of_reach", f"{at}/options", message)

        interval = None
        if isinstance(self.model, Sif) and isinstance(result, SifResult):
            interval = longest_interval(self.model, result, model)
            if interval.limited_by == "human_error":
                message = (
                    "No proof-test interval can meet the target: human error alone exceeds it."
                )
                run.find("target_out_of_reach", f"{at}/model/human_errors", message)
            for finding in model.findings(interval.changes) if interval.hours else ():
                if finding.code == "part_interval":
                    message = f"At the longest proof-test interval: {finding.message}"
                    run.find("part_interval", f"{at}/model{finding.pointer}", message)
        best, miss = (found, None) if trial.meets_target else (None, found)
        return ImproveResult(model.measure, *start, options, best, miss, proven, interval)


def _effect(
    name: str, cost: float, changes: list[Change], trial: Trial, start: Trial
) -> OptionEffect:
    reduction = start.value - trial.value
    return OptionEffect(name, cost, changes, trial.value, reduction, trial.meets_target)


def _proposed(model: Model, start: Trial) -> list[OptionEffect]:
    effects: dict[str, OptionEffect] = {}
    for name, changes in propose(model.document):
        trial = model.trial_or_none(changes)
        # At a cap of 1 no single remedy shows a gain, though several together may.
        if trial and (below(trial.value, start.value) or trial.value == start.value == 1):
            unique = f"{name} at {changes[0].pointer}" if name in effects else name
            effects[unique] = _effect(unique, 1.0, changes, trial, start)
    return sorted(effects.values(), key=lambda effect: effect.value)[:MAX_OPTIONS]


def _choose(model: Model, options: list[OptionEffect], start: Trial) -> tuple[search.Chosen, Trial]:
    exclusive = {
        (i, j)
        for (i, a), (j, b) in combinations(enumerate(options), 2)
        if any(overlap(x.pointer, y.pointer) for x in a.changes for y in b.changes)
    }

    def evaluate(chosen: search.Chosen) -> Trial | None:
        if not exclusive.isdisjoint(combinations(chosen, 2)):
            return None
        return model.trial_or_none(change for index in chosen for change in options[index].changes)

    costs = [option.cost for option in options]
    if len(options) <= search.MAX_EXACT_OPTIONS:
        return search.exhaustive(costs, evaluate)
    return search.greedy(costs, evaluate, start, exclusive)
