"""What a model's files define, and which definition a name refers to from where it stands."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import NoReturn
from xml.etree.ElementTree import Element

from hepsil.core.display import listed
from hepsil.core.errors import suggest
from hepsil.readers.open_psa.document import content, refuse

MAX_COMPONENT_DEPTH = 50

EVENT_KINDS = ("gate", "basic-event", "house-event")
_DEFINES = {f"define-{kind}": kind for kind in (*EVENT_KINDS, "parameter", "CCF-group")}
_CONTAINERS = ("define-fault-tree", "define-component")
_READ = (*_DEFINES, *_CONTAINERS, "model-data", "include")


@dataclass(eq=False)
class Definition:
    kind: str
    name: str
    """Its own name if it is public, and otherwise its full path."""
    element: Element
    scope: str
    """The path of its container, ending in a dot."""
    group: "Definition | None" = None
    """The common-cause group that defines this basic event."""

    def __str__(self) -> str:
        return f"the {self.kind.replace('-', ' ')} '{self.name}'"


def _space(kind: str) -> str:
    """Gates, basic events and house events share one set of names."""
    return "event" if kind in EVENT_KINDS else kind


def _name(element: Element) -> str:
    if not (name := element.get("name", "").strip()):
        refuse(f"A <{element.tag}> has no name. Give it one.")
    return name


class Model:
    def __init__(self, roots: Mapping[str, Element]) -> None:
        """`roots` are by the name of their file."""
        self.definitions: list[Definition] = []
        self._files = {PureWindowsPath(name).name for name in roots}
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._by_name: dict[tuple[str, str], Definition] = {}
        for root in roots.values():
            self._collect(root, "", private=False, depth=0)

    def of_kind(self, kind: str) -> list[Definition]:
        return [definition for definition in self.definitions if definition.kind == kind]

    def _collect(self, container: Element, scope: str, *, private: bool, depth: int) -> None:
        if depth > MAX_COMPONENT_DEPTH:
            refuse(f"Components are nested more than {MAX_COMPONENT_DEPTH} deep. Flatten them.")
        for element in content(container):
            role = element.get("role", "private" if private else "public").strip()
            if role not in ("public", "private"):
                refuse(f"The role of '{_name(element)}' is '{role}'. Give public or private.")
            hidden = role == "private"
            if element.tag in _DEFINES:
                self._define(_DEFINES[element.tag], element, scope, private=hidden)
            elif element.tag in _CONTAINERS:
                self._collect(element, f"{scope}{_name(element)}.", private=hidden, depth=depth + 1)
            elif element.tag == "model-data":
                self._collect(element, scope, private=hidden, depth=depth + 1)
            elif element.tag not in _READ:
                tags = dict.fromkeys(f"<{e.tag}>" for e in content(container) if e.tag not in _READ)
                refuse(
                    f"Remove {listed(tags)} from <{container.tag}>. Only fault trees and their "
                    "data are supported, and not event trees, substitutions or alignments."
                )
            elif PureWindowsPath(file := element.get("file", "")).name not in self._files:
                refuse(f"<include> opens no file. Give '{file}' on the command line too.")

    def _define(self, kind: str, element: Element, scope: str, *, private: bool) -> Definition:
        path = scope + _name(element)
        definition = Definition(kind, path if private else _name(element), element, scope)
        for known, name in ((self._by_name, definition.name), (self._by_path, path)):
            if known.setdefault((_space(kind), name), definition) is not definition:
                refuse(f"'{name}' is defined twice. Keep one.")
        self.definitions.append(definition)
        if kind == "CCF-group":
            for member in element.iterfind("members/*"):
                if member.tag not in ("basic-event", "event"):
                    refuse(f"<{member.tag}> cannot be a member of {definition}. List basic events.")
                self._define("basic-event", member, scope, private=private).group = definition
        return definition

    def find(self, reference: Element, user: Definition) -> Definition:
        """By its path from the user's container; or else by its public name or its full path."""
        kind = reference.get("type", "event").strip() if reference.tag == "event" else reference.tag
        space, name = _space(reference.tag), reference.get("name", "").strip()
        found = (
            self._by_path.get((space, user.scope + name))
            or self._by_name.get((space, name))
            or self._by_path.get((space, name))
            or self._undefined(space, name, user)
        )
        if kind not in ("event", found.kind):
            refuse(f"'{name}' is used as a {kind} in {user}, but it is a {found.kind}.")
        return found

    def _undefined(self, space: str, name: str, user: Definition) -> NoReturn:
        known = [defined for its_space, defined in self._by_name if its_space == space]
        hint = suggest(name, known) if known else ""
        more = "If another file defines it, give that file too."
        refuse(" ".join(filter(None, [f"'{name}' is not defined, in {user}.", hint, more])))
