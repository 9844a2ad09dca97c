"""Boolean formulas, written with the five gates of `fault-tree`."""

from itertools import count
from xml.etree.ElementTree import Element

from hepsil.logic.tree import GateType, Node, Tree
from hepsil.readers.open_psa.document import content, only_child, refuse, truth, whole_number
from hepsil.readers.open_psa.model import EVENT_KINDS, Definition, Model

CONSTANTS = {True: "(true)", False: "(false)"}

_REFERENCES = ("event", *EVENT_KINDS)
_CONNECTIVES = ("and", "or", "not", "xor", "iff", "nand", "nor", "atleast", "cardinality", "imply")
_ARGUMENTS = {"not": 1, "imply": 2}


class _Formula:
    """One gate's formula. Each inside it becomes a gate of its own, named after its place."""

    def __init__(self, model: Model, gate: Definition, tree: Tree) -> None:
        self.model, self.gate, self.tree, self.numbers = model, gate, tree, count(1)
        self.pending = [(gate.name, only_child(gate.element, str(gate), "formula"))]

    def read(self) -> None:
        for name, element in self.pending:
            self._put(name, self._node(element))

    def _put(self, name: str, node: Node) -> str:
        if name in self.tree:
            refuse(f"'{name}' is defined twice. Keep one.")
        self.tree[name] = node
        return name

    def _new_name(self) -> str:
        return f"{self.gate.name} #{next(self.numbers)}"

    def _inner(self, node: Node) -> str:
        return self._put(self._new_name(), node)

    def _input(self, element: Element) -> str:
        if element.tag in _REFERENCES:
            return self.model.find(element, self.gate).name
        if element.tag == "constant":
            return CONSTANTS[truth(element, str(self.gate))]
        self.pending.append((self._new_name(), element))
        return self.pending[-1][0]

    def _node(self, element: Element) -> Node:
        tag, where = element.tag, str(self.gate)
        if tag in (*_REFERENCES, "constant"):
            return Node("or", [self._input(element)])
        if tag not in _CONNECTIVES:
            refuse(f"<{tag}> in {where} is not supported. Use one of: {', '.join(_CONNECTIVES)}.")
        inputs = [self._input(child) for child in content(element)]
        if not inputs or len(inputs) != _ARGUMENTS.get(tag, len(inputs)):
            wanted = _ARGUMENTS.get(tag, "one or more")
            refuse(f"<{tag}> in {where} has {len(inputs)} formulas, but takes {wanted}.")
        match tag:
            case "and" | "or" | "not":
                return Node(tag, inputs)
            case "nand" | "nor":
                kind: GateType = "and" if tag == "nand" else "or"
                return self._negated(Node(kind, inputs))
            case "imply":
                return Node("or", [self._inner(Node("not", inputs[:1])), inputs[1]])
            case "xor" | "iff":
                # Both are associative, and each `iff` is one negated `xor`.
                odd = self._odd(inputs)
                return self._negated(odd) if tag == "iff" and len(inputs) % 2 == 0 else odd
        least = whole_number(element, "min", where)
        enough = Node("atleast", inputs, least) if least else Node("or", [CONSTANTS[True]])
        if tag == "atleast" or (most := whole_number(element, "max", where)) >= len(inputs):
            return enough
        if most < least:
            refuse(f"<cardinality> in {where} has a max below its min.")
        few = self._negated(Node("atleast", inputs, most + 1))
        return Node("and", [self._inner(enough), self._inner(few)])

    def _negated(self, node: Node) -> Node:
        return Node("not", [self._inner(node)])

    def _odd(self, inputs: list[str]) -> Node:
        node = Node("xor" if inputs[1:] else "or", inputs[:2])
        for used in inputs[2:]:
            node = Node("xor", [self._inner(node), used])
        return node


def read_gates(model: Model) -> Tree:
    tree: Tree = {}
    for gate in model.of_kind("gate"):
        _Formula(model, gate, tree).read()
    for event in (each for each in model.definitions if each.kind in EVENT_KINDS):
        if event.name in CONSTANTS.values() or (event.kind != "gate" and event.name in tree):
            refuse(f"'{event.name}' is also the name that a part of a formula gets. Rename it.")
    return tree
