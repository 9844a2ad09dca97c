"""A study's tests, device types, devices, common causes and human errors, as they are given."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hepsil.core.errors import RuleError
from hepsil.core.inputs import WHOLE, Duration, Fraction, Input, Name, Sil
from hepsil.core.quantities import Probability, Rate
from hepsil.hardware.architecture import ElementType
from hepsil.hardware.fields import Interval
from hepsil.human.dependence import Dependence
from hepsil.protection.nesting.part_probability import PartProbability

MAX_DEVICES = 50_000
MAX_TESTS_OF_A_DEVICE = 20

RATE_FIELDS = ("lambda_du_per_hour", "lambda_dd_per_hour", "mttr_hours", "mrt_hours", "tests")
CONSTANT_FIELDS = ("pfd", "pfh_per_hour", "safe_failure_fraction", "fault_tolerance")


class StudyTest(Input):
    """A proof test, a partial test or a round. The schedule is already running at the start."""

    interval_hours: Interval
    """A year is 8760."""
    offset_hours: Duration = 0.0
    """How much later than the start of the mission it falls."""
    duration_hours: Duration = 0.0
    """For so long, every device that lists the test is out of service."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.duration_hours >= self.interval_hours:
            raise RuleError("duration_hours", "A test must be shorter than its interval.")
        return self


class DeviceType(Input):
    """Give a constant `pfd`, or `lambda_du_per_hour` and `tests`."""

    lambda_du_per_hour: Rate | None = None
    """Dangerous failures that only a test reveals."""
    lambda_dd_per_hour: Rate | None = None
    """Dangerous failures that diagnostics reveal; none if omitted."""
    lambda_s_per_hour: Rate | None = None
    """Safe failures. The spurious trip rate needs them."""
    tests: Annotated[dict[Name, Probability], Field(max_length=MAX_TESTS_OF_A_DEVICE)] | None = None
    """Each test with the share of undetected failures that it reveals; `{}` if never tested."""
    mttr_hours: Duration | None = None
    """Mean time to restore a detected failure; 8 if omitted."""
    mrt_hours: Duration | None = None
    """Mean time to repair a failure that a test reveals; `mttr_hours` if omitted."""
    pfd: PartProbability | None = None
    """In place of rates and tests: for a certified logic solver, or a person."""
    pfh_per_hour: Rate | None = None
    """With `pfd`. A function outside low demand needs it."""
    safe_failure_fraction: Fraction | None = None
    """With `pfd`, for Route 1H."""
    fault_tolerance: Annotated[int, Field(ge=0, le=7), WHOLE] | None = None
    """With `pfd`: how many faults the device bears within itself; none if omitted."""
    element_type: ElementType | None = None
    """For Route 1H: A is simple, with known failure modes; B is complex."""
    systematic_capability: Sil | None = None
    useful_life_hours: Interval | None = None
    source: Name | None = None
    """Where the figures come from."""
    make: Name | None = None
    model: Name | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.pfd is not None:
            self.forbid(RATE_FIELDS, "a constant pfd takes the place of rates and tests")
        elif self.lambda_du_per_hour is not None:
            self.forbid(CONSTANT_FIELDS, "it follows from the rates")
        return self


class StudyDevice(DeviceType):
    """It takes the fields of its `type`; its own replace them, field by field."""

    type: Name | None = None


class CommonCause(Input):
    """Devices that can fail together: one model, one nozzle, one cable tray."""

    devices: Annotated[list[Name], Field(min_length=2, max_length=MAX_DEVICES)]
    beta: Probability
    """The share of undetected failures that take them all; 0.02 to 0.1 is usual."""
    beta_d: Probability | None = None
    """The same for detected failures; `beta` if omitted."""


class FoundBy(Input):
    test: Name
    """The round that looks for the error."""
    coverage: Probability
    """The share of errors that the rounds find."""


class StudyError(Input):
    """A human error that leaves devices or whole functions unable to act."""

    defeats: Annotated[list[Name], Field(min_length=1, max_length=MAX_DEVICES)]
    """Tags of devices or functions, in the order in which they are worked on."""
    hep: PartProbability
    """The chance of the error on one of them."""
    dependence: Dependence | None = None
    """Between the error on one and on the next. Two or more need it."""
    detection_failure: PartProbability = 1.0
    """The chance that an alarm or a check fails to reveal the error."""
    comparison_failure: Probability = 1.0
    """The chance that comparing the channels of one vote fails to reveal an error on some."""
    separate_calibrators: bool | None = None
    """For a miscalibration with `comparison_failure`: each channel has its own calibrator."""
    made_at: Name | None = None
    """The test that leaves the error. It goes with `found_by`."""
    found_by: FoundBy | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if len(self.defeats) > 1:
            self.need("dependence", "an error on one makes the next likelier; 'zero' if not")
        if not self.compared:
            self.forbid(["separate_calibrators"], "it goes with a comparison_failure below 1")
        if self.made_at is not None:
            self.need("found_by", "made_at says when the error arises, and this when it goes")
        if self.found_by is not None:
            self.need("made_at", "a round finds the error only after the test that leaves it")
        return self

    @property
    def compared(self) -> bool:
        return self.comparison_failure != 1
