"""The sif method."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core import customary
from hepsil.core.arithmetic import Number, greatest, least, ratio
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, band, sil_of
from hepsil.core.errors import RuleError, suggest
from hepsil.core.inputs import Fraction, Items, fold, present, refuse_repeats
from hepsil.core.method import Method
from hepsil.core.quantities import Frequency
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.hardware import architecture
from hepsil.hardware.architecture import Route
from hepsil.hardware.subsystem import name_limits
from hepsil.protection.nesting.part_probability import PartProbability
from hepsil.protection.sif import checks
from hepsil.protection.sif.curve import sif_curve
from hepsil.protection.sif.human_errors import Effect, HumanError
from hepsil.protection.sif.mixed import Mixed, mixed_term
from hepsil.protection.sif.result import Contribution, Mode, SifCurve, SifResult
from hepsil.protection.sif.subsystems import Part, SifSubsystem
from hepsil.protection.sif.target import Target
from hepsil.protection.sif.terms import Terms, add_up, ranked

# What is left out is warned of from this share of the result on, or if it would cost the SIL.
_NOTABLE_RISE = 0.25


class Sif(Method):
    """Verify a SIF, with its human errors counted.

    Adds the errors that leave the function defeated (a root valve left shut, a trip left in
    bypass) to the hardware's PFD or PFH, and gives the SIL with and without them (Bridges &
    Thomas 2012, Eq. A). It also counts an error on one channel while another is down.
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
    trips_on_detected_failure: bool | None = None
    """For each subsystem that does not state its own."""
    architecture_route: Route | None = None
    stated_pfd: Fraction | None = None
    """The result of an earlier study, to compare with ours, with or without the people."""
    curve: bool | None = None
    """Whether to give the PFD over the mission."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        low_demand, route = self.mode == "low_demand", self.architecture_route
        subsystems, baseline = self.subsystems, self.baseline_hep
        names = [subsystem.name for subsystem in subsystems]
        self._check_mode()
        refuse_repeats("subsystems", "name", names)
        for index, subsystem in enumerate(subsystems):
            # In low demand and with no route, any subsystem but one given by its PFH will do.
            if route or not low_demand or subsystem.pfh_per_hour is not None:
                subsystem.check_fit(f"subsystems/{index}", route, low_demand=low_demand)
        for index, error in enumerate(self.human_errors):
            if baseline is None and error.hep is None:
                message = "Give this error a hep, or the SIF a baseline_hep."
                raise RuleError(f"human_errors/{index}/hep", message)
            wanted, voting = error.subsystem, None
            if wanted is not None:
                voting = subsystems[_place(wanted, names, index)].voting()
                if voting is None:
                    message = "Give that subsystem a vote."
                    raise RuleError(f"human_errors/{index}/subsystem", message)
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
        self.forbid(["stated_pfd"], f"in {self.mode} mode the measure is the PFH")
        bypassed = any((s.hardware() or s).test_duration_hours for s in self.subsystems)
        if self.human_errors or self.process_systematic_pfd or bypassed:
            self.need("demands_per_year", "a defeated SIF fails at the rate of its demands")
        if demands is not None and _mean(demands) < 1:
            raise RuleError("demands_per_year", "Fewer than one demand a year is low_demand.")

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

    def _effects(self, run: Run, at: str, parts: list[Part]) -> list[Effect]:
        given, names = self.baseline_hep, [part.result.name for part in parts]
        baseline = 0.0 if given is None else run.probability(given, f"{at}/baseline_hep")
        effects = []
        for index, error in enumerate(self.human_errors):
            wanted = error.subsystem
            part = None if wanted is None else parts[_place(wanted, names, index)]
            effects.append(error.effect(run, f"{at}/human_errors/{index}", baseline, part))
        if run.point:
            checks.check_errors(run, at, effects)
        return effects

    def _terms(
        self, run: Run, at: str, parts: list[Part], *, low: bool
    ) -> tuple[Terms, list[Mixed], list[Contribution]]:
        on: dict[Part, list[Effect]] = {}
        errors, others = [], []
        for effect in self._effects(run, at, parts):
            errors.append(effect.pfd)
            others.append(Contribution(effect.name, "human", effect.at, effect.pfd, 0.0))
            # With no redundancy, adding the errors to the hardware misses nothing.
            if effect.part is not None and effect.part.result.fault_tolerance:
                on.setdefault(effect.part, []).append(effect)
        mixed = [mixed_term(run, part, each, low_demand=low) for part, each in on.items()]
        process, demands = 0.0, None
        if self.process_systematic_pfd:
            here = f"{at}/process_systematic_pfd"
            process = run.probability(self.process_systematic_pfd, here)
            others.append(Contribution("process", "process", here, process, 0.0))
        if not low:
            given = self.demands_per_year
            demands = 0.0 if given is None else run.rate(given, f"{at}/demands_per_year")
        terms = add_up(run, at, parts, errors, mixed, process, demands)
        return terms, mixed, ranked(terms, parts, others, mixed) if run.point else []

    def evaluate(self, run: Run, at: str) -> SifResult:
        mode, route, since = self.mode, self.architecture_route, len(run.findings)
        low, subsystems, target = mode == "low_demand", self.subsystems, self.target
        bounds, trips = PFD_BOUNDS if low else PFH_BOUNDS, self.trips_on_detected_failure
        run.defaults(self, at)
        parts, results, spurious = [], [], []
        for index, subsystem in enumerate(subsystems):
            part = subsystem.assess(run, f"{at}/subsystems/{index}", route, trips, low_demand=low)
            parts.append(part)
            results.append(part.result)
            spurious.append(part.result.spurious_trips_per_year)
        checks.check_roles(run, at, results)
        terms, mixed, contributions = self._terms(run, at, parts, low=low)
        total, hardware = terms.total, terms.hardware

        by_probability = band(run, at, total, bounds)
        by_architecture = checks.architecture_limit(run, at, results, by_probability)
        by_capability = checks.capability_limit(
            run, at, subsystems, by_probability, routed=route is not None
        )
        ceiling = by_capability or 4
        if by_architecture is not None:
            ceiling = least(by_architecture, ceiling)
        sil = least(by_probability, ceiling)
        limits = {"by_probability": by_probability, "limit": ceiling}
        label = "SIL (the limit is that of architecture and capability)"
        run.step(at, label, "min(by_probability, limit)", limits, sil, "")
        met, words = (None, None) if target is None else (target.is_met(total, sil), str(target))
        curve, hardware_only = None, least(sil_of(hardware, bounds), ceiling)
        if run.point:
            without_people = hardware_only
            if terms.process:
                without_people = min(
                    sil_of(hardware + terms.process * terms.scale, bounds), ceiling
                )
            checks.check_people(run, sil, without_people, contributions)
            if met is False:
                message = f"The target, {words}, is not met. The improve method lists remedies."
                run.find("target_missed", f"{at}/target", message)
            self._question(run, at, parts, mixed, terms, sil)
            customary.check_zeros(run, since, met)
            if self.curve:
                curve = self._curve(run, f"{at}/curve", parts, mixed, terms)
        return SifResult(
            mode=mode,
            pfd=total if low else None,
            pfd_hardware=least(hardware, 1.0) if low else None,
            pfd_human=terms.human,
            pfd_mixed=terms.mixed,
            process_systematic_pfd=terms.process,
            rrf=ratio(1, total) if low else None,
            pfh_per_hour=None if low else total,
            pfh_hardware_per_hour=None if low else hardware,
            pfh_human_per_hour=None if low else terms.human * terms.scale,
            pfh_mixed_per_hour=None if low else terms.mixed_pfh,
            sil_hardware_only=hardware_only,
            sil_by_probability=by_probability,
            sil_by_architecture=by_architecture,
            sil_by_capability=by_capability,
            sil=sil,
            target=words,
            meets_target=met,
            spurious_trips_per_year=None if None in spurious else sum(map(present, spurious)),
            contributions=contributions,
            subsystems=results,
            curve=curve,
        )

    def _curve(
        self, run: Run, at: str, parts: list[Part], mixed: list[Mixed], terms: Terms
    ) -> SifCurve | None:
        if self.mode == "low_demand":
            return sif_curve(run, at, parts, mixed, terms.human + terms.process)
        run.find("figure_not_available", at, "A PFD curve is for low demand.")
        return None

    def _question(
        self, run: Run, at: str, parts: list[Part], mixed: list[Mixed], terms: Terms, sil: int
    ) -> None:
        """What the figure leaves out, and what else speaks against the claim."""
        low, target, total = self.mode == "low_demand", self.target, terms.total

        def matters(more: float) -> bool:
            lost = target and target.is_met(total, sil) and not target.is_met(total + more, sil)
            lower = sil_of(total + more, PFD_BOUNDS if low else PFH_BOUNDS) < sil
            return bool(lost) or lower or more > _NOTABLE_RISE * total

        checks.check_given_votes(run, mixed, matters, low_demand=low)
        if assessed := [part.hardware for part in parts if part.hardware is not None]:
            name_limits(run, f"{at}/subsystems", assessed)
        if not low and self.trips_on_detected_failure is None:
            checks.check_detected(run, assessed, matters)
        if self.architecture_route is None:
            claimed = target.required_sil() if target else sil
            checks.check_unrouted(run, parts, claimed, low_demand=low)
        for index, subsystem in enumerate(self.subsystems):
            if (stated := subsystem.stated_pfd) is not None:
                checks.check_stated(run, parts[index].at, stated, parts[index].result.pfd)
        if self.stated_pfd is not None:
            checks.check_stated(run, at, self.stated_pfd, total, terms.hardware)


def _place(wanted: str, names: list[str], index: int) -> int:
    """The position of the subsystem that the error at this index names."""
    if wanted in names:
        return names.index(wanted)
    if fold(wanted) in (folded := list(map(fold, names))):
        return folded.index(fold(wanted))
    message = f"There is no such subsystem. {suggest(wanted, names)}"
    raise RuleError(f"human_errors/{index}/subsystem", message)


def _mean(given: Any) -> float:
    return given if isinstance(given, float) else float(given.expectation())
