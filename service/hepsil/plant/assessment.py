"""One pass through a study: each function alone, then the scenarios, then each verdict."""

from functools import reduce

from hepsil.core.arithmetic import least
from hepsil.core.customary import check_zeros
from hepsil.core.garbage import collector_paused
from hepsil.core.pointers import escape
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.plant import checks, equipment_checks
from hepsil.plant.architecture import architecture_of
from hepsil.plant.figures import figures_of
from hepsil.plant.functions import Assessed, result_of
from hepsil.plant.inventory import Inventory
from hepsil.plant.joint import Credited, Joint
from hepsil.plant.model import PlantModel
from hepsil.plant.people_checks import check_people
from hepsil.plant.result import (
    CommonCauseResult,
    DeviceResult,
    ErrorResult,
    FunctionResult,
    StudyResult,
)
from hepsil.plant.scenarios import Scenarios
from hepsil.plant.tree import case_of
from hepsil.plant.working import trace_function
from hepsil.protection.lopa.credit import DEFAULT_LIMITS

IN_FULL = frozenset({"pfd_hardware", "pfh_per_hour", "detail"})
OUTSIDE_LOW_DEMAND = frozenset({"pfd_hardware", "pfh_per_hour", "demands"})


class Assessment:
    """`wanted` is what to work out besides each verdict, as `figures_of` takes it."""

    @collector_paused()
    def __init__(self, run: Run, at: str, model: PlantModel, wanted: frozenset[str]) -> None:
        since, self.plant = len(run.findings), Inventory(run, at, model)
        self.alone = self._alone(wanted)
        if run.tracing and "detail" in wanted:
            for found in self.alone.values():
                trace_function(self.plant, found)
        self.joint = Joint(self.plant, self.alone)
        self.scenarios = Scenarios(self.joint)
        self.functions = {tag: self._function(found) for tag, found in self.alone.items()}
        if run.point:
            equipment_checks.check_equipment(self.plant)
            for tag, found in self.alone.items():
                checks.check_function(self.plant, found, self.functions[tag])
                check_people(self.plant, found, self._claimed(found))
            check_zeros(run, since, any(self._verdicts()))
            equipment_checks.check_betas(self.plant)

    def _alone(self, wanted: frozenset[str]) -> dict[str, Assessed]:
        plant, functions = self.plant, self.plant.model.functions
        cases = [case_of(plant, f"{plant.at}/functions/{escape(t)}", {t: None}) for t in functions]
        needs = [
            wanted if f.low_demand else wanted | OUTSIDE_LOW_DEMAND for f in functions.values()
        ]
        figures = figures_of(plant.run, cases, plant.model.mission_time_hours, needs)
        return {
            tag: Assessed(tag, case, found, architecture_of(plant, case.at, tag))
            for tag, case, found in zip(functions, cases, figures, strict=True)
        }

    def _function(self, found: Assessed) -> FunctionResult:
        asked = self.scenarios.asked.get(found.tag)
        if asked is None:
            return result_of(self.plant, found, None, None)
        demands, inputs = sum(asked.demands), {"causes": asked.demands}
        self.plant.run.step(found.case.at, "Demands a year", "sum(causes)", inputs, demands, OWN)
        required = reduce(least, asked.required) if asked.required else None
        return result_of(self.plant, found, demands, required)

    def _claimed(self, found: Assessed) -> float:
        """The best PFD at which a scenario credits a function, or else at which one could."""
        usual = Credited(found.tag, getattr(DEFAULT_LIMITS, self.functions[found.tag].kind))
        asked = self.scenarios.asked.get(found.tag)
        return min(map(self.joint.floored, asked.credited if asked else [usual]))

    def _verdicts(self) -> list[bool]:
        each = [function.meets_target for function in self.functions.values()]
        each += [scenario.meets_target for scenario in self.scenarios.results.values()]
        return [met for met in each if met is not None]

    def result(self) -> StudyResult:
        plant, verdicts = self.plant, self._verdicts()
        devices, groups = {}, {}
        for tag, d in plant.devices.items():
            rated = d.pfd is None
            du, dd, mttr, mrt = (d.du, d.dd, d.mttr, d.mrt) if rated else (None,) * 4
            devices[tag] = DeviceResult(d.pfd, du, dd, d.safe, mttr, mrt, d.coverages)
        for name, g in plant.groups.items():
            du, dd = (g.du, g.dd) if g.pfd is None else (None, None)
            groups[name] = CommonCauseResult(g.beta, g.beta_d, g.pfd, du, dd)
        errors = {
            name: ErrorResult(e.hep, e.dependence, e.detection_failure, e.comparison_failure)
            for name, e in plant.mistakes.items()
        }
        met = reduce(lambda a, b: a & b, verdicts) if verdicts else None
        return StudyResult(met, self.functions, self.scenarios.results, devices, groups, errors)
