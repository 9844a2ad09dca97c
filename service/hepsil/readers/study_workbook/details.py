"""The Details sheet: what does not fit in one cell, such as a nested HEP, a field on each row."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from hepsil.core.inputs import fold
from hepsil.core.limits import MAX_DEPTH
from hepsil.core.pointers import escape
from hepsil.readers.study_workbook.notation import pieces, quoted, unquoted, written
from hepsil.readers.worksheets import vocabulary
from hepsil.readers.worksheets.grid import Cell, Flaw, Labelled, text_of
from hepsil.readers.worksheets.numbers import CellError, plain_text, read_number
from hepsil.readers.worksheets.table import Table
from hepsil.readers.worksheets.units import Measure, unit_key

Path = tuple[str | int, ...]

NAME, FIELD, VALUE = ("tag", 0), ("field", 0), ("value", 0)
_REFERENCE = re.compile(r"\[([^\[\]]+)\]")
_WORDS = {"yes": True, "no": False, "true": True, "false": False}
_EMPTY = {"(empty)": dict, "(empty list)": list}
_BY_ENDING: dict[str, tuple[Measure, str]] = {
    "_hours": ("hours", "h"),
    "_per_hour": ("per_hour", "/h"),
    "_per_year": ("per_year", "/yr"),
}


def reference_in(cell: Cell) -> str | None:
    """The name of the details that a cell such as `[valve rate]` stands for."""
    found = _REFERENCE.fullmatch(cell) if isinstance(cell, str) else None
    return found[1] if found else None


def exact(number: float) -> float | str:
    """A spreadsheet keeps 15 digits of a number, and all of a text."""
    return number if float(f"{number:.15g}") == number else repr(number)


def write_details(value: Any, path: Path = ()) -> Iterator[tuple[str, float | str]]:
    """
    >>> list(write_details({"method": "heart", "conditions": [{"epc": 2}]}))
    [('method', 'heart'), ('conditions / #1 / epc', 2)]
    """
    if value and isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value, 1):
            if inner is not None:
                yield from write_details(inner, (*path, key))
        if isinstance(value, list) or any(inner is not None for inner in value.values()):
            return
    steps = (f"#{step}" if isinstance(step, int) else written(step, "/#") for step in path)
    yield " / ".join(steps) or "-", _cell(value, path)


def _cell(value: Any, path: Path) -> float | str:
    if isinstance(value, dict | list):
        return "(empty)" if isinstance(value, dict) else "(empty list)"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str):
        return exact(value)
    is_mark = vocabulary.is_dash(value) or vocabulary.is_ditto(value)
    plain = not is_mark and written(value, "") == value and _value(value, path) == value
    return value if plain else quoted(value)


def _path(text: str) -> Path:
    steps = [piece for piece in pieces(text, "/") if piece != "/"]
    if len(steps) > MAX_DEPTH // 2:
        raise CellError("This is nested too deeply.")
    return tuple(int(s[1:]) if re.fullmatch(r"#[0-9]{1,6}", s) else unquoted(s) for s in steps)


def _value(cell: Cell, path: Path) -> Any:
    """Text that is no number stays text, for the study to refuse where it needs a number."""
    if isinstance(cell, Flaw):
        raise CellError(cell.message)
    if cell is None or vocabulary.is_dash(cell):
        raise CellError("Give a value, or delete the row.")
    if isinstance(cell, bool):
        return cell
    last = str(path[-1]) if path else ""
    measures = (found for ending, found in _BY_ENDING.items() if last.endswith(ending))
    measure, unit = next(measures, ("fraction", ""))
    if isinstance(cell, Labelled):
        return read_number(float(cell), measure, unit_key(plain_text(cell.label)), points_only=True)
    if not isinstance(cell, str):
        return cell if type(cell) is float else read_number(cell, measure, unit, points_only=True)
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    if cell.lower() in _EMPTY:
        return _EMPTY[cell.lower()]()
    with suppress(CellError):
        if re.search(r"\d", cell):
            return read_number(cell, measure, unit, points_only=False)
    return unquoted(cell)


@dataclass
class Block:
    """The rows under one name."""

    table: Table
    first_row: int
    name: str
    value: Any = None
    rows: dict[str, int] = field(default_factory=dict)
    """By the pointer of each within the value."""
    used: bool = False


def read_details(tables: list[Table]) -> dict[str, Block]:
    blocks: dict[str, Block] = {}
    for table in tables:
        for name, rows in table.groups():
            block = Block(table, rows[0], reference_in(name) or name)
            if blocks.setdefault(fold(block.name), block) is not block:
                table.refuse(rows[0], NAME, "Other details have this name too. Rename one.")
            block.value = _build(block, dict(_leaves(table, rows)), "")
    return blocks


def _leaves(table: Table, rows: list[int]) -> Iterator[tuple[Path, tuple[int, Any]]]:
    seen: dict[Path, int] = {}
    for row in rows:
        key = FIELD
        try:
            # As typed, since the field `id` is no ditto mark.
            cell = table.sheet.cell(row, table.columns[FIELD][0])
            if isinstance(cell, Flaw):
                raise CellError(cell.message)
            path = () if cell is None or vocabulary.is_dash(cell) else _path(text_of(cell))
            if seen.setdefault(path, row) != row:
                raise CellError(f"Row {seen[path]} gives this field too. Keep one.")
            key = VALUE
            yield path, (row, _value(table.cell(row, VALUE), path))
        except CellError as error:
            table.refuse(row, key, str(error))


def _build(block: Block, leaves: dict[Path, tuple[int, Any]], at: str) -> Any:
    first = block.rows[at] = min((row for row, _ in leaves.values()), default=block.first_row)
    if list(leaves) == [()]:
        return leaves[()][1]
    below: dict[Any, dict[Path, tuple[int, Any]]] = {}
    for path, leaf in leaves.items():
        below.setdefault(path[0] if path else None, {})[path[1:]] = leaf
    if all(isinstance(step, str) for step in below):
        return {key: _build(block, own, f"{at}/{escape(key)}") for key, own in below.items()}
    if set(below) == set(range(1, len(below) + 1)):
        return [_build(block, below[i + 1], f"{at}/{i}") for i in range(len(below))]
    message = "The rows of this field do not fit together. Number a list #1, #2 and so on."
    block.table.refuse(first, FIELD, message)
    return None
