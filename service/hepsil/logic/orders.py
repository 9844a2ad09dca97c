"""Orders of a diagram's variables. Each is good on some trees and hopeless on others."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from hepsil.logic.tree import Tree, bottom_up, inputs_in

# Choosing again after each input takes the square of a gate's width, and a set for each gate.
_WIDEST_TO_CHOOSE_AGAIN = 500
_MOST_NAMES_TO_CHOOSE_AGAIN = 10_000


def variable_orders(root: str, tree: Tree) -> Iterator[list[str]]:
    """Depth-first orders, that which is best on most of the Aralia trees first."""
    parents = Counter(used for node in tree.values() for used in node.inputs)
    if len(parents) <= _MOST_NAMES_TO_CHOOSE_AGAIN:
        yield _most_begun_first(root, tree, parents)
    # The smallest input first; the most shared; the largest.
    leaves: dict[str, int] = {}
    for name in bottom_up([root], inputs_in(tree)):
        leaves[name] = sum(leaves[used] for used in tree[name].inputs) if name in tree else 1
    keys: tuple[Callable[[str], Any], ...] = (
        lambda used: leaves[used],
        lambda used: (-parents[used], leaves[used]),
        lambda used: -leaves[used],
    )
    for key in keys:
        ordered = {n: g._replace(inputs=sorted(g.inputs, key=key)) for n, g in tree.items()}
        yield [name for name in bottom_up([root], inputs_in(ordered)) if name not in tree]


def _most_begun_first(root: str, tree: Tree, parents: Counter[str]) -> list[str]:
    """Next, the input with the largest share of its events placed: finishing what is begun keeps
    little for the diagram to remember."""
    below: dict[str, int] = {}  # A bit for each event.
    for place, name in enumerate(bottom_up([root], inputs_in(tree))):
        below[name] = 0 if name in tree else 1 << place
        for used in inputs_in(tree)(name):
            below[name] |= below[used]
    order, unplaced = [], below[root]

    def rank(name: str) -> tuple[float, int, int]:
        size = below[name].bit_count()
        return (below[name] & unplaced).bit_count() / size, -parents[name], size

    def choices(inputs: list[str]) -> Iterator[str]:
        if len(inputs) > _WIDEST_TO_CHOOSE_AGAIN:
            yield from (used for used in sorted(inputs, key=rank) if below[used] & unplaced)
        while inputs := [used for used in inputs if below[used] & unplaced]:
            yield min(inputs, key=rank)

    stack = [choices([root])]
    while stack:
        if (chosen := next(stack[-1], None)) is None:
            stack.pop()
        elif chosen in tree:
            stack.append(choices(tree[chosen].inputs))
        else:
            order.append(chosen)
            unplaced ^= below[chosen]
    return order
