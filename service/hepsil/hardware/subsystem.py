"""The subsystem method."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

from msgspec import Struct
from msgspec.structs import replace
from pydantic import model_validator

from hepsil.core.arithmetic import HOURS_PER_YEAR, Number, least
from hepsil.core.bands import PFH_BOUNDS, band, sil_of
from hepsil.core.inputs import present
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.hardware import architecture, common_cause, simplified, time_dependent
from hepsil.hardware.design import Design, Figures, Rates
from hepsil.hardware.fields import HardwareFields, HardwareModel, Interval, Vote
from hepsil.hardware.spurious import spurious_trip_rate

_MODELS = {
    "iec_61508": simplified.iec_61508,
    "time_dependent": time_dependent.time_dependent,
    "kosmowski": simplified.kosmowski,
}


class Assessment(Struct, gc=False):
    """All that is known of a subsystem's hardware."""

    fields: HardwareFields
    refined: bool
    at: str
    design: Design
    devices: list[Rates]
    model: HardwareModel
    figures: Figures
    spurious_trips_per_year: float | None

    def without(self, defeated: tuple[int, ...]) -> Design:
        """The design with these channels down."""
        design = replace(self.design, defeated=defeated)
        if self.refined and self.fields.beta_scaling != "none":
            rise = common_cause.rise(design, self.fields.beta_scaling)
            design.beta, design.beta_d = (
                least(b * rise, 1.0) for b in (design.beta, design.beta_d)
            )
        return design

    def figures_of(self, run: Run, design: Design) -> Figures:
        """Of a variant of the design, which adds nothing to the findings or the trace."""
        model = "iec_61508" if self.model == "kosmowski" else self.model
        reporting = run.point, run.tracing
        run.point = run.tracing = False
        try:
            return _MODELS[model](run, self.at, design)
        finally:
            run.point, run.tracing = reporting

    def detected_pfh(self, run: Run) -> float:
        """What detected failures would add to the PFH if they did not trip."""
        if not self.design.detects:
            return 0.0
        untripped = self.figures_of(run, replace(self.design, trips_on_detected=False))
        return max(0.0, present(untripped.pfh_per_hour) - present(self.figures.pfh_per_hour))


def assess(
    run: Run,
    at: str,
    fields: HardwareFields,
    role: str | None = None,
    name: str | None = None,
    trips: bool | None = None,
) -> Assessment:
    """`trips` stands in for a `trips_on_detected_failure` that the fields leave out."""
    refined = fields.is_refined()
    if refined and fields.trips_on_detected_failure is not None:
        trips = fields.trips_on_detected_failure
    design, devices = fields.design(run, at, role, name, trips=trips is not False)
    model = fields.chosen_model() if refined else "iec_61508"
    figures = _MODELS[model](run, at, design)
    spurious, safe = None, refined and run.point and fields.states_safe_rate()
    # Where several channels must trip, a common cause dominates, so beta cannot be left out.
    if safe and (design.m == 1 or fields.beta is not None):
        spurious = spurious_trip_rate(run, at, design) * HOURS_PER_YEAR
    return Assessment(fields, refined, at, design, devices, model, figures, spurious)


def name_limits(run: Run, at: str, assessed: list[Assessment]) -> None:
    """Say once what the models leave out on the unsafe side."""
    mended = diverse = timeless = ageless = ""
    for found in assessed:
        fields, design = found.fields, found.design
        if not found.refined or fields.test_duration_hours is None:
            timeless = "; time out of service (test_duration_hours)"
        if not found.refined or fields.useful_life_hours is None:
            ageless = "; wear (useful_life_hours)"
        if found.model == "time_dependent" and design.m < design.n:
            if len(set(design.offsets)) > 1:
                mended = "a common cause that is mended on the tested channel alone; "
            if len(set(design.channels)) > 1:
                diverse = "a common cause at the highest of diverse rates; "
    message = f"Not counted: {diverse}{mended}imperfect repair; late tests{timeless}{ageless}."
    run.find("not_counted", at, message)


def name_detected(run: Run, at: str, left_out: float, *, matters: bool) -> None:
    message = (
        f"The PFH takes a detected failure to trip the process. If it only raises an alarm, the "
        f"PFH is {left_out:.3g} per hour higher. State trips_on_detected_failure."
    )
    here = f"{at}/trips_on_detected_failure"
    run.find("default_assumed", here, message, "warning" if matters else None)


def lowest_sff(parts: list[Rates]) -> Number:
    lowest = architecture.safe_failure_fraction(parts[0])
    for rates in parts[1:]:
        lowest = least(lowest, architecture.safe_failure_fraction(rates))
    return lowest


@dataclass
class PfdCurve(Result):
    """The PFD against time. At a test there are two points, before and after."""

    hours: list[float]
    pfd: list[float]


@dataclass
class SubsystemResult(Result):
    pfd: float
    pfh_per_hour: float | None
    """`kosmowski` gives none."""
    sil_by_probability: int
    """By the PFD alone; `sif` also checks architecture."""
    sil_by_pfh: int | None
    model: HardwareModel
    common_cause_share: float
    fault_tolerance: int
    safe_failure_fraction: float
    """Of a whole channel; the lowest, where channels differ."""
    spurious_trips_per_year: float | None
    peak_pfd: float | None
    """Only `time_dependent` gives it."""
    sil_time_shares: list[float] | None
    """The share of time spent in SIL 0 to SIL 4. Only `time_dependent` gives it."""
    curve: PfdCurve | None


class Subsystem(HardwareFields, Method):
    """PFD and PFH of a voted subsystem, from its failure rates.

    Any MooN up to eight channels, with common cause, imperfect and partial tests, staggered
    tests, time out of service, diverse channels and devices in series; and 1oo2D.
    """

    gives = "pfd"
    catalogs = (*common_cause.CATALOGS.values(),)
    example: ClassVar[dict[str, Any]] = {
        "vote": "1oo2",
        "lambda_du_per_hour": 2.1e-6,
        "lambda_s_per_hour": 1e-6,
        "beta": 0.1,
        "proof_test_interval_hours": 17520,
        "proof_test_coverage": 0.9,
        "mission_time_hours": 87600,
        "partial_test": {"interval_hours": 4380, "coverage": 0.6},
        "model": "time_dependent",
        "curve": True,
    }

    method: Literal["subsystem"]
    vote: Vote
    """M channels of N must work, as in `2oo3`."""
    proof_test_interval_hours: Interval
    curve: bool | None = None
    """Whether to give the PFD against time. Only `time_dependent` can."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        self.check_hardware()
        return self

    def value(self, run: Run, at: str) -> float:
        return self._assess(run, at).figures.pfd

    def _assess(self, run: Run, at: str) -> Assessment:
        found = assess(run, at, self)
        if run.point:
            name_limits(run, at, [found])
        return found

    def _check_pfh(self, run: Run, at: str, found: Assessment) -> None:
        pfh = found.figures.pfh_per_hour
        if pfh is None:
            message = f"The {found.model} model gives no PFH. The other two do."
            run.find("figure_not_available", f"{at}/model", message)
            return
        if self.trips_on_detected_failure is None and (more := found.detected_pfh(run)):
            matters = sil_of(pfh + more, PFH_BOUNDS) < sil_of(pfh, PFH_BOUNDS)
            name_detected(run, at, more, matters=matters)
        if self.test_duration_hours:
            message = "The PFH leaves out the demands that come during a test. A sif counts them."
            run.find("not_counted", f"{at}/test_duration_hours", message)

    def evaluate(self, run: Run, at: str) -> SubsystemResult:
        found = self._assess(run, at)
        design, model, figures = found.design, found.model, found.figures
        trips = found.spurious_trips_per_year
        pfh, curve = figures.pfh_per_hour, None
        if run.point:
            self._check_pfh(run, at, found)
        if trips is None:
            message = "The spurious trip rate needs lambda_s_per_hour and, unless M is 1, beta."
            run.find("figure_not_available", at, message)
        if self.curve and model != "time_dependent":
            message = f"The {model} model gives no curve. Use time_dependent."
            run.find("figure_not_available", f"{at}/curve", message)
        elif self.curve and run.point:
            hours, (pfd,) = time_dependent.curve(run, [design], design.horizon)
            curve = PfdCurve(hours.tolist(), pfd.tolist())
        sff = lowest_sff(design.channels)
        if run.tracing:
            weakest = min(design.channels, key=architecture.safe_failure_fraction)._asdict()
            formula = "(safe + dd) / (safe + dd + du)"
            run.step(
                at, "Safe failure fraction", formula, weakest, sff, architecture.ROUTE_1H.source
            )
        return SubsystemResult(
            pfd=figures.pfd,
            pfh_per_hour=pfh,
            sil_by_probability=band(run, at, figures.pfd),
            sil_by_pfh=None if pfh is None else sil_of(pfh, PFH_BOUNDS),
            model=model,
            common_cause_share=figures.common_cause_share,
            fault_tolerance=design.n - design.m,
            safe_failure_fraction=sff,
            spurious_trips_per_year=trips,
            peak_pfd=figures.peak_pfd,
            sil_time_shares=figures.sil_time_shares,
            curve=curve,
        )
