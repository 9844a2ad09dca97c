"""A study's figures while some things are bypassed or put to trip."""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import Literal, NamedTuple

from hepsil.core.arithmetic import HOURS_PER_YEAR, at_most
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, sil_of
from hepsil.core.inputs import present
from hepsil.plant.assessment import OUTSIDE_LOW_DEMAND, Assessment
from hepsil.plant.causes import CausePlan
from hepsil.plant.figures import figures_of
from hepsil.plant.functions import Assessed
from hepsil.plant.joint import Question
from hepsil.plant.tree import State, case_of

_SURELY_DOWN = 1 - 1e-9


class Subject(NamedTuple):
    kind: Literal["function", "scenario"]
    name: str


class Budget(NamedTuple):
    """A target, with the figure that it goes by: a PFD, a PFH or a frequency."""

    limit: float
    usual: float
    impaired: float
    meets_usually: bool
    meets_impaired: bool

    @property
    def allowed_hours(self) -> float:
        """The hours a year at which the year's average reaches the limit."""
        if not self.meets_usually:
            return 0.0
        if self.meets_impaired:
            return HOURS_PER_YEAR
        return HOURS_PER_YEAR * max(self.limit - self.usual, 0.0) / (self.impaired - self.usual)


class Reach:
    """What each tag serves, worked out once for any number of impairments."""

    def __init__(self, usual: Assessment) -> None:
        self.usual, plant = usual, usual.plant
        self.functions: dict[str, list[str]] = defaultdict(list)
        for tag, devices in plant.parts.items():
            for each in (tag, *devices):
                self.functions[each].append(tag)
        self.causes: dict[str, list[tuple[str, int]]] = defaultdict(list)
        for name, plans in usual.scenarios.plans.items():
            for index, plan in enumerate(plans):
                tags = [function.tag for function in plan.credited.values()]
                for tag in (*tags, *(tag for used in plan.relied_on.values() for tag in used)):
                    self.causes[tag].append((name, index))


class Impaired:
    """The impaired figures of the functions and scenarios that are touched."""

    def __init__(self, reach: Reach, bypassed: Collection[str], tripped: Collection[str]) -> None:
        self.usual = usual = reach.usual
        self.state = State(frozenset(), frozenset(bypassed), frozenset(tripped))
        plant, tags = usual.plant, [*bypassed, *tripped]
        touched = list(dict.fromkeys(f for tag in tags for f in reach.functions.get(tag, ())))
        cases = [
            case_of(plant, usual.alone[tag].case.at, {tag: None}, self.state) for tag in touched
        ]
        low = [plant.model.functions[tag].low_demand for tag in touched]
        needs = [frozenset() if each else OUTSIDE_LOW_DEMAND for each in low]
        figures = figures_of(plant.run, cases, plant.model.mission_time_hours, needs)
        self.alone = {
            tag: Assessed(tag, case, found, usual.alone[tag].architecture)
            for tag, case, found in zip(touched, cases, figures, strict=True)
        }
        self.more_demands: dict[str, float] = defaultdict(float)
        causes = dict.fromkeys(c for tag in (*touched, *tags) for c in reach.causes.get(tag, ()))
        asked = {(name, i): self._ask(usual.scenarios.plans[name][i]) for name, i in causes}
        usual.joint.solve()
        each: dict[str, list[float]] = {}
        for (name, index), prefixes in asked.items():
            before = usual.scenarios.results[name].causes
            frequencies = each.setdefault(name, [cause.frequency_per_year for cause in before])
            frequencies[index] = self._frequency(name, index, [usual.joint[q] for q in prefixes])
        self.frequencies = {name: sum(frequencies) for name, frequencies in each.items()}

    def _ask(self, plan: CausePlan) -> list[Question]:
        functions, state = [*plan.credited.values()], self.state._replace(failed=plan.state.failed)
        ask = self.usual.joint.ask
        return [ask(plan.at, functions[:count], state) for count in range(len(functions) + 1)]

    def _frequency(self, name: str, index: int, together: list[float]) -> float:
        """A plain layer that relies on something bypassed earns nothing."""
        plan, plain, passed = self.usual.scenarios.plans[name][index], 1.0, 0
        for position, layer in enumerate(self.usual.scenarios.results[name].causes[index].layers):
            if position in plan.credited:
                demands = plan.onset.demands * plain * together[passed]
                self.more_demands[layer.name] += demands - layer.demands_per_year
                passed += 1
            elif self.state.bypassed.isdisjoint(plan.relied_on.get(position, ())):
                plain *= layer.pfd
        return plan.onset.unprotected * plain * together[-1]

    def pfd(self, tag: str) -> float:
        return self.alone.get(tag, self.usual.alone[tag]).figures.pfd

    def demands(self, tag: str) -> float | None:
        usual = self.usual.functions[tag].demands_per_year
        return None if usual is None else usual + max(self.more_demands.get(tag, 0.0), 0.0)

    def pfh(self, tag: str) -> float:
        """Outside low demand. One that is surely down fails at the rate of its demands."""
        found, demands = self.alone.get(tag, self.usual.alone[tag]), self.demands(tag)
        figures = found.figures
        if figures.pfd_failures > _SURELY_DOWN:
            if not demands or self.usual.plant.model.functions[tag].mode == "continuous":
                return math.inf
            return max(demands / HOURS_PER_YEAR, self.usual.functions[tag].pfh_per_hour)
        failures = sum(found.onsets(self.usual.plant, figures.critical).values())
        defeated = max(figures.pfd - figures.pfd_failures, 0.0)
        return failures + defeated * (demands or 0.0) / HOURS_PER_YEAR

    def frequency(self, name: str) -> float:
        return self.frequencies.get(name, self.usual.scenarios.results[name].frequency_per_year)

    def touched(self) -> list[Subject]:
        model = self.usual.plant.model
        demanded = [
            t for t, d in self.more_demands.items() if d and not model.functions[t].low_demand
        ]
        functions = [Subject("function", tag) for tag in dict.fromkeys([*self.alone, *demanded])]
        return functions + [Subject("scenario", name) for name in self.frequencies]

    def budget(self, subject: Subject) -> Budget | None:
        """None where there is no target. A SIL target's limit is the top of its band."""
        kind, name = subject
        if kind == "scenario":
            result, impaired = self.usual.scenarios.results[name], self.frequency(name)
            if (limit := result.tolerable_frequency_per_year) is None:
                return None
            met = present(result.meets_target)
            return Budget(limit, result.frequency_per_year, impaired, met, at_most(impaired, limit))
        function, found = self.usual.plant.model.functions[name], self.usual.functions[name]
        if (target := function.target) is None:
            return None
        usual, impaired, bounds = found.pfd, self.pfd(name), PFD_BOUNDS
        if not function.low_demand:
            usual, impaired, bounds = found.pfh_per_hour, self.pfh(name), PFH_BOUNDS
        sil = target.required_sil()
        limit = min(target.limit() or 1.0, bounds[sil - 1] if sil else 1.0)
        reached = min(sil_of(impaired, bounds), self.usual.alone[name].architecture.ceiling)
        meets = target.is_met(impaired, reached)
        return Budget(limit, usual, impaired, present(found.meets_target), meets)
