"""The fault-tree method."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import least
from hepsil.core.errors import InvalidInputError
from hepsil.core.inputs import WHOLE, Name
from hepsil.core.method import Method
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.logic.building import compile_module
from hepsil.logic.cut_sets import CutSet, most_probable
from hepsil.logic.diagram import TooLargeError
from hepsil.logic.importance import EventImportance, importance
from hepsil.logic.modules import flatten
from hepsil.logic.solver import Solver
from hepsil.logic.tree import bottom_up, inputs_in
from hepsil.protection.fault_tree.gates import (
    MAX_NODES,
    Gate,
    as_tree,
    check_structure,
)
from hepsil.protection.nesting.layer_probability import LayerProbability

# Past this many events, a search for cut sets may be long even on a small diagram.
_FEW_EVENTS = 12


@dataclass
class FaultTreeResult(Result):
    probability: float
    importance: list[EventImportance] | None
    """The most important first."""
    cut_sets: list[CutSet] | None
    """The most probable first."""


class FaultTree(Method):
    """The exact probability of a fault tree, with repeated events.

    Solved by binary decision diagram, so one operator under two layers is counted once. On
    request it gives importance measures and the most probable minimal cut sets.
    """

    gives = "probability"
    example: ClassVar[dict[str, Any]] = {
        "top": "overfill",
        "gates": {
            "overfill": {"type": "and", "inputs": ["alarm fails", "trip fails"]},
            "alarm fails": {"type": "or", "inputs": ["operator", "switch"]},
            "trip fails": {"type": "or", "inputs": ["operator", "sensors"]},
            "sensors": {"type": "atleast", "inputs": ["a", "b", "c"], "min": 2},
        },
        "events": {"operator": 0.002, "switch": 0.02, "a": 0.01, "b": 0.01, "c": 0.01},
        "importance": True,
        "cut_sets": 10,
    }

    method: Literal["fault-tree"]
    top: Name
    """The gate whose probability is wanted."""
    gates: Annotated[dict[Name, Gate], Field(min_length=1, max_length=MAX_NODES)]
    events: Annotated[dict[Name, LayerProbability], Field(min_length=1, max_length=MAX_NODES)]
    """Independent of each other. A name used under several gates is one event."""
    importance: bool | None = None
    cut_sets: Annotated[int, Field(ge=1, le=1000), WHOLE] | None = None
    """How many of the most probable minimal cut sets to give."""

    _solver: Solver | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        check_structure(self.top, self.gates, self.events)
        return self

    def evaluate(self, run: Run, at: str) -> FaultTreeResult:
        try:
            return self._solve(run, at)
        except TooLargeError as error:
            message = (
                f"The gates under '{error.root}' need a diagram of more than {error.most_nodes} "
                "nodes, which is the limit. Split the tree, or share fewer events between its "
                "branches."
            )
            raise InvalidInputError.at(f"{at}/gates", message) from None

    def _solve(self, run: Run, at: str) -> FaultTreeResult:
        run.spend(15 * (len(self.gates) + len(self.events)))
        gates = as_tree(self.gates)
        used = dict.fromkeys(bottom_up([self.top], inputs_in(gates)))
        if unused := sorted(name for name in (*self.gates, *self.events) if name not in used):
            listed = ", ".join(unused[:10]) + (", ..." if len(unused) > 10 else "")
            message = f"These do not lead to the top, and are not counted: {listed}."
            run.find("unused_input", f"{at}/gates", message)
        events = {
            name: run.probability(self.events[name], f"{at}/events/{escape(name)}")
            for name in used
            if name in self.events
        }
        tree = flatten(self.top, gates)
        if self._solver is None:  # Kept, since sampling evaluates one tree many times.
            self._solver = Solver(run, self.top, tree)
        chances = self._solver.solve({name: (p, 1.0 - p) for name, p in events.items()})
        probability = least(chances[self.top][0], 1.0)
        if run.tracing:
            self._solver.trace(run, at, chances)

        measures = cut_sets = None
        if run.point and (self.importance or self.cut_sets) and len(events) > _FEW_EVENTS:
            run.spend(math.inf)
        if run.point and self.importance:
            measures = importance(self._solver, events, probability)
        if run.point and self.cut_sets:
            if any(node.type in ("not", "xor") for node in tree.values()):
                message = "A cut set lists the events that occur, with all others not occurring."
                run.find("not_coherent", f"{at}/cut_sets", message)
            whole = compile_module(run, self.top, tree)
            cut_sets = most_probable(whole, events, self.cut_sets)
        return FaultTreeResult(probability, measures, cut_sets)
