"""The fields that describe a voted subsystem, the rules among them, and their defaults."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, WithJsonSchema

from hepsil.core.arithmetic import Number, least
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Duration, Fraction, Input, present
from hepsil.core.quantities import Probability
from hepsil.core.run import Run
from hepsil.core.unions import Level
from hepsil.hardware import checks, common_cause, schedule
from hepsil.hardware.channels import Channel, Series
from hepsil.hardware.design import Design, Rates

HardwareModel = Literal["iec_61508", "time_dependent", "kosmowski"]

MAX_CHANNELS = 8
MAX_HOURS = 1e6
_LEAST_TABULATED_SCALING = 0.15
_NOT_IN_KOSMOWSKI = ("beta_d", "mrt_hours", "partial_test", "test_duration_hours")
VOTES = {f"{m}oo{n}": (m, n) for n in range(1, MAX_CHANNELS + 1) for m in range(1, n + 1)}
# With a D, diagnostics act on the output. Only 1oo2D is the better for it.
COUNTS = VOTES | {"1oo1D": (1, 1), "1oo2D": (1, 2)}


def _known_vote(vote: str) -> str:
    if vote not in COUNTS:
        message = "Write the vote as MooN, such as '2oo3', with M ≤ N ≤ 8, or as 1oo1D or 1oo2D."
        raise RuleError("", message)
    return vote


Vote = Annotated[
    str, AfterValidator(_known_vote), WithJsonSchema({"type": "string", "enum": list(COUNTS)})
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
    switchover_coverage: Fraction | None = None
    """For `1oo2D`: the share of detected failures after which the other channel takes over."""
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
    test_duration_hours: Duration | None = None
    """How long each channel is out of service at its proof test, while the process runs."""
    useful_life_hours: Interval | None = None
    """How long the rates hold. A longer mission is warned of."""
    trips_on_detected_failure: bool | None = None
    """Whether a detected failure that defeats the vote trips the process, and so adds nothing to
    the PFH. It is taken to if omitted."""
    mttr_hours: Duration = 8.0
    """Mean time to restore a detected failure."""
    mrt_hours: Duration | None = None
    """Mean time to repair a failure that a test reveals; `mttr_hours` if omitted."""
    model: Literal["auto", HardwareModel] = "auto"
    """`auto` is `time_dependent` for offsets or diverse channels, else `iec_61508`."""

    def unlike_channels(self) -> str | None:
        """The field, if any, that keeps the channels from being alike."""
        if self.test_offsets_hours is not None:
            return "test_offsets_hours"
        return "channels" if self.channels is not None and len(self.channels) > 1 else None

    def states_safe_rate(self) -> bool:
        if self.channels is None:
            return Series.states_safe_rate(self)
        return all(channel.states_safe_rate() for channel in self.channels)

    def chosen_model(self) -> HardwareModel:
        if self.model != "auto":
            return self.model
        return "time_dependent" if self.unlike_channels() else "iec_61508"

    def check_hardware(self) -> None:
        self.check_rates("devices", "channels")
        vote, interval = self.vote, self.proof_test_interval_hours
        if vote is None:
            raise RuleError("vote", "Give vote: such as '1oo1' or '2oo3'.")
        if interval is None:
            message = "Give proof_test_interval_hours: a year is 8760."
            raise RuleError("proof_test_interval_hours", message)
        m, n = COUNTS[vote]
        if m < n:
            self.need("beta", "redundant channels also fail together; 0.02 to 0.1 is usual")
            table = common_cause.SCALING.get(str(self.beta_scaling))
            if table is not None and f"{m}oo{n}" not in table:
                message = f"That table has no factor for {self.vote}. Give your own as a number."
                raise RuleError("beta_scaling", message)
        if self.channels is not None and len(self.channels) != n:
            raise RuleError("channels", f"The vote {self.vote} needs {n} channels.")
        self._check_tests(n, interval)
        if vote == "1oo2D":
            self._check_switchover()
        elif self.switchover_coverage is not None:
            raise RuleError("switchover_coverage", "Remove it: only 1oo2D switches over.")
        if self.model != "auto" or self.unlike_channels():
            self._check_model()

    def _check_switchover(self) -> None:
        self.need("switchover_coverage", "the share of detected failures that are switched over")
        if self.chosen_model() != "iec_61508":
            message = "1oo2D needs iec_61508: like channels, tested together. Remove this."
            raise RuleError(self.unlike_channels() or "model", message)

    def _check_tests(self, n: int, interval: float) -> None:
        mission = self.mission_time_hours
        if self.proof_test_coverage < 1:
            self.need("mission_time_hours", "what a proof test misses stays until then")
        if mission is not None and mission < interval:
            message = "It is shorter than the proof-test interval. Is it in hours?"
            raise RuleError("mission_time_hours", message)
        if (self.test_duration_hours or 0) >= interval:
            message = "A test cannot last until the next one. Is it in hours?"
            raise RuleError("test_duration_hours", message)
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
        elif field := self.unlike_channels():
            raise RuleError("model", f"{model} cannot take {field}. Use time_dependent.")
        elif model == "kosmowski":
            if self.vote != "1oo2":
                raise RuleError("model", "kosmowski is for 1oo2 alone. Use iec_61508.")
            self.forbid(_NOT_IN_KOSMOWSKI, "kosmowski has no term for it")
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
            factor = common_cause.SCALING[factor][present(self.vote).removesuffix("D")]
        scaled = run.cap(beta * factor, here), least(beta_d * factor, 1.0)
        for name, before, after in zip(("beta", "beta_d"), (beta, beta_d), scaled, strict=True):
            inputs = {name: before, "factor": factor}
            run.step(here, f"Scaled {name}", f"min(1, {name} * factor)", inputs, after, source)
        return scaled

    def beta_rise(self, defeated: int) -> float:
        """How much more of a common cause the channels that are left suffer, under scaling."""
        scaling = self.beta_scaling
        if isinstance(scaling, float):
            return max(1.0, 1 / scaling)
        (m, n), table = COUNTS[present(self.vote)], common_cause.SCALING[scaling]
        factor = table[f"{m}oo{n}"]
        return table.get(f"{m}oo{n - defeated}", max(1.0, factor)) / factor

    def _doubt(self, run: Run, at: str, design: Design, role: str | None) -> None:
        """Warn of the slips that flatter: days for hours, and a percentage divided twice."""
        interval, mission, partial = design.proof_interval, design.mission, self.partial_test
        span = f"{at}/proof_test_interval_hours"
        checks.check_interval(run, span, interval)
        if mission is not None:
            checks.check_mission(run, span := f"{at}/mission_time_hours", mission, interval)
        checks.check_life(run, span, mission or interval, self.useful_life_hours)
        if partial is not None:
            here = f"{at}/partial_test"
            checks.check_interval(
                run, f"{here}/interval_hours", partial.interval_hours, partial=True
            )
            if role in (None, "final_element"):
                checks.check_partial_coverage(run, f"{here}/coverage", partial.coverage)
        detected = any(channel.dd for channel in design.channels)
        if detected:
            checks.check_repair(run, f"{at}/mttr_hours", design.mttr)
        if design.m < design.n:
            if isinstance(self.beta, float):
                checks.check_beta(run, f"{at}/beta", self.beta)
            if detected and isinstance(self.beta_d, float):
                checks.check_beta(run, f"{at}/beta_d", self.beta_d)
            scaling = self.beta_scaling
            if isinstance(scaling, float) and scaling < _LEAST_TABULATED_SCALING:
                message = "This is lower than any table's factor. Is it beta itself?"
                run.find("implausible_value", f"{at}/beta_scaling", message)

    def _name_defaults(self, run: Run, at: str, design: Design) -> None:
        given, redundant = self.__pydantic_fields_set__, design.m < design.n
        derived = {"mrt_hours": design.mrt}
        if redundant:
            derived["beta_d"] = design.beta_d
        run.defaults(self, at, derived)
        if "proof_test_coverage" not in given:
            message = "The proof test is taken as perfect. Real ones miss some failures."
            run.find("default_assumed", f"{at}/proof_test_coverage", message)
        if "mttr_hours" not in given:
            message = "Restoring is taken to need 8 hours. Waiting for parts takes longer."
            run.find("default_assumed", f"{at}/mttr_hours", message)
        if design.test_duration and redundant and self.test_offsets_hours is None:
            message = "All channels are taken to be out of service together. Offsets part them."
            run.find("default_assumed", f"{at}/test_offsets_hours", message)
        if design.switchover is not None and not self.states_safe_rate():
            message = "No safe failures are counted. In 1oo2D they take a channel out of service."
            run.find("default_assumed", f"{at}/lambda_s_per_hour", message)

    def design(
        self, run: Run, at: str, role: str | None, name: str | None = None, *, trips: bool
    ) -> tuple[Design, list[Rates]]:
        """The design in numbers, and the rates of each single device in it."""
        m, n = COUNTS[present(self.vote)]
        if self.channels is None:
            rates, devices = self.series_rates(run, at, role, name)
            channels = [rates] * n
        else:
            each = [
                channel.series_rates(run, f"{at}/channels/{index}", role, channel.name or name)
                for index, channel in enumerate(self.channels)
            ]
            channels, devices = [rates for rates, _ in each], [d for _, ds in each for d in ds]
        design = Design(
            m,
            n,
            channels,
            *self._betas(run, at, redundant=m < n),
            *self._tiers(),
            present(self.proof_test_interval_hours),
            self.mission_time_hours,
            self.test_offsets_hours or [0.0] * n,
            self.mttr_hours,
            self.mttr_hours if self.mrt_hours is None else self.mrt_hours,
            self.test_duration_hours or 0.0,
            trips,
            self.switchover_coverage,
        )
        if run.point:
            self._doubt(run, at, design, role)
            self._name_defaults(run, at, design)
        return design, devices
