"""Cutting a study down to what one function or scenario rests on.

A trial of one change then costs the same in a plant of any size. The study may be one that
changes have made invalid, so nothing here relies on its form: validation refuses it afterwards.
"""

from collections.abc import Iterator
from typing import Any

from hepsil.core.jsontext import Json

ROLES = ("sensor", "logic_solver", "final_element", "support")
SECTIONS = (
    *("tests", "device_types", "devices", "common_causes"),
    *("human_errors", "functions", "scenarios"),
)
# The things that tie devices together, and the field that lists them.
TIES = {"common_causes": "devices", "human_errors": "defeats"}

# A section of a study and a name in it.
Entry = tuple[str, str]


def tags(part: Any) -> Iterator[str]:
    """The tags in a part of a function.

    >>> list(tags(["a", {"vote": "1oo2", "of": ["b", ["c", "d"]]}]))
    ['a', 'b', 'c', 'd']
    """
    if isinstance(part, str):
        yield part
    elif isinstance(part, list):
        for each in part:
            yield from tags(each)
    elif isinstance(part, dict):
        yield from tags(part.get("of"))


def _field(node: Any, *path: str) -> Any:
    for key in path:
        node = node.get(key) if isinstance(node, dict) else None
    return node


def _keys(node: Any) -> list[str]:
    return list(node) if isinstance(node, dict) else []


def names_in(section: str, thing: Any) -> Iterator[Entry]:
    """The entries that one thing may be naming."""
    named: list[tuple[tuple[str, ...], Any]] = []
    if section in ("devices", "device_types"):
        named = [(("device_types",), _field(thing, "type"))]
        named.append((("tests",), _keys(_field(thing, "tests"))))
    elif section == "functions":
        named = [(("devices",), [_field(thing, role) for role in ROLES])]
    elif section in TIES:
        named = [(("devices", "functions"), _field(thing, TIES[section]))]
        named.append((("tests",), [_field(thing, "made_at"), _field(thing, "found_by", "test")]))
    elif section == "scenarios" and isinstance(causes := _field(thing, "causes"), list):
        lists = [_field(cause, key) for cause in causes for key in ("layers", "fails")]
        named = [(("devices", "functions"), lists)]
    return ((kind, tag) for kinds, part in named for tag in tags(part) for kind in kinds)


class Extractor:
    """Extracts from one study, and from others that differ from it in a few entries."""

    def __init__(self, study: Json) -> None:
        self.study = study
        self.order = {entry: place for place, entry in enumerate(entries(study))}
        self.named_by: dict[Entry, list[Entry]] = {}
        for section in (*TIES, "scenarios"):
            for name, thing in (study.get(section) or {}).items():
                for entry in set(names_in(section, thing)):
                    self.named_by.setdefault(entry, []).append((section, name))

    def extract(
        self, study: Json, wanted: Entry, changed: frozenset[Entry], *, demands: bool = False
    ) -> Json:
        """A study in which `wanted` has the figures that it has in the whole.

        With `demands`, and outside low demand, a function brings the scenarios that credit it.
        """

        def thing(entry: Entry) -> Any:
            return _field(study, *entry)

        def naming(entry: Entry, *sections: str) -> list[Entry]:
            before = [e for e in self.named_by.get(entry, ()) if e not in changed]
            now = [e for e in changed if entry in names_in(e[0], thing(e))]
            return [e for e in before + now if e[0] in sections]

        kept: set[Entry] = set()

        def keep(start: list[Entry]) -> None:
            while start:
                if (entry := start.pop()) not in kept and thing(entry) is not None:
                    kept.add(entry)
                    start.extend(names_in(entry[0], thing(entry)))

        keep([wanted])
        for entry in [entry for entry in kept if entry[0] == "functions"]:
            if demands or _field(thing(entry), "mode") not in (None, "low_demand"):
                keep(naming(entry, "scenarios"))
        # The other members of a group or an error come along, but not what ties them in turn.
        ties = [tie for entry in kept for tie in naming(entry, *TIES)]
        keep(ties)
        for tie in set(ties):
            # A comparison is valid only beside the function whose vote it watches.
            if _field(thing(tie), "comparison_failure") is not None:
                keep(self._voters(study, tie, kept))

        small = {key: value for key, value in study.items() if key not in SECTIONS}
        last = len(self.order)
        for section, name in sorted(kept, key=lambda e: (self.order.get(e, last), e)):
            small.setdefault(section, {})[name] = study[section][name]
        return small

    @staticmethod
    def _voters(study: Json, error: Entry, kept: set[Entry]) -> list[Entry]:
        channels = {e for e in names_in(error[0], _field(study, *error)) if e[0] == "devices"}

        def uses_all(name: str) -> bool:
            function = study["functions"][name]
            return any(
                channels == {("devices", tag) for tag in tags(vote)}
                for vote in votes([_field(function, role) for role in ROLES])
            )

        if any(uses_all(name) for section, name in kept if section == "functions"):
            return []
        return [("functions", name) for name in _keys(study.get("functions")) if uses_all(name)]


def votes(part: Any) -> Iterator[Json]:
    """The votes in a part of a function, nested ones too."""
    if isinstance(part, list):
        for each in part:
            yield from votes(each)
    elif isinstance(part, dict):
        yield part
        yield from votes(part.get("of"))


def entries(study: Json) -> list[Entry]:
    return [(section, name) for section in SECTIONS for name in _keys(study.get(section))]


def devices(study: Json) -> Iterator[tuple[str, Json]]:
    """Each device of a valid study, with the fields that it takes from its type."""
    types = study.get("device_types") or {}
    for tag, device in (study.get("devices") or {}).items():
        own = {field: value for field, value in device.items() if value is not None}
        yield tag, types.get(device.get("type"), {}) | own
