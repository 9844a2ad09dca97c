"""A tree's events as they are given: a probability, or a law by which it varies with time."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from typing_extensions import TypeAliasType

from hepsil.core.arithmetic import Number
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Duration, Fraction, Multiplier, present
from hepsil.core.method import Tagged
from hepsil.core.quantities import Probability, Rate, Value, quantity
from hepsil.core.run import Run
from hepsil.core.sources import OPEN_PSA, OWN
from hepsil.core.unions import Nested
from hepsil.hardware import checks, downtime
from hepsil.hardware.fields import Interval
from hepsil.hardware.schedule import Schedule
from hepsil.protection.fault_tree.histories import Polyline, Repairable, Tested, Wear
from hepsil.protection.fault_tree.markov import MarkovTest
from hepsil.protection.nesting.layer_probability import LAYER_METHODS

MAX_TABLE_POINTS = 100_000


class TimeLaw(Tagged):
    def over(self, run: Run, at: str, mission: float) -> downtime.Event:
        raise NotImplementedError

    def _trace(self, run: Run, at: str, rule: str, inputs: dict[str, Any], source: str) -> None:
        run.defaults(self, at)
        run.step(at, "Probability at t hours", f"rule: {rule}", inputs, None, source)


class _ConstantRate(TimeLaw):
    failure_rate_per_hour: Rate
    rate_multiplier: Multiplier | None = None
    """For a duty or a service that differs from the one that the rate is for."""

    def _rate(self, run: Run, at: str) -> Number:
        rate = run.rate(self.failure_rate_per_hour, f"{at}/failure_rate_per_hour")
        checks.check_low_rate(run, f"{at}/failure_rate_per_hour", rate)
        return rate if self.rate_multiplier is None else rate * self.rate_multiplier


class _Untested(_ConstantRate):
    initial_probability: Fraction = 0.0
    """That it has failed at the start, as on a demand."""


class NeverRepairedEvent(_Untested):
    """It fails at a constant rate, and stays failed."""

    method: Literal["never-repaired"]

    def over(self, run: Run, at: str, mission: float) -> downtime.Event:
        inputs = {"rate": self._rate(run, at), "initial": self.initial_probability}
        self._trace(run, at, "1 - (1 - initial) * exp(-rate * t)", inputs, OPEN_PSA)
        return downtime.Event(Repairable(0.0), tuple(inputs.values()))


class RepairedEvent(_Untested):
    """Its failure shows at once, and is repaired."""

    method: Literal["repaired"]
    mttr_hours: Interval
    """Mean time to restore it."""

    def over(self, run: Run, at: str, mission: float) -> downtime.Event:
        inputs = {"rate": self._rate(run, at), "initial": self.initial_probability}
        rule = "q + (initial - q) * exp(-(rate + 1 / mttr) * t), with q = rate / (rate + 1 / mttr)"
        self._trace(run, at, rule, inputs | {"mttr": self.mttr_hours}, OPEN_PSA)
        return downtime.Event(Repairable(1 / self.mttr_hours), tuple(inputs.values()))


class TestedEvent(_ConstantRate):
    interval_hours: Interval
    duration_hours: Duration = 0.0
    """How long each test takes it out of service."""

    @model_validator(mode="after")
    def _ends_in_time(self) -> Self:
        if self.duration_hours >= self.interval_hours:
            raise RuleError("duration_hours", "A test must end before the next. Is it in hours?")
        return self

    def _rate(self, run: Run, at: str) -> Number:
        if run.point:
            # A standby machine may well be run every day.
            checks.check_interval(run, f"{at}/interval_hours", self.interval_hours, partial=True)
        return super()._rate(run, at)


def _say_perfect(run: Run, at: str, field: str) -> None:
    message = f"The test is taken to reveal every failure. Give {field} if it does not."
    run.find("default_assumed", f"{at}/{field}", message)


class PeriodicTestEvent(TestedEvent):
    """Its failure stays hidden until a test, as that of a study's device does."""

    method: Literal["periodic-test"]
    coverage: Probability | None = None
    """The share of failures that a test reveals; 1 if omitted. The rest stay all the mission."""
    mrt_hours: Duration = 8.0
    """The time to repair what a test reveals."""
    offset_hours: Duration | None = None
    """Tests come at this + k × the interval, and were already coming before the mission."""
    first_test_hours: Duration | None = None
    """In place of an offset: it is new at the start, and first tested then."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.first_test_hours is not None:
            self.forbid(["offset_hours"], "first_test_hours says when the tests come")
        return self

    def over(self, run: Run, at: str, mission: float) -> downtime.Event:
        rate, first, coverage = self._rate(run, at), self.first_test_hours, 1.0
        if self.coverage is None:
            _say_perfect(run, at, "coverage")
        else:
            coverage = run.probability(self.coverage, f"{at}/coverage")
        test = Schedule(self.interval_hours).later(first or self.offset_hours or 0.0)
        rule = (
            "1 during a test, and else 1 - exp(-rate * age), where the age of the covered share "
            "runs from the last test before t - mrt, and that of the rest from the last renewal"
        )
        inputs = {"rate": rate, "coverage": coverage, "mrt": self.mrt_hours, **test._asdict()}
        self._trace(run, at, rule, inputs, OWN)
        failure = downtime.Failure((test,), self.mrt_hours, mission if first is None else None)
        return downtime.Event(Tested(failure, self.duration_hours, first), (rate, 0.0, coverage))


class MarkovTestEvent(TestedEvent):
    """Open-PSA's periodic test: each test may miss, or do harm, and repair takes a random time."""

    method: Literal["markov-test"]
    first_test_hours: Duration
    """It is new at the start."""
    mrt_hours: Interval
    """The mean time to repair what a test reveals."""
    detection_probability: Fraction = 1.0
    """That a test reveals a failure. One that it misses, the next may find."""
    failure_by_test_probability: Fraction = 0.0
    bad_restart_probability: Fraction = 0.0
    """That it is left failed after a test or a repair."""
    rate_in_test_per_hour: Annotated[float, Field(ge=0, le=1)] = 0.0
    available_in_test: bool = False

    def over(self, run: Run, at: str, mission: float) -> downtime.Event:
        if "detection_probability" not in self.model_fields_set:
            _say_perfect(run, at, "detection_probability")
        law = MarkovTest(
            self.rate_in_test_per_hour,
            1 / self.mrt_hours,
            self.interval_hours,
            self.first_test_hours,
            self.failure_by_test_probability,
            self.duration_hours,
            float(self.available_in_test),
            self.detection_probability,
            self.bad_restart_probability,
        )
        rate, rule = self._rate(run, at), "a Markov chain over working, failed and in repair"
        self._trace(run, at, rule, {"rate": rate, **vars(law)}, OPEN_PSA)
        return downtime.Event(law, (rate,))


class WeibullEvent(TimeLaw):
    """It wears out, and is never repaired."""

    method: Literal["weibull"]
    scale_hours: Annotated[float, Field(ge=0.01, le=1e15)]
    """The age by which 63% have failed."""
    shape: Annotated[float, Field(ge=0.05, le=100)]
    """Above 1, the failure rate rises with age."""
    start_hours: Annotated[float, Field(ge=-1e6, le=1e6)] = 0.0
    """When it begins to wear. For a part that is already in service, minus its age."""

    def over(self, run: Run, at: str, mission: float) -> downtime.Event:
        wear = Wear(self.scale_hours, self.shape, self.start_hours)
        self._trace(run, at, "1 - exp(-(max(t - start, 0) / scale)^shape)", vars(wear), OPEN_PSA)
        return downtime.Event(wear, ())


class TabulatedEvent(TimeLaw):
    """Straight lines between points, from any other model."""

    method: Literal["tabulated"]
    hours: Annotated[list[Duration], Field(min_length=2, max_length=MAX_TABLE_POINTS)]
    """From 0 to the mission's end or beyond. An hour that stands twice is a jump."""
    probabilities: Annotated[list[Fraction], Field(max_length=MAX_TABLE_POINTS)]

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.hours[0] or any(later < earlier for earlier, later in pairwise(self.hours)):
            raise RuleError("hours", "List the hours in rising order, from 0.")
        if len(self.probabilities) != len(self.hours):
            raise RuleError("probabilities", f"Give one for each of the {len(self.hours)} hours.")
        return self

    def over(self, run: Run, at: str, mission: float) -> downtime.Event:
        run.spend(100 * len(self.hours))
        self._trace(run, at, "straight lines between the points", {"points": len(self.hours)}, "")
        return downtime.Event(Polyline(np.array(self.hours), np.array(self.probabilities)), ())


_LAWS = (
    NeverRepairedEvent,
    RepairedEvent,
    PeriodicTestEvent,
    MarkovTestEvent,
    WeibullEvent,
    TabulatedEvent,
)


def _or_a_law(constant: Nested) -> Nested:
    def check(given: Any) -> Any:
        return given if isinstance(given, TimeLaw) else present(constant.check)(given)

    return Nested(constant.plain, (*constant.kinds, *_LAWS), check)


EventProbability = TypeAliasType(
    "EventProbability", Annotated[Value | TimeLaw, _or_a_law(quantity(1, *LAYER_METHODS))]
)


def as_event(run: Run, at: str, given: Value | TimeLaw, mission: float | None) -> downtime.Event:
    if isinstance(given, TimeLaw):
        return given.over(run, at, present(mission))
    return downtime.steady(run.probability(given, at))
