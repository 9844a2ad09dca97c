"""The minimal cut sets of a tree of `and`, `or` and `atleast`, gate by gate.

Unlike a search of the diagram, this can tell that it has listed them all, and takes weights that
are not products, as those of dependent errors are not.
"""

import heapq
from collections.abc import Callable, Collection, Iterable

from hepsil.logic.tree import Tree, bottom_up

Cut = frozenset[str]


class _Lists:
    def __init__(self, keep: int, weight: Callable[[Cut], float]) -> None:
        self.keep, self.weight, self.whole = keep, weight, True

    def minimal(self, cuts: Iterable[Cut]) -> list[Cut]:
        """The heaviest first, without those that hold another."""
        kept: list[Cut] = []
        for cut in sorted(dict.fromkeys(cuts), key=len):
            if not any(map(cut.issuperset, kept)):
                kept.append(cut)
        self.whole &= len(kept) <= self.keep
        return heapq.nlargest(self.keep, kept, key=self.weight)

    def both(self, first: list[Cut], second: list[Cut]) -> list[Cut]:
        shared = set(first).intersection(second)
        pairs = [cut for cut in first if cut in shared]
        first, second = ([cut for cut in cuts if cut not in shared] for cuts in (first, second))
        self.whole &= len(first) * len(second) <= self.keep
        # A pair with more than `keep` heavier ones before it cannot be kept.
        return pairs + [a | b for i, a in enumerate(first, 1) for b in second[: self.keep // i]]


def likeliest(
    top: str, tree: Tree, leaves: Collection[str], keep: int, weight: Callable[[Cut], float] = len
) -> tuple[list[Cut], bool]:
    """Up to `keep` of them, and whether that is all. The gates in `leaves` are taken as events.

    >>> from hepsil.logic.tree import Node
    >>> tree = {"t": Node("and", ["a", "g"]), "g": Node("or", ["a", "b"])}
    >>> likeliest("t", tree, (), 10)
    ([frozenset({'a'})], True)
    """
    lists, cuts = _Lists(keep, weight), {}

    def inputs_of(name: str) -> list[str]:
        return tree[name].inputs if name in tree and name not in leaves else []

    for name in bottom_up([top], inputs_of):
        inputs = inputs_of(name)
        if not inputs:
            cuts[name] = [frozenset([name])]
            continue
        node = tree[name]
        needed = {"or": 1, "and": len(inputs)}.get(node.type, node.min)
        if needed == 1:
            cuts[name] = lists.minimal(cut for used in inputs for cut in cuts[used])
            continue
        at_least: list[list[Cut]] = [[frozenset()], *([] for _ in range(needed))]
        for done, used in enumerate(inputs, 1):
            fewest = max(1, needed - (len(inputs) - done))
            for count in range(min(done, needed), fewest - 1, -1):
                more = lists.both(at_least[count - 1], cuts[used])
                at_least[count] = lists.minimal(at_least[count] + more)
        cuts[name] = at_least[needed]
    return cuts[top], lists.whole
