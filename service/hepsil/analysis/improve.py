"""The improve method."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.analysis.cautions import Adviser, DesignFinding
from hepsil.analysis.changes import Change
from hepsil.analysis.intervals import (
    IntervalRange,
    LongestInterval,
    interval_ranges,
    longest_interval,
)
from hepsil.analysis.model import Judged, Model, TargetStanding, goals_of, need_target, worst
from hepsil.analysis.options import (
    MAX_OPTIONS,
    Option,
    OptionEffect,
    given_effects,
    proposed_effects,
)
from hepsil.analysis.search import MAX_EXACT_OPTIONS, Search, Trials
from hepsil.analysis.wording import listing
from hepsil.core.errors import InvalidInputError
from hepsil.core.inputs import refuse_repeats
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.protection.sif.result import SifResult
from hepsil.protection.sif.verification import Sif


@dataclass
class OptionSet(Result):
    options: list[str]
    """In the order of the result's `options`."""
    cost: float
    value: float
    changes: list[Change]
    """Apply these to the model and resubmit it to get `value`."""
    target: str | None
    """In a study, the function or scenario that then stands worst, whose figure `value` is."""
    targets: list[TargetStanding]
    """Those that the changes move, or leave missed."""
    findings: list[DesignFinding]
    test_intervals: dict[str, IntervalRange] | None = None
    """For a study's `best`, with its changes made."""


@dataclass
class ImproveResult(Result):
    measure: str
    value: float
    """As the model stands, like `meets_target`."""
    meets_target: bool
    """In a study, every target."""
    target: str | None
    """In a study, the function or scenario that stands worst, whose figure `value` is."""
    options: list[OptionEffect]
    """In the order given. Proposed ones come most effective first."""
    best: OptionSet | None
    """The cheapest set that meets every target."""
    nearest_miss: OptionSet | None
    """Where none does, the set that comes nearest."""
    proven: bool
    """Whether no cheaper set can have been missed, as for up to 12 options to a target."""
    longest_proof_test_interval: LongestInterval | None = None
    """For a SIF, with no option applied."""
    test_intervals: dict[str, IntervalRange] | None = None
    """For a study, by test, with no option applied."""


class Improve(Method):
    """What to change so that a SIF, a LOPA or a study meets its targets.

    Gives each option's effect and the cheapest set that is enough. With no `options` it proposes
    the papers' remedies: stagger the work, detect the error, better a site factor, test more or
    less often. Every proposal is a change that you can apply and resubmit.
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
    model: Judged
    options: Annotated[list[Option], Field(max_length=MAX_OPTIONS)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _rules(self) -> Self:
        need_target(self.model, "there must be a target to improve towards")
        refuse_repeats("options", "name", (option.name for option in self.options))
        return self

    def evaluate(self, run: Run, at: str) -> ImproveResult:
        run.spend(math.inf)
        result, model = self.model.evaluate(run, f"{at}/model"), Model(self.model)
        adviser = Adviser(run, f"{at}/model", model, run.findings)
        start, here = [goal.standing(result) for goal in model.goals], f"{at}/options"
        trials = Trials(model, start)
        if self.options:
            options = given_effects(trials, self.options, here)
        else:
            options = proposed_effects(trials)
            message = "Proposed remedies each cost 1, so the best set is the smallest. Give costs."
            run.find("default_assumed", here, message)
        search = Search(trials, {index: option.cost for index, option in options.items()})
        chosen = search.cheapest()
        names = [option.name for index, option in options.items() if index in chosen]
        found, after = _resubmit(
            here, model, start, names, search.cost(chosen), trials.changes(chosen)
        )
        now, then = worst(start), worst(after)
        rule = "rule: the steps above, with the options' changes made"
        run.step(at, f"Improved {then.measure}", rule, {"options": names}, then.value, "")
        if not search.proven:
            message = (
                f"With so many options a better set may be missed. Give each target "
                f"{MAX_EXACT_OPTIONS} or fewer, and few that targets share."
            )
            run.find("not_proven_cheapest", here, message)
        if not then.meets_target:
            missed = listing(each.name for each in after if not each.meets_target)
            which = f"the target of {missed}" if missed else "the target"
            message = f"No set found meets {which}; the nearest gives {then.value:.3g}."
            run.find("target_out_of_reach", here, message)
        lead = "With the best set" if then.meets_target else "With the nearest set"
        adviser.repeat(lead, found.findings)
        adviser.on_design(lead, found.changes)

        best, miss = (found, None) if then.meets_target else (None, found)
        answer = ImproveResult(
            now.measure,
            now.value,
            now.meets_target,
            now.name,
            list(options.values()),
            best,
            miss,
            search.proven,
        )
        if isinstance(self.model, Sif) and isinstance(result, SifResult):
            answer.longest_proof_test_interval = _longest(adviser, self.model, result)
        elif model.is_study:
            answer.test_intervals = _ranges(adviser, start, "At")
            if best and chosen:
                changed = Model(model.valid(model.changed(best.changes)))
                anew = Adviser(run, adviser.at, changed, ())
                best.test_intervals = _ranges(anew, after, f"{lead}, at")
            elif best:
                best.test_intervals = answer.test_intervals
        return answer


def _resubmit(
    at: str,
    model: Model,
    start: list[TargetStanding],
    names: list[str],
    cost: float,
    changes: list[Change],
) -> tuple[OptionSet, list[TargetStanding]]:
    """The whole model is calculated again, so the answer does not rest on the search's parts."""
    run = Run()
    try:
        changed = model.valid(model.changed(changes))
        result = changed.evaluate(run, "")
    except InvalidInputError as error:
        message = f"Together, {listing(names)} make the model invalid. {error}"
        raise InvalidInputError.at(at, message) from None
    after = [goal.standing(result) for goal in goals_of(changed)]
    unmoved = {(each.name, each.measure, each.value) for each in start if each.meets_target}
    targets = [
        s for s in after if not s.meets_target or (s.name, s.measure, s.value) not in unmoved
    ]
    then = worst(after)
    findings = [DesignFinding(f.code, f.severity, f.message, f.pointer) for f in run.findings]
    return OptionSet(names, cost, then.value, changes, then.name, targets, findings), after


def _longest(adviser: Adviser, sif: Sif, result: SifResult) -> LongestInterval:
    interval, lead = longest_interval(sif, result, adviser.model), "At the longest test interval"
    if interval.limited_by == "human_error":
        message = "No proof-test interval can meet the target: human error alone exceeds it."
        adviser.run.find("target_out_of_reach", f"{adviser.at}/human_errors", message)
    if interval.hours:
        adviser.model.standings(adviser.model.goals, interval.changes, run := Run())
        adviser.repeat(lead, run.findings)
        adviser.on_intervals(lead, interval.changes)
    return interval


def _ranges(adviser: Adviser, start: list[TargetStanding], lead: str) -> dict[str, IntervalRange]:
    ranges = interval_ranges(adviser.model, start)
    for name, found in ranges.items():
        adviser.on_range(f"{lead} the longest interval of", name, found)
    return ranges
