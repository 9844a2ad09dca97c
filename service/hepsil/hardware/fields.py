"""The fields that describe a voted subsystem, the rules among them, and their defaults."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, WithJsonSchema

from hepsil.core.customary import LEAST_BETA, LEAST_REPAIR_HOURS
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

    def is_refined(self) -> bool:
        """Whether it gives more than a data sheet's rates, a vote and a proof test.

        Most do not, and pydantic makes each field slow to read, so the rest are then not read.
        """
        return not _REFINEMENTS.isdisjoint(self.__pydantic_fields_set__)

    def check_hardware(self) -> None:
        refined = self.is_refined()
        if refined or self.lambda_du_per_hour is None:
            self.check_rates("devices", "channels")
        vote, interval = self.vote, self.proof_test_interval_hours
        if vote is None:
            raise RuleError("vote", "Give vote: such as '1oo1' or '2oo3'.")
        if interval is None:
            message = "Give proof_test_interval_hours: a year is 8760."
            raise RuleError("proof_test_interval_hours", message)
        m, n = COUNTS[vote]
        if m < n and self.beta is None:
            message = "Give beta: redundant channels also fail together; 0.02 to 0.1 is usual."
            raise RuleError("beta", message)
        if refined or vote == "1oo2D":
            self._check_refinements(vote, interval)

    def _check_refinements(self, vote: str, interval: float) -> None:
        (m, n), table = COUNTS[vote], common_cause.SCALING.get(str(self.beta_scaling))
        if m < n and table is not None and f"{m}oo{n}" not in table:
            message = f"That table has no factor for {vote}. Give your own as a number."
            raise RuleError("beta_scaling", message)
        if self.channels is not None and len(self.channels) != n:
            raise RuleError("channels", f"The vote {vote} needs {n} channels.")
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

    def _set_betas(self, run: Run, at: str, design: Design) -> None:
        beta, beta_d, redundant = self.beta, self.beta_d, design.m < design.n
        if beta is None:
            return
        if beta or redundant:
            design.beta = design.beta_d = run.probability(beta, f"{at}/beta")
        if beta_d or (beta_d == 0 and run.point and redundant and design.detects):
            design.beta_d = run.probability(beta_d, f"{at}/beta_d")
        elif beta_d == 0:
            design.beta_d = 0.0
        if not (run.point and redundant):
            return
        if design.beta < LEAST_BETA.limit and isinstance(beta, float):
            checks.check_beta(run, f"{at}/beta", beta)
        if design.beta_d < LEAST_BETA.limit and isinstance(beta_d, float) and design.detects:
            checks.check_beta(run, f"{at}/beta_d", beta_d)

    def _refine(self, run: Run, at: str, design: Design, role: str | None) -> None:
        design.shares, design.intervals = self._tiers()
        design.mission, design.switchover = self.mission_time_hours, self.switchover_coverage
        design.offsets = self.test_offsets_hours or design.offsets
        design.test_duration = self.test_duration_hours or 0.0
        redundant, partial = design.m < design.n, self.partial_test
        if redundant and self.beta_scaling != "none":
            common_cause.scale(run, f"{at}/beta_scaling", design, self.beta_scaling)
        if not run.point:
            return
        if design.mission is not None:
            here = f"{at}/mission_time_hours"
            checks.check_mission(run, here, design.mission, design.proof_interval)
            checks.check_life(run, here, design.mission, self.useful_life_hours)
        if partial is not None:
            here, hours = f"{at}/partial_test", partial.interval_hours
            checks.check_interval(run, f"{here}/interval_hours", hours, partial=True)
            if role in (None, "final_element"):
                checks.check_partial_coverage(run, f"{here}/coverage", partial.coverage)
        if design.test_duration and redundant and self.test_offsets_hours is None:
            message = "All channels are taken to be out of service together. Offsets part them."
            run.find("default_assumed", f"{at}/test_offsets_hours", message)
        if design.switchover is not None and not self.states_safe_rate():
            message = "No safe failures are counted. In 1oo2D they take a channel out of service."
            run.find("default_assumed", f"{at}/lambda_s_per_hour", message)

    def _question(self, run: Run, at: str, design: Design) -> None:
        """Warn of slips of unit that flatter, and name the defaults that were taken."""
        interval, given = design.proof_interval, self.__pydantic_fields_set__
        here = f"{at}/proof_test_interval_hours"
        checks.check_interval(run, here, interval)
        if design.mission is None:
            checks.check_life(run, here, interval, self.useful_life_hours)
        if design.mttr < LEAST_REPAIR_HOURS.limit and design.detects:
            checks.check_repair(run, f"{at}/mttr_hours", design.mttr)
        derived = {"mrt_hours": design.mrt}
        if design.m < design.n:
            derived["beta_d"] = design.beta_d
        run.defaults(self, at, derived)
        if "proof_test_coverage" not in given:
            message = "The proof test is taken as perfect. Real ones miss some failures."
            run.find("default_assumed", f"{at}/proof_test_coverage", message)
        if "mttr_hours" not in given:
            message = "Restoring is taken to need 8 hours. Waiting for parts takes longer."
            run.find("default_assumed", f"{at}/mttr_hours", message)

    def design(
        self, run: Run, at: str, role: str | None, name: str | None = None, *, trips: bool
    ) -> tuple[Design, list[Rates]]:
        """The design in numbers, and the rates of each single device in it."""
        vote, interval = self.vote, self.proof_test_interval_hours
        assert vote is not None
        assert interval is not None
        (m, n), mttr, mrt, diverse = COUNTS[vote], self.mttr_hours, self.mrt_hours, self.channels
        if diverse is None:
            rates, devices = self.series_rates(run, at, role, name)
            channels = [rates] * n
        else:
            channels, devices = _diverse_rates(run, at, diverse, role, name)
        mrt = mttr if mrt is None else mrt
        design = Design(
            m, n, channels, 0.0, 0.0, [1.0], [interval], interval, None, [0.0] * n, mttr, mrt
        )
        design.trips_on_detected = trips
        self._set_betas(run, at, design)
        if self.is_refined():
            self._refine(run, at, design, role)
        if run.point:
            self._question(run, at, design)
        return design, devices


def _diverse_rates(
    run: Run, at: str, channels: list[Channel], role: str | None, name: str | None
) -> tuple[list[Rates], list[Rates]]:
    each = [
        channel.series_rates(run, f"{at}/channels/{index}", role, channel.name or name)
        for index, channel in enumerate(channels)
    ]
    return [rates for rates, _ in each], [device for _, devices in each for device in devices]


_REFINEMENTS = frozenset(HardwareFields.model_fields) - {
    *("lambda_du_per_hour", "lambda_dd_per_hour", "vote", "beta", "beta_d"),
    *("proof_test_interval_hours", "mttr_hours", "mrt_hours"),
}
