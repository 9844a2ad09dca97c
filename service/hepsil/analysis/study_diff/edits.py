"""What was changed between two studies, field by field."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.core.result import Result

# Lists whose items are told apart by name, so that one put in first does not change them all.
_NAMED_LISTS = ("causes", "modifiers", "layers")


@dataclass
class StudyEdit(Result):
    kind: Literal["added", "removed", "changed", "reordered"]
    place: str
    """In words, such as `devices / XV-1 / tests / yearly`."""
    pointer: str
    """Within the new study; within the old one for what was removed."""
    old: Any
    new: Any


def edits_between(old: Json, new: Json) -> list[StudyEdit]:
    return list(_compare(old, new, [], "", ""))


def _keyed(node: Any, words: list[str]) -> dict[str, tuple[str, Any]] | None:
    """Each item by its name, with its step in a pointer. None for what is compared whole."""
    if isinstance(node, dict):
        return {key: (escape(key), value) for key, value in node.items() if value is not None}
    if not (isinstance(node, list) and words[0] == "scenarios" and words[-1] in _NAMED_LISTS):
        return None
    items: dict[str, tuple[str, Any]] = {}
    for index, item in enumerate(node):
        name = item["name"] if isinstance(item, dict) else item
        while name in items:
            name += " (again)"
        items[name] = str(index), item
    return items


def _compare(old: Any, new: Any, words: list[str], old_at: str, at: str) -> Iterator[StudyEdit]:
    if old == new:
        return
    place = " / ".join(words)
    # A section or a list that comes or goes is told item by item.
    if words and (len(words) == 1 or words[-1] in _NAMED_LISTS):
        kind = type(old or new)
        old, new = (x or kind() if kind in (dict, list) else x for x in (old, new))
    before, after = _keyed(old, words), _keyed(new, words)
    if before is None or after is None or _method(old) != _method(new):
        if old is None:
            yield StudyEdit("added", place, at, None, new)
        elif new is None:
            yield StudyEdit("removed", place, old_at, old, None)
        else:
            yield StudyEdit("changed", place, at, old, new)
        return
    for name in before | after:
        (old_step, was), (step, now) = (items.get(name, ("", None)) for items in (before, after))
        inner = f"{old_at}/{old_step or step}", f"{at}/{step or old_step}"
        if was is not None or now not in ([], {}) or name == "tests":
            yield from _compare(was, now, [*words, name], *inner)
    kept = [name for name in before if name in after], [name for name in after if name in before]
    if isinstance(new, list) and kept[0] != kept[1]:
        yield StudyEdit("reordered", place, at, *kept)


def _method(node: Any) -> Any:
    return node.get("method") if isinstance(node, dict) else None
