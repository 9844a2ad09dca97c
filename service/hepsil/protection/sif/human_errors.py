"""The human errors that leave a SIF unable to act, such as a root valve left shut."""

from functools import cache
from itertools import compress, repeat
from operator import mul
from typing import Annotated, Self

from msgspec import Struct
from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, least
from hepsil.core.customary import LEAST_JOINT_HEP
from hepsil.core.errors import RuleError
from hepsil.core.inputs import WHOLE, Input, Name
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023, OWN
from hepsil.hardware.subsystem import Subsystem
from hepsil.human import checks, event_tree
from hepsil.human.dependence import BETA, Dependence, resolve
from hepsil.human.event_tree import MAX_COMPOUNDING_STEPS, SOURCES, ChainModel
from hepsil.protection.nesting.part_probability import PartProbability
from hepsil.protection.sif.subsystems import Part

Channels = Annotated[int, Field(ge=1, le=MAX_COMPOUNDING_STEPS), WHOLE]

_OF_A_COMPARISON = ("comparison_failure", "separate_calibrators")
_OF_A_COUNT = ("channels", "errors_to_defeat")
_SOURCE = f"{BRIDGES_2023}, Eq. 8"
_RULES = {
    model: "rule: the chance of errors_to_defeat or more errors in the channels, where "
    + event_tree.branching_rule(model)
    for model in ("therp", "compounding")
}
_COMPARED = "on_all + (enough - on_all) * comparison_failure"


class Effect(Struct, gc=False):
    """What one kind of error does."""

    error: "HumanError"
    name: str
    at: str
    part: Part | None
    """The subsystem that it names."""
    pfd: Number
    beta: float
    """Of the dependence between its channels."""
    sets: list[Number]
    """On the channels of a subsystem, the chance that just each set stands defeated."""


class HumanError(Input):
    """One kind of error, repeated over the channels that it can be made on."""

    name: Name
    hep: PartProbability | None = None
    """For one channel; the SIF's `baseline_hep` if omitted."""
    subsystem: Name | None = None
    """The subsystem that it defeats, whose vote then gives the channels and the errors needed."""
    comparison_checking: bool | None = None
    """With `subsystem`: channels are compared, so only the same error on all goes unseen."""
    comparison_failure: PartProbability | None = None
    """The chance that the comparison misses a difference, or is ignored; never if omitted."""
    separate_calibrators: bool | None = None
    """For a miscalibration with `comparison_checking`: each channel has its own calibrator."""
    channels: Channels | None = None
    """In place of `subsystem`; 1 if omitted."""
    errors_to_defeat: Channels | None = None
    dependence: Dependence | None = None
    """Between the error on one channel and on the next."""
    model: ChainModel = "therp"
    detection_failure: PartProbability = 1.0
    """The chance that an alarm or a check fails to reveal the error."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        given = self.__pydantic_fields_set__
        if not given.isdisjoint(_OF_A_COMPARISON) and not self.comparison_checking:
            self.forbid(_OF_A_COMPARISON, "it needs comparison_checking")
        if self.subsystem is not None:
            if not given.isdisjoint(_OF_A_COUNT):
                self.forbid(_OF_A_COUNT, "the subsystem's vote gives it")
            return self
        if self.comparison_checking:
            raise RuleError("comparison_checking", "It needs a subsystem whose channels it checks.")
        channels = self.channels or 1
        if channels > 1:
            self.need("errors_to_defeat", f"how many of the {channels} errors defeat the SIF")
        if (self.errors_to_defeat or 1) > channels:
            raise RuleError("errors_to_defeat", f"It cannot be more than channels, {channels}.")
        return self

    def counts(self, voting: tuple[int, int] | None) -> tuple[int, int]:
        """The channels, and how many errors among them defeat the SIF if they stand."""
        if voting is None:
            return self.channels or 1, self.errors_to_defeat or 1
        m, n = voting
        return n, n - m + 1

    def _spread(self, run: Run, effect: Effect, channels: int, needed: int) -> None:
        """From one channel's error to what all of them leave after any comparison."""
        hep, at, model, given = effect.pfd, effect.at, self.model, self.comparison_failure
        run.spend(event_tree.cost(channels, model))
        beta = effect.beta = BETA[resolve(run, self.dependence or "zero", f"{at}/dependence")]
        links = [(hep, 0.0, 1.0)] + [(hep, beta, 1.0)] * (channels - 1)
        if effect.part is None:
            sets, made = [], sum(event_tree.error_counts(links, model)[needed:])
        elif given is None and self.comparison_checking:
            made, needed = event_tree.on_all(hep, beta, channels, model), channels
            sets = [0.0] * (2**channels - 1) + [made]
        else:
            sets = event_tree.patterns(links, model)
            made = sum(compress(sets, _enough(channels, needed)))
        made = least(made, 1.0)
        inputs = {"hep": hep, "beta": beta, "channels": channels, "errors_to_defeat": needed}
        run.step(at, "Chance of enough errors", _RULES[model], inputs, made, SOURCES[model])
        if needed == 1:
            event_tree.check_series(run, f"{at}/dependence", links, made)
        if given is not None:
            missed = _missed(run, f"{at}/comparison_failure", given)
            inputs = {"on_all": sets[-1], "enough": made, "comparison_failure": missed}
            made = sets[-1] + (made - sets[-1]) * missed
            label = "Chance that the comparison leaves enough errors"
            run.step(at, label, _COMPARED, inputs, made, OWN)
            sets[1:-1] = [chance * missed for chance in sets[1:-1]]
        effect.pfd, effect.sets = made, sets

    def effect(self, run: Run, at: str, baseline: Number, part: Part | None) -> Effect:
        own, name, given, undetected = self.hep, self.name, self.detection_failure, 1.0
        hep = baseline if own is None else run.probability(own, f"{at}/hep")
        effect = Effect(self, name, at, part, hep, 1.0, [])
        channels, needed = self.counts(None if part is None else part.voting)
        if channels > 1:
            self._spread(run, effect, channels, needed)
        run.defaults(self, at, {"channels": 1} if part is None else None)
        made, sets = effect.pfd, effect.sets
        if given != 1.0 or not run.point:
            undetected = _missed(run, f"{at}/detection_failure", given)
            effect.pfd, sets[:] = made * undetected, map(mul, sets, repeat(undetected))
        inputs = {"errors": made, "detection_failure": undetected}
        label = f"PFD from '{name}'"
        run.step(at, label, "errors * detection_failure", inputs, effect.pfd, _SOURCE)
        if run.point and effect.pfd < LEAST_JOINT_HEP.limit:
            checks.check_joint_hep(run, at, effect.pfd if checks.is_person(given) else made)
        if sets:
            sets[0] = abs(1.0 - sum(sets[1:]))  # Rounding could leave it just below 0.
        return effect


@cache
def _enough(channels: int, needed: int) -> list[bool]:
    """For each set of channels, whether it holds so many."""
    return [members.bit_count() >= needed for members in range(2**channels)]


def _missed(run: Run, at: str, given: PartProbability) -> Number:
    """The chance that a safeguard fails to reveal an error."""
    missed = run.probability(given, at)
    if type(given) is not Subsystem:
        checks.check_detection(run, at, missed, by_person=checks.is_person(given))
    return missed
