"""Splitting a tree into modules: gates that share nothing below them with the rest.

A module can be solved alone and then stand as one event, which keeps the diagrams small.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import count

from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in


def assume(top: str, gates: Tree, known: Mapping[str, bool]) -> Tree | bool:
    """The gates that are left open once these events are settled; or the top's state, if none.

    >>> assume("t", {"t": Node("atleast", ["a", "b", "c"], 2)}, {"a": True})
    {'t': Node(type='atleast', inputs=['b', 'c'], min=1)}
    """
    settled, tree = dict(known), {}
    for name in bottom_up([top], inputs_in(gates)):
        if (gate := gates.get(name)) is None:
            continue
        inputs = [used for used in gate.inputs if used not in settled]
        occurred = sum(settled.get(used, False) for used in gate.inputs)
        if gate.type in ("not", "xor"):
            negated = (occurred + (gate.type == "not")) % 2 == 1
            if not inputs:
                settled[name] = negated
            else:
                tree[name] = gate if inputs[1:] else Node("not" if negated else "or", inputs)
            continue
        needed = {"or": 1, "and": len(gate.inputs)}.get(gate.type, gate.min) - occurred
        if 0 < needed <= len(inputs):
            tree[name] = Node(gate.type, inputs, needed if gate.min else 0)
        else:
            settled[name] = needed <= 0
    return settled.get(top, tree)


def flatten(top: str, gates: Tree) -> Tree:
    """The gates below the top, with an `and` that only feeds an `and` merged in; `or` likewise."""
    reached = [name for name in bottom_up([top], inputs_in(gates)) if name in gates]
    parents = Counter(used for name in reached for used in gates[name].inputs)
    tree: Tree = {}
    merged: set[str] = set()
    for name in reversed(reached):
        if name in merged:
            continue
        gate, inputs = gates[name], []
        pending = gate.inputs[::-1]
        while pending:
            used = pending.pop()
            alike = used in gates and gates[used].type == gate.type
            if alike and parents[used] == 1 and gate.type in ("and", "or"):
                merged.add(used)
                pending += gates[used].inputs[::-1]
            else:
                inputs.append(used)
        tree[name] = Node(gate.type, list(dict.fromkeys(inputs)), gate.min)
    return tree


def _module_roots(top: str, tree: Tree) -> set[str]:
    """Dutuit and Rauzy's test: all below a module is visited only while the module is open."""
    clock = count()
    first, last, closed = {top: next(clock)}, {}, {}
    stack = [(top, iter(tree[top].inputs))]
    while stack:
        for name in stack[-1][1]:
            last[name] = next(clock)
            if name not in first:
                first[name] = last[name]
                if name in tree:
                    stack.append((name, iter(tree[name].inputs)))
                    break
        else:
            closed[stack.pop()[0]] = next(clock)
    roots = set()
    for name, time in closed.items():  # In closing order, so inputs come first.
        earliest = min(first[used] for used in tree[name].inputs)
        latest = max(last[used] for used in tree[name].inputs)
        if first[name] < earliest and latest < time:
            roots.add(name)
        first[name], last[name] = min(first[name], earliest), max(last.get(name, 0), latest)
    return roots


def split(top: str, tree: Tree) -> dict[str, Tree]:
    """Each module's own gates by its root. A module comes after those that it uses."""
    tree, roots = dict(tree), _module_roots(top, tree)
    parents = Counter(used for node in tree.values() for used in node.inputs)
    taken = {*tree, *parents}
    for name, node in list(tree.items()):
        # Inputs that feed this gate alone make a module of their own.
        own = [u for u in node.inputs if parents[u] == 1 and (u not in tree or u in roots)]
        if node.type in ("and", "or") and 1 < len(own) < len(node.inputs):
            group = f"{name} (own inputs)"
            while group in taken:
                group += "'"
            taken.add(group)
            roots.add(group)
            grouped = set(own)
            tree[group] = Node(node.type, own)
            tree[name] = Node(node.type, [group, *(u for u in node.inputs if u not in grouped)])

    def gates_of(root: str) -> Tree:
        def inner(name: str) -> list[str]:
            return [used for used in tree[name].inputs if used in tree and used not in roots]

        return {name: tree[name] for name in bottom_up([root], inner)}

    return {name: gates_of(name) for name in bottom_up([top], inputs_in(tree)) if name in roots}
