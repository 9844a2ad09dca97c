"""Naming inputs and lists of things in plain words."""

from collections.abc import Iterable
from typing import Any

from hepsil.core.display import quoted
from hepsil.core.pointers import name_at, segments
from hepsil.plant.references import SECTIONS

_MOST_NAMED = 5


def owner_name(model: Any, pointer: str) -> str | None:
    """The innermost named thing on a pointer's way. A study names things by their keys."""
    path = segments(pointer)
    name = name_at(model, pointer)
    if model.get("method") == "study" and len(path) > 1 and path[0] in SECTIONS:
        return path[1] if name is None else f"{path[1]}, {name}"
    return name


def input_name(model: Any, pointer: str) -> str:
    """
    >>> input_name({"method": "study", "devices": {"XV": {"tests": {}}}}, "/devices/XV/tests/a")
    'XV: coverage of a'
    """
    *path, field = segments(pointer) or ["model"]
    if len(path) == 3 and path[2] == "tests":
        field = f"coverage of {field}"
    elif path[-1:] in (["partial_test"], ["found_by"]):
        field = f"{path[-1]} {field}"
    return ": ".join(filter(None, [owner_name(model, pointer), field]))


def listing(names: Iterable[str | None]) -> str:
    """
    >>> listing("aab"), listing("abcdefg")
    ("'a' and 'b'", "'a', 'b', 'c', 'd', 'e' and 2 more")
    """
    return quoted(filter(None, dict.fromkeys(names)), _MOST_NAMED)
