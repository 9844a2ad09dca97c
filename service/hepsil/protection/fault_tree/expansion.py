"""A tree as the solver takes it: gates over events that are independent of each other."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from hepsil.core.arithmetic import Number
from hepsil.core.display import listed
from hepsil.hardware.downtime import STEADY, Event, steady
from hepsil.logic.tree import Node, Tree
from hepsil.protection.fault_tree.histories import ShareOf


@dataclass
class Expansion:
    gates: Tree
    taken: set[str]
    """Every name in use."""
    events: dict[str, Event] = field(default_factory=dict)
    settled: bool | None = None
    """The top's state, if house events decide it."""

    def is_constant(self, name: str) -> bool:
        return name in self.events and self.events[name].law is STEADY

    def add(self, name: str, event: Event) -> str:
        """An event that the user did not name."""
        while name in self.taken:
            name += "'"
        self.taken.add(name)
        self.events[name] = event
        return name

    def add_group(
        self,
        name: str,
        members: list[str],
        each: Event,
        sets: Iterable[tuple[tuple[str, ...], Number]],
    ) -> None:
        """Each of these members becomes a gate over the sets that hold it."""
        causes: dict[str, list[str]] = {member: [] for member in members}
        for together, share in sets:
            if struck := [member for member in together if member in causes]:
                label = f"{name}: {listed(together)}" if together[1:] else f"{together[0]} alone"
                event = Event(ShareOf(each.law), (share, *each.values))
                label = self.add(
                    label, steady(share * each.values[0]) if each.law is STEADY else event
                )
                for member in struck:
                    causes[member].append(label)
        self.gates |= {member: Node("or", inputs) for member, inputs in causes.items()}
