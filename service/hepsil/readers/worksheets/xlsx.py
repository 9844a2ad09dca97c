"""Excel's xlsx, strict or not, in one pass over openpyxl's parser."""

import io
import re
import zipfile
from typing import Any

from defusedxml.ElementTree import fromstring
from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.packaging.relationship import get_dependents
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import COMMENTS_NS

from hepsil.readers.worksheets import grid
from hepsil.readers.worksheets.grid import Cell, Merge, Run, Sheet, Workbook

_STRICT = re.compile(
    rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|drawingml|officeDocument)/([\w/]+)"
)


class _Parser(WorkSheetParser):
    """Gives saved values, and also says which of them came from a formula."""

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        cell["formula"] = element.find(FORMULA_TAG) is not None
        return cell


def read(archive: zipfile.ZipFile) -> list[Sheet]:
    parts = {name: archive.read(name) for name in archive.namelist() if "media/" not in name}
    source: Any = load_workbook(
        _transitional(parts), read_only=True, data_only=True, rich_text=True
    )
    book, zeros, calculated = Workbook(), [], False
    styles: dict[int, tuple[bool, str]] = {}
    for tab in source.worksheets:
        sheet = book.add_sheet(tab.title, hidden=tab.sheet_state != "visible")
        with tab._get_source() as xml:
            parser: Any = _Parser(
                xml,
                tab._shared_strings,
                data_only=True,
                epoch=source.epoch,
                date_formats=tab.parent._date_formats,
                timedelta_formats=tab.parent._timedelta_formats,
                rich_text=True,
            )
            for row, cells in parser.parse():
                for saved in cells:
                    if (style := saved["style_id"]) not in styles:
                        shown: Any = ReadOnlyCell(tab, 1, 1, None, style_id=style)
                        styles[style] = bool(shown.font.strike), shown.number_format or ""
                    cell, column = _cell(saved, *styles[style]), saved["column"] - 1
                    book.put(sheet, row, column, cell)
                    if saved["formula"] and cell == 0:
                        zeros.append((sheet, row, column))
                    elif saved["formula"]:
                        calculated = True
        _read_layout(sheet, parser)
        _read_comments(sheet, source._archive, tab._worksheet_path)
    if _never_calculated(parts, some_results=calculated):
        for place in zeros:
            book.put(*place, grid.UNCALCULATED)
    return book.finish()


def _transitional(parts: dict[str, bytes]) -> io.BytesIO:
    """Strict Open XML differs in its namespaces, which is all that keeps openpyxl from it."""
    usual, output = rb"http://schemas.openxmlformats.org/\1/2006/\2", io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, _STRICT.sub(usual, content))
    return output


def _never_calculated(parts: dict[str, bytes], *, some_results: bool) -> bool:
    """Libraries that write workbooks save 0 for every formula, and leave the rest to Excel."""
    if re.search(rb'fullCalcOnLoad="(1|true)"', parts.get("xl/workbook.xml", b"")):
        return True
    by_a_spreadsheet = "xl/calcChain.xml" in parts or b"LibreOffice" in parts.get(
        "docProps/app.xml", b""
    )
    return not (some_results or by_a_spreadsheet)


def _cell(saved: dict[str, Any], struck: bool, number_format: str) -> Cell:
    value = saved["value"]
    if value is None:
        # A formula that gave "" has a saved, empty text.
        return grid.UNCALCULATED if saved["formula"] and saved["data_type"] != "str" else None
    if saved["data_type"] == "e":
        return grid.faulty(str(value))
    if isinstance(value, CellRichText):
        return grid.rich_cell(_run(part, struck) for part in value)
    if struck and str(value).strip():
        return grid.struck(str(value))
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return grid.text_cell(value)
    if isinstance(value, int | float):
        return grid.number_cell(value, number_format)
    return grid.date_cell(value)


def _run(part: str | TextBlock, struck: bool) -> Run:
    if isinstance(part, str):
        return Run(part, struck)
    font: Any = part.font
    return Run(part.text, struck or bool(font.strike), font.vertAlign == "superscript")


def _read_comments(sheet: Sheet, archive: zipfile.ZipFile, path: str) -> None:
    folder, _, name = path.rpartition("/")
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return
    for link in get_dependents(archive, links).find(COMMENTS_NS):
        for comment in fromstring(archive.read(link.target)).iterfind(".//{*}comment"):
            row, column = coordinate_to_tuple(comment.get("ref", ""))
            sheet.comments[row, column - 1] = "".join(comment.itertext())


def _read_layout(sheet: Sheet, parser: Any) -> None:
    def unseen(attributes: dict[str, str], size: str) -> bool:
        return attributes.get("hidden") in ("1", "true") or float(attributes.get(size, 9)) < 1

    for row, attributes in parser.row_dimensions.items():
        if unseen(attributes, "ht"):
            sheet.hidden_rows.add(int(row))
    for attributes in parser.column_dimensions.values():
        if unseen(attributes, "width"):
            last = min(int(attributes["max"]), grid.MAX_COLUMNS)
            sheet.hidden_columns.update(range(int(attributes["min"]) - 1, last))
    for cells in parser.merged_cells.mergeCell if parser.merged_cells else ():
        sheet.merges.append(
            Merge(cells.min_row, cells.max_row, cells.min_col - 1, cells.max_col - 1)
        )
