"""The chance that several functions are down together, each held to the floor of its credit."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hepsil.core.arithmetic import Number, greatest
from hepsil.plant.batches import averages
from hepsil.plant.functions import Assessed
from hepsil.plant.inventory import Inventory
from hepsil.plant.tree import Case, State, case_of


class Credited(NamedTuple):
    """A function, with the lowest PFD that its kind may claim in this scenario."""

    tag: str
    limit: float | None


Question = tuple[frozenset[Credited], State]


class Joint:
    """Ask first and `solve` once, so that a plant's like questions share their work."""

    def __init__(self, plant: Inventory, alone: Mapping[str, Assessed]) -> None:
        self.plant, self.alone = plant, alone
        self._open: dict[Question, Case] = {}
        self._known: dict[Question, Number] = {}

    def floor(self, function: Credited) -> Number:
        floor = function.limit or 0.0
        if self.plant.model.functions[function.tag].kind != "sif":
            return floor
        best: Number = 10.0 ** (-1.0 - self.alone[function.tag].architecture.ceiling)
        return greatest(floor, best) if self._limited(function.tag) else floor

    def _limited(self, tag: str) -> bool:
        limits = self.alone[tag].architecture
        return limits.by_architecture is not None or limits.by_capability is not None

    def floored(self, function: Credited) -> Number:
        return greatest(self.alone[function.tag].figures.pfd, self.floor(function))

    def _extra(self, function: Credited) -> Number:
        """The independent event that brings a function's average up to its floor."""
        pfd = self.alone[function.tag].figures.pfd
        return (self.floored(function) - pfd) / greatest(1.0 - pfd, 1e-300)

    def case(self, at: str, functions: Iterable[Credited], state: State) -> Case:
        return case_of(self.plant, at, {each.tag: self._extra(each) for each in functions}, state)

    def ask(self, at: str, functions: Iterable[Credited], state: State) -> Question:
        listed = list(functions)
        question = frozenset(listed), state
        if question in self._known or question in self._open:
            return question
        if not listed:
            self._known[question] = 1.0
        elif len(listed) == 1 and not any(state):
            self._known[question] = self.floored(listed[0])
        else:
            self._open[question] = self.case(at, listed, state)
        return question

    def solve(self) -> None:
        run, horizon = self.plant.run, self.plant.model.mission_time_hours
        found = averages(run, list(self._open.values()), horizon)
        self._known.update(zip(self._open, found, strict=True))
        self._open.clear()

    def __getitem__(self, question: Question) -> Number:
        return self._known[question]
