"""Excel's older binary workbook."""

import io
from itertools import pairwise
from typing import Any

import xlrd

from hepsil.readers.worksheets import grid
from hepsil.readers.worksheets.grid import Cell, Merge, Run, Sheet, Workbook

_SUPERSCRIPT = 1


def read(data: bytes) -> list[Sheet]:
    source = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    book = Workbook()
    for tab in source.sheets():
        sheet = book.add_sheet(tab.name, hidden=bool(tab.visibility))
        for row in range(tab.nrows):
            for column, saved in enumerate(tab.row(row)):
                runs = tab.rich_text_runlist_map.get((row, column), [])
                book.put(sheet, row + 1, column, _cell(source, saved, runs))
        rows, columns = tab.rowinfo_map.items(), tab.colinfo_map.items()
        sheet.hidden_rows = {row + 1 for row, info in rows if info.hidden}
        sheet.hidden_columns = {column for column, info in columns if info.hidden or not info.width}
        sheet.comments = {(r + 1, c): note.text for (r, c), note in tab.cell_note_map.items()}
        sheet.merges = [
            Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in tab.merged_cells
        ]
    return book.finish()


def _cell(source: Any, saved: Any, runs: list[tuple[int, int]]) -> Cell:
    if saved.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
        return None
    value, style = saved.value, source.xf_list[saved.xf_index]
    if saved.ctype == xlrd.XL_CELL_ERROR:
        return grid.faulty(xlrd.error_text_from_code.get(value, "an error"))
    if saved.ctype == xlrd.XL_CELL_TEXT:
        stretches = pairwise([(0, style.font_index), *runs, (len(value), 0)])
        fonts = ((value[start:end], source.font_list[i]) for (start, i), (end, _) in stretches)
        return grid.rich_cell(
            Run(text, bool(font.struck_out), font.escapement == _SUPERSCRIPT)
            for text, font in fonts
        )
    if source.font_list[style.font_index].struck_out:
        return grid.struck(f"{value:g}")
    if saved.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if saved.ctype == xlrd.XL_CELL_DATE:
        is_day = 1 <= value < 2_900_000
        return grid.date_cell(xlrd.xldate_as_datetime(value, source.datemode) if is_day else value)
    number_format = source.format_map.get(style.format_key)
    return grid.number_cell(value, getattr(number_format, "format_str", None) or "")
