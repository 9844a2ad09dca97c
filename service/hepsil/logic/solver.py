"""A tree made ready once, to be evaluated for any probabilities of its events."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

from hepsil.core.run import Run
from hepsil.logic.diagram import MAX_DIAGRAM_NODES, Chances, Diagram
from hepsil.logic.modules import split
from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in

_FORMULAS = {
    "and": "prod(inputs)",
    "or": "1 - prod(1 - inputs)",
    "not": "1 - sum(inputs)",
    "xor": "sum(inputs) - 2 * prod(inputs)",
    "atleast": "rule: the chance that min or more of the independent inputs occur",
}
_BY_DIAGRAM = "rule: exact, by a binary decision diagram, since events repeat under this gate"


def _one_more(exactly: list[Any], chances: Chances, most: int) -> list[Any]:
    """The chances that exactly 0, 1, ... inputs occur, with another input; `most` of them."""
    p, q = chances
    following = [exactly[0] * q]
    following += [x * q + y * p for x, y in zip(exactly[1:], exactly, strict=False)]
    return [*following, exactly[-1] * p] if len(following) < most else following


def _independent(node: Node, inputs: list[Chances]) -> Chances:
    """One gate over inputs that share nothing."""
    p, q = inputs[0]
    if node.type == "not":
        return q, p
    if node.type == "atleast":
        exactly: list[Any] = [1.0]
        enough = 0.0
        for chances in inputs:
            if len(exactly) == node.min:
                enough = enough + exactly[-1] * chances[0]
            exactly = _one_more(exactly, chances, node.min)
        return enough, sum(exactly)
    for a, b in inputs[1:]:
        if node.type == "and":
            p, q = p * a, q + p * b
        elif node.type == "or":
            p, q = p + q * a, q * b
        else:
            p, q = p * b + q * a, p * a + q * b
    return p, q


def _slopes(node: Node, inputs: list[Chances]) -> list[Any]:
    """For such a gate, the slope of its chance against each input's."""
    if node.type == "not":
        return [-1.0]
    if node.type == "xor":
        return [q - p for p, q in reversed(inputs)]
    # An input decides where exactly one fewer than enough of the others occur.
    enough = node.min if node.type == "atleast" else 1
    if node.type == "and":
        inputs = [(q, p) for p, q in inputs]
    before: list[list[Any]] = [[1.0]]
    for chances in inputs[:-1]:
        before.append(_one_more(before[-1], chances, enough))
    after: list[Any] = [1.0]
    slopes = []
    for chances, earlier in zip(reversed(inputs), reversed(before), strict=True):
        counts = range(enough - len(after), len(earlier))
        terms = [earlier[count] * after[enough - 1 - count] for count in counts]
        slopes.append(sum(terms[1:], terms[0]))
        if len(slopes) < len(inputs):
            after = _one_more(after, chances, enough)
    return slopes[::-1]


class Solver:
    """Raises `TooLargeError` past `most_nodes`. `preferred` is an order of events to try first."""

    def __init__(
        self,
        run: Run,
        top: str,
        tree: Tree,
        most_nodes: int = MAX_DIAGRAM_NODES,
        preferred: Sequence[str] = (),
    ) -> None:
        self.top, self.tree, self.modules = top, tree, split(top, tree)
        gate_work = sum(len(node.inputs) * max(1, node.min) for node in tree.values())
        run.spend(0.2 * gate_work)
        rank = {name: index for index, name in enumerate(preferred)}
        for root, gates in self.modules.items() if rank else ():
            rank[root] = min(rank[u] for g in gates.values() for u in g.inputs if u in rank)
        self.diagrams: dict[str, Diagram] = {}
        for root, gates in self.modules.items():
            if len(gates) > 1:
                # Most calculations need no diagram, and oxidd is slow to import.
                from hepsil.logic.building import compile_module

                self.diagrams[root] = compile_module(run, root, gates, most_nodes, rank)
        self.size = gate_work + sum(len(diagram.high) for diagram in self.diagrams.values())
        """About how many products one evaluation takes."""
        self._order = lru_cache(maxsize=8)(self._largest_cut)

    def solve(self, events: Mapping[str, Chances]) -> dict[str, Chances]:
        """The chances of every event and module, as floats or as arrays that broadcast."""
        chances = dict(events)
        for root, gates in self.modules.items():
            if root in self.diagrams:
                chances[root] = self.diagrams[root].chances(chances)
            else:
                node = gates[root]
                chances[root] = _independent(node, [chances[used] for used in node.inputs])
        return chances

    def birnbaum(self, chances: Mapping[str, Chances]) -> dict[str, Any]:
        """From what `solve` gave, the slope of the top's chance against each event's."""
        slopes: dict[str, Any] = dict.fromkeys(chances, 0.0)
        slopes[self.top] = 1.0
        for root, gates in reversed(self.modules.items()):
            if root in self.diagrams:
                within = self.diagrams[root].slopes(chances)
            else:
                node = gates[root]
                each = _slopes(node, [chances[used] for used in node.inputs])
                within = dict(zip(node.inputs, each, strict=True))
            for name, slope in within.items():
                slopes[name] = slopes[root] * slope
        return slopes

    def order(self, events: Collection[str]) -> int:
        """An upper bound on how many of these events a minimal cut set holds."""
        return self._order(frozenset(events))

    def _largest_cut(self, events: frozenset[str]) -> int:
        order: dict[str, int] = {}
        for name in bottom_up([self.top], inputs_in(self.tree)):
            if (node := self.tree.get(name)) is None:
                order[name] = name in events
                continue
            needed = {"or": 1, "atleast": node.min}.get(node.type, len(node.inputs))
            order[name] = min(sum(sorted(order[u] for u in node.inputs)[-needed:]), len(events))
        return order[self.top]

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
