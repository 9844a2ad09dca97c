"""Finding the header and the kind of each sheet, and reading it."""

import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from hepsil.core.errors import InvalidInputError
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets import grid, lopa_worksheet, sif_register
from hepsil.readers.worksheets.grid import Sheet
from hepsil.readers.worksheets.table import Table, headings_of

_KINDS = ((sif_register.LAYOUT, sif_register.read), (lopa_worksheet.LAYOUT, lopa_worksheet.read))
_DELIMITERS = ",;\t|"
_TITLE_ROWS = 50
_LEAST_KNOWN_COLUMNS = 3
_NO_HEADER = (
    "No header of a SIF register (Tag, Name, Role...) or of a LOPA worksheet (Scenario, Tolerable "
    "frequency, Cause...) was found. `hepsil template` writes both."
)


class _Header(NamedTuple):
    required: int
    known: int
    row: int
    kind: int


def _find_header(sheet: Sheet) -> _Header | None:
    """The first row with all of a layout's required columns, or else the one that comes closest."""
    candidates = []
    filled = ((row, cells) for row, cells in enumerate(sheet.rows, 1) if any(cells))
    for row, cells in islice(filled, _TITLE_ROWS):
        for kind, (layout, _) in enumerate(_KINDS):
            fields = {heading.column.field for heading in headings_of(layout, cells).values()}
            if len(fields) >= _LEAST_KNOWN_COLUMNS:
                required = len(fields.intersection(layout.required))
                candidates.append(_Header(required, len(fields), row, kind))
        if any(c.required == len(_KINDS[c.kind][0].required) for c in candidates):
            break
    return max(candidates, key=lambda c: (c.required, c.known, -c.row), default=None)


def _read_sheets(contents: Contents, sheets: list[Sheet]) -> Contents:
    headers = [_find_header(sheet) for sheet in sheets]
    if not any(headers):
        raise InvalidInputError.at("", _NO_HEADER)
    tags: list[dict[str, str]] = [{} for _ in _KINDS]
    for sheet, header in zip(sheets, headers, strict=True):
        if header is not None:
            layout, read = _KINDS[header.kind]
            table = Table(contents, sheet, layout, header.row, tags[header.kind])
            if header.required == len(layout.required):
                read(table)
        elif any(map(any, sheet.rows)):
            contents.notes.append(f"The sheet '{sheet.name}' has no known header, and was ignored.")
    return contents


def read_xlsx(data: bytes) -> Contents:
    return _read_sheets(Contents(), grid.workbook_sheets(data))


def read_csv(data: bytes, encoding: str | None, name: str) -> Contents:
    text, notes = grid.decode_csv(data, encoding)
    if stated := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _known_columns(text[:50_000], mark))
    return _read_sheets(Contents(notes=notes), [grid.split_csv(name, text, delimiter)])


def _known_columns(start: str, delimiter: str) -> int:
    """How well this delimiter brings out a header. Quotes wait for the real reading."""
    with suppress(InvalidInputError):
        if header := _find_header(grid.split_csv("", start.replace('"', ""), delimiter)):
            return header.known
    return 0
