"""Building a calculation from a table's rows, so that its errors point back at their cells."""

import re
from dataclasses import dataclass, field
from typing import Any

from hepsil.core.errors import InputError
from hepsil.core.jsontext import Json
from hepsil.readers.contents import nearest
from hepsil.readers.worksheets.columns import Key
from hepsil.readers.worksheets.table import Table

# Advice for those who write JSON, in which there are no units to choose.
_FOR_JSON = re.compile(r" (Rates are per hour|If that is a percentage).*|: a year is 8760(?=\.)")


@dataclass
class Draft:
    """A calculation being built from a tag's rows, which remembers where each field came from."""

    table: Table
    rows: list[int]
    request: Json
    places: dict[str, tuple[int, Key | None]] = field(default_factory=dict)

    def put(self, pointer: str, row: int, key: Key | None, value: Any) -> None:
        """Set a field, making the objects on its way. None only notes its place."""
        self.places[pointer] = row, key
        if value is not None:
            *path, last = pointer.split("/")[1:]
            node: Any = self.request
            for name in path:
                node = node[int(name)] if isinstance(node, list) else node.setdefault(name, {})
            node[last] = value

    def append(self, holder: Json, at: str, name: str, row: int) -> tuple[str, Json]:
        """Add an object to a list, and give it with its pointer."""
        items = holder.setdefault(name, [])
        items.append({})
        pointer = f"{at}/{name}/{len(items) - 1}"
        self.places[pointer] = row, None
        return pointer, items[-1]

    def copy(self, pointer: str, rows: list[int], key: Key) -> None:
        row, value = self.table.agreed(rows, key)
        self.put(pointer, row, key, value)

    def finish(self) -> None:
        table = self.table
        self.copy("/project", self.rows, ("project", 0))
        notes = (table.read(row, key) for row in self.rows for key in table.keys(("notes", 0)))
        text = "\n".join(dict.fromkeys(filter(None, notes)))
        self.put("/notes", self.rows[0], ("notes", 0), text or None)
        self.places[""] = self.rows[0], None

        def locate(error: InputError) -> InputError | None:
            row, key = nearest(self.places, error.pointer)
            # A refused cell is left out, and would only be reported again as missing.
            if row in table.flawed:
                return None
            return table.error(row, key, in_sheet_terms(table, key, error.message))

        table.contents.add(self.request, locate)


def in_sheet_terms(table: Table, key: Key | None, message: str) -> str:
    """A request's error, with headers in place of fields."""
    columns = {re.split("[./]", c.field)[-1]: c for c in reversed(table.layout.columns)}
    own = table.layout.by_field.get(key[0]) if key else None
    if own and re.match(r"Give \w+\.", message):
        message = f"Fill in {own.title}."
    elif own and "listed twice" not in message:
        columns[re.split("[./]", own.field)[-1]] = own

    def header(found: re.Match[str]) -> str:
        word = found[0]
        is_field = "_" in word or word in ("pfd", "hep", "rrf", "sil", "beta", "vote")
        if word.startswith("'") or not is_field:
            return word
        return columns[word].title if word in columns else word.replace("_", " ")

    message = re.sub(r"'[^']*'|\b[a-z_]+\b", header, _FOR_JSON.sub("", message))
    if own and key not in table.columns and message.startswith(("Give", "Fill")):
        message += f" The sheet has no column '{own.header}'."
    return message
