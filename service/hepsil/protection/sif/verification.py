"""The sif method."""

from operator import attrgetter
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core import customary
from hepsil.core.arithmetic import HOURS_PER_YEAR, Number, greatest, least, ratio, share
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, band, sil_of
from hepsil.core.errors import RuleError, suggest
from hepsil.core.inputs import Items, fold, present, refuse_repeats
from hepsil.core.method import Method
from hepsil.core.quantities import Frequency
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2012, OWN
from hepsil.hardware import architecture
from hepsil.hardware.architecture import Route
from hepsil.protection.nesting.part_probability import PartProbability
from hepsil.protection.sif import checks
from hepsil.protection.sif.curve import sif_curve
from hepsil.protection.sif.human_errors import HumanError
from hepsil.protection.sif.result import Contribution, Mode, SifResult
from hepsil.protection.sif.subsystems import SifSubsystem, SifSubsystemResult
from hepsil.protection.sif.target import Target

_SUM_SOURCE = f"{BRIDGES_2012}, Eq. A"


class Sif(Method):
    """Verify a SIF, with its human errors counted.

    Adds the errors that leave the function defeated (a root valve left shut, a trip left in
    bypass) to the hardware's PFD or PFH, and gives the SIL with and without them (Bridges &
    Thomas 2012, Eq. A).
    """

    gives = "pfd"
    catalogs = (architecture.ROUTE_1H, architecture.FAULT_TOLERANCE, customary.LIMITS)
    example: ClassVar[dict[str, Any]] = {
        "tag": "LSHH-101",
        "target": {"sil": 2},
        "subsystems": [
            {"name": "level transmitters", "role": "sensor", "vote": "2oo3", "pfd": 0.0025},
            {"name": "safety PLC", "role": "logic_solver", "pfd": 0.003},
            {"name": "motor relay", "role": "final_element", "pfd": 0.0025},
        ],
        "baseline_hep": 0.02,
        "human_errors": [
            {
                "name": "root valves left closed",
                "subsystem": "level transmitters",
                "dependence": "high",
                "comparison_checking": True,
            },
            {"name": "left in bypass"},
        ],
    }

    method: Literal["sif"]
    target: Target | None = None
    subsystems: Annotated[list[SifSubsystem], Field(min_length=1, max_length=100)]
    baseline_hep: PartProbability | None = None
    """The HEP of each human error that gives none of its own."""
    human_errors: Items[HumanError] = Field(default_factory=list)
    process_systematic_pfd: PartProbability = 0.0
    """Failures that the process causes, such as plugged impulse lines."""
    mode: Mode = "low_demand"
    demands_per_year: Frequency | None = None
    """Outside low demand, it turns the probability of a human error into a rate."""
    architecture_route: Route | None = None
    curve: bool | None = None
    """Whether to give the PFD over the mission."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        low_demand = self.mode == "low_demand"
        self._check_mode()
        refuse_repeats("subsystems", "name", [subsystem.name for subsystem in self.subsystems])
        for index, subsystem in enumerate(self.subsystems):
            subsystem.check_fit(
                f"subsystems/{index}", self.architecture_route, low_demand=low_demand
            )
        for index, error in enumerate(self.human_errors):
            if error.hep is None and self.baseline_hep is None:
                message = "Give this error a hep, or the SIF a baseline_hep."
                raise RuleError(f"human_errors/{index}/hep", message)
            voting = self._voting(index, error)
            if error.dependence is None and error.counts(voting)[0] > 1:
                message = "Give the dependence between the channels; 'zero' if there is none."
                raise RuleError(f"human_errors/{index}/dependence", message)
        return self

    def _check_mode(self) -> None:
        target, demands = self.target, self.demands_per_year
        if self.mode == "low_demand":
            if target is not None and target.pfh_per_hour is not None:
                raise RuleError("mode", "A PFH target needs high_demand or continuous.")
            if demands is not None and _mean(demands) > 1:
                raise RuleError("mode", "More than one demand a year is high_demand.")
            return
        if target is not None and (target.pfd or target.rrf):
            raise RuleError("target", f"In {self.mode} mode the target is a sil or a pfh_per_hour.")
        if self.human_errors or self.process_systematic_pfd:
            self.need("demands_per_year", "a defeated SIF fails at the rate of its demands")
        if demands is not None and _mean(demands) < 1:
            raise RuleError("demands_per_year", "Fewer than one demand a year is low_demand.")

    def _voting(self, index: int, error: HumanError) -> tuple[int, int] | None:
        """The vote of the subsystem that an error names."""
        wanted = error.subsystem
        if wanted is None:
            return None
        for subsystem in self.subsystems:
            if subsystem.name == wanted and (voting := subsystem.voting()):
                return voting
        named = [subsystem for subsystem in self.subsystems if fold(subsystem.name) == fold(wanted)]
        if named and (voting := named[0].voting()):
            return voting
        hint = suggest(wanted, (subsystem.name for subsystem in self.subsystems))
        message = "Give that subsystem a vote." if named else f"There is no such subsystem. {hint}"
        raise RuleError(f"human_errors/{index}/subsystem", message)

    def measure(self) -> str:
        return "pfd" if self.mode == "low_demand" else "pfh_per_hour"

    def value(self, run: Run, at: str) -> Number:
        """Nested, a SIF counts for no more than the best PFD of the SIL that it may claim."""
        result = self.evaluate(run, at)
        pfd = present(result.pfd)
        floor: float = 10.0 ** (-1.0 - result.sil)
        if run.point and result.sil >= result.sil_by_probability and pfd >= PFD_BOUNDS[4]:
            return pfd
        claimable = greatest(pfd, floor)
        inputs = {"pfd": pfd, "sil": result.sil}
        run.step(at, "Claimable PFD", "max(pfd, 10^(-1 - sil))", inputs, claimable, OWN)
        if run.point:
            message = f"As SIL {result.sil}, this SIF may claim {floor:g} at best, not {pfd:.3g}."
            run.find("credit_limited", at, message)
        return claimable

    def _human_errors(self, run: Run, at: str) -> list[Contribution]:
        if not self.human_errors:
            message = "Hardware alone is counted. List bypasses, root valves and miscalibration."
            run.find("no_human_errors", f"{at}/human_errors", message)
        baseline = 0.0
        if self.baseline_hep is not None:
            baseline = run.probability(self.baseline_hep, f"{at}/baseline_hep")
        contributions = []
        for index, error in enumerate(self.human_errors):
            here = f"{at}/human_errors/{index}"
            hep = baseline if error.hep is None else run.probability(error.hep, f"{here}/hep")
            value = error.probability(run, here, hep, self._voting(index, error))
            if error.comparison_checking:
                name, field = present(error.subsystem), f"{here}/comparison_checking"
                checks.check_comparison(run, field, name, self.subsystems)
            contributions.append(Contribution(error.name, "human", here, value, 0.0))
        return contributions

    def evaluate(self, run: Run, at: str) -> SifResult:
        low, route = self.mode == "low_demand", self.architecture_route
        run.defaults(self, at)
        checks.check_roles(run, at, self.subsystems)
        assessed = [
            subsystem.assess(run, f"{at}/subsystems/{index}", route, low_demand=low)
            for index, subsystem in enumerate(self.subsystems)
        ]
        parts = [part for part, _ in assessed]
        figures = [present(part.pfd if low else part.pfh_per_hour) for part in parts]
        others = self._human_errors(run, at)
        errors, process = [contribution.value for contribution in others], 0.0
        if self.process_systematic_pfd:
            here = f"{at}/process_systematic_pfd"
            process = run.probability(self.process_systematic_pfd, here)
            others.append(Contribution("process", "process", here, process, 0.0))

        hardware, human = sum(figures), run.cap(sum(errors, 0.0), f"{at}/human_errors")
        label = "Hardware PFD" if low else "Hardware PFH"
        run.step(at, label, "sum(subsystems)", {"subsystems": figures}, hardware, _SUM_SOURCE)
        run.step(at, "Human PFD", "min(1, sum(errors))", {"errors": errors}, human, _SUM_SOURCE)
        inputs = {"hardware": hardware, "human": human, "process": process}
        if low:
            scale, bounds = 1.0, PFD_BOUNDS
            total = run.cap(hardware + human + process, at)
            run.step(at, "PFD", "min(1, hardware + human + process)", inputs, total, _SUM_SOURCE)
        else:
            given = self.demands_per_year
            demands = 0.0 if given is None else run.rate(given, f"{at}/demands_per_year")
            scale, bounds = demands / HOURS_PER_YEAR, PFH_BOUNDS
            total = hardware + (human + process) * scale
            formula = "hardware + (human + process) * demands / 8760"
            run.step(at, "PFH", formula, {**inputs, "demands": demands}, total, OWN)

        by_probability = band(run, at, total, bounds)
        by_architecture = checks.architecture_limit(run, at, parts, by_probability)
        by_capability = checks.capability_limit(
            run, at, self.subsystems, by_probability, routed=route is not None
        )
        ceiling = least(4 if by_architecture is None else by_architecture, by_capability or 4)
        sil = least(by_probability, ceiling)
        limits = {"by_probability": by_probability, "limit": ceiling}
        label = "SIL (the limit is that of architecture and capability)"
        run.step(at, label, "min(by_probability, limit)", limits, sil, "")
        met = None if self.target is None else self.target.is_met(total, sil)
        contributions, curve = [], None
        if run.point:
            contributions = _ranked(at, parts, figures, others, scale)
            without_people = min(sil_of(hardware + process * scale, bounds), ceiling)
            self._judge(run, at, sil, without_people, met, contributions)
            if self.curve and low:
                curve = sif_curve(run, f"{at}/curve", assessed, human + process)
            elif self.curve:
                run.find("figure_not_available", f"{at}/curve", "A PFD curve is for low demand.")
        trips = [part.spurious_trips_per_year for part in parts]
        return SifResult(
            mode=self.mode,
            pfd=total if low else None,
            pfd_hardware=least(hardware, 1.0) if low else None,
            pfd_human=human,
            process_systematic_pfd=process,
            rrf=ratio(1, total) if low else None,
            pfh_per_hour=None if low else total,
            pfh_hardware_per_hour=None if low else hardware,
            pfh_human_per_hour=None if low else human * scale,
            sil_hardware_only=least(sil_of(hardware, bounds), ceiling),
            sil_by_probability=by_probability,
            sil_by_architecture=by_architecture,
            sil_by_capability=by_capability,
            sil=sil,
            target=None if self.target is None else str(self.target),
            meets_target=met,
            spurious_trips_per_year=None if None in trips else sum(map(present, trips)),
            contributions=contributions,
            subsystems=parts,
            curve=curve,
        )

    def _judge(
        self,
        run: Run,
        at: str,
        sil: int,
        without_people: int,
        met: bool | None,
        ranked: list[Contribution],
    ) -> None:
        if sil < without_people:
            worst = next(part for part in ranked if part.kind == "human")
            message = (
                f"Human error lowers SIL {without_people} to SIL {sil}. Start with '{worst.name}': "
                "detect it, stagger the work, or design it out."
            )
            run.find("sil_lost_to_human_error", worst.pointer, message)
        if met is False:
            message = f"The target, {self.target}, is not met. The improve method lists remedies."
            run.find("target_missed", f"{at}/target", message)


def _mean(given: Any) -> float:
    return given if isinstance(given, float) else float(given.expectation())


def _ranked(
    at: str,
    parts: list[SifSubsystemResult],
    figures: list[float],
    others: list[Contribution],
    scale: float,
) -> list[Contribution]:
    """Every contribution in the mode's measure, the largest first."""
    for other in others:
        other.value *= scale
    contributions = [
        Contribution(part.name, "hardware", f"{at}/subsystems/{index}", figures[index], 0.0)
        for index, part in enumerate(parts)
    ] + others
    total = sum([contribution.value for contribution in contributions])
    for contribution in contributions:
        contribution.share = share(contribution.value, total)
    return sorted(contributions, key=attrgetter("value"), reverse=True)
