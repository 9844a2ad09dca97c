"""What layers are made of, and so what two of them share."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from hepsil.core.jsontext import Json
from hepsil.core.tags import Tag
from hepsil.one_plant.credits import Credit
from hepsil.protection.tagged import equipment_in

_ROLES = ("sensor", "logic_solver", "final_element", "support")


class Part(NamedTuple):
    """A SIF's subsystem, or a device, a common cause or an error of a study's function."""

    name: str
    tags: tuple[Tag, ...]
    pfd: float | None = None
    """What it adds to its layer's PFD, if that is known."""
    redundant: bool = False
    key: Hashable = None
    """The same wherever one study uses it, with or without a tag."""
    beta: float | None = None
    """Of a common cause."""

    def is_among(self, tags: Iterable[Tag]) -> bool:
        return any(own.matches(tag) for tag in tags for own in self.tags)

    def is_also(self, other: "Part") -> bool:
        return (self.key is not None and self.key == other.key) or self.is_among(other.tags)


def tags_of(names: Iterable[str]) -> tuple[Tag, ...]:
    return tuple(tag for name in names for tag in equipment_in(name))


def of_subsystems(result: Json) -> list[Part]:
    return [
        Part(part["name"], equipment_in(part["name"]), part["pfd"], bool(part["fault_tolerance"]))
        for part in result["subsystems"]
    ]


def _in_series(part: Any) -> Iterator[str]:
    if isinstance(part, str):
        yield part
    elif isinstance(part, list):
        yield from (tag for each in part for tag in _in_series(each))
    elif part and int(part["vote"].lower().partition("oo")[0]) == len(part["of"]):
        yield from _in_series(part["of"])


def of_function(study: Json, whole: Json, name: str) -> list[Part]:
    """`whole` is the study's result."""
    given, result = study["functions"][name], whole["functions"][name]
    devices, alone = result["devices"], set(_in_series([given.get(role) for role in _ROLES]))
    adds = {(part["kind"], part["name"]): part["value"] for part in result["contributions"]}
    parts = []
    for kind, each in dict.fromkeys([*(("device", device) for device in devices), *adds]):
        part = Part(each, (), adds.get((kind, each), 0.0), True, (id(study), kind, each))
        if kind == "device":
            parts.append(part._replace(tags=equipment_in(each), redundant=each not in alone))
        elif kind == "common_cause":  # It ties the function to the members that serve elsewhere.
            others = tags_of(d for d in study["common_causes"][each]["devices"] if d not in devices)
            parts.append(part._replace(tags=others, beta=whole["common_causes"][each]["beta"]))
        elif kind == "human_error":
            parts.append(part)
    return parts


def of_request(request: Json) -> list[Part]:
    """Of a nested SIF or an alarm layer, whose parts have a figure only where it is given."""
    parts = []
    for part in (*(request.get("subsystems") or ()), *(request.get("equipment") or ())):
        pfd, (m, _, n) = part.get("pfd"), (part.get("vote") or "1oo1").partition("oo")
        given = pfd if isinstance(pfd, int | float) else None
        parts.append(Part(part["name"], equipment_in(part["name"]), given, redundant=m != n))
    return parts


def of_layer(credit: Credit, verified: Iterable[Part]) -> list[Part]:
    """Those of all that verifies it, each once, and whatever else it says that it uses."""
    used = (Part(tag.text, (tag,)) for tag in tags_of(credit.uses))
    parts: list[Part] = []
    for part in (*verified, *of_request(credit.nested), *used):
        if part.key or not all(any(p.is_among([tag]) for p in parts) for tag in part.tags):
            parts.append(part)
    return parts
