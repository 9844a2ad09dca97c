"""Finding a study's sheets in a workbook, and reading them as one study."""

import re
from dataclasses import replace

from hepsil.core.errors import InputError
from hepsil.core.inputs import fold, fold_tag
from hepsil.core.jsontext import Json
from hepsil.readers.contents import Contents
from hepsil.readers.device_types import with_device_types
from hepsil.readers.study_workbook.details import NAME, read_details, reference_in
from hepsil.readers.study_workbook.draft import Place, StudyDraft
from hepsil.readers.study_workbook.layouts import (
    DETAILS,
    DEVICE_TYPES,
    FUNCTIONS,
    LAYOUTS,
    OF_OWN_RATES,
    SCENARIOS,
    SECTIONS,
    STUDY,
)
from hepsil.readers.study_workbook.scenarios import read_scenarios
from hepsil.readers.worksheets import sif_register
from hepsil.readers.worksheets.book import Book
from hepsil.readers.worksheets.columns import Layout, squash
from hepsil.readers.worksheets.grid import Sheet, text_of
from hepsil.readers.worksheets.header import find_header
from hepsil.readers.worksheets.reading import KINDS, account_for, open_table, read_book
from hepsil.readers.worksheets.table import Table

_BY_TITLE = {squash(layout.title): layout for layout in LAYOUTS}


def _fits(book: Book, sheet: Sheet, layout: Layout) -> int:
    """How many of the layout's columns the sheet has, if it has all that are required."""
    header = find_header(sheet, (layout,), book.mapping)
    return len(header.headings) if header and not header.lacks() else 0


def _by_header(book: Book, sheet: Sheet) -> Layout | None:
    """A sheet that was renamed, or that carries on from another, still counts."""
    best = max(LAYOUTS, key=lambda layout: _fits(book, sheet, layout))
    is_register = _fits(book, sheet, sif_register.LAYOUT)
    return best if _fits(book, sheet, best) > 1 and not is_register else None


def _sort(book: Book) -> tuple[dict[str, list[Sheet]], list[Sheet]]:
    """A study's sheets by the title of their layout, and the other sheets."""
    found: dict[str, list[Sheet]] = {layout.title: [] for layout in LAYOUTS}
    others: list[Sheet] = []
    for sheet in book.sheets:
        layout = _BY_TITLE.get(squash(sheet.name)) or _by_header(book, sheet)
        if any(map(any, sheet.rows)):
            (found[layout.title] if layout else others).append(sheet)
    return found, others


def holds_study(book: Book) -> bool:
    """It takes both titles and headers, since a firm's own sheet may well be called Devices."""
    titled = ((sheet, _BY_TITLE.get(squash(sheet.name))) for sheet in book.sheets)
    sure = [layout for sheet, layout in titled if layout and _fits(book, sheet, layout) > 1]
    return len(sure) > 1 and any(layout is STUDY or layout is FUNCTIONS for layout in sure)


def _tables(contents: Contents, book: Book, sheets: list[Sheet], layout: Layout) -> list[Table]:
    tables = list(filter(None, (open_table(contents, book, sheet, layout) for sheet in sheets)))
    for table in tables:
        _refuse_rows_set_aside(table)
    return tables


def _refuse_rows_set_aside(table: Table) -> None:
    """A study has no totals, and an error called "checked by one fitter" is no footer."""
    data, header = set(table.data_rows()), [table.sheet.rows[r - 1] for r in table.header.rows]
    skipped = set(map(fold, table.mapping.skip_rows if table.mapping else ()))
    for row, cells in enumerate(table.sheet.rows[table.first_row - 1 :], table.first_row):
        if row in data or cells in header or skipped.intersection(map(fold, map(text_of, cells))):
            continue
        if sum(table.holds(row, key) for key in table.columns) > 1:
            message = "This row reads as a total or a footer. Delete it, or else reword its name."
            table.refuse(row, None, message)


def _refuse_strangers(table: Table, study: Json) -> None:
    """A misspelt header would drop a function's sensors, which are only words in a cell."""
    named = {fold_tag(name) for part in ("devices", "functions") for name in study.get(part, ())}
    for index, column in table.unknown.items():
        cells = {} if column.is_prose else table.filled(table.rows.data, index)
        for row, cell in cells.items():
            words = re.split(r"[+;,()]", text := text_of(cell))
            if (
                not column.is_harmless
                or reference_in(cell)
                or named.intersection(map(fold_tag, words))
            ):
                reason = f"'{text[:40]}' may be part of the study, and this column is not known."
                table.object(row, index, reason, "Give it our header, or call it Remarks.")
                break


def _read_section(draft: StudyDraft, table: Table, section: str, found: Json) -> None:
    for row, name, at in draft.entries(table, section, found):
        # A blank on a device that has a type means the type's figure.
        has_type, is_constant = (table.holds(row, (field, 0)) for field in ("type", "pfd"))
        excused = table.layout.by_field if has_type else OF_OWN_RATES if is_constant else ()
        found[name] = draft.thing(table, [row], at, table.layout.columns, excused)


def _read_head(draft: StudyDraft, tables: list[Table], contents: Contents) -> Json:
    rows = [(table, row) for table in tables for row in table.data_rows()]
    for table, row in rows[1:]:
        table.refuse(row, None, "A workbook holds one study, on one row of this sheet.")
    if not rows:
        message = "Give the study's name and mission time on one row of a sheet called 'Study'."
        contents.errors.append(InputError(f"/{STUDY.title}", message))
        return {}
    table, row = rows[0]
    study = draft.thing(table, [row], "", STUDY.columns)
    draft.places["/notes"] = Place(table, row, ("text", 0))
    labels = {"tag": draft.value(table, row, NAME, "/tag"), "notes": study.pop("text", None)}
    return {"method": "study"} | {k: v for k, v in labels.items() if v is not None} | study


def read_study(book: Book, device_types: Json) -> Contents:
    """The study, and the calculations of any register or LOPA worksheet beside it."""
    sheets, others = _sort(book)
    contents = _read_others(replace(book, sheets=others))
    tables = {each.title: _tables(contents, book, sheets[each.title], each) for each in LAYOUTS}
    if not any(table.rows.data for each in tables.values() for table in each):
        return contents  # A template, of which only the other sheets are used.
    known = len(contents.errors)
    draft = StudyDraft(read_details(tables[DETAILS.title]))
    study = _read_head(draft, tables[STUDY.title], contents)
    for section, layout in (*SECTIONS.items(), ("scenarios", SCENARIOS)):
        found: Json = {}
        if not sheets[layout.title]:
            contents.notes.append(f"The study has no sheet of {layout.title.lower()}.")
        for table in tables[layout.title]:
            draft.places[f"/{section}"] = Place(table, table.header_row, None)
            if layout is SCENARIOS:
                read_scenarios(draft, table, found)
            else:
                _read_section(draft, table, section, found)
        if found and study.get(section):
            message = f"The Study sheet's details give {section} too. Keep them on their sheet."
            contents.errors.append(InputError(f"/{STUDY.title}", message))
        elif found:
            study[section] = found
    for table in (table for each in tables.values() for table in each):
        _refuse_strangers(table, study)
    # A refused cell is left out, and would only be reported again as missing.
    if study and len(contents.errors) == known:
        draft.refuse_idle_details()
        contents.single = not contents.calculations
        contents.add(with_device_types(study, device_types), draft.locate)
    return contents


def _read_others(book: Book) -> Contents:
    layouts = [layout for layout, _ in KINDS]
    if any(find_header(sheet, layouts, book.mapping) for sheet in book.sheets):
        return read_book(book)
    contents = Contents(notes=list(book.notes))
    for sheet in book.sheets:
        account_for(contents, sheet, set())
    return contents


def read_types_sheets(book: Book) -> tuple[Json, StudyDraft, Contents]:
    """The device types alone, whatever else the workbook holds."""
    contents, (sheets, _) = Contents(), _sort(book)
    found: Json = {}
    draft = StudyDraft(read_details(_tables(contents, book, sheets[DETAILS.title], DETAILS)))
    for table in _tables(contents, book, sheets[DEVICE_TYPES.title], DEVICE_TYPES):
        draft.places[""] = Place(table, table.header_row, None)
        _read_section(draft, table, "device_types", found)
    return found, draft, contents
