"""Finding the kind of each sheet of a file, and reading it."""

import re
from collections.abc import Callable, Sequence

from hepsil.core.errors import InputError
from hepsil.core.pointers import escape
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets import lopa_worksheet, sif_register
from hepsil.readers.worksheets.book import Book
from hepsil.readers.worksheets.columns import Layout
from hepsil.readers.worksheets.grid import Cell, Sheet
from hepsil.readers.worksheets.header import Header, filled_rows, find_header
from hepsil.readers.worksheets.table import Table

Kind = tuple[Layout, Callable[[Table], None]]
KINDS: tuple[Kind, ...] = (
    (sif_register.LAYOUT, sif_register.read),
    (lopa_worksheet.LAYOUT, lopa_worksheet.read),
)
_SKIP = "or list it in a mapping's skip_sheets"
_NAMED_AS_OURS = re.compile(r"(?i)lopa|\bsi[fl]s?\b|scenario|szenari|register")
_NAMED_AS_REFERENCE = re.compile(
    r"(?i)librar|data|typical|criteria|look.?up|list|matrix|guid|help|\brates|assumption|reference"
)


def _refuse(contents: Contents, sheet: Sheet, message: str) -> None:
    contents.errors.append(InputError(f"/{escape(sheet.name)}", f"Sheet '{sheet.name}' {message}"))


def _wanted(layouts: Sequence[Layout]) -> str:
    def described(layout: Layout) -> str:
        titles = ", ".join(layout.by_field[name].title for name in layout.required)
        return f"a {layout.title} ({titles}...)"

    return " or of ".join(map(described, layouts))


def _open(contents: Contents, book: Book, sheet: Sheet, header: Header) -> Table:
    table = Table(contents, sheet, header, book.mapping)
    if sheet.hidden and any(map(any, sheet.rows[table.first_row - 1 :])):
        _refuse(
            contents, sheet, f"is hidden, and may be out of date. Unhide it, delete it, {_SKIP}."
        )
    return table


def open_table(contents: Contents, book: Book, sheet: Sheet, layout: Layout) -> Table | None:
    """A sheet under the header of this layout. None if it lacks one, with the errors added."""
    header = find_header(sheet, (layout,), book.mapping)
    if header is None:
        _refuse(contents, sheet, f"has no header of {_wanted([layout])}.")
        return None
    table = _open(contents, book, sheet, header)
    return None if header.lacks() else table


def read_tables(contents: Contents, book: Book, kinds: Sequence[Kind]) -> list[Table]:
    """Read each sheet that is of one of these kinds, and account for each that is not."""
    layouts = [layout for layout, _ in kinds]
    headers = [find_header(sheet, layouts, book.mapping) for sheet in book.sheets]
    if any(header and _has_figures(header) for header in headers):
        # Beside them, a list of instruments or of revisions may well have Tag, Name and Type.
        pairs = zip(book.sheets, headers, strict=True)
        headers = [h if h and (_has_figures(h) or _holds_figures(s)) else None for s, h in pairs]
    elif not any(headers):
        message = (
            f"No header of {_wanted(layouts)} was found. If the sheet has its own words for these, "
            "give a mapping; `hepsil map` begins one."
        )
        contents.errors.append(InputError("", message))
        return []
    tables = []
    widths = {len(header.texts) for header in headers if header}
    tags: dict[str, dict[str, str]] = {layout.title: {} for layout in layouts}
    for sheet, header in zip(book.sheets, headers, strict=True):
        if header is not None:
            table = _open(contents, book, sheet, header)
            table.tags = tags[header.layout.title]
            if not header.lacks():
                next(read for layout, read in kinds if layout is header.layout)(table)
            tables.append(table)
        else:
            account_for(contents, sheet, widths)
    for text in book.mapping.defaults if book.mapping else ():
        if not any(layout.heading(text) for layout in layouts):
            contents.notes.append(f"The mapping's default for '{text[:60]}' fits no column here.")
    return tables


def account_for(contents: Contents, sheet: Sheet, widths: set[int]) -> None:
    """Note a sheet with no known header, or refuse it. `widths` are those of the sheets read."""
    if _resembles_a_study(sheet, widths):
        message = "has no known header, yet looks like part of the study. Map its columns, "
        _refuse(contents, sheet, f"{message}{_SKIP}.")
    elif any(map(any, sheet.rows)):
        contents.notes.append(f"The sheet '{sheet.name}' has no known header, and was ignored.")


def _has_figures(header: Header) -> bool:
    columns = [heading.column for heading in header.headings.values()]
    return any(c.measure or c.kind == "date" or c.field == "target/sil" for c in columns)


def _is_probability(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"0[.,]\d+|\d([.,]\d+)?[eE]-\d+", cell))
    return isinstance(cell, float) and 0 < cell < 1


def _holds_figures(sheet: Sheet, least: int = 1) -> bool:
    rows = (sheet.rows[row - 1] for row in filled_rows(sheet))
    return any(sum(map(_is_probability, cells)) >= least for cells in rows)


def _resembles_a_study(sheet: Sheet, widths: set[int]) -> bool:
    """Another unit's sheet in another language must not be passed over with a note."""
    if sheet.hidden or _NAMED_AS_REFERENCE.search(sheet.name) or not _holds_figures(sheet):
        return False
    rows = [sheet.rows[row - 1] for row in filled_rows(sheet)]
    if _NAMED_AS_OURS.search(sheet.name) or max(map(len, rows)) in widths:
        return True
    return any(map(_resembles_a_scenario, rows))


def _resembles_a_scenario(cells: list[Cell]) -> bool:
    """Names beside several probabilities, or beside two that could be a target and a cause's."""
    figures = [float(str(c).replace(",", ".")) for c in cells if _is_probability(c)]
    names = sum(isinstance(c, str) and not _is_probability(c) for c in cells)
    if min(len(figures), names) < 2:
        return False
    return min(len(figures), names) > 2 or min(figures) <= 1e-3 < max(figures)


def read_book(book: Book) -> Contents:
    contents = Contents(notes=list(book.notes))
    read_tables(contents, book, KINDS)
    return contents
