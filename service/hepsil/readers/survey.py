"""What a file's columns seem to be, and a first mapping for a person to finish."""

from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from hepsil.core.errors import InvalidInputError
from hepsil.core.result import Result
from hepsil.readers.contents import Contents
from hepsil.readers.study_workbook.layouts import LAYOUTS
from hepsil.readers.study_workbook.reading import holds_study
from hepsil.readers.worksheets import records
from hepsil.readers.worksheets.book import Book
from hepsil.readers.worksheets.cells import value_of
from hepsil.readers.worksheets.columns import Heading
from hepsil.readers.worksheets.grid import Cell, Sheet, letter, text_of
from hepsil.readers.worksheets.header import filled_rows
from hepsil.readers.worksheets.mapping import UNDECIDED, header_key
from hepsil.readers.worksheets.numbers import CellError, looks_numeric
from hepsil.readers.worksheets.reading import KINDS, Kind, read_tables
from hepsil.readers.worksheets.table import Table

_SAMPLES, _MOST_VALUES = 5, 100


@dataclass
class SurveyedColumn(Result):
    letter: str
    header: str
    status: Literal["understood", "set_aside", "undecided"]
    meaning: str | None
    """Our header for it."""
    reason: str | None
    """Why it is undecided."""
    samples: list[str]
    unknown_values: list[str]
    """Words in it that need a place in the mapping's `values`."""


@dataclass
class SurveyedSheet(Result):
    name: str
    kind: str | None
    header_row: int
    columns: list[SurveyedColumn]


@dataclass
class OfferedField(Result):
    header: str
    about: str
    options: list[str]
    """The words that it takes, if it takes only some."""


@dataclass
class Survey(Result):
    sheets: list[SurveyedSheet]
    fields: dict[str, list[OfferedField]]
    """Our headers, by kind of sheet."""
    mapping: dict[str, Any]
    """A `?` in it must be replaced before it will do."""
    notes: list[str]


def survey(book: Book) -> Survey:
    kinds: list[Kind] = [*KINDS, (records.LAYOUT, records.read)]
    if holds_study(book):
        kinds[-1:] = [(layout, _judge_columns) for layout in LAYOUTS]
    tables = {id(table.sheet): table for table in read_tables(Contents(), book, kinds)}
    sheets = [
        _of_table(tables[id(sheet)]) if id(sheet) in tables else _of_unknown_sheet(sheet)
        for sheet in book.sheets
        if any(map(any, sheet.rows))
    ]
    if not sheets:
        raise InvalidInputError.at("", "The file holds no table.")
    fields = {
        layout.title: [OfferedField(c.header, c.about, c.options()) for c in layout.columns]
        for layout, _ in kinds
    }
    # Beside a sheet that we know, one that we do not is more likely a cover or a legend.
    known = {table.sheet.name for table in tables.values()}
    mapping = book.mapping.model_dump(exclude_defaults=True) if book.mapping else {}
    columns, values = _first_mapping([s for s in sheets if s.name in known] or sheets)
    mapping |= {"columns": mapping.get("columns", {}) | columns}
    mapping |= {"values": values | mapping.get("values", {})}
    return Survey(sheets, fields, mapping, book.notes)


def _judge_columns(table: Table) -> None:
    table.data_rows()


def _samples(cells: list[Cell]) -> list[str]:
    return list(islice(dict.fromkeys(text_of(cell)[:100] for cell in cells[:1000]), _SAMPLES))


def _of_table(table: Table) -> SurveyedSheet:
    header, columns = table.header, []
    headings = dict(table.columns.values())
    rows = range(table.first_row, len(table.cells) + 1)
    for index in sorted({i for i, text in enumerate(header.texts) if text}.union(table.objections)):
        text = header.texts[index] if index < len(header.texts) else ""
        cells = list(table.filled(rows if header.lacks() else table.rows.data, index).values())
        column = SurveyedColumn(letter(index), text, "set_aside", None, None, _samples(cells), [])
        if index in table.objections:
            column.status, column.reason = "undecided", table.objections[index]
        elif index in headings:
            column.status, column.meaning = "understood", str(headings[index])
            column.unknown_values = _unknown_values(cells, headings[index])
        elif index in table.unknown and header.lacks() and not table.unknown[index].is_harmless:
            column.status, column.reason = "undecided", "This header is not known."
        columns.append(column)
    kind = table.layout.title if headings else None
    return SurveyedSheet(table.sheet.name, kind, table.header_row, columns)


def _unknown_values(cells: list[Cell], heading: Heading) -> list[str]:
    column, words = heading.column, []
    if not (column.words or column.measure):
        return []
    for text in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
        try:
            value_of(text, heading, points_only=True)
        except CellError:
            if column.words or not any(map(str.isdigit, text)):
                words.append(text)
    return words[:_MOST_VALUES]


def _of_unknown_sheet(sheet: Sheet) -> SurveyedSheet:
    """The header is taken to be the first of the rows with the most words."""

    def words(row: int) -> int:
        return sum(isinstance(c, str) and not looks_numeric(c) for c in sheet.rows[row - 1])

    row, columns = max(filled_rows(sheet), key=words), []
    for index, cell in enumerate(sheet.rows[row - 1]):
        if cell is not None:
            below = (sheet.cell(r, index) for r in range(row + 1, row + 200))
            samples, reason = _samples([c for c in below if c is not None]), "This is not known."
            columns.append(
                SurveyedColumn(letter(index), text_of(cell), "undecided", None, reason, samples, [])
            )
    return SurveyedSheet(sheet.name, None, row, columns)


def _first_mapping(sheets: list[SurveyedSheet]) -> tuple[dict[str, str | None], dict[str, str]]:
    """By header; by place where a header is missing or stands for different things."""

    def ours(column: SurveyedColumn) -> str | None:
        return UNDECIDED if column.status == "undecided" else column.meaning

    meanings: dict[str, set[str | None]] = {}
    for sheet in sheets:
        seen = set()
        for column in sheet.columns:
            key = header_key(column.header)
            meanings.setdefault(key, set()).add(ours(column))
            if key in seen and column.status == "undecided":
                meanings[key].add(None)
            seen.add(key)
    columns: dict[str, str | None] = {}
    values: dict[str, str] = {}
    for sheet in sheets:
        for column in sheet.columns:
            is_plain = column.header and len(meanings[header_key(column.header)]) == 1
            place = f"{sheet.name if len(sheets) > 1 else ''}!{column.letter}"
            columns[column.header if is_plain else place] = ours(column)
            values |= dict.fromkeys(column.unknown_values, UNDECIDED)
    return columns, values
