"""The same function in fewer or smaller gates, which spares a large diagram many passing nodes."""

from collections import Counter

from hepsil.logic.modules import flatten
from hepsil.logic.tree import GateType, Node, Tree, bottom_up, inputs_in

_DUAL: dict[str, GateType] = {"and": "or", "or": "and"}
_ROUNDS = 3
_MOST_FACTORS_OF_A_GATE = 100


def simplified(top: str, tree: Tree) -> Tree:
    """
    >>> a, b = Node("and", ["x", "y"]), Node("and", ["x", "z"])
    >>> [*simplified("t", {"t": Node("or", ["a", "b"]), "a": a, "b": b}).values()][1:]
    [Node(type='and', inputs=['x', "t''"], min=0), Node(type='or', inputs=['y', 'z'], min=0)]
    """
    for _ in range(_ROUNDS):
        tree = _factored(_each_once(top, tree))
    return _each_once(top, tree)


def _each_once(top: str, tree: Tree) -> Tree:
    """Equal gates become one, and a gate of one input becomes that input."""
    same: dict[str, str] = {}
    seen: dict[object, str] = {}
    kept: Tree = {}
    for name in bottom_up([top], inputs_in(tree)):
        if (gate := tree.get(name)) is None:
            continue
        inputs = [same.get(used, used) for used in gate.inputs]
        if gate.type in _DUAL:
            inputs = list(dict.fromkeys(inputs))
        elif len(set(inputs)) < len(inputs):  # A vote must go on counting both.
            inputs = gate.inputs
        kept[name] = gate._replace(inputs=inputs)
        alone = gate.type in _DUAL and len(inputs) == 1
        same[name] = (
            inputs[0] if alone else seen.setdefault((gate.type, gate.min, frozenset(inputs)), name)
        )
    return flatten(top, kept)


def _factored(gates: Tree) -> Tree:
    """x·y + x·z becomes x·(y + z), and x + x·y becomes x; and so with the two swapped."""
    tree, pending = dict(gates), [name for name, gate in gates.items() if gate.type in _DUAL]
    parents = Counter(used for gate in gates.values() for used in gate.inputs)

    def added(beside: str, gate: Node) -> str:
        name = f"{beside}'"
        while name in parents or name in tree:
            name += "'"
        tree[name], parents[name] = gate, 1
        return name

    for name in pending:
        kind, inputs, _ = tree[name]
        for _ in range(_MOST_FACTORS_OF_A_GATE):
            terms = {u: tree[u].inputs for u in inputs if u in tree and tree[u].type == _DUAL[kind]}
            present = set(inputs)
            inputs = [used for used in inputs if present.isdisjoint(terms.get(used, ()))]
            own = [used for used in inputs if used in terms and parents[used] == 1]
            ranked = Counter(used for term in own for used in terms[term]).most_common(1)
            if not ranked or ranked[0][1] < 2:
                break
            sharing = [term for term in own if ranked[0][0] in terms[term]]
            common = set.intersection(*(set(terms[term]) for term in sharing))
            factors = [used for used in terms[sharing[0]] if used in common]
            product = added(name, Node(_DUAL[kind], factors))
            rests = {term: [u for u in terms[term] if u not in common] for term in sharing}
            if all(rests.values()):
                tree |= {term: Node(_DUAL[kind], rest) for term, rest in rests.items()}
                pending.append(added(product, Node(kind, sharing)))
                factors.append(pending[-1])
            inputs = [product, *(used for used in inputs if used not in rests)]
        tree[name] = Node(kind, inputs)
    return tree
