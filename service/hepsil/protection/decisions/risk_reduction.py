"""Ranking risk control options by the risk that they remove."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import at_most, ratio
from hepsil.core.customary import check_zeros
from hepsil.core.errors import RuleError, suggest
from hepsil.core.inputs import Amount, Input, Items, Name, SomeItems, fold, refuse_repeats
from hepsil.core.method import Method
from hepsil.core.quantities import Frequency
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import KOSMOWSKI
from hepsil.protection.lopa.gap import gap
from hepsil.protection.nesting.any_probability import AnyProbability


class RiskScenario(Input):
    name: Name
    frequency_per_year: Frequency
    consequence: Amount
    """In any one unit, such as fatalities or money."""


class RiskEffect(Input):
    scenario: Name
    frequency_ratio: AnyProbability = 1.0
    """The frequency after, over that before: for a new layer, its PFD."""
    consequence_ratio: Annotated[float, Field(ge=0, le=1000)] = 1.0


class RiskOption(Input):
    name: Name
    cost: Amount | None = None
    effects: SomeItems[RiskEffect]


@dataclass
class RankedOption(Result):
    name: str
    risk_removed_per_year: float
    residual_risk_per_year: float
    risk_removed_per_cost: float | None
    meets_target: bool | None


@dataclass
class RiskReductionResult(Result):
    risk_per_year: float
    """Before any option."""
    required_rrf: float | None
    required_sil: int | None
    meets_target: bool | None
    options: list[RankedOption]
    """The one that removes most first."""


class RiskReduction(Method):
    """Rank options by the risk that each removes.

    Risk is frequency × consequence, summed over scenarios (Kosmowski, Eq. 1 and 2).
    """

    example: ClassVar[dict[str, Any]] = {
        "tolerable_risk_per_year": 1e-3,
        "scenarios": [
            {"name": "overfill", "frequency_per_year": 0.01, "consequence": 2},
            {"name": "hose burst", "frequency_per_year": 0.005, "consequence": 0.1},
        ],
        "options": [
            {"name": "trip", "effects": [{"scenario": "overfill", "frequency_ratio": 0.01}]},
            {"name": "bund", "effects": [{"scenario": "overfill", "consequence_ratio": 0.2}]},
        ],
    }

    method: Literal["risk-reduction"]
    scenarios: SomeItems[RiskScenario]
    options: Items[RiskOption] = Field(default_factory=list)
    tolerable_risk_per_year: Annotated[float, Field(ge=1e-15, le=1e15)] | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        names = [scenario.name for scenario in self.scenarios]
        refuse_repeats("scenarios", "name", names)
        refuse_repeats("options", "name", (option.name for option in self.options))
        known = set(map(fold, names))
        for index, option in enumerate(self.options):
            at = f"options/{index}/effects"
            refuse_repeats(at, "scenario", (effect.scenario for effect in option.effects))
            for position, effect in enumerate(option.effects):
                if fold(effect.scenario) not in known:
                    message = f"There is no such scenario. {suggest(effect.scenario, names)}"
                    raise RuleError(f"{at}/{position}/scenario", message)
        return self

    def _rank(self, run: Run, at: str, option: RiskOption, risks: dict[str, float]) -> RankedOption:
        kept = {}
        for index, effect in enumerate(option.effects):
            here = f"{at}/effects/{index}"
            run.defaults(effect, here)
            frequency_ratio = run.probability(effect.frequency_ratio, f"{here}/frequency_ratio")
            kept[fold(effect.scenario)] = frequency_ratio * effect.consequence_ratio
        removed = sum(risks[name] * (1 - part) for name, part in kept.items())
        residual = sum(risk * kept.get(name, 1.0) for name, risk in risks.items())
        inputs = {"risks": [risks[name] for name in kept], "ratios": list(kept.values())}
        label, formula = f"Risk removed by '{option.name}'", "sum(risks * (1 - ratios))"
        run.step(at, label, formula, inputs, removed, f"{KOSMOWSKI}, Eq. 1")
        tolerable = self.tolerable_risk_per_year
        met = None if tolerable is None else at_most(residual, tolerable)
        return RankedOption(option.name, removed, residual, ratio(removed, option.cost or 0), met)

    def evaluate(self, run: Run, at: str) -> RiskReductionResult:
        since = len(run.findings)
        frequencies = [
            run.rate(scenario.frequency_per_year, f"{at}/scenarios/{index}/frequency_per_year")
            for index, scenario in enumerate(self.scenarios)
        ]
        risks = {
            fold(s.name): f * s.consequence
            for s, f in zip(self.scenarios, frequencies, strict=True)
        }
        risk = sum(risks.values())
        inputs = {
            "frequencies": frequencies,
            "consequences": [s.consequence for s in self.scenarios],
        }
        run.step(at, "Risk a year", "sum(frequencies * consequences)", inputs, risk, KOSMOWSKI)
        rrf = sil = met = None
        if self.tolerable_risk_per_year is not None:
            rrf, sil, met = gap(run, at, risk, self.tolerable_risk_per_year)
            check_zeros(run, since, met)
        options = [
            self._rank(run, f"{at}/options/{i}", o, risks) for i, o in enumerate(self.options)
        ]
        options.sort(key=lambda option: -option.risk_removed_per_year)
        return RiskReductionResult(risk, rrf, sil, met, options)
