"""A sheet as rows of cells, from CSV text or from a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hepsil.core.errors import InvalidInputError
from hepsil.core.jsontext import unicode_encoding
from hepsil.core.pointers import escape

MAX_ROWS = 100_000
MAX_COLUMNS = 250
MAX_UNPACKED_BYTES = 200 * 2**20

_MERGED = re.compile(rb'mergeCell\s+ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_TOO_LARGE = f"A file may have {MAX_ROWS} rows of {MAX_COLUMNS} columns. Split it."


class Percent(float):
    """A number that its cell shows as a percentage, so 0.1 for 10%."""


class Labelled(float):
    """A number whose cell format writes a unit beside it, as `0 "years"` does."""

    label: str


@dataclass
class Flaw:
    """A cell that holds no usable value."""

    message: str

    def __str__(self) -> str:
        return "unreadable"


Cell = str | float | bool | Flaw | None


@dataclass
class Sheet:
    name: str
    rows: list[list[Cell]]
    delimiter: str | None = None


def decode_csv(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its code page had to be assumed."""
    stated = unicode_encoding(data) or encoding
    for candidate in [stated] if stated else ["utf-8", "cp1252"]:
        try:
            text = data.decode(candidate)
            text.encode()
        except (LookupError, ValueError):
            continue
        note = "The file is not Unicode, and was read as Windows-1252. If names look wrong, "
        note += "give its encoding."
        return text, [note] if not stated and candidate == "cp1252" else []
    message = f"The file is not {stated or 'UTF-8 or Windows-1252'} text. Give its encoding."
    raise InvalidInputError.at("", message)


def split_csv(name: str, text: str, delimiter: str) -> Sheet:
    rows: list[list[Cell]] = []
    lines = io.StringIO(text.rstrip("\x1a"), newline="")
    try:
        for row in csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True):
            if len(rows) == MAX_ROWS or len(row) > MAX_COLUMNS:
                raise InvalidInputError.at("", _TOO_LARGE, status=413)
            rows.append([cell.strip() or None for cell in row])
    except csv.Error as error:
        message = f"Row {len(rows) + 1} cannot be read ({error}). Check its quotation marks."
        raise InvalidInputError.at(f"/{escape(name)}/{len(rows) + 1}", message) from None
    return Sheet(name, rows, delimiter)


def workbook_sheets(data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions it skips.
            # zipfile unpacks no more than an entry declares, so this bound holds.
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                message = (
                    f"The workbook unpacks to over {MAX_UNPACKED_BYTES // 2**20} MiB. Split it."
                )
                raise InvalidInputError.at("", message, status=413)
            return list(_sheets(data, archive))
    except InvalidInputError:
        raise
    except Exception:  # A damaged workbook can make openpyxl raise almost anything.
        raise InvalidInputError.at("", "This is not a readable xlsx file. Save it again.") from None


def _sheets(data: bytes, archive: zipfile.ZipFile) -> Iterator[Sheet]:
    from openpyxl import load_workbook
    from openpyxl.utils import column_index_from_string

    # One reading gives saved values and the other formulas, to tell a blank from a lost value.
    books = [load_workbook(io.BytesIO(data), read_only=True, data_only=d) for d in (True, False)]
    count = 0
    values: Any
    formulas: Any
    for values, formulas in zip(books[0].worksheets, books[1].worksheets, strict=True):
        values.reset_dimensions()  # The declared size may be wrong, and would hide rows.
        formulas.reset_dimensions()
        rows: list[list[Cell]] = []
        for saved, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
            row = [_cell(*pair) for pair in zip(saved, written, strict=True)]
            while row and row[-1] is None:
                row.pop()
            count += bool(row)
            if count > MAX_ROWS or len(row) > MAX_COLUMNS or len(rows) > 2**20:
                raise InvalidInputError.at("", _TOO_LARGE, status=413)
            rows.append(row)
        for letters, first, last in _MERGED.findall(archive.read(values._worksheet_path)):
            _fill_down(
                rows[int(first) - 1 : int(last)], column_index_from_string(letters.decode()) - 1
            )
        yield Sheet(values.title, rows)


def _fill_down(rows: list[list[Cell]], column: int) -> None:
    """A merged cell holds for each of its rows that has anything in it."""
    if rows and column < len(rows[0]):
        for row in filter(None, rows[1:]):
            row += [None] * (column + 1 - len(row))
            row[column] = rows[0][column]


def _cell(saved: Any, written: Any) -> Cell:
    value = saved.value
    if value is None:
        # A formula that gave "" has a saved, empty text.
        lost = written.data_type == "f" and saved.data_type != "str"
        return (
            Flaw("The formula has no saved value. Open the workbook and save it.") if lost else None
        )
    if saved.data_type == "e":
        return Flaw(f"The cell shows {value}. Mend its formula.")
    if saved.font.strike and str(value).strip():
        return Flaw("The cell is struck through. Delete it, or remove the line.")
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, int | float):
        return _as_shown(value, saved.number_format or "")
    return Flaw("The cell holds a date or a time. Format it as text or a number, and retype it.")


def _as_shown(value: float, number_format: str) -> float:
    if "%" in _LITERAL.sub("", number_format):
        return Percent(value)
    label = "".join(map("".join, _LITERAL.findall(number_format.partition(";")[0])))
    if not re.search(r"[^\W\d_]|%", label):
        return float(value)
    number = Labelled(value)
    number.label = label
    return number
