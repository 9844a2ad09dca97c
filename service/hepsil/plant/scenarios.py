"""A study's scenarios, and what they ask of each function."""

from collections import defaultdict
from dataclasses import dataclass, field

from hepsil.core.arithmetic import Number, greatest, least
from hepsil.core.pointers import escape
from hepsil.core.sources import OWN
from hepsil.plant.causes import CausePlan
from hepsil.plant.joint import Credited, Joint
from hepsil.plant.result import ScenarioResult
from hepsil.protection.lopa.checks import check_demands


@dataclass
class Asked:
    """What the scenarios ask of one function, with a term for each cause and each scenario."""

    demands: list[Number] = field(default_factory=list)
    required: list[Number] = field(default_factory=list)
    credited: set[Credited] = field(default_factory=set)


class Scenarios:
    def __init__(self, joint: Joint) -> None:
        self.joint, plant = joint, joint.plant
        self.asked: dict[str, Asked] = defaultdict(Asked)
        self.plans: dict[str, list[CausePlan]] = {}
        for name, scenario in plant.model.scenarios.items():
            at = self.pointer(name)
            limits = scenario.credit_limits(plant.run, at)
            self.plans[name] = [
                CausePlan(joint, f"{at}/causes/{index}", cause, limits)
                for index, cause in enumerate(scenario.causes)
            ]
        joint.solve()
        self.results = {name: self._result(name) for name in self.plans}

    def pointer(self, name: str) -> str:
        return f"{self.joint.plant.at}/scenarios/{escape(name)}"

    def _result(self, name: str) -> ScenarioResult:
        plant, plans, at = self.joint.plant, self.plans[name], self.pointer(name)
        run, scenario = plant.run, plant.model.scenarios[name]
        causes = [plan.result() for plan in plans]
        for plan, cause in zip(plans, causes, strict=True):
            for index, function in plan.credited.items():
                self.asked[function.tag].demands.append(cause.layers[index].demands_per_year)
                self.asked[function.tag].credited.add(function)
        if run.point:
            layers = [(plan.at, cause.layers) for plan, cause in zip(plans, causes, strict=True)]
            check_demands(run, layers, but=plant.model.functions)
        result = scenario.conclude(run, at, causes)
        if (tolerable := scenario.tolerable_frequency_per_year) is not None:
            for tag in dict.fromkeys(tag for plan in plans for tag in plan.without):
                pairs = zip(plans, causes, strict=True)
                others = sum(c.frequency_per_year for plan, c in pairs if tag not in plan.without)
                without = sum(
                    p.bare * self.joint[p.without[tag]] for p in plans if tag in p.without
                )
                room = least(greatest(tolerable - others, 0.0), greatest(without, 1e-300))
                required = room / greatest(without, 1e-300)
                self.asked[tag].required.append(required)
                if run.tracing and without:
                    inputs = {"tolerable": tolerable, "others": others, "without": without}
                    formula = "min(1, max(0, (tolerable - others) / without))"
                    label = f"PFD required of '{tag}' (without is its causes, with it left out)"
                    run.step(at, label, formula, inputs, required, OWN)
        independent = sum(plan.if_independent() for plan in plans)
        return ScenarioResult(**vars(result), frequency_if_independent_per_year=independent)
