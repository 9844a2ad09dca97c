"""Small sheets for the readers' tests, typed as text and saved in each format."""

import csv
import io
import json
import re
from datetime import date

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from hepsil import InvalidInputError, calculate
from hepsil.readers.options import options_of
from hepsil.readers.reading import read_contents

NUMBER = re.compile(r"\d*\.?\d+")
LOPA = "Scenario|TMEL (per year)|Cause|Frequency (per year)"
LAYERS = f"{LOPA}|Layer|Kind|PFD"


def typed(*lines):
    """Rows with bars between their cells, filled out to one width."""
    rows = [line.split("|") for line in lines]
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def as_csv(rows, delimiter=",", encoding="utf-8", **options):
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter, **options).writerows(rows)
    return output.getvalue().encode(encoding)


def as_xlsx(rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([float(c) if NUMBER.fullmatch(c) else c or None for c in row])
    edit(book.active)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def mapped(**mapping):
    return options_of(None, json.dumps(mapping).encode())


def errors_of(data, options=None, **more):
    with pytest.raises(InvalidInputError) as caught:
        read_contents(data, options, **more)
    return {error.pointer: error.message for error in caught.value.problem.errors}


def answers(data, options=None):
    return [calculate(request) for request in read_contents(data, options).calculations]


def figures(data, options=None):
    """Each calculation's frequency or PFD."""
    results = [answer.result for answer in answers(data, options)]
    return [getattr(found, "pfd", None) or found.frequency_per_year for found in results]


TWO_LAYERS = typed(LAYERS, "S1|0.0001|a|0.1|alarm|alarm|0.1", "||||PSV-101|relief|0.01")


def _set(place, value):
    return lambda sheet: sheet.__setitem__(place, value)


def _style(place, name, value):
    return lambda sheet: setattr(sheet[place], name, value)


def _rich(place, plain, marked, **font):
    return _set(place, CellRichText(plain, TextBlock(InlineFont(**font), marked)))


def _hidden_copy(sheet):
    sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"
    sheet.delete_rows(1, 3)
    sheet["A1"] = "Cover"


def _merged_cause(sheet):
    for cells in ("A2:A3", "C2:C3", "D2:D3"):
        sheet.merge_cells(cells)


def _percent(sheet):
    sheet["G1"], sheet["G2"], sheet["G3"].number_format = "PFD (%)", 10, "0%"


# A change to TWO_LAYERS, and the frequency that follows or the words of its refusal.
HIDING = {
    "nothing": (lambda sheet: None, 1e-4),
    "merged": (_merged_cause, 1e-4),
    "percent": (_percent, 1e-4),
    "row": (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "row is hidden"),
    "column": (lambda s: setattr(s.column_dimensions["G"], "hidden", True), "column is hidden"),
    "sheet": (_hidden_copy, "is hidden"),
    "struck": (_style("G3", "font", Font(strike=True)), "struck through"),
    "part struck": (_rich("E3", "old ", "PSV-101", strike=True), "struck through"),
    "footnote": (_rich("D2", "1E-1", "2", vertAlign="superscript"), "footnote"),
    "lettered footnote": (_rich("D2", "0.1", "d", vertAlign="superscript"), 1e-4),
    "power": (_rich("G3", "10", "-3", vertAlign="superscript"), 1e-5),
    "comment": (_style("E3", "comment", Comment("JB:\nRemoved by MOC 4", "JB")), "The comment"),
    "idle comment": (_style("E3", "comment", Comment("See the data sheet", "JB")), 1e-4),
    "error": (_set("G3", "=1/0"), "formula"),
    "date": (_set("G3", date(2026, 1, 10)), "a date"),
}
