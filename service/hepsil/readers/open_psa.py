"""Fault trees with constant probabilities in the Open-PSA Model Exchange Format, in and out."""

import re
from typing import NoReturn
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from hepsil.core.display import printable
from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.core.run import Run
from hepsil.engine import read_request
from hepsil.logic.tree import bottom_up, inputs_in
from hepsil.protection.fault_tree.gates import as_tree
from hepsil.protection.fault_tree.top_event import FaultTree
from hepsil.readers.contents import Contents

_OPERATORS = ("and", "or", "atleast", "not", "xor")
_REFERENCES = ("gate", "basic-event", "event")
_REMARKS = ("label", "attributes")
_MAX_TOPS = 100


def _refuse(message: str) -> NoReturn:
    raise InvalidInputError.at("", message)


def _unsupported(element: Element, where: str) -> NoReturn:
    _refuse(
        f"<{element.tag}> in {where} is not supported. Use and, or, atleast, not and xor gates "
        "over basic events with a <float> probability."
    )


def _content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in _REMARKS]


def _only_child(element: Element, name: str) -> Element:
    if len(content := _content(element)) != 1:
        _refuse(f"<{element.tag}> '{name}' must hold exactly one formula or probability.")
    return content[0]


def _read_gate(name: str, formula: Element, gates: Json) -> None:
    """A formula inside another becomes a gate of its own, named after its place."""
    pending = [(name, formula)]
    for gate, element in pending:
        if element.tag not in _OPERATORS + _REFERENCES:
            _unsupported(element, f"the gate '{name}'")
        is_reference, inputs = element.tag in _REFERENCES, []
        for child in [element] if is_reference else element:
            if child.tag in _REFERENCES:
                inputs.append(child.get("name", ""))
            else:
                inputs.append(f"{name} #{len(pending)}")
                pending.append((inputs[-1], child))
        if gate in gates:
            _refuse(f"'{gate}' is defined twice. Keep one.")
        gates[gate] = {"type": "or" if is_reference else element.tag, "inputs": inputs}
        if (least := element.get("min")) is not None:
            gates[gate]["min"] = int(least) if re.fullmatch("[0-9]{1,9}", least) else least


def _definitions(root: Element) -> tuple[Json, Json]:
    gates: Json = {}
    events: Json = {}
    for section in _content(root):
        if section.tag not in ("define-fault-tree", "model-data"):
            _unsupported(section, "the model")
        for element in _content(section):
            name = element.get("name", "")
            if element.tag not in ("define-gate", "define-basic-event"):
                _unsupported(element, f"<{section.tag}>")
            if element.get("role") == "private":
                _refuse(f"The private role of '{name}' is not supported. Make it public.")
            child = _only_child(element, name)
            if element.tag == "define-gate":
                _read_gate(name, child, gates)
            elif child.tag != "float":
                _unsupported(child, f"the event '{name}'")
            elif name in events:
                _refuse(f"'{name}' is defined twice. Keep one.")
            else:
                try:
                    events[name] = float(child.get("value", ""))
                except ValueError:
                    _refuse(f"The probability of '{name}' is not a number.")
    return gates, events


def read(data: bytes) -> Contents:
    """A calculation for each top gate."""
    try:
        root = fromstring(data, forbid_dtd=True)
    except DefusedXmlException:
        _refuse("A DOCTYPE or an entity is not allowed. Remove it.")
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        _refuse(f"This is not well-formed XML: {error}.")
    if root.tag != "opsa-mef":
        _refuse(f"The root element is <{root.tag}>. Only Open-PSA's <opsa-mef> is read.")
    gates, events = _definitions(root)
    used = {name for gate in gates.values() for name in gate["inputs"]}
    tops = [name for name in gates if name not in used] or list(gates)[:1]
    if not 0 < len(tops) <= _MAX_TOPS:
        _refuse(f"The model has {len(tops)} top gates. Give from 1 to {_MAX_TOPS}.")
    contents = Contents()
    for top in tops:
        request = {"method": "fault-tree", "tag": top, "top": top, "gates": gates, "events": events}
        contents.add(request, lambda error: InputError(error.pointer, error.message))
        if contents.errors:
            break
    return contents


def _identifiers(names: list[str]) -> dict[str, str]:
    """The format allows only plain names, and some tools ignore their case."""
    identifiers, taken = {}, set[str]()
    for name in names:
        base = re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")
        identifier = base if base[:1].isalpha() else f"n{base}"
        while identifier.lower() in taken:
            identifier += f"-{len(taken)}"
        taken.add(identifier.lower())
        identifiers[name] = identifier
    return identifiers


def write(calculations: list[Json]) -> bytes:
    """One fault tree. A nested calculation or a distribution is written as its value."""
    tree = read_request(calculations[0]) if len(calculations) == 1 else None
    if not isinstance(tree, FaultTree):
        _refuse("Only a file that holds one fault-tree calculation can be written as Open-PSA.")
    names = list(bottom_up([tree.top], inputs_in(as_tree(tree.gates))))[::-1]
    ids, root, run = _identifiers(names), Element("opsa-mef"), Run()
    logic = SubElement(root, "define-fault-tree", name=f"{ids[tree.top]}-tree")
    data = SubElement(root, "model-data")
    for name in names:
        gate = tree.gates.get(name)
        parent, tag = (logic, "define-gate") if gate else (data, "define-basic-event")
        element = SubElement(parent, tag, name=ids[name])
        if ids[name] != name and name.strip():
            SubElement(element, "label").text = printable(name)
        if gate is None:
            SubElement(element, "float", value=repr(run.probability(tree.events[name], "")))
            continue
        # The format has no one-input `and` or `or`, and no vote of one or of all.
        inputs = list(dict.fromkeys(gate.inputs))
        kind = {1: "or", len(inputs): "and"}.get(gate.min or 0, gate.type)
        if kind == "not" or len(inputs) > 1:
            element = SubElement(element, kind, {"min": str(gate.min)} if kind == "atleast" else {})
        for used in inputs:
            SubElement(element, "gate" if used in tree.gates else "basic-event", name=ids[used])
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"
