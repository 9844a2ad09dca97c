"""A voted subsystem as the models see it: numbers only, with every default applied.

These are structs since a dataclass takes four times as long to build, and a SIF builds dozens.
"""

from typing import NamedTuple

from msgspec import Struct

from hepsil.core.arithmetic import Number


class Rates(NamedTuple):
    """Failures per hour: dangerous undetected, dangerous detected, and safe."""

    du: Number
    dd: Number
    safe: Number


class Design(Struct, gc=False):
    m: int
    n: int
    channels: list[Rates]
    beta: Number
    beta_d: Number
    shares: list[float]
    """The parts of the undetected rate, from the most often revealed to the least."""
    intervals: list[float]
    """The hours between the tests that reveal each share."""
    proof_interval: float
    mission: float | None
    offsets: list[float]
    mttr: float
    mrt: float
    test_duration: float = 0.0
    """The hours that each channel is out of service, from each of its proof tests."""
    trips_on_detected: bool = True
    """Whether a detected failure that defeats the vote trips the plant, and so adds no PFH."""
    switchover: float | None = None
    """Only for 1oo2D: the share of detected failures that are switched over."""
    defeated: tuple[int, ...] = ()
    """The channels that errors hold down throughout; fewer than `to_fail`."""

    @property
    def to_fail(self) -> int:
        """How many failed channels defeat the vote."""
        return self.n - self.m + 1

    @property
    def detects(self) -> bool:
        """Whether diagnostics reveal any failures."""
        return any(channel.dd for channel in self.channels)

    @property
    def outage_share(self) -> float:
        """The share of time that a channel is out of service for its tests."""
        return self.test_duration / self.proof_interval

    @property
    def horizon(self) -> float:
        """The hours over which the PFD is averaged."""
        return self.mission or self.proof_interval


class Figures(Struct, gc=False):
    """What a model gives. None is a figure that it cannot give."""

    pfd: Number
    common_cause_share: float
    pfh_per_hour: float | None = None
    peak_pfd: float | None = None
    sil_time_shares: list[float] | None = None
    unswitched_pfd: Number = 0.0
    """Of 1oo2D: the part of the PFD from detected failures that are not switched over."""
