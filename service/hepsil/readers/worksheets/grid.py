"""A sheet as rows of cells, with what its workbook shows and hides, whatever the format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from string import ascii_uppercase
from typing import NamedTuple

from hepsil.core.errors import InvalidInputError

MAX_ROWS = 200_000
MAX_COLUMNS = 250
MAX_CELLS = 25_000_000
TOO_LARGE = f"A sheet may have {MAX_ROWS} rows of {MAX_COLUMNS} columns. Split it."
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_ESCAPE = re.compile(r"_x00([01][0-9A-Fa-f])_")
_RAISED = str.maketrans("0123456789-−\N{EN DASH}", f"{SUPERSCRIPTS}⁻⁻⁻")
_INVISIBLE = dict.fromkeys((0, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF))


class Percent(float):
    """A number that its cell shows as a percentage, so 0.1 for 10%."""


class Labelled(float):
    """A number whose cell format writes a unit beside it, as `0 "years"` does."""

    label: str


@dataclass
class Flaw:
    """A cell that holds no usable value."""

    message: str
    text: str = "unreadable"

    def __str__(self) -> str:
        return self.text


@dataclass
class Dated(Flaw):
    """A date, which is a flaw wherever no date belongs: spreadsheets turn 1/10 into one."""

    moment: datetime = field(kw_only=True)


Cell = str | float | bool | Flaw | None

UNCALCULATED = Flaw(
    "The formula was not calculated by the program that wrote it. Open the workbook, recalculate "
    "it and save it."
)
_NO_DATE = "The cell holds a date or a time. Format it as text or a number, and retype it."


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0, and both ends are inside."""

    top: int
    bottom: int
    left: int
    right: int


class Run(NamedTuple):
    """A stretch of a cell's text in one font."""

    text: str
    struck: bool = False
    raised: bool = False


@dataclass
class Sheet:
    name: str
    rows: list[list[Cell]] = field(default_factory=list)
    delimiter: str | None = None
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column."""
    cut_short: bool = False
    """Whether cells lie beyond the limits. That matters only if the sheet is one of ours."""

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row - 1] if 0 < row <= len(self.rows) else []
        return cells[column] if column < len(cells) else None


class Workbook:
    """Gathers the sheets that a format's reader finds, within one bound on memory."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._cells = 0

    def add_sheet(self, name: str, *, hidden: bool) -> Sheet:
        self.sheets.append(Sheet(name, hidden=hidden))
        return self.sheets[-1]

    def _spend(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS:
            raise InvalidInputError.at("", "The workbook has too many cells. Split it.", status=413)

    def put(self, sheet: Sheet, row: int, column: int, cell: Cell) -> None:
        if cell is None:
            return
        if row > MAX_ROWS or column >= MAX_COLUMNS:
            sheet.cut_short = True
            return
        if (lacking := row - len(sheet.rows)) > 0:
            self._spend(8 * lacking)
            sheet.rows += ([] for _ in range(lacking))
        cells = sheet.rows[row - 1]
        if (lacking := column + 1 - len(cells)) > 0:
            self._spend(lacking)
            cells += [None] * lacking
        cells[column] = cell

    def finish(self) -> list[Sheet]:
        """A merged cell holds for each of its rows that has anything in it."""
        for sheet in self.sheets:
            for top, bottom, left, _ in sheet.merges:
                below = range(top + 1, min(bottom, len(sheet.rows)) + 1)
                self._spend(len(below))
                for row in below:
                    if sheet.rows[row - 1]:
                        self.put(sheet, row, left, sheet.cell(top, left))
        return self.sheets


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def text_cell(text: str) -> str | None:
    """Excel writes a carriage return as _x000D_, and other programs pass that on."""
    if "_x00" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    if not text.isascii() or "\0" in text:
        text = text.translate(_INVISIBLE)
    return text.strip() or None


def rich_cell(runs: Iterable[Run]) -> Cell:
    """Text in several fonts. A raised figure stays raised, so that 0.1² is not read as 0.12."""
    runs = list(runs)
    if any(run.struck and run.text.strip() for run in runs):
        return struck("".join(run.text for run in runs))
    text, doubtful = "", False
    for run in runs:
        mark = run.text.strip()
        if not (run.raised and mark and text.strip()):
            text += run.text
        elif re.fullmatch(r"[-−\N{EN DASH}]?\d+", mark):
            doubtful |= text.strip() == "10" and mark.isdigit()
            text += run.text.translate(_RAISED)
        else:
            text += " "  # A footnote's letter. As a unit, a would be years.
    if doubtful:
        return Flaw("Is the raised figure a power or a footnote? Write the plain number.", text)
    return text_cell(text)


def struck(text: str) -> Flaw:
    message = "The cell is struck through, wholly or in part. Delete that, or remove the line."
    return Flaw(message, " ".join(text.split()))


def faulty(shown: str) -> Flaw:
    return Flaw(f"The cell shows {shown}. Mend its formula.", shown)


def date_cell(value: object) -> Flaw:
    if not isinstance(value, date):
        return Flaw(_NO_DATE, str(value))
    moment = datetime.fromisoformat(value.isoformat()).replace(tzinfo=None)
    return Dated(_NO_DATE, str(moment).removesuffix(" 00:00:00"), moment=moment)


def number_cell(value: float, number_format: str) -> Cell:
    if number_format == "General":
        return float(value)
    if number_format.startswith(";;"):
        return Flaw("The cell's format hides its value. Show it, or delete it.", f"{value:g}")
    if "%" in _LITERAL.sub("", number_format):
        return Percent(value)
    label = "".join(map("".join, _LITERAL.findall(number_format.partition(";")[0])))
    if not re.search(r"[^\W\d_]|%", label):
        return float(value)
    number = Labelled(value)
    number.label = label
    return number
