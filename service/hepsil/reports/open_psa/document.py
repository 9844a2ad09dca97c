"""The XML: gates and events under names that the format allows, with their own as labels."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from hepsil.core.display import printable
from hepsil.hardware.downtime import Event
from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in
from hepsil.reports.open_psa.expressions import parts


class _Identifiers:
    """The format allows only plain names, and some tools ignore their case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, name: str) -> str:
        letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
        base = re.sub(r"[^A-Za-z0-9_]+", "-", letters).strip("-")
        identifier = base if base[:1].isalpha() else f"n{base}"
        while identifier.lower() in self._taken:
            identifier += f"-{len(self._taken)}"
        self._taken.add(identifier.lower())
        return identifier


def _define(parent: Element, kind: str, identifier: str, label: str, **more: str) -> Element:
    element = SubElement(parent, f"define-{kind}", {"name": identifier, **more})
    if label != identifier and (text := printable(label).strip()):
        SubElement(element, "label").text = text
    return element


class Document:
    def __init__(self) -> None:
        self.root, self._public = Element("opsa-mef"), _Identifiers()

    def fault_tree(self, name: str, labels: Mapping[str, str], *, private: bool) -> "TreeWriter":
        """`labels` are words for the nodes whose names say nothing."""
        return TreeWriter(self.root, self._public, name, labels, private=private)

    def finished(self, notes: Iterable[str]) -> bytes:
        """The notes stand first, so that they travel with the file."""
        attributes = Element("attributes")
        for count, note in enumerate(notes, 1):
            SubElement(attributes, "attribute", name=f"note-{count}", value=printable(note))
        if len(attributes):
            self.root.insert(0, attributes)
        ElementTree.indent(self.root)
        text: bytes = ElementTree.tostring(self.root, "utf-8", xml_declaration=True)
        return text + b"\n"


class TreeWriter:
    """One fault tree. If it is `private`, other trees may use the names under its top again."""

    def __init__(
        self,
        root: Element,
        public: _Identifiers,
        name: str,
        labels: Mapping[str, str],
        *,
        private: bool,
    ) -> None:
        self.element = SubElement(root, "define-fault-tree", name=public.new(f"{name} tree"))
        self._public, self._own = public, _Identifiers() if private else public
        self._role = {"role": "private"} if private else {}
        self._name, self._labels = name, labels
        self._references: dict[str, tuple[str, str]] = {}

    def define(self, kind: str, name: str, **more: str) -> Element:
        return _define(self.element, kind, self._own.new(name), name, **self._role, **more)

    def declare(self, kind: str, name: str) -> str:
        """The identifier of a leaf that is defined in some other way."""
        self._references[name] = kind, self._own.new(self._labels.get(name, name))
        return self._references[name][1]

    def leaf(self, kind: str, name: str) -> Element:
        label = self._labels.get(name, name)
        return _define(self.element, kind, self.declare(kind, name), label, **self._role)

    def _event(self, name: str, event: Event) -> None:
        if len(ways := parts(event)) == 1:
            self.leaf("basic-event", name).append(ways[0][1])
            return
        either = SubElement(self.leaf("gate", name), "or")
        for words, expression in ways:
            way = self.define("basic-event", f"{self._labels.get(name, name)}, {words}")
            way.append(expression)
            SubElement(either, "basic-event", name=way.attrib["name"])

    def write(self, top: str, gates: Tree, events: Mapping[str, Event], label: str = "") -> str:
        """The top gate, which takes the tree's name, and all under it. Gives its identifier."""
        names = list(bottom_up([top], inputs_in(gates)))[-2::-1]
        identifier = self._public.new(self._name)
        if self._role:  # No name within the tree may hide its top's.
            self._own.new(identifier)
        elements = {top: _define(self.element, "gate", identifier, label or self._name)}
        elements |= {name: self.leaf("gate", name) for name in names if name in gates}
        for name in names:
            if name in events:
                self._event(name, events[name])
        for name, element in elements.items():
            self._formula(element, gates[name])
        return identifier

    def _formula(self, element: Element, gate: Node) -> None:
        """The format has no one-input `and` or `or`, and no vote of one or of all."""
        inputs = list(dict.fromkeys(gate.inputs))
        kind = {1: "or", len(inputs): "and"}.get(gate.min, gate.type)
        if kind == "not" or len(inputs) > 1:
            element = SubElement(element, kind, {"min": str(gate.min)} if kind == "atleast" else {})
        for used in inputs:
            tag, identifier = self._references[used]
            SubElement(element, tag, name=identifier)
