"""A fault tree's gates as they are given, and the rules of its structure."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Self

from pydantic import Field, model_validator

from hepsil.core.errors import RuleError, suggest
from hepsil.core.inputs import Count, Input, Name
from hepsil.core.pointers import escape
from hepsil.logic.tree import CycleError, GateType, Node, Tree, bottom_up, inputs_in

MAX_NODES = 50_000


class Gate(Input):
    type: GateType
    inputs: Annotated[list[Name], Field(min_length=1, max_length=MAX_NODES)]
    """Names of gates and events."""
    min: Count | None = None
    """For `atleast`: how many inputs must occur."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        count = len(self.inputs)
        if self.type == "atleast":
            self.need("min", "how many inputs must occur")
            if (self.min or 0) > count:
                raise RuleError("min", f"The gate has only {count} inputs.")
        elif self.min is not None:
            raise RuleError("min", "Remove min, or make the gate an atleast.")
        if count != (wanted := {"not": 1, "xor": 2}.get(self.type, count)):
            raise RuleError("inputs", f"A '{self.type}' gate takes exactly {wanted}.")
        if self.type in ("atleast", "xor") and len(set(self.inputs)) < count:
            raise RuleError("inputs", "An input is listed twice, and would be counted twice.")
        return self


def needed(gate: Node) -> int:
    """How many of its inputs must occur at once."""
    return {"and": len(gate.inputs), "atleast": gate.min}.get(gate.type, 1)


def as_tree(gates: Mapping[str, Gate]) -> Tree:
    return {name: Node(gate.type, gate.inputs, gate.min or 0) for name, gate in gates.items()}


def check_structure(top: str, gates: Mapping[str, Gate], leaves: Iterable[tuple[str, str]]) -> None:
    """Refuse, by name, a doubly defined name, an undefined one, or a cycle.

    `leaves` are the names that are not gates, each with the field that defines it.
    """
    defined: set[str] = set()
    for name, field in leaves:
        if name in gates:
            message = f"'{name}' names both a gate and an event. Rename one."
            raise RuleError(f"gates/{escape(name)}", message)
        if name in defined:
            message = (
                f"'{name}' is defined twice, among events, house events and members. Keep one."
            )
            raise RuleError(field, message)
        defined.add(name)
    for name, gate in gates.items():
        for index, used in enumerate(gate.inputs):
            if used not in gates and used not in defined:
                message = f"'{used}' is not defined. {suggest(used, [*gates, *sorted(defined)])}"
                raise RuleError(f"gates/{escape(name)}/inputs/{index}", message)
    if top not in gates:
        raise RuleError("top", f"'{top}' is not a gate. {suggest(top, gates)}")
    check_no_cycle(as_tree(gates))


def check_no_cycle(tree: Tree) -> None:
    try:
        list(bottom_up(tree, inputs_in(tree)))
    except CycleError as cycle:
        names = (
            cycle.names if len(cycle.names) < 20 else [*cycle.names[:9], "...", *cycle.names[-9:]]
        )
        message = f"The gates form a cycle: {' → '.join(names)}. Break it."
        raise RuleError(f"gates/{escape(cycle.names[0])}", message) from None
