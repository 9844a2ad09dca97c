"""Expressions, with parameters put in and all that does not vary with time worked out."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.readers.open_psa.document import content, only_child, refuse, truth
from hepsil.readers.open_psa.model import Definition, Model
from hepsil.readers.open_psa.operations import (
    CHOICES,
    DEVIATES,
    DOMAINS,
    LAWS,
    OPERATIONS,
    WITHIN,
)

MAX_DEPTH = 100
MAX_SIZE = 10_000

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_PAIRS = {"switch": "case", "histogram": "bin"}
_TIME_UNITS = {"hours": "hours", "hours-1": "hours", "years": "years", "years-1": "years"}
_TOO_DEEP = f"is nested more than {MAX_DEPTH} deep, with its parameters. Simplify it."


@dataclass(frozen=True, eq=False)
class Term:
    tag: str
    value: float | None
    """With deviates at their means; None if it varies with time."""
    arguments: tuple["Term", ...] = ()
    unit: str = ""
    name: str = ""
    """That of the first parameter that stands for it."""
    uncertain: bool = False
    depth: int = 1
    size: int = 1
    """How many operations it takes to work out at one time."""

    def at(self, hours: Any, branches: list[Any]) -> Any:
        """NaN where it has no value. Each operation that can jump adds to `branches`."""
        if self.value is not None:
            return np.full(len(hours), self.value)
        if self.tag == "time":
            return hours
        operation, values = OPERATIONS[self.tag], [a.at(hours, branches) for a in self.arguments]
        if self.tag in CHOICES:
            return operation.value(*values)
        if operation.branch:
            branches.append(operation.branch(*values))
        domain = DOMAINS.get((self.tag, len(values)), "." * len(values))
        valid = [WITHIN[kind][1](value) for kind, value in zip(domain, values, strict=True)]
        return np.where(np.all(valid, axis=0), operation.value(*values), np.nan)


_TIME = Term("time", None, unit="hours")


class Expressions:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.histograms: dict[str, None] = {}
        """Where one was read."""
        self._parameters: dict[Definition, Term] = {}
        self._open: list[Definition] = []

    def inside(self, holder: Element, owner: Definition, depth: int = 0) -> Term:
        """The one expression that an element holds."""
        return self._read(only_child(holder, str(owner), "expression"), owner, depth + 1)

    def parameter(self, parameter: Definition, depth: int = 0) -> Term:
        if parameter in self._open:
            names = [p.name for p in (*self._open[self._open.index(parameter) :], parameter)]
            refuse(f"The parameters form a cycle: {' → '.join(names)}. Break it.")
        if parameter not in self._parameters:
            self._open.append(parameter)
            term = self.inside(parameter.element, parameter, depth)
            self._open.pop()
            unit = parameter.element.get("unit", term.unit).strip()
            self._parameters[parameter] = replace(term, name=term.name or parameter.name, unit=unit)
        return self._parameters[parameter]

    def _read(self, element: Element, owner: Definition, depth: int) -> Term:
        tag, unit = element.tag, element.get("unit", "").strip()
        if depth > MAX_DEPTH:
            refuse(f"The expression of {owner} {_TOO_DEEP}")
        if tag in ("float", "int"):
            given = element.get("value", "").strip()
            if not _NUMBER.fullmatch(given) or not math.isfinite(float(given)):
                refuse(f"'{given[:50]}' in {owner} is not a number. Use a point for decimals.")
            return Term("number", float(given))
        if tag == "bool":
            return Term("number", float(truth(element, str(owner))))
        if tag == "parameter":
            term = self.parameter(self.model.find(element, owner), depth)
            if unit and term.unit not in ("", unit):
                refuse(f"'{term.name}' is in {term.unit}, but {owner} takes it in {unit}.")
            return replace(term, unit=unit) if unit else term
        if tag in ("system-mission-time", "mission-time"):
            if unit not in ("", "hours", "years"):
                refuse(f"The mission time in {owner} is in {unit}. Give it in hours or years.")
            years = _apply("div", [_TIME, Term("number", HOURS_PER_YEAR)], owner)
            return replace(years, unit=unit) if unit == "years" else _TIME
        if tag not in OPERATIONS:
            refuse(f"<{tag}> in {owner} is not supported. Give its value as a <float>.")
        if tag == "histogram":
            self.histograms[owner.name] = None
        children = _arguments(element, owner)
        # Only the branch that is taken need have a value.
        while tag in CHOICES and len(children) > 1:
            if (condition := self._read(children[0], owner, depth + 1)).value is None:
                rest = [self._read(child, owner, depth + 1) for child in children[1:]]
                return _apply(tag, [condition, *rest], owner)
            children = children[1:2] if condition.value else children[2:]
        terms = [self._read(child, owner, depth + 1) for child in children]
        return terms[0] if tag in CHOICES else _apply(tag, terms, owner)


def _arguments(element: Element, owner: Definition) -> list[Element]:
    """With the two expressions of each case or bin in its place."""
    tag, children = element.tag, content(element)
    counts = OPERATIONS[tag].arguments
    if len(children) not in counts if counts else not children:
        wanted = " or ".join(map(str, counts)) or "one or more"
        refuse(f"<{tag}> in {owner} takes {wanted} arguments, not {len(children)}.")
    if len(children) > MAX_SIZE:
        refuse(f"<{tag}> in {owner} has more than {MAX_SIZE} arguments. Simplify it.")
    if tag not in _PAIRS:
        return children
    single = children.pop(-1 if tag == "switch" else 0)
    malformed = any(pair.tag != _PAIRS[tag] or len(pair) != 2 for pair in children)
    if malformed or (tag == "histogram" and not children):
        refuse(f"<{tag}> in {owner} takes one expression, and two in each <{_PAIRS[tag]}>.")
    paired = [child for pair in children for child in pair]
    return [*paired, single] if tag == "switch" else [single, *paired]


def _check_law(tag: str, terms: list[Term], owner: Definition) -> None:
    units = {_TIME_UNITS.get(term.unit, term.unit) for term in terms} & {"hours", "years", "fit"}
    if "fit" in units or len(units) > 1:
        refuse(
            f"<{tag}> in {owner} is given {' and '.join(sorted(units))}, but the format converts "
            "no unit. Give rates per hour and times in hours, by <mul> or <div> if need be."
        )
    if tag == "periodic-test" and any(term.value is None for term in terms[:-1]):
        refuse(f"Only the last argument of <{tag}> in {owner} may vary with time.")


def _apply(tag: str, terms: list[Term], owner: Definition) -> Term:
    if tag in LAWS:
        _check_law(tag, terms, owner)
    for place, kind in enumerate(DOMAINS.get((tag, len(terms)), "")):
        (words, holds), given = WITHIN[kind], terms[place].value
        if given is not None and not holds(given):
            refuse(f"Argument {place + 1} of <{tag}> in {owner} is {given:g}. It must be {words}.")
    uncertain = tag in DEVIATES or any(term.uncertain for term in terms)
    if (depth := 1 + max((term.depth for term in terms), default=0)) > MAX_DEPTH:
        refuse(f"The expression of {owner} {_TOO_DEEP}")
    if any(term.value is None for term in terms):
        if (size := 1 + sum(term.size for term in terms)) > MAX_SIZE:
            refuse(f"The expression of {owner} has more than {MAX_SIZE} operations. Simplify it.")
        return Term(tag, None, tuple(terms), uncertain=uncertain, depth=depth, size=size)
    with np.errstate(all="ignore"):
        value = float(np.squeeze(OPERATIONS[tag].value(*(np.float64(t.value) for t in terms))))
    if not math.isfinite(value):
        shown = ", ".join(f"{term.value:g}" for term in terms[:11])
        refuse(f"<{tag}> of {shown} in {owner} has no finite value. Mend its arguments.")
    return Term(tag, value, tuple(terms), uncertain=uncertain, depth=depth)
