"""What the study method gives."""

from dataclasses import dataclass
from typing import Literal

from hepsil.core.result import Result
from hepsil.human.dependence import DependenceLevel
from hepsil.protection.lopa.credit import LayerKind
from hepsil.protection.lopa.scenario import LopaResult
from hepsil.protection.sif.result import Mode, SifCurve

SourceKind = Literal["device", "common_cause", "human_error", "test"]


@dataclass
class FunctionContribution(Result):
    name: str
    kind: SourceKind
    """A `test` counts for the time that it takes devices out of service."""
    pointer: str
    value: float
    """How much of the PFD goes if this never happens."""
    share: float
    """Of the PFD. Where failures must coincide, the shares add up to more than 1."""
    pfh_per_hour: float
    """What its own failures add to the PFH."""


@dataclass
class WayEvent(Result):
    kind: SourceKind
    name: str
    defeats: list[str]
    """For a human error, the tags that it is made on."""


@dataclass
class Way(Result):
    """A minimal cut set."""

    description: str
    probability: float
    """The mean chance that all of it holds at once."""
    events: list[WayEvent]


@dataclass
class RoleResult(Result):
    fault_tolerance: int
    """The fewest devices that defeat the role, less one."""
    safe_failure_fraction: float | None
    """That of the weakest device."""
    sil_by_architecture: int | None


@dataclass
class FunctionResult(Result):
    kind: LayerKind
    mode: Mode
    pfd: float
    rrf: float | None
    pfd_hardware: float
    """Without the human errors."""
    pfh_per_hour: float
    """In low demand it leaves out devices of constant PFD that state no PFH."""
    sil_hardware_only: int
    """What a tool that leaves the people out would report."""
    sil_by_probability: int
    """By the PFD in low demand, and otherwise by the PFH."""
    sil_by_architecture: int | None
    sil_by_capability: int | None
    sil: int
    """The least of the three before."""
    target: str | None
    """The target, in words."""
    meets_target: bool | None
    required_pfd: float | None
    """For a SIF: what its scenarios need of it. A guide for design; their own figures decide."""
    demands_per_year: float | None
    """The higher of what is stated and what its scenarios give."""
    peak_pfd: float
    sil_time_shares: list[float]
    """The share of time that the PFD spends in SIL 0 to SIL 4."""
    spurious_trips_per_year: float | None
    roles: dict[str, RoleResult]
    devices: list[str]
    contributions: list[FunctionContribution]
    """The largest first."""
    cut_sets: list[Way]
    """The likeliest ways to fail, up to ten."""
    curve: SifCurve | None


@dataclass
class ScenarioResult(LopaResult):
    """A function's `pfd` among a cause's layers is given that the cause and the functions before
    it have failed, so the layers still multiply."""

    frequency_if_independent_per_year: float
    """The plain product of the functions' floored averages, as a LOPA would take it."""


@dataclass
class DeviceResult(Result):
    """A device's figures as they were used, after its type and any nested calculation."""

    pfd: float | None
    lambda_du_per_hour: float | None
    lambda_dd_per_hour: float | None
    lambda_s_per_hour: float | None
    mttr_hours: float | None
    mrt_hours: float | None
    tests: dict[str, float]


@dataclass
class CommonCauseResult(Result):
    beta: float
    beta_d: float
    pfd: float | None
    lambda_du_per_hour: float | None
    lambda_dd_per_hour: float | None


@dataclass
class ErrorResult(Result):
    hep: float
    dependence: DependenceLevel
    detection_failure: float
    comparison_failure: float


@dataclass
class StudyResult(Result):
    meets_target: bool | None
    """Whether every function and scenario that has a target meets it."""
    functions: dict[str, FunctionResult]
    scenarios: dict[str, ScenarioResult]
    devices: dict[str, DeviceResult]
    """Those that play a part, like the common causes and errors."""
    common_causes: dict[str, CommonCauseResult]
    human_errors: dict[str, ErrorResult]
