"""A SIF's subsystems, each given by its PFD or by its failure rates."""

from dataclasses import dataclass
from typing import Literal, Self

from msgspec import Struct
from msgspec.structs import replace
from pydantic import model_validator

from hepsil.core.arithmetic import HOURS_PER_YEAR, Number
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Fraction, Name, Sil, present
from hepsil.core.quantities import Rate
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.hardware import architecture, checks
from hepsil.hardware.architecture import ElementType, Route
from hepsil.hardware.fields import COUNTS, HardwareFields, HardwareModel
from hepsil.hardware.subsystem import Assessment, Subsystem, assess, lowest_sff
from hepsil.protection.nesting.part_probability import PartProbability

Role = Literal["sensor", "logic_solver", "final_element", "support"]

_RATE_FIELDS = tuple(name for name in HardwareFields.model_fields if name != "vote")


@dataclass
class SifSubsystemResult(Result):
    name: str
    role: Role
    pfd: float | None
    pfh_per_hour: float | None
    model: HardwareModel | None
    """Null where the figure was given."""
    common_cause_share: float | None
    fault_tolerance: int | None
    safe_failure_fraction: float | None
    """That of the weakest device, which is what Route 1H goes by."""
    sil_by_architecture: int | None
    spurious_trips_per_year: float | None


class Part(Struct, eq=False, gc=False):
    """A subsystem as it was assessed."""

    at: str
    result: SifSubsystemResult
    voting: tuple[int, int] | None
    hardware: Assessment | None
    """None where the figure was given."""

    def pfh(self, run: Run, demands_per_year: Number) -> Number:
        """Its own, with the demands that come while a test has it out of service."""
        pfh, found = present(self.result.pfh_per_hour), self.hardware
        if found is None or not found.design.test_duration:
            return pfh
        pfd = found.figures.pfd
        in_service = found.figures_of(run, replace(found.design, test_duration=0.0)).pfd
        inputs = {"pfh": pfh, "pfd": pfd, "in_service": in_service, "demands": demands_per_year}
        pfh = pfh + (pfd - in_service) * demands_per_year / HOURS_PER_YEAR
        label = "PFH with the demands during tests (in_service is the PFD if they took no time)"
        run.step(self.at, label, "pfh + (pfd - in_service) * demands / 8760", inputs, pfh, OWN)
        return pfh


class SifSubsystem(HardwareFields):
    """Give `pfd` (or `pfh_per_hour`), or the fields of the `subsystem` method."""

    name: Name
    role: Role
    """Several subsystems may share a role. All of them must work."""
    pfd: PartProbability | None = None
    pfh_per_hour: Rate | None = None
    safe_failure_fraction: Fraction | None = None
    """For Route 1H, where the figure is given rather than the rates."""
    element_type: ElementType | None = None
    """For Route 1H: A is simple, with known failure modes; B is complex."""
    systematic_capability: Sil | None = None
    stated_pfd: Fraction | None = None
    """The result of an earlier study, to compare with ours."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.pfd is None and self.pfh_per_hour is None:
            if self.lambda_du_per_hour is None and not (
                self.lambda_d_per_hour is not None or self.devices or self.channels
            ):
                raise RuleError("pfd", "Give pfd, or lambda_du_per_hour with a vote and a test.")
            self.check_hardware()
            if self.safe_failure_fraction is not None:
                self.forbid(["safe_failure_fraction"], "it follows from the rates")
            return self
        self.forbid(_RATE_FIELDS, "a given pfd or pfh_per_hour takes the place of rates and tests")
        if isinstance(self.pfd, Subsystem):
            self.forbid(["vote", "pfh_per_hour", "safe_failure_fraction"], "the subsystem gives it")
        return self

    def hardware(self) -> HardwareFields | None:
        """Where the rates are, if there are any."""
        if self.pfd is None:
            return self if self.pfh_per_hour is None else None
        return self.pfd if isinstance(self.pfd, Subsystem) else None

    def voting(self) -> tuple[int, int] | None:
        vote = self.vote or getattr(self.pfd, "vote", None)
        return None if vote is None else COUNTS[vote]

    def check_fit(self, at: str, route: Route | None, *, low_demand: bool) -> None:
        """Refuse a subsystem that lacks what the SIF's mode or route needs."""
        hardware = self.hardware()
        if hardware is None:
            needed = "pfd" if low_demand else "pfh_per_hour"
            if getattr(self, needed) is None:
                raise RuleError(f"{at}/{needed}", f"Give {needed}: it is the measure of this mode.")
        elif not low_demand and hardware.model == "kosmowski":
            message = "The kosmowski model gives no PFH. Use iec_61508, or give pfh_per_hour."
            raise RuleError(f"{at}/model" if hardware is self else f"{at}/pfd/model", message)
        if route is not None and self.voting() is None:
            raise RuleError(f"{at}/vote", "Give the vote: the architecture route needs it.")
        if route == "route_1h":
            if self.element_type is None:
                raise RuleError(f"{at}/element_type", "Give A or B: route_1h needs it.")
            if hardware is None and self.safe_failure_fraction is None:
                raise RuleError(f"{at}/safe_failure_fraction", "Give it: route_1h needs it.")

    def _given(self, run: Run, at: str, *, redundant: bool) -> tuple[Number | None, Number | None]:
        pfd = pfh = None
        if self.pfd is not None:
            pfd = run.probability(self.pfd, here := f"{at}/pfd")
            checks.check_field_pfd(run, here, self.role, pfd, self.name, redundant=redundant)
        if self.pfh_per_hour is not None:
            pfh = run.rate(self.pfh_per_hour, here := f"{at}/pfh_per_hour")
            checks.check_field_rate(run, here, self.role, pfh, self.name, redundant=redundant)
        return pfd, pfh

    def assess(
        self, run: Run, at: str, route: Route | None, trips: bool | None, *, low_demand: bool
    ) -> Part:
        hardware, name, role, sil = self.hardware(), self.name, self.role, None
        if hardware is None:
            voting, sff = self.voting(), self.safe_failure_fraction
            tolerance = None if voting is None else voting[1] - voting[0]
            found = model = common = spurious = None
            pfd, pfh = self._given(run, at, redundant=bool(tolerance))
        else:
            here = at if hardware is self else f"{at}/pfd"
            found = assess(run, here, hardware, role, name, trips)
            design, model, figures = found.design, found.model, found.figures
            voting, tolerance = (design.m, design.n), design.n - design.m
            pfd, pfh, common = figures.pfd, figures.pfh_per_hour, figures.common_cause_share
            sff, spurious = lowest_sff(found.devices), found.spurious_trips_per_year
        if route is not None:
            inputs: dict[str, object] = {"fault_tolerance": tolerance}
            if route == "route_1h":
                table, kind = architecture.ROUTE_1H, present(self.element_type)
                sil = architecture.sil_by_route_1h(kind, present(sff), present(tolerance))
                inputs |= {"element_type": kind, "safe_failure_fraction": sff}
            else:
                table = architecture.FAULT_TOLERANCE
                sil = architecture.sil_by_fault_tolerance(present(tolerance), low_demand=low_demand)
                inputs["low_demand"] = low_demand
            run.step(at, "SIL by architecture", f"table: {table.name}", inputs, sil, table.source)
        result = SifSubsystemResult(
            name, role, pfd, pfh, model, common, tolerance, sff, sil, spurious
        )
        return Part(at, result, voting, found)
