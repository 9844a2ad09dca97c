"""The fields that describe a voted subsystem, the rules among them, and their defaults."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, WithJsonSchema

from hepsil.core.arithmetic import Number, least
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Duration, Fraction, Input, present
from hepsil.core.quantities import Probability
from hepsil.core.run import Run
from hepsil.core.unions import Level
from hepsil.hardware import common_cause, schedule
from hepsil.hardware.channels import Channel, Series
from hepsil.hardware.design import Design, Rates

HardwareModel = Literal["iec_61508", "time_dependent", "kosmowski"]

MAX_CHANNELS = 8
MAX_HOURS = 1e6
_WEEK_HOURS, _DAY_HOURS = 168, 24
_LEAST_LIKELY_BETA, _LEAST_TABULATED_SCALING = 0.005, 0.15
VOTES = {f"{m}oo{n}": (m, n) for n in range(1, MAX_CHANNELS + 1) for m in range(1, n + 1)}


def _known_vote(vote: str) -> str:
    if vote in VOTES:
        return vote
    if vote.lower() == "1oo2d":
        message = "1oo2D is not offered, since sources disagree on it. 2oo2 is its cautious bound."
        raise RuleError("", message)
    raise RuleError("", "Write the vote as MooN, such as '2oo3', with M ≤ N ≤ 8.")


Vote = Annotated[
    str, AfterValidator(_known_vote), WithJsonSchema({"type": "string", "enum": list(VOTES)})
]
Interval = Annotated[float, Field(ge=0.01, le=MAX_HOURS)]


class PartialTest(Input):
    """A frequent, incomplete test, such as a partial stroke."""

    interval_hours: Interval
    coverage: Fraction
    """The share of all undetected failures that it reveals."""


class HardwareFields(Series):
    vote: Vote | None = None
    """M channels of N must work, as in `2oo3`."""
    channels: Annotated[list[Channel], Field(min_length=1, max_length=MAX_CHANNELS)] | None = None
    """Each channel's own rates, where they differ."""
    beta: Probability | None = None
    """The share of undetected failures that take all channels. Redundancy needs it."""
    beta_d: Probability | None = None
    """The same for detected failures; `beta` if omitted."""
    beta_scaling: Annotated[str | float, Level(("none", *common_cause.SCALING))] = "none"
    """A table that scales beta by the vote, or your own factor."""
    proof_test_interval_hours: Interval | None = None
    proof_test_coverage: Fraction = 1.0
    """The share of undetected failures that a proof test reveals."""
    mission_time_hours: Interval | None = None
    """Until overhaul or replacement. An imperfect proof test needs it."""
    partial_test: PartialTest | None = None
    test_offsets_hours: Annotated[list[Duration], Field(max_length=MAX_CHANNELS)] | None = None
    """For staggered tests: how much later each channel's tests fall."""
    mttr_hours: Duration = 8.0
    """Mean time to restore a detected failure."""
    mrt_hours: Duration | None = None
    """Mean time to repair a failure that a test reveals; `mttr_hours` if omitted."""
    model: Literal["auto", HardwareModel] = "auto"
    """`auto` is `time_dependent` for offsets or diverse channels, else `iec_61508`."""

    def _unlike_channels(self) -> str | None:
        """The field, if any, that keeps the channels from being alike."""
        if self.test_offsets_hours is not None:
            return "test_offsets_hours"
        return "channels" if self.channels is not None and len(self.channels) > 1 else None

    def chosen_model(self) -> HardwareModel:
        if self.model != "auto":
            return self.model
        return "time_dependent" if self._unlike_channels() else "iec_61508"

    def check_hardware(self) -> None:
        self.check_rates("channels")
        self.need("vote", "such as '1oo1' or '2oo3'")
        self.need("proof_test_interval_hours", "a year is 8760")
        m, n = VOTES[present(self.vote)]
        if m < n:
            self.need("beta", "redundant channels also fail together; 0.02 to 0.1 is usual")
            table = common_cause.SCALING.get(str(self.beta_scaling))
            if table is not None and self.vote not in table:
                message = f"That table has no factor for {self.vote}. Give your own as a number."
                raise RuleError("beta_scaling", message)
        if self.channels is not None and len(self.channels) != n:
            raise RuleError("channels", f"The vote {self.vote} needs {n} channels.")
        self._check_tests(n)
        if self.model != "auto" or self._unlike_channels():
            self._check_model()

    def _check_tests(self, n: int) -> None:
        interval, mission = present(self.proof_test_interval_hours), self.mission_time_hours
        if self.proof_test_coverage < 1:
            self.need("mission_time_hours", "what a proof test misses stays until then")
        if mission is not None and mission < interval:
            message = "It is shorter than the proof-test interval. Is it in hours?"
            raise RuleError("mission_time_hours", message)
        if self.partial_test is not None:
            if self.partial_test.interval_hours >= interval:
                message = "A partial test must come more often than the proof test."
                raise RuleError("partial_test/interval_hours", message)
            if self.partial_test.coverage > self.proof_test_coverage:
                message = "A partial test cannot reveal more than the proof test does."
                raise RuleError("partial_test/coverage", message)
        if self.test_offsets_hours is not None:
            if len(self.test_offsets_hours) != n:
                raise RuleError("test_offsets_hours", f"Give one for each of the {n} channels.")
            if max(self.test_offsets_hours) >= interval:
                message = "Each offset must be less than the proof-test interval."
                raise RuleError("test_offsets_hours", message)

    def _check_model(self) -> None:
        model = self.chosen_model()
        if model == "time_dependent":
            horizon = self.mission_time_hours or present(self.proof_test_interval_hours)
            offsets = self.test_offsets_hours or [0.0]
            count = schedule.count_instants(horizon, self._tiers()[1], offsets)
            if count > schedule.MAX_TEST_INSTANTS:
                raise RuleError(
                    "partial_test/interval_hours" if self.partial_test else "mission_time_hours",
                    f"The schedule has {count} test instants; the limit is "
                    f"{schedule.MAX_TEST_INSTANTS}. Count very frequent tests as diagnostics.",
                )
        elif field := self._unlike_channels():
            raise RuleError("model", f"{model} cannot take {field}. Use time_dependent.")
        elif model == "kosmowski":
            if self.vote != "1oo2":
                raise RuleError("model", "kosmowski is for 1oo2 alone. Use iec_61508.")
            self.forbid(["beta_d", "mrt_hours", "partial_test"], "kosmowski has no term for it")
            if self.proof_test_coverage < 1:
                raise RuleError("model", "kosmowski assumes a perfect proof test. Use iec_61508.")

    def _tiers(self) -> tuple[list[float], list[float]]:
        """The shares of the undetected rate, and the interval that reveals each."""
        coverage, partial = self.proof_test_coverage, self.partial_test
        shares, intervals = [coverage], [present(self.proof_test_interval_hours)]
        if partial is not None:
            shares = [partial.coverage, coverage - partial.coverage]
            intervals.insert(0, partial.interval_hours)
        if coverage < 1:
            shares.append(1 - coverage)
            intervals.append(present(self.mission_time_hours))
        return shares, intervals

    def _betas(self, run: Run, at: str, *, redundant: bool) -> tuple[Number, Number]:
        if self.beta is None:
            return 0.0, 0.0
        beta = run.probability(self.beta, f"{at}/beta") if self.beta or redundant else 0.0
        beta_d = beta
        if self.beta_d is not None:
            beta_d = run.probability(self.beta_d, f"{at}/beta_d") if self.beta_d else 0.0
        factor, here, source = self.beta_scaling, f"{at}/beta_scaling", "your factor"
        if factor == "none" or not redundant:
            return beta, beta_d
        if isinstance(factor, str):
            run.rely_on(common_cause.CATALOGS[factor], here, "beta_scaling")
            source = common_cause.CATALOGS[factor].source
            factor = common_cause.SCALING[factor][present(self.vote)]
        scaled = run.cap(beta * factor, here), least(beta_d * factor, 1.0)
        for name, before, after in zip(("beta", "beta_d"), (beta, beta_d), scaled, strict=True):
            inputs = {name: before, "factor": factor}
            run.step(here, f"Scaled {name}", f"min(1, {name} * factor)", inputs, after, source)
        return scaled

    def _doubt(self, run: Run, at: str, *, redundant: bool) -> None:
        """Warn of the slips that flatter: months for hours, and a percentage divided twice."""
        doubts = {}
        if present(self.proof_test_interval_hours) < _WEEK_HOURS:
            doubts["proof_test_interval_hours"] = "This is under a week. Is it in hours?"
        if self.partial_test is not None and self.partial_test.interval_hours < _DAY_HOURS:
            doubts["partial_test/interval_hours"] = "This is under a day. Is it in hours?"
        if self.mttr_hours == 0 and self.lambda_dd_per_hour:
            doubts["mttr_hours"] = "With instant repair, detected failures count for nothing."
        beta, scaling = self.beta, self.beta_scaling
        if redundant and isinstance(beta, float) and 0 < beta < _LEAST_LIKELY_BETA:
            doubts["beta"] = "This is under 0.5%. 0.02 to 0.1 is usual."
        if redundant and isinstance(scaling, float) and scaling < _LEAST_TABULATED_SCALING:
            doubts["beta_scaling"] = "This is lower than any table's factor. Is it beta itself?"
        for field, message in doubts.items():
            run.find("implausible_value", f"{at}/{field}", message)

    def design(self, run: Run, at: str) -> tuple[Design, list[Rates]]:
        """The design in numbers, and the rates of each single device in it."""
        m, n = VOTES[present(self.vote)]
        if self.channels is None:
            rates, devices = self.series_rates(run, at)
            channels = [rates] * n
        else:
            each = [c.series_rates(run, f"{at}/channels/{i}") for i, c in enumerate(self.channels)]
            channels, devices = [rates for rates, _ in each], [d for _, ds in each for d in ds]
        beta, beta_d = self._betas(run, at, redundant=m < n)
        self._doubt(run, at, redundant=m < n)
        mttr = self.mttr_hours
        mrt = mttr if self.mrt_hours is None else self.mrt_hours
        run.defaults(
            self, at, {"mrt_hours": mrt, "beta_d": beta_d} if m < n else {"mrt_hours": mrt}
        )
        if "proof_test_coverage" not in self.__pydantic_fields_set__:
            message = "The proof test is taken as perfect. Real ones miss some failures."
            run.find("default_assumed", f"{at}/proof_test_coverage", message)
        if "mttr_hours" not in self.__pydantic_fields_set__:
            message = f"Restoring is taken to need {mttr:g} hours. Waiting for parts takes longer."
            run.find("default_assumed", f"{at}/mttr_hours", message)
        shares, intervals = self._tiers()
        interval, mission = present(self.proof_test_interval_hours), self.mission_time_hours
        offsets = self.test_offsets_hours or [0.0] * n
        design = Design(
            m, n, channels, beta, beta_d, shares, intervals, interval, mission, offsets, mttr, mrt
        )
        return design, devices
