"""From what a cell holds to what it means in its column."""

from typing import TYPE_CHECKING, Any

from hepsil.core.inputs import fold
from hepsil.readers.worksheets import vocabulary
from hepsil.readers.worksheets.columns import YES_NO, Column, Heading
from hepsil.readers.worksheets.grid import Cell, Flaw, Labelled, text_of
from hepsil.readers.worksheets.names import split_names
from hepsil.readers.worksheets.numbers import (
    CellError,
    looks_numeric,
    plain_text,
    read_number,
    with_decimal_point,
)
from hepsil.readers.worksheets.units import unit_key

if TYPE_CHECKING:
    from hepsil.readers.worksheets.table import Table

# How far two cells that say the same thing may differ, by rounding.
AGREEMENT = 0.05
_NOTHING_ABOVE = Flaw("It is not clear which cell above this repeats. Write it out.")


def prepare(table: "Table") -> tuple[list[list[Cell]], set[tuple[int, int]]]:
    """The rows with the mapping's words and ditto marks resolved, and where such marks stood."""
    blank: list[Cell] = [None] * len(table.header.texts)
    rows = [cells + blank[len(cells) :] if cells else [] for cells in table.sheet.rows]
    dittos = set()
    filled = [(n, cells) for n, cells in enumerate(rows, 1) if n >= table.first_row and any(cells)]
    known = {index: heading.column for index, heading in table.columns.values()}
    for index in (*known, *table.unknown):
        column = known.get(index)
        if column:
            _translate(table, index, column, [cells for _, cells in filled])
        # Beside ticks, a cross is a no.
        ticked = any(isinstance(c[index], str) and c[index] in vocabulary.TICKS for _, c in filled)
        above: list[Cell] | None = None
        for row, cells in filled:
            cell, is_title = cells[index], len(cells) - cells.count(None) == 1
            if isinstance(cell, str) and vocabulary.is_ditto(cell):
                cells[index] = _repeated(above, index)
                dittos.add((row, index))
            elif ticked and cell in ("x", "X"):
                cells[index] = "no"
            # A mark under a blank repeats no credit from further up.
            counts = cell is not None or (column is not None and column.measure == "fraction")
            if counts and (above is None or not is_title):
                above = cells
    return rows, dittos


def _repeated(above: list[Cell] | None, index: int) -> Cell:
    if above is None or above[index] is None:
        return _NOTHING_ABOVE
    texts = (cell for cell in above if isinstance(cell, str))
    is_total = any(vocabulary.is_total(text, "", products=False) for text in texts)
    return _NOTHING_ABOVE if is_total else above[index]


def _translate(table: "Table", index: int, column: Column, rows: list[list[Cell]]) -> None:
    mapping, headers = table.mapping, (table.header.texts[index], column.header, column.title)
    values = mapping.values_under(*headers) if mapping else {}
    mark = mapping.decimal_mark if mapping and column.measure else None
    continued = column.field in table.layout.continued
    for cells in rows if values or mark or continued else ():
        cell = cells[index]
        if values and cell is not None and (ours := _translated(cell, column, values)) is not None:
            cell = ours
        elif mark and isinstance(cell, str):
            cell = with_decimal_point(cell, mark)
        if continued and isinstance(cell, str) and not vocabulary.is_dash(cell):
            bare = vocabulary.without_continuation(cell, parts=column.field == "tag")
            cell = bare if any(map(str.isalnum, bare)) else '"'
        cells[index] = cell


def _translated(cell: Cell, column: Column, values: dict[str, str | float]) -> Cell:
    # A class numbered 2 may stand for a frequency, but scenario 2 stays what it is.
    if isinstance(cell, Flaw) or (column.kind == "text" and looks_numeric(cell)):
        return None
    return values.get(fold(text_of(cell)))


def value_of(cell: Cell, heading: Heading, *, points_only: bool) -> Any:
    """Raises `CellError`."""
    column, unit = heading.column, heading.unit
    if isinstance(cell, Flaw) and column.field != "notes" and column.kind != "date":
        raise CellError(cell.message)
    if column.kind == "date":
        return cell
    if column.kind == "names":
        return split_names(cell if isinstance(cell, str) else text_of(cell))
    if column.words is YES_NO and (said := vocabulary.answer(cell)) is not None:
        return said
    if column.kind == "choice":
        return column.choose(text_of(cell))
    if column.measure is None or cell is None or isinstance(cell, Flaw):
        return text_of(cell)
    if isinstance(cell, Labelled):
        unit, cell = unit_key(plain_text(cell.label)), float(cell)
    value = read_number(cell, column.measure, unit, points_only=points_only)
    if value < 0:
        raise CellError(f"It cannot be negative. For a power of ten, write as in 1E{value:.0f}.")
    if column.measure == "fraction" and value > 1:
        raise CellError(f"{value:g} is more than 1. {_likely_meant(column, value)}")
    return value


def _likely_meant(column: Column, value: float) -> str:
    if not column.field.endswith("pfd"):
        return f"If it is a percentage, write {value:g}%."
    as_credits = f"; if it is credits, {10**-value:g}" if value in (2, 3, 4) else ""
    return f"If it is an RRF, head the column so, or write {1 / value:.3g}{as_credits}."
