"""The impairment method."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import quoted
from hepsil.core.errors import RuleError, RuleErrors, suggest
from hepsil.core.inputs import Name, fold_tag
from hepsil.core.method import Method
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.core.unions import Nested
from hepsil.plant.assessment import IN_FULL, Assessment
from hepsil.plant.operation.impaired import Budget, Impaired, Reach, Subject
from hepsil.plant.spurious import trips
from hepsil.plant.study import Study
from hepsil.protection.lopa.checks import check_demand_rate

Tags = Annotated[list[Name], Field(max_length=50)]

_CAVEAT = (
    "These hours are a risk budget, not a permit. They are for all of a year's bypasses together, "
    "and while one lasts the risk is at its impaired figure. Follow the site's own bypass rules."
)


@dataclass
class ImpairedFunction(Result):
    touched: bool
    pfd: float
    pfd_impaired: float
    pfh_per_hour: float | None
    """Outside low demand, where the target goes by it."""
    pfh_impaired_per_hour: float | None
    """Null too where the function is surely down and has no rate of demands."""
    target: str | None
    meets_target: bool | None
    meets_target_impaired: bool | None
    allowed_hours_per_year: float | None


@dataclass
class ImpairedScenario(Result):
    touched: bool
    frequency_per_year: float
    frequency_impaired_per_year: float
    tolerable_frequency_per_year: float | None
    meets_target: bool | None
    meets_target_impaired: bool | None
    allowed_hours_per_year: float | None


@dataclass
class HarmfulTogether(Result):
    """Bypasses that each leave a target met, and together do not."""

    tags: list[str]
    kind: Literal["function", "scenario"]
    name: str


@dataclass
class ImpairmentResult(Result):
    allowed_hours_per_year: float | None
    """The least of all targets; null if there is none."""
    limited_by: str | None
    """The function or scenario that sets it, where it is under a year."""
    meets_target: bool | None
    """Whether every target is met both usually and while the impairment lasts."""
    caveat: str
    functions: dict[str, ImpairedFunction]
    scenarios: dict[str, ImpairedScenario]
    allowed_hours_alone_per_year: dict[str, float]
    """For each bypass without the others, the least of the targets that it touches. One that
    touches none is left out, since the study cannot say what it costs."""
    harmful_together: list[HarmfulTogether]


class Impairment(Method):
    """May I bypass this, and for how long?

    Gives every function and scenario of a study while some devices or functions are bypassed or
    put to trip, and the hours a year that each target allows.
    """

    example: ClassVar[dict[str, Any]] = {
        "model": {"method": "study", **Study.example},
        "bypassed": ["LT-1A"],
    }

    method: Literal["impairment"]
    model: Annotated[Study, Nested(None, (Study,))]
    bypassed: Tags = Field(default_factory=list)
    """Devices or functions that cannot act."""
    tripped: Tags = Field(default_factory=list)
    """Devices whose channel is held in its tripped state, and so is never down."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if not self.bypassed and not self.tripped:
            raise RuleError("bypassed", "Give the tags that are bypassed, or those put to trip.")
        devices, functions, seen, errors = self.model.devices, self.model.functions, set(), []
        for field in ("bypassed", "tripped"):
            for index, tag in enumerate(getattr(self, field)):
                message = None
                if tag in seen:
                    message = f"'{tag}' is listed twice. It is either bypassed or put to trip."
                elif tag in functions and field == "tripped":
                    message = f"'{tag}' is a function. Name the device that is put to trip."
                elif tag not in devices and tag not in functions and self._is_plain_layer(tag):
                    message = f"'{tag}' is a plain layer. To bypass it, make it a function."
                elif tag not in devices and tag not in functions:
                    message = f"The study has no '{tag}'. {suggest(tag, [*devices, *functions])}"
                errors += [RuleError(f"{field}/{index}", message)] if message else []
                seen.add(tag)
        if errors:
            raise RuleErrors(errors)
        return self

    def _is_plain_layer(self, tag: str) -> bool:
        causes = (cause for each in self.model.scenarios.values() for cause in each.causes)
        layers = (layer for cause in causes for layer in cause.layers)
        return any(not isinstance(x, str) and fold_tag(x.name) == fold_tag(tag) for x in layers)

    def evaluate(self, run: Run, at: str) -> ImpairmentResult:
        run.spend(math.inf)
        usual = Assessment(run, f"{at}/model", self.model, IN_FULL)
        reach = Reach(usual)

        @cache
        def with_only(*bypassed: str) -> Impaired:
            return Impaired(reach, bypassed, self.tripped)

        state = with_only(*self.bypassed)
        touched = dict.fromkeys(state.touched())
        subjects = [Subject("function", tag) for tag in usual.functions]
        subjects += [Subject("scenario", name) for name in usual.scenarios.results]
        budgets = {s: budget for s in subjects if (budget := state.budget(s)) is not None}
        for subject in touched:
            _trace(run, at, subject, state)
            if subject in budgets:
                _explain(run, at, subject, budgets[subject])
        self._remark(run, at, reach, state)

        alone, together = {}, []
        for tag in self.bypassed:
            single = with_only(tag)
            own = Impaired(reach, (tag,), ()).touched() if self.tripped else single.touched()
            if any(subject in budgets for subject in own):
                each = (b.allowed_hours for s in single.touched() if (b := single.budget(s)))
                alone[tag] = min(each)
        for subject in touched if len(self.bypassed) > 1 else ():
            if (b := budgets.get(subject)) and b.meets_usually and not b.meets_impaired:
                together += _harmful(subject, self.bypassed, with_only)
        for found in together:
            message = (
                f"{quoted(found.tags)} are each harmless to '{found.name}' alone, but not "
                "together. Restore one before bypassing the next."
            )
            run.find("harmful_together", f"{at}/bypassed", message)

        worst = min(budgets, key=lambda subject: budgets[subject].allowed_hours, default=None)
        hours = None if worst is None else budgets[worst].allowed_hours
        met = all(budget.meets_usually and budget.meets_impaired for budget in budgets.values())
        functions, scenarios = _listed(state, touched, budgets)
        limited_by = worst.name if worst and hours != HOURS_PER_YEAR else None
        return ImpairmentResult(
            hours,
            limited_by,
            met if budgets else None,
            _CAVEAT,
            functions,
            scenarios,
            alone,
            together,
        )

    def _remark(self, run: Run, at: str, reach: Reach, state: Impaired) -> None:
        for field in ("bypassed", "tripped"):
            for index, tag in enumerate(getattr(self, field)):
                if tag not in reach.functions and tag not in reach.causes:
                    message = (
                        f"'{tag}' is part of no function or layer, so the study cannot say what "
                        "this costs. That does not make it harmless."
                    )
                    run.find("unused_input", f"{at}/{field}/{index}", message)
        for name, error in self.model.human_errors.items():
            left = set(error.defeats).difference(self.bypassed, self.tripped)
            if error.compared and len(left) == 1:
                message = (
                    f"'{name}' is still taken to be found by comparing channels, though only "
                    f"{quoted([*left])} is left. Unless the others go on reading, ask again "
                    "without its comparison_failure."
                )
                here = f"{at}/model/human_errors/{escape(name)}/comparison_failure"
                run.find("comparison_credited", here, message, "warning")
        for tag in state.more_demands:
            usual = state.usual.functions[tag].demands_per_year or 0.0
            if self.model.functions[tag].low_demand and usual <= 1 and tag not in self.bypassed:
                check_demand_rate(
                    run, f"{at}/model/functions/{escape(tag)}", tag, state.demands(tag) or 0.0
                )
        functions = {tag: self.model.functions[tag] for tag in state.alone}
        tripping = [t for t, f in functions.items() if trips([*f.roles().values()], self.tripped)]
        if tripping:
            message = f"This is enough to trip {quoted(tripping)}."
            run.find("trips_the_plant", f"{at}/tripped", message)
        if self.bypassed and (routed := [t for t, f in functions.items() if f.architecture_route]):
            message = (
                f"The fault tolerance that {quoted(routed)} may lose meanwhile is not counted."
            )
            run.find("not_counted", f"{at}/bypassed", message)


def _trace(run: Run, at: str, subject: Subject, state: Impaired) -> None:
    kind, name = subject
    value = state.pfd(name) if kind == "function" else state.frequency(name)
    label = f"{'PFD' if kind == 'function' else 'Frequency a year'} of '{name}' while impaired"
    rule = "rule: as above, with what is bypassed always down and what is tripped never down"
    inputs = {"bypassed": sorted(state.state.bypassed), "tripped": sorted(state.state.tripped)}
    run.step(f"{at}/model/{kind}s/{escape(name)}", label, rule, inputs, value, OWN)


def _explain(run: Run, at: str, subject: Subject, budget: Budget) -> None:
    here, hours = f"{at}/model/{subject.kind}s/{escape(subject.name)}", budget.allowed_hours
    label = f"Hours a year that '{subject.name}' allows"
    inputs = {"limit": budget.limit, "usual": budget.usual, "impaired": budget.impaired}
    if 0 < hours < HOURS_PER_YEAR:
        run.step(here, label, "8760 * (limit - usual) / (impaired - usual)", inputs, hours, OWN)
    else:
        rule = "rule: none if the usual figure misses; a whole year if the impaired one meets"
        inputs["impaired"] = min(budget.impaired, 1e300)
        run.step(here, label, rule, inputs, hours, OWN)
    if budget.meets_usually and not budget.meets_impaired:
        message = (
            f"'{subject.name}' misses its target while this lasts. Its budget allows "
            f"{math.floor(hours)} hours a year."
        )
        run.find("bypass_limited", here, message)


def _harmful(subject: Subject, tags: list[str], with_only: Any) -> list[HarmfulTogether]:
    """A least set of the bypasses that are harmless alone and together miss this target."""

    def meets(bypassed: list[str]) -> bool:
        return bool(with_only(*bypassed).budget(subject).meets_impaired)

    chosen = [tag for tag in tags if subject in with_only(tag).touched() and meets([tag])]
    if len(chosen) < 2 or meets(chosen):
        return []
    for tag in chosen.copy():
        if not meets(fewer := [other for other in chosen if other != tag]):
            chosen = fewer
    return [HarmfulTogether(chosen, *subject)]


def _listed(
    state: Impaired, touched: dict[Subject, None], budgets: dict[Subject, Budget]
) -> tuple[dict[str, ImpairedFunction], dict[str, ImpairedScenario]]:
    def verdicts(subject: Subject) -> tuple[bool | None, bool | None, float | None]:
        if (budget := budgets.get(subject)) is None:
            return None, None, None
        return budget.meets_usually, budget.meets_impaired, budget.allowed_hours

    functions, scenarios = {}, {}
    for tag, found in state.usual.functions.items():
        subject, pfh, impaired = Subject("function", tag), None, None
        if found.mode != "low_demand":
            pfh, impaired = found.pfh_per_hour, state.pfh(tag)
        functions[tag] = ImpairedFunction(
            subject in touched,
            found.pfd,
            state.pfd(tag),
            pfh,
            None if impaired == math.inf else impaired,
            found.target,
            *verdicts(subject),
        )
    for name, result in state.usual.scenarios.results.items():
        subject, tolerable = Subject("scenario", name), result.tolerable_frequency_per_year
        usual, frequency = result.frequency_per_year, state.frequency(name)
        scenarios[name] = ImpairedScenario(
            subject in touched, usual, frequency, tolerable, *verdicts(subject)
        )
    return functions, scenarios
