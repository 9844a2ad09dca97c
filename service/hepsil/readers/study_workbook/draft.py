"""Building a study from the cells of several sheets, so that its errors point back at them."""

from collections.abc import Collection, Iterable
from copy import deepcopy
from typing import Any, NamedTuple

from hepsil.core.errors import InputError, suggest
from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.readers.contents import nearest
from hepsil.readers.study_workbook import notation
from hepsil.readers.study_workbook.details import NAME, VALUE, Block, reference_in
from hepsil.readers.study_workbook.layouts import MORE, NAME_LISTS, PARTS
from hepsil.readers.worksheets.columns import Column, Key
from hepsil.readers.worksheets.draft import in_sheet_terms
from hepsil.readers.worksheets.numbers import CellError
from hepsil.readers.worksheets.table import Table


class Place(NamedTuple):
    table: Table
    row: int
    key: Key | None


def from_text(field: str, text: str) -> Any:
    """What the text of a column means. Raises `CellError`."""
    if field in NAME_LISTS:
        return notation.read_names(text)
    if field in PARTS:
        return notation.read_part(text)
    if field == "tests":
        return notation.read_tests(text)
    if field.endswith((MORE, "requirements")):
        raise CellError("Give the name of rows on the Details sheet, in brackets.")
    return text if field == "text" else " ".join(text.split())


class StudyDraft:
    def __init__(self, details: dict[str, Block]) -> None:
        self.details = details
        self.places: dict[str, Place] = {}

    def value(self, table: Table, row: int, key: Key, at: str) -> Any:
        """The cell's value, which is to stand at this pointer. None for none, or if refused."""
        self.places[at], cell = Place(table, row, key), table.cell(row, key)
        if name := reference_in(cell):
            table.waive(row, key)
            return self._details(table, row, key, name, at)
        value = table.read(row, key)
        if value is None or table.columns[key][1].column.kind != "text":
            return value
        try:
            return from_text(key[0], cell if isinstance(cell, str) else value)
        except CellError as error:
            table.refuse(row, key, str(error))
            return None

    def _details(self, table: Table, row: int, key: Key, name: str, at: str) -> Any:
        if (block := self.details.get(fold(name))) is None:
            hint = suggest(name, [b.name for b in self.details.values()]) if self.details else ""
            table.refuse(row, key, f"The Details sheet has nothing named '{name[:60]}'. {hint}")
            return None
        block.used = True
        if block.table.flawed:
            table.flawed.add(row)
        for pointer, own in block.rows.items():
            if pointer:
                self.places[at + pointer] = Place(block.table, own, VALUE)
        return deepcopy(block.value)

    def name(self, table: Table, row: int, key: Key = NAME) -> str | None:
        name = self.value(table, row, key, "/name")
        if name is None or isinstance(name, str):
            return name
        table.refuse(row, key, "A name must be text.")
        return None

    def thing(
        self,
        table: Table,
        rows: list[int],
        at: str,
        columns: Iterable[Column],
        excused: Collection[str] = (),
    ) -> Json:
        """The object that these columns give, each on one of the rows or alike on several.

        The `excused` fields may be blank even where a column asks for a dash.
        """
        thing: Json = {}
        self.places[at] = Place(table, rows[0], None)
        for column in columns:
            key, path = (column.field, 0), column.field.rpartition(".")[2]
            if column.field == NAME[0]:
                continue
            if column.field not in excused:
                table.demand(rows, key)
            row, value = self._agreed(table, rows, key, at if path == MORE else f"{at}/{path}")
            if value is not None and not _put(thing, path, value):
                table.refuse(row, key, "These details give a field that has a cell of its own.")
        return thing

    def _agreed(self, table: Table, rows: list[int], key: Key, at: str) -> tuple[int, Any]:
        filled = [row for row in rows if table.holds(row, key)]
        self.places.setdefault(at, Place(table, rows[0], key))
        values = [self.value(table, row, key, at) for row in reversed(filled)]
        for row, value in zip(reversed(filled), values, strict=True):
            if value != values[-1] and table.flawed.isdisjoint((row, filled[0])):
                table.refuse(row, key, f"It differs from row {filled[0]}. Make them agree.")
        return (filled[0], values[-1]) if filled else (rows[0], None)

    def entries(self, table: Table, section: str, found: Json) -> Iterable[tuple[int, str, str]]:
        """Each row with its name and pointer, in a sheet that has a row for each thing."""
        for row in table.data_rows():
            if (name := self.name(table, row)) is None:
                if row not in table.flawed:
                    table.refuse(row, NAME, "Give this row a name.")
            elif name in found:
                first = self.places[f"/{section}/{escape(name)}"]
                where = f"Row {first.row} of '{first.table.sheet.name}'"
                table.refuse(row, NAME, f"{where} has this name too. Keep one, or rename one.")
            else:
                yield row, name, f"/{section}/{escape(name)}"

    def locate(self, error: InputError) -> InputError:
        place: Place = nearest(self.places, error.pointer)
        table, row, key = place
        message = error.message
        if key == VALUE or reference_in(table.cell(row, key) if key else None):
            message = f"{error.pointer.rpartition('/')[2]}: {message}"
        else:
            message = message.replace('{"yearly": 0.9}; {} if none', "yearly: 90%; or write never")
            message = in_sheet_terms(table, key, message)
        return table.error(row, key, message)

    def refuse_idle_details(self) -> None:
        for block in self.details.values():
            if not block.used:
                message = f"No cell holds [{block.name[:60]}]. Put it in one, or delete these rows."
                block.table.refuse(block.first_row, NAME, message)


def _put(thing: Json, path: str, value: Any) -> bool:
    """False where that would replace something."""
    if path == MORE:
        return isinstance(value, dict) and all(_merge(thing, *item) for item in value.items())
    first, _, rest = path.partition("/")
    return _merge(thing, first, {rest: value} if rest else value)


def _merge(thing: Json, name: str, value: Any) -> bool:
    if name not in thing:
        thing[name] = value
        return True
    both = isinstance(value, dict) and isinstance(thing[name], dict)
    return both and all(_merge(thing[name], *item) for item in value.items())
