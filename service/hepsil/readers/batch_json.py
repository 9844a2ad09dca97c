"""Cutting a JSON batch into its items, so that a flaw in one stays with that one."""

import json
import re

from hepsil.core import jsontext
from hepsil.core.errors import InvalidInputError, suggest
from hepsil.core.limits import MAX_BATCH_ITEMS
from hepsil.core.pointers import escape

_FIELDS = ("calculations", "notes")
_PUNCTUATION = re.compile(r"[ \t\r\n]*(.?)[ \t\r\n]*", re.DOTALL)
# Only the end of each value matters here, so numbers are left unconverted.
_SKIP = json.JSONDecoder(parse_int=str, parse_float=str).raw_decode


class _Cursor:
    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0

    def take(self, mark: str) -> bool:
        found = _PUNCTUATION.match(self.text, self.position)
        if found is None or found[1] != mark:
            return False
        self.position = found.end()
        return True

    def expect(self, mark: str) -> None:
        if not self.take(mark):
            raise ValueError

    def value(self) -> str:
        start = self.position
        _, self.position = _SKIP(self.text, start)
        return self.text[start : self.position]


def split_batch(data: bytes) -> tuple[list[bytes], list[str]]:
    """The items of `{"calculations": [...]}`, each as the JSON that was sent, and its notes.

    >>> split_batch(b'{"calculations": [{"a": NaN}, 2]}')
    ([b'{"a": NaN}', b'2'], [])
    """
    cursor, items, notes = _Cursor(jsontext.decode(data)), [], []
    seen: set[str] = set()
    try:
        cursor.expect("{")
        while not seen or cursor.take(","):
            key = json.loads(cursor.value())
            cursor.expect(":")
            if not isinstance(key, str) or key in seen or not key.isprintable():
                raise ValueError
            if key not in _FIELDS:
                message = f"A batch has no field '{key[:50]}'. {suggest(key, _FIELDS)}"
                raise InvalidInputError.at(f"/{escape(key)}", message)
            seen.add(key)
            if key == "calculations":
                items = _items(cursor)
            elif not _is_texts(notes := json.loads(cursor.value())):
                raise InvalidInputError.at("/notes", "Give notes as a list of texts.")
        cursor.expect("}")
        cursor.expect("")
        if "calculations" in seen:
            return items, notes
    except (ValueError, RecursionError):
        jsontext.parse(data)  # It says where the text goes wrong, if it does.
    raise InvalidInputError.at("/calculations", 'Give a batch as {"calculations": [...]}.')


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _items(cursor: _Cursor) -> list[bytes]:
    cursor.expect("[")
    if cursor.take("]"):
        return []
    items: list[bytes] = []
    while not items or cursor.take(","):
        if len(items) == MAX_BATCH_ITEMS:
            message = f"A JSON batch holds up to {MAX_BATCH_ITEMS} items. Stream more as NDJSON."
            raise InvalidInputError.at("/calculations", message)
        items.append(cursor.value().encode())
    cursor.expect("]")
    return items
