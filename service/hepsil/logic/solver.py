"""A tree made ready once, to be evaluated for any probabilities of its events."""

from collections.abc import Mapping
from typing import Any

from hepsil.core.run import Run
from hepsil.logic.diagram import Chances, compile_module
from hepsil.logic.modules import split
from hepsil.logic.tree import Node, Tree

_FORMULAS = {
    "and": "prod(inputs)",
    "or": "1 - prod(1 - inputs)",
    "not": "1 - sum(inputs)",
    "xor": "sum(inputs) - 2 * prod(inputs)",
    "atleast": "rule: the chance that min or more of the independent inputs occur",
}
_BY_DIAGRAM = "rule: exact, by a binary decision diagram, since events repeat under this gate"


def _independent(node: Node, inputs: list[Chances]) -> Chances:
    """One gate over inputs that share nothing."""
    p, q = inputs[0]
    if node.type == "not":
        return q, p
    if node.type == "atleast":
        exactly: list[Any] = [1.0] + [0.0] * (node.min - 1)
        enough = 0.0
        for a, b in inputs:
            enough = enough + exactly[-1] * a
            exactly = [x * b + y * a for x, y in zip(exactly, [0.0, *exactly], strict=False)]
        return enough, sum(exactly)
    for a, b in inputs[1:]:
        if node.type == "and":
            p, q = p * a, q + p * b
        elif node.type == "or":
            p, q = p + q * a, q * b
        else:
            p, q = p * b + q * a, p * a + q * b
    return p, q


class Solver:
    def __init__(self, run: Run, at: str, top: str, tree: Tree) -> None:
        self.top, self.modules = top, split(top, tree)
        run.spend(0.2 * sum(len(node.inputs) * node.min for node in tree.values()))
        self.diagrams = {
            root: compile_module(run, at, root, gates)
            for root, gates in self.modules.items()
            if len(gates) > 1
        }

    def solve(self, events: Mapping[str, Any]) -> dict[str, Chances]:
        """The chances of every event and module. Probabilities are floats or arrays."""
        chances = {name: (p, 1.0 - p) for name, p in events.items()}
        for root, gates in self.modules.items():
            if root in self.diagrams:
                chances[root] = self.diagrams[root].chances(chances)
            else:
                node = gates[root]
                chances[root] = _independent(node, [chances[used] for used in node.inputs])
        return chances

    def trace(self, run: Run, at: str, chances: Mapping[str, Chances]) -> None:
        for root, gates in self.modules.items():
            node = gates[root]
            inputs: dict[str, Any]
            if root in self.diagrams:
                names = [name for name, _, _ in self.diagrams[root].levels]
                formula, inputs = _BY_DIAGRAM, {name: chances[name][0] for name in reversed(names)}
            else:
                formula = _FORMULAS[node.type]
                inputs = {"names": node.inputs, "inputs": [chances[u][0] for u in node.inputs]}
                inputs |= {"min": node.min} if node.min else {}
            run.step(f"{at}/gates", f"Gate '{root}'", formula, inputs, chances[root][0], "")
