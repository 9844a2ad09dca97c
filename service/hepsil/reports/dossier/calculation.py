"""One calculation as the dossier sees it, and what the dossier has to say of it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import msgspec

from hepsil.core.display import listed
from hepsil.core.errors import HepsilError
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape, segments
from hepsil.core.version import __version__
from hepsil.engine import calculate
from hepsil.methods import METHODS
from hepsil.reports.dossier.model import Block, Text, Tone, Verdict
from hepsil.reports.dossier.words import WORDS, capital, given, raised, term
from hepsil.reports.verdict import verdict

# The user's own words: the values of these fields, and the keys of these maps.
_FREE_TEXT = {
    *("name", "id", "tag", "project", "notes", "source"),
    *("make", "uses", "subsystem", "top", "inputs", "defeats"),
    *("fails", "devices", "of", "members", "sensor", "logic_solver"),
    *("final_element", "support", "layers", "type", "test", "made_at"),
    *("bypassed", "tripped", "description", "requirements"),
}
_KEYED_BY_NAME = {
    *("tests", "device_types", "devices", "common_causes", "human_errors", "functions"),
    *("scenarios", "gates", "events", "house_events"),
}
# What the engine says to a programmer, and what an assessor reads in its place.
_REPHRASED = {
    re.compile(r" (?:The improve method|improve) lists remedies\."): "",
    re.compile(r"\bGive ([a-z]+(?:_[a-z]+)+)(?=[.:])"): r"State the \1",
    re.compile(r"(?<=State the )demands_per_year"): "demands a year",
    re.compile(r", set errors_recorded\."): ", say so when you ask for the review.",
    re.compile(r"only with kind 'enabling'"): "only if it is an enabling condition",
    re.compile(r": found[ _]by,? coverage"): ": coverage of the round that looks for it",
    re.compile(r", by their floors"): ", with none credited beyond its limit",
    re.compile(r" \(chances and pfds by [^)]*\)"): ", with k channels defeated by errors",
    re.compile(r"The paper's example calibration"): "Embrey & Raj's example calibration of SLIM",
    re.compile(r" \([a-z_]+_(?:hours|per_hour|per_year)\)"): "",
}
_IN_ROLE = re.compile(r"/functions/[^/]+/(sensor|logic_solver|final_element|support)(?:/|$)")
_CHOICE_OR_TEXT = ("model", "type")  # A method's choice in one place, and a device's in another.
_SIDES = {"old": "Before", "new": "After"}
_CODE = re.compile(
    r"(?P<pointer>(?<![^\s(])(?:/[a-z_]+)(?:/[^\s/]*[^\s/.,;:)])*)"
    r"|\b(?P<figure>\d+(?:\.\d+)?e[-+]?\d+)\b"
    r"|\b(?P<name>[a-z][a-z0-9]*(?:_[a-z0-9]+)+|sif|bpcs|pfd|pfh|hep|beta|loto|lopa|alarm-layer)\b"
)


OUTCOMES: dict[str, tuple[str, Tone]] = {
    "meets_target": ("Target met", "good"),
    "misses_target": ("Target missed", "bad"),
    "violation": ("Violation", "bad"),
    "no_target": ("No target set", "plain"),
    "refused": ("Refused", "bad"),
}


@dataclass
class Standing:
    """A line of the summary: a function or a scenario against its target."""

    outcome: str
    target: str
    achieved: str
    remark: str
    gauge: Text
    advice: str
    """Where to begin, should it miss."""
    used: float
    """Its figure over its limit."""
    scenario: bool = False
    open_items: int = 0
    """Of its requirements specification."""


@dataclass
class Chapter:
    title: str
    kind: str
    blocks: list[Block]
    standing: Standing | None = None
    new_page: bool = True
    at: str = ""
    """The place in the request whose findings it shows."""
    verdict: Verdict | None = None
    """Where it has one apart from its calculation's."""
    number: str = ""


@dataclass
class Account:
    chapters: list[Chapter]
    limits: list[str] = field(default_factory=list)
    """The limits of the model that bear on this result."""


class Calculation:
    def __init__(self, request: Json, answer: Json, *, stored: bool = False) -> None:
        self.request, self.answer = request if isinstance(request, dict) else {}, answer
        self.method: str = answer.get("method", "")
        self.result: Json = answer.get("result", {})
        self.trace: list[Json] = answer.get("trace") or []
        self.findings: list[Json] = answer.get("findings", [])
        self.name: str = answer.get("tag") or capital(term(self.method)) or "Calculation"
        self._names: dict[str, list[str]] = {"": []}
        self.current = answer.get("engine_version") == __version__
        """Whether this engine gives that answer, and so may add curves and doubts to it."""
        if stored and self.current:
            again = _answer(self.model, trace=True)
            self.current = again.get("result") == self.result
            self.trace = self.trace or (again["trace"] if self.current else [])

    def verdict(self) -> Verdict:
        if not self.result:
            return Verdict(*OUTCOMES["refused"], "This input gave no result. Mend it, and rerun.")
        return Verdict(*OUTCOMES[self.answer["outcome"]], self.plain(verdict(self.answer)))

    def findings_under(self, at: str) -> list[Json]:
        return self._findings_by_place.get(at, [])

    @cached_property
    def _findings_by_place(self) -> dict[str, list[Json]]:
        places: dict[str, list[Json]] = {}
        for finding in self.findings:
            at = finding["pointer"]
            while at:
                places.setdefault(at, []).append(finding)
                at = at.rpartition("/")[0]
        return places

    def run(self, request: Json) -> Json | None:
        """The result of a further calculation, if there can be one."""
        return _answer(request, trace=False).get("result") if self.current else None

    def figure(self, value: Any, at: str) -> float | None:
        """What a number, a distribution or a nested calculation at this place counted as."""
        if not isinstance(value, dict):
            return None if value is None else float(value)
        if value["method"] not in METHODS:
            return self._last_values.get(at)
        return _given_by(msgspec.json.encode(value)) if self.current else None

    @cached_property
    def _last_values(self) -> dict[str, Any]:
        return {s["pointer"]: s["value"] for s in self.trace if s["value"] is not None}

    @property
    def model(self) -> Json:
        """The request, with the method that a route may have implied."""
        return {**self.request, "method": self.method}

    @cached_property
    def _own_words(self) -> set[str]:
        def texts(node: Any, key: str, own: bool) -> Iterator[str]:
            if isinstance(node, str) and own:
                yield node
            elif isinstance(node, list):
                for item in node:
                    yield from texts(item, key, own)
            elif isinstance(node, dict):
                for name, item in node.items():
                    if key in _KEYED_BY_NAME and "name" not in node:
                        yield name
                    yield from texts(item, name, name in _FREE_TEXT or key == "requirements")

        own = "\n".join(texts(self.request, "", False))
        return {found[0] for found in _CODE.finditer(own)}

    def plain(self, sentence: str) -> str:
        """One of the engine's sentences with no pointer or programmer's name left in it."""

        def reword(found: re.Match[str]) -> str:
            if found[0] in self._own_words:
                return found[0]
            if found["pointer"]:
                return self.place(found[0])
            return raised(found[0]) if found["figure"] else term(found[0])

        sentence, coded = _rephrased(sentence)
        return _CODE.sub(reword, sentence) if coded else sentence

    def way(self, pointer: str) -> list[tuple[str, bool]]:
        """The steps to a place in the request, each with whether the user gave it that name."""
        node: Any = self.request
        keys = segments(pointer)
        if keys and keys[0] not in node and isinstance(node.get("model"), dict):
            node = node["model"]
        way: list[tuple[str, bool]] = []
        keyed = False
        for key in keys:
            if isinstance(node, list) and key.isdigit():
                node = node[int(key)] if int(key) < len(node) else None
                name = node.get("name") if isinstance(node, dict) else node
                kind = way.pop()[0] if way else "item"
                way.append(
                    (name, True) if isinstance(name, str) else (f"{kind} {int(key) + 1}", False)
                )
                keyed = False
                continue
            node = node.get(key) if isinstance(node, dict) else None
            if keyed:
                way[-1] = key, True
            elif key in _SIDES and not way:
                way.append((_SIDES[key], True))
            elif key != "model" or not isinstance(node, dict):
                way.append((term(key), False))
            keyed = not keyed and key in _KEYED_BY_NAME and isinstance(node, dict)
        return way

    def place(self, pointer: str) -> str:
        return " → ".join(words for words, _ in self.way(pointer))

    def names(self, pointer: str) -> list[str]:
        """The named things on the way to a place, or else the object that holds it."""
        if pointer not in self._names:
            self._names[pointer] = self._named(pointer)
        return self._names[pointer]

    def _named(self, pointer: str) -> list[str]:
        way = self.way(pointer)
        names = [words for words, named in way if named]
        holder = self.request.get("".join(segments(pointer)[:1]))
        nested = (
            isinstance(holder, dict) and "method" in holder and not pointer.startswith("/model")
        )
        return names or [words for words, _ in way[:1] if nested]

    def owner(self, pointer: str, within: str = "") -> str:
        return " → ".join(self.names(pointer)[len(self.names(within)) :] + role_at(pointer))

    def value(self, value: Any, field: str = "") -> str:
        """Any value of the request."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, int | float):
            return given(value, field)
        if isinstance(value, list):
            inner = [self.value(item, field) for item in value]
            nested = any(isinstance(item, list | dict) for item in value)
            if nested:
                return ", ".join(f"({item})" for item in inner)
            return listed(inner, None) or "none"
        if isinstance(value, dict):
            return ", ".join(self._field(*pair) for pair in value.items())
        text = "none" if value is None else str(value)
        if field in ("method", "kind", "role") or (field in _CHOICE_OR_TEXT and text in WORDS):
            return term(text)
        return text if field in _FREE_TEXT or field in _CHOICE_OR_TEXT else self.plain(text)

    def _field(self, name: str, value: Any) -> str:
        shown = self.value(value, name)
        if name == "method":
            return shown
        return f"{self.plain(name)} {f'({shown})' if isinstance(value, dict) else shown}"

    def objects(self) -> Iterator[tuple[str, Json, bool]]:
        """Each object of the request: its pointer, itself, and whether its keys are names."""

        def walk(at: str, node: Any, named: bool) -> Iterator[tuple[str, Json, bool]]:
            if isinstance(node, dict):
                yield at, node, named
            for key, item in node.items() if isinstance(node, dict) else enumerate(node):
                if holds_objects(item):
                    keyed = not named and key in _KEYED_BY_NAME and isinstance(item, dict)
                    yield from walk(f"{at}/{escape(str(key))}", item, keyed)

        return walk("", self.request, False)


@lru_cache(maxsize=4096)
def _rephrased(sentence: str) -> tuple[str, bool]:
    """And whether a pointer, a figure or a programmer's name is left in it."""
    for pattern, words in _REPHRASED.items():
        sentence = pattern.sub(words, sentence)
    return sentence, bool(_CODE.search(sentence))


def role_at(pointer: str) -> list[str]:
    """The role of a study's function that holds this place, if one does."""
    return [term(role) for role in _IN_ROLE.findall(pointer)]


def _answer(request: Json, *, trace: bool) -> Json:
    try:
        return calculate(request, trace=trace).to_dict()
    except HepsilError:
        return {}


@lru_cache(maxsize=64)
def _given_by(nested: bytes) -> float | None:
    """A plant's functions mostly share one assessment of its people."""
    request = msgspec.json.decode(nested)
    result: dict[str, float] = _answer(request, trace=False).get("result", {})
    return result.get(METHODS[request["method"]].gives or "")


def holds_objects(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(map(holds_objects, value)))


def origin(value: Any) -> str:
    """Where a figure came from, if it was not simply stated."""
    if not isinstance(value, dict):
        return ""
    name = term(value["method"])
    return f"by the {name} method" if value["method"] in METHODS else f"mean of a {name} spread"
