"""A sheet under its header: cells by field, with every error at its sheet, row and column.

Each cell ends in one of three ways: it is read, it is set aside with a note, or it is refused.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from hepsil.core.errors import InputError
from hepsil.core.inputs import fold, fold_tag
from hepsil.core.pointers import escape
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets import vocabulary
from hepsil.readers.worksheets.cells import prepare, value_of
from hepsil.readers.worksheets.columns import Heading, Key
from hepsil.readers.worksheets.grid import TOO_LARGE, Cell, Sheet, letter, text_of
from hepsil.readers.worksheets.header import Header
from hepsil.readers.worksheets.mapping import SheetMapping
from hepsil.readers.worksheets.numbers import DECIMAL_COMMA, CellError, looks_numeric, plain_text
from hepsil.readers.worksheets.rows import Rows, listed
from hepsil.readers.worksheets.units import factor, fits, unit_key
from hepsil.readers.worksheets.unknown import Stranger

_LEADING_ZEROS = re.compile(r"(?<![\d.])0+(?=\d)")
_MEND = "In a mapping, say what the column is or set it aside; `hepsil map` begins one."


class Table:
    """Rows are numbered from 1, as a spreadsheet shows them."""

    def __init__(
        self, contents: Contents, sheet: Sheet, header: Header, mapping: SheetMapping | None
    ) -> None:
        self.contents, self.sheet, self.header, self.mapping = contents, sheet, header, mapping
        self.layout, self.header_row = header.layout, header.rows[-1]
        self.columns: dict[Key, tuple[int, Heading]] = {}
        self.unknown: dict[int, Stranger] = {}
        self.objections: dict[int, str] = {}
        """Why a column cannot be left as it is."""
        self.flawed: set[int] = set()
        self.tags: dict[str, str] = {}
        """Where each tag first stands. Sheets of one layout share it."""
        self.cells = sheet.rows
        self._done: set[tuple[int, int]] = set()
        self._noted: set[str] = set()
        self._read_header()
        self.first_row = self.header_row + 1 + self._read_units()
        self.cells, self.dittos = prepare(self)
        figures = [i for i, heading in self.columns.values() if heading.column.measure]
        cells = (row[i] for row in sheet.rows[self.header_row :] for i in figures if i < len(row))
        commas = any(isinstance(cell, str) and DECIMAL_COMMA.match(cell) for cell in cells)
        stated = mapping is not None and mapping.decimal_mark is not None
        self.points_only = stated or (sheet.delimiter == "," and not commas)

    def _read_header(self) -> None:
        header, row = self.header, self.header_row
        if self.sheet.cut_short:
            self.refuse(row, None, TOO_LARGE)
        for index, heading in header.headings.items():
            key, measure = heading.key, heading.column.measure
            if key in self.columns and heading.column.many:
                key = f"{key[0]}#{index}", key[1]
            if key in self.columns:
                twin = letter(self.columns[key][0])
                self.object(row, index, f"Column {twin} holds this already.")
            elif measure and heading.unit and not fits(measure, heading.unit):
                self.object(row, index, f"'{heading.unit}' is not a unit that this column takes.")
            self.columns.setdefault(key, (index, heading))
        for index, text in enumerate(header.texts):
            if index in header.faults:
                self.object(row, index, header.faults[index], mend="")
            elif text and index not in header.headings and index not in header.aside:
                leads = index < min(header.headings, default=0)
                self.unknown[index] = Stranger(text, self.layout.harmless, leads)
                if self.mapping is not None:
                    self.object(row, index, "The mapping does not mention this column.")
                elif not self.unknown[index].is_harmless and (
                    objection := self.layout.objection(text, self.columns)
                ):
                    self.object(row, index, objection)
        for name in header.lacks():
            wanted = self.layout.by_field[name].header
            self.refuse(row, None, f"A {self.layout.title} needs a column '{wanted}'.")

    def _read_units(self) -> bool:
        """Take units from the row under the header, if that is all that it holds."""
        row, units = self.header_row + 1, {}
        for key, (index, heading) in self.columns.items():
            # A header that is merged over both rows stands in both.
            if not self.holds(row, key) or self.at(row, index) == self.at(row - 1, index):
                continue
            unit, measure = unit_key(plain_text(self.read_text(row, key))), heading.column.measure
            agrees = measure and factor(measure, heading.unit or unit) == factor(measure, unit)
            if unit != "-" and not (measure and agrees and fits(measure, unit)):
                return False
            units[key] = index, heading if unit == "-" else heading._replace(unit=unit)
        self.columns |= units
        return bool(units)

    @cached_property
    def rows(self) -> Rows:
        rows = Rows(self)
        self._judge_columns(rows)
        self._note_what_is_unseen(rows.data)
        return rows

    def data_rows(self) -> Iterator[int]:
        """Each row that holds something to read. Any other that is not blank is noted."""
        return iter(self.rows.data)

    def _judge_columns(self, rows: Rows) -> None:
        credited = {row for row in rows.data if self.layout.credits(self, row)}
        judged, texts = sorted(rows.data + rows.annotated), self.header.texts
        remarks = [index for index, h in self.columns.values() if h.column.field == "notes"]
        known = {*self.header.headings, *self.header.aside, *self.objections}.difference(remarks)
        for index in range(max((len(self.cells[row - 1]) for row in judged), default=0)):
            if index in known or not (cells := self.filled(judged, index)):
                continue
            if index >= len(texts) or not texts[index]:
                if index or not all(text_of(cell).isdigit() for cell in cells.values()):
                    self.object(next(iter(cells)), index, "This column has no header. Give it one.")
                continue
            at_stake = credited.union(cells.keys() & rows.annotated)
            column = Stranger("notes") if index in remarks else self.unknown[index]
            if found := column.objection(cells, at_stake):
                self.object(found[0], index, found[1])
        for (row, index), text in self.sheet.comments.items():
            counts = row in credited and index not in self.header.aside
            if counts and any(map(vocabulary.is_withdrawn, text[:2000].splitlines())):
                message = "The comment on this cell may mean that the row should not count."
                self.refuse(row, index, f"{message} Delete the row, or reword the comment.")

    def _note_what_is_unseen(self, data: list[int]) -> None:
        def named(indices: Iterable[int]) -> str:
            return ", ".join(f"{letter(i)} ({self.header.texts[i][:60]})" for i in sorted(indices))

        if ignored := set(self.unknown).difference(self.objections):
            self.note(f"these columns were ignored: {named(ignored)}")
        if self.header.aside:
            self.note(f"the mapping sets these columns aside: {named(self.header.aside)}")
        if hidden := self.sheet.hidden_columns.intersection(self.header.headings):
            self.note(f"these columns are hidden, and were read: {named(hidden)}")
        if hidden := self.sheet.hidden_rows.intersection(data):
            self.note(f"these rows are hidden, and were read: {listed(sorted(hidden))}")
        if above := [row for row in range(1, self.header.rows[0]) if any(self.cells[row - 1])]:
            self.note(f"all above the header in row {self.header.rows[0]} was taken as a title")
        figures = [key for key, (_, heading) in self.columns.items() if heading.column.measure]
        for row in above:
            numbers = sum(looks_numeric(self.cell(row, key)) for key in figures)
            if numbers > 1 and all(self.holds(row, (name, 0)) for name in self.layout.required):
                self.refuse(row, None, "This row looks like data. Move it under the header.")

    def note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self.contents.notes.append(f"In '{self.sheet.name}', {text}.")

    def error(self, row: int, column: int | Key | None, message: str) -> InputError:
        if isinstance(column, tuple):
            column = self.columns[column][0] if column in self.columns else None
        pointer, place = f"/{escape(self.sheet.name)}/{row}", f"'{self.sheet.name}', row {row}"
        if column is not None:
            named = self.header.texts[column] if column < len(self.header.texts) else ""
            pointer += f"/{letter(column)}"
            place += f", column {letter(column)}" + (f" ({named[:60]})" if named else "")
        return InputError(pointer, f"Sheet {place}: {message}")

    def refuse(self, row: int, column: int | Key | None, message: str) -> None:
        self.flawed.add(row)
        self.contents.errors.append(self.error(row, column, message))

    def object(self, row: int, index: int, reason: str, mend: str = _MEND) -> None:
        """Refuse a whole column, once."""
        if index not in self.objections:
            self.objections[index] = reason
            self.contents.errors.append(self.error(row, index, f"{reason} {mend}".strip()))

    def at(self, row: int, index: int) -> Cell:
        cells = self.cells[row - 1] if row <= len(self.cells) else []
        return cells[index] if index < len(cells) else None

    def filled(self, rows: Iterable[int], index: int) -> dict[int, Cell]:
        cells = ((row, self.at(row, index)) for row in rows)
        return {row: c for row, c in cells if c is not None and not vocabulary.is_dash(c)}

    def cell(self, row: int, key: Key) -> Cell:
        return self.at(row, self.columns[key][0]) if key in self.columns else None

    def holds(self, row: int, key: Key) -> bool:
        """Whether the cell is neither blank nor a dash."""
        cell = self.cell(row, key)
        return cell is not None and not vocabulary.is_dash(cell)

    def keys(self, key: Key) -> list[Key]:
        """Every column of a field that several may hold."""
        return self._keys.get(key, [])

    @cached_property
    def _keys(self) -> dict[Key, list[Key]]:
        keys: dict[Key, list[Key]] = {}
        for key, (_, heading) in self.columns.items():
            keys.setdefault(heading.key, []).append(key)
        return keys

    def read_text(self, row: int, key: Key) -> str:
        """The cell as it is typed, for a look that does not count as reading it."""
        return text_of(self.cell(row, key)) if self.holds(row, key) else ""

    def read(self, row: int, key: Key) -> Any:
        """The cell's value. None if it holds none, or if it was refused."""
        cell = self.cell(row, key)
        if cell is None or vocabulary.is_dash(cell):
            return None
        index, heading = self.columns[key]
        self._done.add((row, index))
        try:
            return value_of(cell, heading, points_only=self.points_only)
        except CellError as error:
            self.refuse(row, key, str(error))
            return None

    def waive(self, row: int, *keys: Key) -> None:
        """Leave cells unread on purpose. Whoever does so says why in a note."""
        self._done.update((row, self.columns[key][0]) for key in keys if key in self.columns)

    def refuse_unread(self) -> None:
        """What was neither read nor waived would be lost in silence."""
        for row in self.rows.data:
            for key, (index, _) in self.columns.items() if row not in self.flawed else ():
                if (row, index) not in self._done and self.holds(row, key):
                    self.refuse(row, key, "This does not apply to what the row is. Clear it.")

    def demand(self, rows: list[int], key: Key) -> None:
        """Refuse blanks on all these rows, in a column where that could flatter the result."""
        strict = key in self.columns and self.columns[key][1].column.strict
        if strict and all(self.cell(row, key) is None for row in rows):
            message = "A blank here could flatter the result. Fill it in, or write - for none."
            self.refuse(rows[0], key, message)

    def agreed(self, rows: list[int], key: Key) -> tuple[int, Any]:
        """The one value that a group of rows gives, once or repeatedly, and its first row."""
        if key not in self.columns:
            return rows[0], self.defaults.get(key[0])
        self.demand(rows, key)
        given = [(row, value) for row in rows if (value := self.read(row, key)) is not None]
        for row, value in given[1:]:
            if value != given[0][1]:
                self.refuse(row, key, f"It differs from row {given[0][0]}. Make them agree.")
        return given[0] if given else (rows[0], None)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """What the mapping gives for the columns that the sheet lacks."""
        values = {}
        for text, cell in self.mapping.defaults.items() if self.mapping else ():
            if (heading := self.layout.heading(text)) and heading.key not in self.columns:
                try:
                    values[heading.column.field] = value_of(cell, heading, points_only=True)
                    self.note(f"the mapping gives {text} as {text_of(cell)} throughout")
                except CellError as error:
                    self.refuse(self.header_row, None, f"The mapping's default {text}: {error}")
        return values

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
            first = self.tags.setdefault(_LEADING_ZEROS.sub("", fold_tag(tag)), place)
            if first != place:
                message = f"There is also {first}. Put both under one tag on one sheet, or rename."
                self.refuse(rows[0], ("tag", 0), message)
            # "S1 (2)" and "S1 (Forts.)" may well carry on from S1.
            bare = re.sub(r"\s*\((\d+|[^()]*\.)\)$", "", tag)
            if self.layout.continued and bare != tag and fold(bare) in groups:
                message = f"Does this carry on from '{bare}'? Give it that tag, or one of its own."
                self.refuse(rows[0], ("tag", 0), message)
        return list(groups.values())

    def with_totals(self, rows: list[int]) -> list[int]:
        """A target may stand beside a total."""
        return rows + [total for row in rows for total in self.rows.totals.get(row, ())]

    def spans(self, row: int, key: Key) -> bool:
        """Whether this cell is one with the cell above it, by a merge."""
        return key in self.columns and (row, self.columns[key][0]) in self._merged

    @cached_property
    def _merged(self) -> set[tuple[int, int]]:
        last = len(self.cells)
        merges = self.sheet.merges
        return {(r, m.left) for m in merges for r in range(m.top + 1, min(m.bottom, last) + 1)}
