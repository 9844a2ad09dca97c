"""Finding the header and the kind of each sheet, and reading it."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.pointers import escape
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets import lopa_worksheet, sif_register
from hepsil.readers.worksheets.book import Book
from hepsil.readers.worksheets.columns import Layout
from hepsil.readers.worksheets.grid import Sheet
from hepsil.readers.worksheets.table import Table, headings_of

_KINDS = ((sif_register.LAYOUT, sif_register.read), (lopa_worksheet.LAYOUT, lopa_worksheet.read))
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


def _find_header(sheet: Sheet, layouts: Sequence[Layout]) -> _Header | None:
    """The first row with all of a layout's required columns, or else the one that comes closest."""
    candidates = []
    filled = ((row, cells) for row, cells in enumerate(sheet.rows, 1) if any(cells))
    for row, cells in islice(filled, _TITLE_ROWS):
        for kind, layout in enumerate(layouts):
            fields = {heading.column.field for heading in headings_of(layout, cells).values()}
            if len(fields) >= _LEAST_KNOWN_COLUMNS or fields >= set(layout.required):
                required = len(fields.intersection(layout.required))
                candidates.append(_Header(required, len(fields), row, kind))
        if any(c.required == len(layouts[c.kind].required) for c in candidates):
            break
    return max(candidates, key=lambda c: (c.required, c.known, -c.row), default=None)


def read_book(book: Book) -> Contents:
    contents, sheets = Contents(notes=list(book.notes)), book.sheets
    headers = [_find_header(sheet, [layout for layout, _ in _KINDS]) for sheet in sheets]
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


def open_table(contents: Contents, book: Book, sheet: Sheet, layout: Layout) -> Table | None:
    """A sheet under the header of this layout. None if it lacks one, with the errors added."""
    header = _find_header(sheet, (layout,))
    if header is None:
        wanted = ", ".join(layout.by_field[name].header for name in layout.required)
        message = f"Sheet '{sheet.name}' has no header with {wanted}."
        contents.errors.append(InputError(f"/{escape(sheet.name)}", message))
        return None
    table = Table(contents, sheet, layout, header.row, {})
    return table if header.required == len(layout.required) else None
