"""OpenDocument spreadsheets. No library shows their hidden rows and struck text, so we read XML."""

import io
import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse

from hepsil.readers.worksheets import grid
from hepsil.readers.worksheets.grid import Cell, Merge, Run, Sheet, Workbook

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_BREAKS = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}


class _Style(NamedTuple):
    struck: bool = False
    raised: bool = False
    hidden: bool = False
    number_format: str = "General"


class _Reader:
    def __init__(self) -> None:
        self.book = Workbook()
        self.styles: dict[str | None, _Style] = {}
        self.formats: dict[str | None, str] = {}
        self.column_styles: list[str | None] = []
        self.row = 1

    def define(self, element: Element) -> None:
        name = element.get(f"{_STYLE}name")
        if element.tag == f"{_NUMBER}number-style":
            self.formats[name] = "".join(f'"{e.text}"' for e in element.iter(f"{_NUMBER}text"))
        if element.tag != f"{_STYLE}style":
            return
        style = self.styles.get(element.get(f"{_STYLE}parent-style-name"), _Style())
        given = {key: value for part in element for key, value in part.items()}
        lines = {given.get(f"{_STYLE}text-line-through-{what}") for what in ("style", "type")}
        if lines != {None}:
            style = style._replace(struck="none" not in lines)
        if position := given.get(f"{_STYLE}text-position"):
            style = style._replace(raised=not position.startswith(("0", "-", "sub")))
        self.styles[name] = style._replace(
            hidden=given.get(f"{_TABLE}display") == "false",
            number_format=self.formats.get(
                element.get(f"{_STYLE}data-style-name"), style.number_format
            ),
        )

    def start_sheet(self, element: Element) -> None:
        style = self.styles.get(element.get(f"{_TABLE}style-name"), _Style())
        self.book.add_sheet(element.get(f"{_TABLE}name", ""), hidden=style.hidden)
        self.column_styles, self.row = [], 1

    def add_columns(self, element: Element) -> None:
        first = len(self.column_styles)
        count = min(_count(element, "columns-repeated"), grid.MAX_COLUMNS - first)
        self.column_styles += [element.get(f"{_TABLE}default-cell-style-name")] * count
        if _is_hidden(element):
            self.book.sheets[-1].hidden_columns.update(range(first, first + count))

    def add_rows(self, element: Element) -> None:
        sheet, count, column = self.book.sheets[-1], _count(element, "rows-repeated"), 0
        rows = range(self.row, min(self.row + count, grid.MAX_ROWS + 2))
        for part in element:
            repeats = _count(part, "columns-repeated")
            if part.tag == f"{_TABLE}table-cell" and (cell := self._cell(part, column)) is not None:
                sheet.cut_short |= not rows or column + repeats > grid.MAX_COLUMNS
                for row in rows:
                    for index in range(column, min(column + repeats, grid.MAX_COLUMNS)):
                        self.book.put(sheet, row, index, cell)
                down, across = _count(part, "rows-spanned") - 1, _count(part, "columns-spanned") - 1
                if down or across:
                    sheet.merges.append(Merge(self.row, self.row + down, column, column + across))
                if _is_hidden(element):
                    sheet.hidden_rows.update(rows)
            if (comment := part.find(f"{_OFFICE}annotation")) is not None:
                lines = ("".join(line.itertext()) for line in comment.iter(f"{_TEXT}p"))
                sheet.comments[self.row, column] = "\n".join(lines)
            column += repeats
        self.row += count

    def _cell(self, element: Element, column: int) -> Cell:
        inherited = self.column_styles[column] if column < len(self.column_styles) else None
        style = self.styles.get(element.get(f"{_TABLE}style-name", inherited), _Style())
        lines = element.findall(f"{_TEXT}p")
        runs = [run for line in lines for run in (*self._runs(line, style), Run("\n"))]
        kind, shown = element.get(f"{_OFFICE}value-type"), "".join(r.text for r in runs).strip()
        is_formula = element.get(f"{_TABLE}formula") is not None
        if element.get(f"{_CALC}value-type") == "error":
            return grid.faulty(shown)
        if kind in (None, "string"):
            saved = element.get(f"{_OFFICE}string-value")
            if is_formula and kind is None and not lines:
                return grid.UNCALCULATED
            return grid.rich_cell(runs or [Run(saved or "", style.struck)])
        if style.struck:
            return grid.struck(shown)
        if kind == "boolean":
            return element.get(f"{_OFFICE}boolean-value") == "true"
        if kind == "date":
            return grid.date_cell(datetime.fromisoformat(element.get(f"{_OFFICE}date-value", "")))
        if kind == "time":
            return grid.date_cell(shown)
        value = float(element.get(f"{_OFFICE}value", "nan"))
        if is_formula and not value and not shown:
            return grid.UNCALCULATED
        return grid.number_cell(value, "%" if kind == "percentage" else style.number_format)

    def _runs(self, element: Element, outer: _Style) -> Iterator[Run]:
        own = self.styles.get(element.get(f"{_TEXT}style-name"), outer)
        style = own._replace(struck=own.struck or outer.struck)
        yield Run(_BREAKS.get(element.tag, element.text or ""), style.struck, style.raised)
        for part in element:
            yield from self._runs(part, style)
            yield Run(part.tail or "", style.struck, style.raised)


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def read(archive: zipfile.ZipFile) -> list[Sheet]:
    reader = _Reader()
    if "styles.xml" in archive.namelist():
        for element in fromstring(archive.read("styles.xml")).iter():
            reader.define(element)
    for event, element in iterparse(io.BytesIO(archive.read("content.xml")), ("start", "end")):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                reader.start_sheet(element)
        elif element.tag == f"{_TABLE}table-row":
            reader.add_rows(element)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            reader.add_columns(element)
        else:
            reader.define(element)
    return reader.book.finish()
