"""Cutting a study down to what one function or scenario rests on.

A trial of one change then costs the same in a plant of any size. The study may be one that
changes have made invalid, so nothing here relies on its form: validation refuses it afterwards.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from hepsil.core.inputs import fold_tag
from hepsil.core.jsontext import Json
from hepsil.core.tags import Tag
from hepsil.plant.function import ROLES
from hepsil.plant.references import SECTIONS
from hepsil.protection.tagged import equipment_in

# A section of a study and a name in it.
Entry = tuple[str, str]

# The things that tie devices together, and the field that lists them.
TIES = {"common_causes": "devices", "human_errors": "defeats"}
_TAGGED = ("devices", "functions")
_NO_FIGURES = {"type", "source", "make", "model"}
_STAND_IN = {"pfd": 1.0}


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


def devices(study: Json) -> Iterator[tuple[str, Json]]:
    """Each device of a valid study, with the fields that it takes from its type."""
    types = study.get("device_types") or {}
    for tag, device in (study.get("devices") or {}).items():
        own = {field: value for field, value in device.items() if value is not None}
        yield tag, types.get(device.get("type"), {}) | own


def _field(node: Any, *path: str) -> Any:
    for key in path:
        node = node.get(key) if isinstance(node, dict) else None
    return node


def _items(node: Any) -> list[Any]:
    return list(node) if isinstance(node, dict | list) else []


def entries(study: Json) -> list[Entry]:
    return [(section, name) for section in SECTIONS for name in _items(study.get(section))]


def names_in(section: str, thing: Any) -> Iterator[Entry]:
    """The entries that one thing may be naming."""
    named: list[tuple[tuple[str, ...], Any]] = []
    if section in ("devices", "device_types"):
        named = [(("device_types",), _field(thing, "type"))]
        named.append((("tests",), _items(_field(thing, "tests"))))
    elif section == "functions":
        named = [(("devices",), [_field(thing, role) for role in ROLES])]
    elif section in TIES:
        named = [(_TAGGED, _field(thing, TIES[section]))]
        named.append((("tests",), [_field(thing, "made_at"), _field(thing, "found_by", "test")]))
    elif section == "scenarios":
        causes = _items(_field(thing, "causes"))
        named = [(_TAGGED, [_field(cause, key) for cause in causes for key in ("layers", "fails")])]
    return ((kind, tag) for kinds, part in named for tag in tags(part) for kind in kinds)


def _texts(node: Any) -> Iterator[str]:
    """Every text and key within a thing. A tree's events are named by their keys."""
    if isinstance(node, str):
        yield node
    elif isinstance(node, dict | list):
        for each in (*node, *node.values()) if isinstance(node, dict) else node:
            yield from _texts(each)


class _Spellings:
    """Finds devices and functions wherever a text may be naming them, however it spells them."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.folded: dict[str, Entry] = {}
        self.by_key: dict[tuple[str, str, str], list[tuple[Tag, Entry]]] = {}
        for entry in (entry for entry in entries if entry[0] in _TAGGED):
            self.folded[fold_tag(entry[1])] = entry
            for tag in equipment_in(entry[1]):
                self.by_key.setdefault(tag.key, []).append((tag, entry))

    def within(self, thing: Any) -> Iterator[Entry]:
        """A cause or a plain layer takes tags from its `uses`, and from names deep in its nested
        calculations. All its texts are read, since one entry too many changes no figure."""
        for text in set(_texts(thing)) if self.folded else ():
            found = equipment_in(text)
            spelt = map(fold_tag, (text, *(tag.text for tag in found)))
            yield from filter(None, map(self.folded.get, spelt))
            for tag in found:
                yield from (e for other, e in self.by_key.get(tag.key, ()) if tag.matches(other))


class Extractor:
    """Extracts from one study, and from others that differ from it in a few entries."""

    def __init__(self, study: Json) -> None:
        self.order = {entry: place for place, entry in enumerate(entries(study))}
        self.spellings = _Spellings(self.order)
        self.named_by: dict[Entry, list[Entry]] = {}
        for entry in (e for e in self.order if e[0] in (*TIES, "functions", "scenarios")):
            for named in set(names_in(entry[0], _field(study, *entry))):
                self.named_by.setdefault(named, []).append(entry)

    def extract(self, study: Json, wanted: Iterable[Entry], changed: Iterable[Entry] = ()) -> Json:
        """A study in which the `wanted` functions and scenarios have their figures in the whole."""
        cut = _Cut(self, study, frozenset(changed))
        cut.keep(wanted)
        needed = set(cut.kept)
        ties = sorted({tie for e in needed if e[0] in _TAGGED for tie in cut.naming(e, *TIES)})
        for tie in (tie for tie in ties if tie not in needed):
            cut.keep_tie(tie, needed)
        for tie in ties:
            for tag in tags(_field(cut.kept[tie], "defeats")):
                known = any(cut.thing((section, tag)) is not None for section in _TAGGED)
                if known and ("functions", tag) not in cut.kept:
                    cut.kept.setdefault(("devices", tag), _STAND_IN)
        small = {key: value for key, value in study.items() if key not in SECTIONS}
        last = len(self.order)
        for section, name in sorted(cut.kept, key=lambda e: (self.order.get(e, last), e)):
            small.setdefault(section, {})[name] = cut.kept[section, name]
        return small


class _Cut:
    def __init__(self, base: Extractor, study: Json, changed: frozenset[Entry]) -> None:
        self.base, self.study, self.changed = base, study, changed
        self.kept: dict[Entry, Any] = {}
        self.spellings = _Spellings(changed)
        self.names = {e: set(names_in(e[0], self.thing(e))) for e in changed}

    def thing(self, entry: Entry) -> Any:
        return _field(self.study, *entry)

    def naming(self, entry: Entry, *sections: str) -> list[Entry]:
        before = [e for e in self.base.named_by.get(entry, ()) if e not in self.changed]
        now = [e for e, names in self.names.items() if entry in names]
        return [e for e in before + now if e[0] in sections]

    def keep(self, entries: Iterable[Entry]) -> None:
        """These, and all that they name."""
        waiting = list(entries)
        while waiting:
            if (entry := waiting.pop()) in self.kept or (thing := self.thing(entry)) is None:
                continue
            self.kept[entry] = thing
            waiting += names_in(entry[0], thing)
            if entry[0] == "functions" and _field(thing, "mode") not in (None, "low_demand"):
                waiting += self.naming(entry, "scenarios")  # Their demands enter its PFH.
            elif entry[0] == "scenarios":
                waiting += (*self.spellings.within(thing), *self.base.spellings.within(thing))

    def keep_tie(self, tie: Entry, needed: set[Entry]) -> None:
        """A group or an error, with only the members that bear on the `needed` ones."""
        thing, field = self.thing(tie), TIES[tie[0]]
        members = list(tags(_field(thing, field)))
        own = [any((section, tag) in needed for section in _TAGGED) for tag in members]
        if _field(thing, "comparison_failure") not in (None, 1):
            # A comparison is valid only beside a function whose vote it watches.
            users = (set(self.naming(("devices", tag), "functions")) for tag in members)
            self.keep([tie, *set.intersection(*users)])
        elif tie[0] == "human_errors":
            # Each link of a chain is as likely to be wrong as the first, so its ends can go.
            # Between the needed links only the number of others matters: they get stand-ins.
            first, last = own.index(True), len(own) - own[::-1].index(True)
            self.kept[tie] = thing | {field: members[first:last]}
            self.keep(names_in(tie[0], thing | {field: []}))
        else:
            # A group goes by its two highest rates, so a third device of one type adds nothing.
            seen, listed = Counter[str](), []
            for tag, is_own in zip(members, own, strict=True):
                device = self.thing(("devices", tag))
                plain = isinstance(device, dict) and device.keys() <= _NO_FIGURES
                seen[kind := f"type {device.get('type')}" if plain else f"tag {tag}"] += 1
                if is_own or seen[kind] <= 2:
                    listed.append(tag)
            self.kept[tie] = thing | {field: listed}
            self.keep(("devices", tag) for tag in listed)
