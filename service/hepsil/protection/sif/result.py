"""What the sif method gives."""

from dataclasses import dataclass
from typing import Literal

from hepsil.core.result import Result
from hepsil.protection.sif.subsystems import SifSubsystemResult

Mode = Literal["low_demand", "high_demand", "continuous"]
ContributionKind = Literal["hardware", "human", "process"]


@dataclass
class Contribution(Result):
    name: str
    kind: ContributionKind
    """The mixed term of a subsystem is `human`, and points at that subsystem."""
    pointer: str
    value: float
    """A PFD in low demand; otherwise a PFH."""
    share: float


@dataclass
class SifCurve(Result):
    """The PFD against time, always by the time-dependent model. The mixed term rises with it."""

    hours: list[float]
    pfd: list[float]
    pfd_hardware: list[float]


@dataclass
class SifResult(Result):
    mode: Mode
    pfd: float | None
    """In low demand; otherwise null, like `pfd_hardware` and `rrf`."""
    pfd_hardware: float | None
    pfd_human: float
    pfd_mixed: float
    """What errors add by meeting a failure, or a different error, on another channel."""
    process_systematic_pfd: float
    rrf: float | None
    pfh_per_hour: float | None
    """In high-demand and continuous mode; otherwise null, like its three parts."""
    pfh_hardware_per_hour: float | None
    pfh_human_per_hour: float | None
    pfh_mixed_per_hour: float | None
    sil_hardware_only: int
    """What a tool that leaves the people out would report."""
    sil_by_probability: int
    sil_by_architecture: int | None
    sil_by_capability: int | None
    sil: int
    """The least of the three before."""
    target: str | None
    """The target, in words."""
    meets_target: bool | None
    spurious_trips_per_year: float | None
    """Null unless every subsystem gives its own."""
    contributions: list[Contribution]
    """The largest first."""
    subsystems: list[SifSubsystemResult]
    curve: SifCurve | None
