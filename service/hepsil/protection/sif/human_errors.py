"""The human errors that leave a SIF unable to act, such as a root valve left shut."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, least
from hepsil.core.errors import RuleError
from hepsil.core.inputs import WHOLE, Input, Name
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023
from hepsil.human import event_tree
from hepsil.human.dependence import BETA, Dependence, resolve
from hepsil.human.event_tree import MAX_COMPOUNDING_STEPS, SOURCES, ChainModel
from hepsil.protection.nesting.part_probability import PartProbability

Channels = Annotated[int, Field(ge=1, le=MAX_COMPOUNDING_STEPS), WHOLE]

_SOURCE = f"{BRIDGES_2023}, Eq. 8"
_RULES = {
    model: "rule: the chance of errors_to_defeat or more errors in the channels, where "
    + event_tree.branching_rule(model)
    for model in ("therp", "compounding")
}


class HumanError(Input):
    """One kind of error, repeated over the channels that it can be made on."""

    name: Name
    hep: PartProbability | None = None
    """For one channel; the SIF's `baseline_hep` if omitted."""
    subsystem: Name | None = None
    """The subsystem that it defeats, whose vote then gives the channels and the errors needed."""
    comparison_checking: bool | None = None
    """With `subsystem`: channels are compared, so only the same error on all goes unseen."""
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
        if self.subsystem is not None:
            self.forbid(["channels", "errors_to_defeat"], "the subsystem's vote gives it")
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
        """The channels, and how many errors among them defeat the SIF."""
        if voting is None:
            return self.channels or 1, self.errors_to_defeat or 1
        m, n = voting
        return n, n if self.comparison_checking else n - m + 1

    def probability(self, run: Run, at: str, hep: Number, voting: tuple[int, int] | None) -> Number:
        channels, needed = self.counts(voting)
        made, model, given = hep, self.model, self.detection_failure
        if channels > 1:
            run.spend(event_tree.cost(channels, model))
            beta = BETA[resolve(run, self.dependence or "zero", f"{at}/dependence")]
            links = [(hep, 0.0, 1.0)] + [(hep, beta, 1.0)] * (channels - 1)
            made = least(sum(event_tree.error_counts(links, model)[needed:]), 1.0)
            inputs = {"hep": hep, "beta": beta, "channels": channels, "errors_to_defeat": needed}
            run.step(at, "Chance of enough errors", _RULES[model], inputs, made, SOURCES[model])
            if needed == 1:
                event_tree.check_series(run, f"{at}/dependence", links, made)
        run.defaults(self, at, None if voting else {"channels": 1})
        undetected = run.probability(given, f"{at}/detection_failure")
        probability, inputs = made * undetected, {"errors": made, "detection_failure": undetected}
        label = f"PFD from '{self.name}'"
        run.step(at, label, "errors * detection_failure", inputs, probability, _SOURCE)
        return probability
