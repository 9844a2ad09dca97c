"""Places in a request, and changes to them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from hepsil.core.errors import InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape, segments
from hepsil.core.result import Result
from hepsil.plant.references import SECTIONS

# Objects whose keys are the user's names, not fields.
_KEYED = ("events", "gates", *SECTIONS)


@dataclass
class Change(Result):
    """Set the place that `pointer` names, within the model, to `value`."""

    pointer: str
    """A last segment of `-` appends to a list."""
    value: Any
    """Null removes a field."""


def overlap(a: str, b: str) -> bool:
    """Whether two pointers change one place. Two appends to one list do not."""
    if a == b:
        return not a.endswith("/-")
    return a.startswith(f"{b}/") or b.startswith(f"{a}/")


def apply(document: Json, changes: Iterable[Change]) -> Json:
    """A copy of the document with the changes made; only the paths to them are copied.

    >>> apply({"a": [1, {"b": 2}]}, [Change("/a/1/c", 3)])
    {'a': [1, {'b': 2, 'c': 3}]}
    """
    root = document.copy()
    copies: dict[int, Any] = {}
    for change in changes:
        *path, last = segments(change.pointer)
        node: Any = root
        try:
            for depth, key in enumerate(path, 1):
                place: Any = _index(key) if isinstance(node, list) else key
                if isinstance(node, dict) and node.get(key) is None and depth == len(path):
                    node[key] = [] if last == "-" else {}
                if id(node[place]) not in copies:
                    node[place] = copy = node[place].copy()
                    copies[id(copy)] = copy
                node = node[place]
            if isinstance(node, dict):
                node[last] = change.value
                if change.value is None:
                    del node[last]
            elif last == "-":
                node.append(change.value)
            else:
                node[_index(last)] = change.value
        except (LookupError, AttributeError):
            raise InvalidInputError.at("", f"The model has no place {change.pointer}.") from None
    return root


def _index(key: str) -> int:
    """Only the plain spelling, so that two pointers to one place are equal as text."""
    if not (key.isascii() and key.isdigit() and str(int(key)) == key):
        raise LookupError(key)
    return int(key)


def lookup(document: Any, pointer: str) -> Any:
    """What stands at a pointer, in JSON or in a result; None if nothing does.

    >>> lookup({"a": [{"b": 2}]}, "/a/0/b"), lookup({"a": []}, "/a/0/b")
    (2, None)
    """
    try:
        for key in segments(pointer):
            if isinstance(document, list):
                document = document[_index(key)]
            else:
                document = (vars(document) if isinstance(document, Result) else document)[key]
    except (LookupError, TypeError):
        return None
    return document


def objects(node: Any, at: str = "", *, keyed: bool = False) -> Iterator[tuple[str, Json]]:
    """Every object of a request whose keys are fields, with its pointer."""
    if isinstance(node, dict):
        if not keyed:
            yield at, node
        for key, value in node.items():
            if isinstance(value, dict | list):
                yield from objects(value, f"{at}/{escape(key)}", keyed=key in _KEYED and not keyed)
    elif isinstance(node, list):
        for index, value in enumerate(node):
            yield from objects(value, f"{at}/{index}")
