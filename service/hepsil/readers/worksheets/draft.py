"""Building a calculation from a table's rows, so that its errors point back at their cells."""

from dataclasses import dataclass, field
from typing import Any

from hepsil.core.errors import InputError
from hepsil.core.jsontext import Json
from hepsil.readers.contents import nearest
from hepsil.readers.worksheets.table import Key, Table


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
        notes = dict.fromkeys(filter(None, (table.read(row, ("notes", 0)) for row in self.rows)))
        self.put("/notes", self.rows[0], ("notes", 0), "\n".join(notes) or None)
        self.places[""] = self.rows[0], None

        def locate(error: InputError) -> InputError | None:
            row, key = nearest(self.places, error.pointer)
            # A refused cell is left out, and would only be reported again as missing.
            return None if row in table.flawed else table.error(row, key, error.message)

        table.contents.add(self.request, locate)
