"""One cause of a scenario, from its frequency down through its layers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, below
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Input, Name, present, refuse_repeats
from hepsil.core.quantities import Frequency
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import EMBREY, KOSMOWSKI
from hepsil.protection.alarm_layer import AlarmLayer
from hepsil.protection.lopa import checks
from hepsil.protection.lopa.credit import (
    Credit,
    CreditLimits,
    Layer,
    LayerResult,
    Uses,
)
from hepsil.protection.lopa.ledger import Ledger
from hepsil.protection.nesting.any_probability import AnyProbability, CauseFrequency
from hepsil.protection.tagged import pieces_of
from hepsil.protection.task_analysis import TaskAnalysis

# Bridges, Dowell & Massello call weekly to daily work routine.
WELL_PRACTISED_PER_YEAR = 52
MAX_LAYERS = 100

ModifierKind = Literal["enabling", "conditional"]


class Modifier(Input):
    """An enabling condition, a time at risk, an occupancy or the like."""

    name: Name
    probability: AnyProbability
    kind: ModifierKind = "conditional"
    """An `enabling` condition comes before the layers, so it also lowers the demands on them."""


@dataclass
class ModifierResult(Result):
    name: str
    probability: float
    kind: ModifierKind


@dataclass
class CauseResult(Result):
    name: str
    initiating_frequency_per_year: float
    modifiers: list[ModifierResult]
    layers: list[LayerResult]
    frequency_per_year: float
    frequency_as_claimed_per_year: float
    share: float


class Onset(NamedTuple):
    """How often a cause arises, before any layer."""

    initiating: Number
    modifiers: list[ModifierResult]

    @property
    def unprotected(self) -> Number:
        return self.initiating * math.prod(m.probability for m in self.modifiers)

    @property
    def demands(self) -> Number:
        enabling = (m.probability for m in self.modifiers if m.kind == "enabling")
        return self.initiating * math.prod(enabling)


class CauseFields(Input):
    """What a cause has, in a LOPA and in a study alike."""

    name: Name
    frequency_per_year: CauseFrequency | None = None
    opportunities_per_year: Frequency | None = None
    hep: AnyProbability | None = None
    bpcs_is_initiator: bool | None = None
    """Whether this cause is a failure of the control system."""
    uses: Uses = Field(default_factory=list)
    """The people and equipment whose failure it is."""
    modifiers: Annotated[list[Modifier], Field(max_length=100)] = Field(default_factory=list)

    def listed_layers(self) -> Sequence[Layer | str]:
        """A study's function is listed by its tag."""
        raise NotImplementedError

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.one_of("frequency_per_year", "hep") == "hep":
            tasks = self.hep.tasks_per_year if isinstance(self.hep, TaskAnalysis) else None
            if tasks is None:
                self.need("opportunities_per_year", "how often the task is done")
            elif self.opportunities_per_year not in (None, tasks):
                raise RuleError("opportunities_per_year", "It differs from the tasks_per_year.")
        else:
            self.forbid(["opportunities_per_year"], "it goes with a hep")
            task = self.frequency_per_year
            if isinstance(task, TaskAnalysis) and task.tasks_per_year is None:
                raise RuleError("frequency_per_year/tasks_per_year", "Give it for a frequency.")
        layers = self.listed_layers()
        try:
            refuse_repeats("layers", "name", (getattr(x, "name", x) for x in layers))
        except RuleError as error:
            if isinstance(layers[int(error.field.split("/")[1])], str):
                error.field = error.field.removesuffix("/name")
            raise
        refuse_repeats("modifiers", "name", (modifier.name for modifier in self.modifiers))
        for index, layer in enumerate(layers):
            alarm = getattr(layer, "pfd", None)
            if not (self.bpcs_is_initiator and isinstance(alarm, AlarmLayer)):
                continue
            if not (alarm.separate_from_bpcs or alarm.bpcs_is_initiator):
                message = "The cause says that it is. Set it here too, or set separate_from_bpcs."
                raise RuleError(f"layers/{index}/pfd/bpcs_is_initiator", message)
        return self

    def _initiating_frequency(self, run: Run, at: str) -> Number:
        field = "frequency_per_year" if self.hep is None else "hep"
        given = getattr(self, field)
        if isinstance(given, TaskAnalysis) and given.tasks_per_year is not None:
            task = given.evaluate(run, f"{at}/{field}")
            frequency = present(task.frequency_per_year)
            opportunities = frequency / task.hep if run.point and task.hep else 0.0
        elif self.hep is None:
            return run.rate(given, f"{at}/{field}")
        else:
            here = f"{at}/opportunities_per_year"
            opportunities = run.rate(present(self.opportunities_per_year), here)
            hep = run.probability(self.hep, f"{at}/hep")
            frequency, inputs = opportunities * hep, {"opportunities": opportunities, "hep": hep}
            formula, source = "opportunities * hep", f"{EMBREY}, 3.7"
            run.step(at, "Initiating frequency a year", formula, inputs, frequency, source)
        if run.point and not below(opportunities, WELL_PRACTISED_PER_YEAR) and below(frequency, 1):
            message = (
                f"'{self.name}' is done {opportunities:.4g} times a year yet fails only "
                f"{frequency:.3g} times. LOPA practice takes at least 1 a year; justify less."
            )
            run.find("low_human_cause_frequency", at, message)
        return frequency

    def used(self) -> list[str]:
        """Its `uses`, and the tags within its own and its modifiers' nested calculations. Given
        that the cause has arisen, any of them may have failed."""
        nested = (self.hep, self.frequency_per_year, *(m.probability for m in self.modifiers))
        pieces = (piece for given in nested if given for piece in pieces_of(given))
        return [*self.uses, *(tag.text for piece in pieces for tag in piece.tags)]

    def onset(self, run: Run, at: str) -> Onset:
        initiating, modifiers = self._initiating_frequency(run, at), []
        for index, given in enumerate(self.modifiers):
            probability = run.probability(given.probability, f"{at}/modifiers/{index}/probability")
            modifiers.append(ModifierResult(given.name, probability, given.kind))
        if run.point:
            if self.bpcs_is_initiator and self.hep is None:
                checks.check_loop(run, f"{at}/frequency_per_year", initiating)
            elif self.hep is None:
                checks.check_named_cause(run, f"{at}/frequency_per_year", self.name, initiating)
            checks.check_modifiers(run, f"{at}/modifiers", [m.probability for m in modifiers])
        return Onset(initiating, modifiers)

    def conclude(
        self, run: Run, at: str, limits: CreditLimits, onset: Onset, counted: list[Credit]
    ) -> CauseResult:
        """Take the frequency down through the layers, as they were credited."""
        frequency, demands, layers = onset.unprotected, onset.demands, []
        for credit in counted:
            frequency = frequency * credit.pfd
            name, kind, claimed, pfd = credit.name, credit.kind, credit.claimed, credit.pfd
            layers.append(LayerResult(name, kind, claimed, pfd, frequency, demands))
            demands = demands * pfd
        if run.point:
            checks.check_layers(run, f"{at}/layers", counted)
            by_bpcs = bool(self.bpcs_is_initiator)
            checks.check_control_system(run, f"{at}/layers", self.name, counted, limits, by_bpcs)
        run.step(
            at,
            f"Frequency a year from '{self.name}'",
            "initiating * prod(modifiers) * prod(layers)",
            {
                "initiating": onset.initiating,
                "modifiers": [modifier.probability for modifier in onset.modifiers],
                "layers": [credit.pfd for credit in counted],
            },
            frequency,
            f"{KOSMOWSKI}, Eq. 10 and 11",
        )
        claimed = onset.unprotected * math.prod(credit.claimed for credit in counted)
        return CauseResult(self.name, *onset, layers, frequency, claimed, 0.0)


class Cause(CauseFields):
    """Give `frequency_per_year`, or `opportunities_per_year` and `hep`."""

    layers: Annotated[list[Layer], Field(max_length=MAX_LAYERS)] = Field(default_factory=list)
    """In the order in which they act."""

    def listed_layers(self) -> Sequence[Layer]:
        return self.layers

    def assess(self, run: Run, at: str, limits: CreditLimits) -> CauseResult:
        onset, ledger = self.onset(run, at), Ledger(run, limits, self.name, self.used())
        counted = ledger.credit(f"{at}/layers", dict(enumerate(self.layers)))
        return self.conclude(run, at, limits, onset, list(counted.values()))
