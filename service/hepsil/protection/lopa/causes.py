"""One cause of a scenario, from its frequency down through its layers."""

import math
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, below
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Input, Name, present, refuse_repeats
from hepsil.core.quantities import Frequency
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import EMBREY, KOSMOWSKI
from hepsil.protection.alarm_layer import AlarmLayer
from hepsil.protection.lopa.credit import (
    CONTROL_LAYERS,
    CreditLimits,
    Layer,
    LayerResult,
    Ledger,
    Uses,
)
from hepsil.protection.nesting.any_probability import AnyProbability, CauseFrequency
from hepsil.protection.task_analysis import TaskAnalysis

# Bridges, Dowell & Massello call weekly to daily work routine.
WELL_PRACTISED_PER_YEAR = 52


class Modifier(Input):
    """An enabling condition, a time at risk, an occupancy or the like."""

    name: Name
    probability: AnyProbability


@dataclass
class ModifierResult(Result):
    name: str
    probability: float


@dataclass
class CauseResult(Result):
    name: str
    initiating_frequency_per_year: float
    modifiers: list[ModifierResult]
    layers: list[LayerResult]
    frequency_per_year: float
    frequency_as_claimed_per_year: float
    share: float


class Cause(Input):
    """Give `frequency_per_year`, or `opportunities_per_year` and `hep`."""

    name: Name
    frequency_per_year: CauseFrequency | None = None
    opportunities_per_year: Frequency | None = None
    hep: AnyProbability | None = None
    bpcs_is_initiator: bool | None = None
    """Whether this cause is a failure of the control system."""
    uses: Uses = Field(default_factory=list)
    """The people and equipment whose failure it is."""
    modifiers: Annotated[list[Modifier], Field(max_length=100)] = Field(default_factory=list)
    layers: Annotated[list[Layer], Field(max_length=100)] = Field(default_factory=list)
    """In the order in which they act."""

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
        refuse_repeats("layers", "name", (layer.name for layer in self.layers))
        refuse_repeats("modifiers", "name", (modifier.name for modifier in self.modifiers))
        for index, layer in enumerate(self.layers):
            alarm = layer.pfd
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

    def _count_control_layers(self, run: Run, at: str, limits: CreditLimits, credited: int) -> None:
        count = credited + bool(self.bpcs_is_initiator)
        if count > 1 and "control_system_layers" not in limits.model_fields_set:
            run.rely_on(CONTROL_LAYERS, f"{at}/layers", "limits")
        if credited and count > limits.control_system_layers:
            names = ", ".join(f"'{layer.name}'" for layer in self.layers if layer.kind == "bpcs")
            also = " and as the cause itself" if self.bpcs_is_initiator else ""
            message = (
                f"'{self.name}' counts the control system in {names}{also}; the limit is "
                f"{limits.control_system_layers} times. Move a layer to an independent system."
            )
            run.find("too_many_control_layers", f"{at}/layers", message)

    def _check_alarms(self, run: Run, at: str, credited: list[LayerResult]) -> None:
        """A plain number does not say whether its alarm outlives the control system."""
        for index, layer in enumerate(self.layers):
            stated = isinstance(layer.pfd, AlarmLayer) or layer.dependence is not None
            if layer.kind == "alarm" and credited[index].pfd < 1 and not stated:
                message = (
                    f"'{layer.name}' is credited against '{self.name}', a failure of the control "
                    "system. If it runs on that system, list the system in the uses of both; if "
                    "not, state its dependence as 'zero'."
                )
                run.find("independence_not_shown", f"{at}/layers/{index}", message)

    def assess(self, run: Run, at: str, limits: CreditLimits) -> CauseResult:
        initiating = self._initiating_frequency(run, at)
        modifiers = [
            ModifierResult(
                m.name, run.probability(m.probability, f"{at}/modifiers/{i}/probability")
            )
            for i, m in enumerate(self.modifiers)
        ]
        probabilities = [modifier.probability for modifier in modifiers]
        unprotected = frequency = initiating * math.prod(probabilities)
        ledger, layers = Ledger(run, limits, self.name, self.uses), []
        for index, layer in enumerate(self.layers):
            layers.append(ledger.credit(f"{at}/layers/{index}", layer, frequency))
            frequency = layers[-1].frequency_after_per_year
        if run.point:
            credited = sum(layer.kind == "bpcs" and layer.pfd < 1 for layer in layers)
            self._count_control_layers(run, at, limits, credited)
            if self.bpcs_is_initiator:
                self._check_alarms(run, at, layers)
        run.step(
            at,
            f"Frequency a year from '{self.name}'",
            "initiating * prod(modifiers) * prod(layers)",
            {
                "initiating": initiating,
                "modifiers": probabilities,
                "layers": [x.pfd for x in layers],
            },
            frequency,
            f"{KOSMOWSKI}, Eq. 10 and 11",
        )
        claimed = unprotected * math.prod(layer.claimed_pfd for layer in layers)
        return CauseResult(self.name, initiating, modifiers, layers, frequency, claimed, 0.0)
