"""CSV as it is saved: in any code page, with any of the usual marks between its cells."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress

from hepsil.core.errors import InvalidInputError
from hepsil.core.inputs import fold
from hepsil.core.jsontext import unicode_encoding
from hepsil.core.pointers import escape
from hepsil.readers.options import Options
from hepsil.readers.worksheets import grid
from hepsil.readers.worksheets.grid import Sheet

_DELIMITERS = ",;\t|"
_SAMPLE = 100_000
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac-roman"),
    *("cp932", "gb18030", "cp950", "cp949"),
)


def read(data: bytes, options: Options, name: str) -> tuple[Sheet, list[str]]:
    """The sheet, and a note if its code page had to be guessed."""
    text, notes = _decode(data, options)
    if stated := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _fit(text[:_SAMPLE], mark))
    return _split(name, text, delimiter), notes


def _as(data: bytes, encoding: str | None) -> str | None:
    with suppress(LookupError, ValueError):
        text = data.decode(encoding or "")
        text.encode()
        return text
    return None


def _decode(data: bytes, options: Options) -> tuple[str, list[str]]:
    if stated := unicode_encoding(data) or options.encoding:
        if (text := _as(data, stated)) is None:
            raise InvalidInputError.at("", f"The file is not {stated} text. Give its encoding.")
        return text, []
    if text := _as(data, "utf-8") or _as(data, options.charset):
        return text, []
    from chardetng_py import detect

    guess = detect(data[: 10 * _SAMPLE])
    readings = {page: text for page in (guess, *_CODE_PAGES) if (text := _as(data, page))}
    if not readings:
        raise InvalidInputError.at("", "The file's code page is unknown. Give its encoding.")
    # A mapping's headers are better evidence than the statistics of a few words.
    headers = [fold(header) for header in options.mapping.columns] if options.mapping else []
    starts = {page: fold(text[:_SAMPLE]) for page, text in readings.items()}
    page = max(starts, key=lambda page: sum(header in starts[page] for header in headers))
    text = readings[page]
    page = "cp1252" if readings.get("cp1252") == text else codecs.lookup(page).name
    if page == "cp1252" and (mixed := re.search(rb"\xc3[\x80-\xbf]|\xce[\xb2\xbb]", data)):
        # One name would be read in two spellings, and so as two scenarios.
        line = data.count(b"\n", 0, mixed.start()) + 1
        message = f"Line {line} is UTF-8, and other text in the file is not. Save it all as UTF-8."
        raise InvalidInputError.at("", message)
    words = list(dict.fromkeys(re.findall(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)))[:3]
    note = (
        f"The file is not Unicode. Its code page was guessed as {page}, which gives "
        f"{', '.join(map(repr, words))}. If that looks wrong, give its encoding."
    )
    return text, [note]


def _fit(start: str, delimiter: str) -> tuple[int, int]:
    """The widest row of words, as a header is, and how many rows are as wide.

    Commas in titles and in numbers make wide rows too, but these do not recur, or are not words.
    """
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += csv.reader(io.StringIO(start, newline=""), delimiter=delimiter)
    rows = [row for row in rows if any(row)][:200]
    widths = Counter(map(len, rows))

    def words(row: list[str]) -> int:
        # A cell that other marks part into many is a whole row, read with the wrong mark.
        whole = (cell for cell in row if all(cell.count(mark) < 2 for mark in _DELIMITERS[1:]))
        return sum(bool(re.match(r"\W*[^\W\d]", cell)) for cell in whole)

    fits = ((words(row) * min(widths[len(row)], 2), widths[len(row)]) for row in rows if row[1:])
    return max(fits, default=(0, 0))


def _split(name: str, text: str, delimiter: str) -> Sheet:
    sheet = Sheet(name, delimiter=delimiter)
    lines = io.StringIO(text.rstrip("\x1a"), newline="")
    try:
        for row in csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True):
            if len(sheet.rows) == grid.MAX_ROWS or any(row[grid.MAX_COLUMNS :]):
                raise InvalidInputError.at("", grid.TOO_LARGE, status=413)
            sheet.rows.append([grid.text_cell(cell) for cell in row[: grid.MAX_COLUMNS]])
    except csv.Error as error:
        row_number = len(sheet.rows) + 1
        message = f"Row {row_number} cannot be read ({error}). Check its quotation marks."
        raise InvalidInputError.at(f"/{escape(name)}/{row_number}", message) from None
    return sheet
