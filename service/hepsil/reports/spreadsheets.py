"""Writing sheets in which users' text can only be text."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hepsil.core.display import printable
from hepsil.core.jsontext import Json
from hepsil.readers.study_workbook.layouts import LAYOUTS
from hepsil.readers.worksheets import lopa_worksheet, sif_register
from hepsil.readers.worksheets.columns import Column, Layout
from hepsil.readers.worksheets.grid import letter
from hepsil.reports.study_workbook import sheets_of

_TEMPLATE_ROWS = 2000


def to_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """With a byte-order mark, for Excel. Text that could start a formula gets an apostrophe."""

    def guarded(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    output = io.StringIO()
    # Quoted, so that a spreadsheet that splits on semicolons cannot start a cell inside a text.
    csv.writer(output, quoting=csv.QUOTE_NONNUMERIC).writerows(map(guarded, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")


def _add_sheet(book: Any, title: str, rows: Iterable[Sequence[Any]]) -> Any:
    from openpyxl.styles import Alignment, Font

    sheet = book.create_sheet(title)
    for number, row in enumerate(rows, 1):
        for index, value in enumerate(row):
            is_text = isinstance(value, str)
            cell = sheet.cell(
                number,
                index + 1,
                "\n".join(map(printable, value.split("\n"))) if is_text else value,
            )
            if is_text:
                cell.data_type = "s"  # openpyxl would take a leading = for a formula.
                column = sheet.column_dimensions[letter(index)]
                column.width = min(60, max(column.width, len(value) + 3))
            if number == 1:
                cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True)
    sheet.freeze_panes = "B2"
    return sheet


def _new_book() -> Any:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def _saved(book: Any) -> bytes:
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def to_xlsx(title: str, rows: Iterable[Sequence[Any]]) -> bytes:
    book = _new_book()
    _add_sheet(book, title, rows)
    return _saved(book)


def _add_form(
    book: Any, layout: Layout, columns: list[Column], rows: Sequence[Mapping[str, Any]] = ()
) -> None:
    """A sheet to fill in, with drop-downs and a hint on every column."""
    from openpyxl.worksheet.datavalidation import DataValidation

    cells = ([row.get(column.field) for column in columns] for row in rows)
    sheet = _add_sheet(book, layout.title, [[column.header for column in columns], *cells])
    for index, column in enumerate(columns):
        hint = " Write - for none, or delete the column." if column.strict else ""
        rule = DataValidation(allow_blank=True, showInputMessage=True, prompt=column.about + hint)
        if column.words:
            # A study's cell may also name its details.
            rule.type, rule.showErrorMessage = "list", layout not in LAYOUTS
            rule.formula1 = f'"{",".join([*column.options(), "-"])}"'
        rule.add(f"{letter(index)}2:{letter(index)}{len(rows) + _TEMPLATE_ROWS}")
        sheet.add_data_validation(rule)


def template() -> bytes:
    """An empty SIF register, LOPA worksheet and study."""
    book = _new_book()
    for layout in (sif_register.LAYOUT, lopa_worksheet.LAYOUT, *LAYOUTS):
        _add_form(book, layout, [column for column in layout.columns if not column.optional])
    return _saved(book)


def study_workbook(study: Json) -> bytes:
    book = _new_book()
    for layout, columns, rows in sheets_of(study):
        _add_form(book, layout, columns, rows)
    return _saved(book)
