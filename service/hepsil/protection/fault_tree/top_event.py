"""The fault-tree method."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.display import listed
from hepsil.core.errors import InvalidInputError, RuleError
from hepsil.core.inputs import WHOLE, Name
from hepsil.core.method import Method
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.hardware.downtime import STEADY, Event, steady
from hepsil.hardware.fields import Interval
from hepsil.logic.cut_sets import CutSet, most_probable_on_average
from hepsil.logic.diagram import TooLargeError
from hepsil.logic.importance import EventImportance, Span, importance
from hepsil.logic.modules import assume, flatten
from hepsil.logic.solver import Solver
from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in
from hepsil.protection.fault_tree import checks, mission
from hepsil.protection.fault_tree.common_causes import CommonCauseGroup
from hepsil.protection.fault_tree.expansion import Expansion
from hepsil.protection.fault_tree.gates import MAX_NODES, Gate, as_tree, check_structure
from hepsil.protection.fault_tree.laws import EventProbability, TabulatedEvent, TimeLaw, as_event
from hepsil.protection.fault_tree.mission import ProbabilityCurve
from hepsil.protection.fault_tree.nested import check_products, count_parts_once
from hepsil.protection.sharing import Member

# Past this many events, a search for cut sets may be long even on a small diagram.
_FEW_EVENTS = 12


@dataclass
class FaultTreeResult(Result):
    probability: float
    """At the mission's end, before any test that falls then."""
    average_probability: float
    """Over the mission. This is the tree's value when it is nested."""
    peak_probability: float | None
    """Null with no mission."""
    curve: ProbabilityCurve | None
    importance: list[EventImportance] | None
    """The most important first."""
    cut_sets: list[CutSet] | None
    """The most probable first."""


class FaultTree(Method):
    """The exact probability of a fault tree, with repeated events, over time.

    Solved by binary decision diagram, so one operator under two layers is counted once. Events may
    be tested, repaired or wear out, and share common causes. On request it gives importance
    measures and the most probable minimal cut sets.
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
    events: Annotated[dict[Name, EventProbability], Field(max_length=MAX_NODES)]
    """Independent of each other. A name used under several gates is one event."""
    house_events: Annotated[dict[Name, bool], Field(max_length=MAX_NODES)] | None = None
    """Conditions that hold or do not, and so switch parts of the tree on and off."""
    common_causes: Annotated[dict[Name, CommonCauseGroup], Field(max_length=5000)] | None = None
    mission_time_hours: Interval | None = None
    """Events that vary with time need it."""
    curve: bool | None = None
    """Whether to give the probability over the mission."""
    importance: bool | None = None
    cut_sets: Annotated[int, Field(ge=1, le=1000), WHOLE] | None = None
    """How many of the most probable minimal cut sets to give."""

    # Kept, since sampling evaluates one tree many times.
    _solved: tuple[Tree, Solver] | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        check_structure(self.top, self.gates, self._places())
        if self.curve:
            self.need("mission_time_hours", "the curve runs over it")
        hours = self.mission_time_hours or 0.0
        for name, given in self.leaves():
            if isinstance(given, TimeLaw):
                self.need("mission_time_hours", f"'{name}' varies with time")
            if isinstance(given, TabulatedEvent) and given.hours[-1] < hours:
                message = f"The table of '{name}' ends sooner, at {given.hours[-1]:g} hours."
                raise RuleError("mission_time_hours", message)
        return self

    def leaves(self) -> Iterator[tuple[str, Any]]:
        """Each event and each member of a group, with what is given for it."""
        yield from self.events.items()
        for group in (self.common_causes or {}).values():
            yield from ((member, group.probability) for member in group.members)

    def _places(self) -> Iterator[tuple[str, str]]:
        for field, names in (("events", self.events), ("house_events", self.house_events)):
            yield from ((name, f"{field}/{escape(name)}") for name in names or ())
        for name, group in (self.common_causes or {}).items():
            at = f"common_causes/{escape(name)}/members"
            yield from ((member, f"{at}/{index}") for index, member in enumerate(group.members))

    def measure(self) -> str:
        return "probability" if self.mission_time_hours is None else "average_probability"

    def expanded(self, run: Run, at: str) -> Expansion:
        """What leads to the top, as gates over independent events."""
        gates, houses = as_tree(self.gates), self.house_events or {}
        groups = self.common_causes or {}
        used = dict.fromkeys(bottom_up([self.top], inputs_in(gates)))
        unused = [name for name in (*gates, *self.events, *houses) if name not in used]
        unused += [name for name, g in groups.items() if used.keys().isdisjoint(g.members)]
        if unused:
            message = (
                f"These do not lead to the top, and are not counted: {listed(sorted(unused))}."
            )
            run.find("unused_input", f"{at}/gates", message)
        left = assume(self.top, gates, houses) if houses else gates
        if isinstance(left, bool):
            if not left:
                message = "With these house events the top cannot occur. Are they set as meant?"
                run.find("zero_value", f"{at}/house_events", message)
            state = {f"{self.top}, by the house events": steady(float(left))}
            return Expansion({self.top: Node("or", [*state])}, set(), state, settled=left)
        if houses:
            used = dict.fromkeys(bottom_up([self.top], inputs_in(left)))
        whole, leaves = Expansion(dict(left), {*gates, *used}), dict[str, Member]()

        def event(names: list[str], here: str, given: Any) -> Event:
            found = as_event(run, here, given, self.mission_time_hours)
            chance = found.values[0] if found.law is STEADY else math.nan
            leaves.update(dict.fromkeys(names, Member(here, given, chance)))
            return found

        for name in (name for name in used if name in self.events):
            whole.events[name] = event([name], f"{at}/events/{escape(name)}", self.events[name])
        for name, group in groups.items():
            if members := [member for member in group.members if member in used]:
                here = f"{at}/common_causes/{escape(name)}"
                each = event(members, f"{here}/probability", group.probability)
                whole.add_group(name, members, each, group.sets(run, here))
        count_parts_once(run, self.top, whole, leaves)
        if run.point:
            check_products(run, self.top, left, leaves)
            checks.check_spellings(run, leaves)
            if groups:
                checks.check_members(run, at, self.top, gates, groups, self.events)
            checks.check_people(run, at, self.top, whole, leaves)
        return whole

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
        whole, hours = self.expanded(run, at), self.mission_time_hours
        if self._solved is None or self._solved[0] != whole.gates:
            self._solved = whole.gates, Solver(run, self.top, flatten(self.top, whole.gates))
        solver, events = self._solved[1], whole.events
        over = mission.follow(run, at, solver, events, hours)
        result = FaultTreeResult(over.end, over.average, None, None, None, None)
        if not run.point:
            return result
        if hours is not None:
            result.peak_probability = over.peak
            result.curve = mission.curve(run, solver, events, hours) if self.curve else None
        if (self.importance or self.cut_sets) and (len(events) > _FEW_EVENTS or over.varies):
            run.spend(math.inf)
        if self.importance:
            measures = importance(solver, over.spans, over.average)
            result.importance = measures if whole.settled is None else []
        if self.cut_sets and whole.settled is not None:
            result.cut_sets = [CutSet([], 1.0)] if whole.settled else []
        elif self.cut_sets:
            result.cut_sets = _cut_sets(run, at, solver, over.spans, self.cut_sets)
        return result


def _cut_sets(
    run: Run, at: str, solver: Solver, spans: Iterable[Span], wanted: int
) -> list[CutSet]:
    from hepsil.logic.building import compile_module

    if any(node.type in ("not", "xor") for node in solver.tree.values()):
        message = "A cut set lists the events that occur, with all others not occurring."
        run.find("not_coherent", f"{at}/cut_sets", message)
    return most_probable_on_average(compile_module(run, solver.top, solver.tree), spans, wanted)
