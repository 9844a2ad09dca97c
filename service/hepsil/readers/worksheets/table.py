"""A sheet under its header: cells by field, with every error at its sheet, row and column."""

from collections.abc import Iterator
from typing import Any

from hepsil.core.errors import InputError
from hepsil.core.inputs import fold, fold_tag
from hepsil.core.pointers import escape
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets.columns import Heading, Layout, split_names
from hepsil.readers.worksheets.grid import TOO_LARGE, Cell, Flaw, Labelled, Sheet, letter
from hepsil.readers.worksheets.numbers import (
    DECIMAL_COMMA,
    CellError,
    plain_text,
    read_number,
    unit_key,
)

Key = tuple[str, int]

DASHES = {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "n.a."}


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def headings_of(layout: Layout, cells: list[Cell]) -> dict[int, Heading]:
    found = ((i, layout.heading(c)) for i, c in enumerate(cells) if isinstance(c, str))
    return {index: heading for index, heading in found if heading}


class Table:
    """Rows are numbered from 1, as a spreadsheet shows them."""

    def __init__(
        self,
        contents: Contents,
        sheet: Sheet,
        layout: Layout,
        header_row: int,
        tags: dict[str, str],
    ) -> None:
        """`tags` says where each tag first stands. Sheets of one layout share it."""
        self.tags = tags
        self.contents, self.sheet, self.layout, self.header_row = (
            contents,
            sheet,
            layout,
            header_row,
        )
        self.header = sheet.rows[header_row - 1]
        self.columns: dict[Key, tuple[int, Heading]] = {}
        self.flawed: set[int] = set()
        if sheet.cut_short:
            self.refuse(header_row, None, TOO_LARGE)
        self._read_header()
        self.first_row = header_row + 1 + self._read_units()
        numeric = [i for i, heading in self.columns.values() if heading.column.units()]
        cells = (row[i] for row in sheet.rows[header_row:] for i in numeric if i < len(row))
        commas = any(isinstance(cell, str) and DECIMAL_COMMA.match(cell) for cell in cells)
        self.points_only = sheet.delimiter == "," and not commas

    def _read_header(self) -> None:
        row, headings = self.header_row, headings_of(self.layout, self.header)
        for index, heading in headings.items():
            key, units = (heading.column.field, heading.slot), heading.column.units()
            if key in self.columns:
                twin = letter(self.columns[key][0])
                self.refuse(row, index, f"Column {twin} holds this already. Rename or remove one.")
            elif units and heading.unit and heading.unit not in units:
                self.refuse(row, index, f"'{heading.unit}' is not a unit that this column takes.")
            self.columns.setdefault(key, (index, heading))
        given, ignored = {name for name, _ in self.columns}, []
        for index, cell in enumerate(self.header):
            if cell is not None and index not in headings:
                if objection := self.layout.objection(_text(cell), self.columns):
                    self.refuse(row, index, objection)
                ignored.append(f"{letter(index)} ({_text(cell)[:60]})")
        if ignored:
            self.note(f"these columns were ignored: {', '.join(ignored)}")
        for name in self.layout.required:
            if name not in given:
                header = self.layout.by_field[name].header
                self.refuse(row, None, f"A {self.layout.title} needs a column '{header}'.")
        if any(cell is not None for cells in self.sheet.rows[: row - 1] for cell in cells):
            self.note(f"all above the header in row {row} was taken as a title")

    def _read_units(self) -> bool:
        """Take units from the row under the header, if that is all that it holds."""
        row, units = self.header_row + 1, {}
        if row > len(self.sheet.rows):
            return False
        for key, (index, heading) in self.columns.items():
            # A header that is merged over both rows stands in both.
            if not self.holds(row, key) or self.cell(row, key) == self.header[index]:
                continue
            unit = unit_key(plain_text(_text(self.cell(row, key))))
            if unit != "-" and (
                unit not in heading.column.units() or heading.unit not in ("", unit)
            ):
                return False
            units[key] = index, heading if unit == "-" else heading._replace(unit=unit)
        self.columns |= units
        return bool(units)

    def note(self, text: str) -> None:
        self.contents.notes.append(f"In '{self.sheet.name}', {text}.")

    def error(self, row: int, column: int | Key | None, message: str) -> InputError:
        if isinstance(column, tuple):
            column = self.columns[column][0] if column in self.columns else None
        pointer, place = f"/{escape(self.sheet.name)}/{row}", f"'{self.sheet.name}', row {row}"
        if column is not None:
            named = self.header[column] if column < len(self.header) else None
            pointer += f"/{letter(column)}"
            place += f", column {letter(column)}" + (f" ({_text(named)[:60]})" if named else "")
        return InputError(pointer, f"Sheet {place}: {message}")

    def refuse(self, row: int, column: int | Key | None, message: str) -> None:
        self.flawed.add(row)
        self.contents.errors.append(self.error(row, column, message))

    def data_rows(self) -> Iterator[int]:
        """Each row that holds something to read. Any other that is not blank is noted."""
        used = [
            index for index, heading in self.columns.values() if heading.column.field != "notes"
        ]
        skipped, width = [], len(self.header)
        unnamed: dict[int, int] = {}
        for number, cells in enumerate(self.sheet.rows[self.first_row - 1 :], self.first_row):
            filled = [index for index, cell in enumerate(cells) if cell is not None]
            if not filled:
                continue
            if self.sheet.delimiter and self._misshapen(number, cells):
                continue
            for index in (i for i in filled if i >= width or self.header[i] is None):
                if index or not _text(cells[0]).isdigit():  # Row numbers need no header.
                    unnamed.setdefault(index, number)
            if cells == self.header or set(used).isdisjoint(filled):
                skipped.append(str(number))
            else:
                yield number
        if skipped:
            self.note(f"these rows hold only a header or remarks: {', '.join(skipped)}")
        for index, number in unnamed.items():
            message = "This column has no header. Give it one; one that is not known is ignored."
            self.contents.errors.append(self.error(number, index, message))

    def _misshapen(self, number: int, cells: list[Cell]) -> bool:
        """Whether a CSV row's cells may have slipped from under their headers."""
        width, rows, mark = len(self.header), self.sheet.rows, self.sheet.delimiter or ","
        if len(cells) > width:
            message = (
                f"It has {len(cells)} cells to the header's {width}. Quote any '{mark}' in a cell."
            )
        elif any(isinstance(c, str) and "\n" in c and c.count(mark) >= width - 1 for c in cells):
            message = "A quotation mark here swallows the rows after it. Close or remove it."
        elif (
            number == len(rows) > self.header_row + 1
            and len(cells) < width
            and all(len(row) in (0, width) for row in rows[self.header_row : -1])
        ):
            message = "This last row alone is short. Was the file cut off? Fill it out with blanks."
        else:
            return False
        self.refuse(number, None, message)
        return True

    def cell(self, row: int, key: Key) -> Cell:
        if key not in self.columns:
            return None
        cells, index = self.sheet.rows[row - 1], self.columns[key][0]
        return cells[index] if index < len(cells) else None

    def holds(self, row: int, key: Key) -> bool:
        """Whether the cell is neither blank nor a dash."""
        cell = self.cell(row, key)
        return cell is not None and not (isinstance(cell, str) and cell.lower() in DASHES)

    def read(self, row: int, key: Key) -> Any:
        """The cell's value. None if it holds none, or if it was refused."""
        if not self.holds(row, key):
            return None
        cell, (column, _, unit) = self.cell(row, key), self.columns[key][1]
        try:
            if isinstance(cell, Flaw):
                raise CellError(cell.message)
            if column.kind == "text":
                return _text(cell)
            if column.kind == "names":
                return split_names(cell if isinstance(cell, str) else _text(cell))
            if column.kind == "choice":
                return column.choose(_text(cell))
            if isinstance(cell, Labelled):
                unit, cell = unit_key(plain_text(cell.label)), float(cell)
            return read_number(cell, column.kind, unit, points_only=self.points_only)
        except CellError as error:
            self.refuse(row, key, str(error))
            return None

    def demand(self, rows: list[int], key: Key) -> None:
        """Refuse blanks on all these rows, in a column where that could flatter the result."""
        strict = key in self.columns and self.layout.by_field[key[0]].strict
        if strict and all(self.cell(row, key) is None for row in rows):
            message = "A blank here could flatter the result. Fill it in, or write - for none."
            self.refuse(rows[0], key, message)

    def agreed(self, rows: list[int], key: Key) -> tuple[int, Any]:
        """The one value that a group of rows gives, once or repeatedly, and its first row."""
        self.demand(rows, key)
        given = [(row, value) for row in rows if (value := self.read(row, key)) is not None]
        for row, value in given[1:]:
            if value != given[0][1]:
                self.refuse(row, key, f"It differs from row {given[0][0]}. Make them agree.")
        return given[0] if given else (rows[0], None)

    def groups(self) -> list[tuple[str, list[int]]]:
        """The rows by tag. A blank tag is the one above, as under a merged cell."""
        groups: dict[str, tuple[str, list[int]]] = {}
        tag = None
        for row in self.data_rows():
            tag = self.read(row, ("tag", 0)) or tag
            if tag is None:
                self.refuse(row, ("tag", 0), "Give the tag that this row belongs to.")
            else:
                groups.setdefault(fold(tag), (tag, []))[1].append(row)
        for tag, rows in groups.values():
            # Each half of a SIF or a scenario could meet a target that the whole misses.
            place = f"'{tag}' in row {rows[0]} of '{self.sheet.name}'"
            first = self.tags.setdefault(fold_tag(tag), place)
            if first != place:
                message = f"There is also {first}. Put both under one tag on one sheet, or rename."
                self.refuse(rows[0], ("tag", 0), message)
        return list(groups.values())
