"""The Scenarios sheet: each cause on its first row, and a modifier and a layer on each row."""

from hepsil.core.inputs import fold
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.readers.study_workbook.details import NAME
from hepsil.readers.study_workbook.draft import StudyDraft
from hepsil.readers.study_workbook.layouts import OF_CAUSE, OF_LAYER, OF_MODIFIER, OF_SCENARIO
from hepsil.readers.study_workbook.notation import NONE
from hepsil.readers.worksheets.columns import Column
from hepsil.readers.worksheets.table import Table

_CAUSE = "cause.name", 0
_BEGINS_A_CAUSE = [(column.field, 0) for column in OF_CAUSE[1:4]]


def read_scenarios(draft: StudyDraft, table: Table, scenarios: Json) -> None:
    for written, rows in table.groups():
        named = next(row for row in rows if table.holds(row, NAME))
        name = draft.name(table, named) or written
        if name in scenarios:
            table.refuse(named, NAME, "Another sheet has this scenario too. Join them.")
            continue
        at = f"/scenarios/{escape(name)}"
        scenario = scenarios[name] = draft.thing(table, rows, at, OF_SCENARIO)
        scenario["causes"] = [
            _cause(draft, table, own, f"{at}/causes/{index}")
            for index, own in enumerate(_rows_by_cause(table, rows))
        ]


def _rows_by_cause(table: Table, rows: list[int]) -> list[list[int]]:
    """Two causes taken for one would lose a frequency and pool their layers, so doubt refuses."""
    causes: dict[str, list[int]] = {}
    current = None
    for row in rows:
        name = fold(table.read_text(row, _CAUSE)) or current
        begins = any(table.holds(row, k) and not table.spans(row, k) for k in _BEGINS_A_CAUSE)
        if name is None:
            table.refuse(row, _CAUSE, "Name the cause that this row begins.")
        elif name in causes and (begins or name != current):
            message = (
                f"Row {causes[name][0]} begins this cause. Keep its rows together, with its "
                "frequency on the first alone; or give another cause another name."
            )
            table.refuse(row, _CAUSE, message)
        else:
            causes.setdefault(name, []).append(row)
            current = name
    return list(causes.values())


def _cause(draft: StudyDraft, table: Table, rows: list[int], at: str) -> Json:
    cause = draft.thing(table, rows, at, OF_CAUSE[1:])
    cause = {"name": draft.value(table, rows[0], _CAUSE, f"{at}/name")} | cause
    for field, columns in (("modifiers", OF_MODIFIER), ("layers", OF_LAYER)):
        for row in rows:
            _add_item(draft, table, row, cause, f"{at}/{field}", columns)
    hidden = table.sheet.hidden_rows
    for row in rows[1:]:
        if row in hidden and not hidden.issuperset(rows):
            table.refuse(row, None, "This row is hidden, and its cause is not. Show or delete it.")
        elif not any(table.holds(row, (c.field, 0)) for c in (*OF_MODIFIER, *OF_LAYER)):
            table.refuse(row, None, "This row adds no modifier or layer. Fill it in or delete it.")
    return cause


def _add_item(
    draft: StudyDraft, table: Table, row: int, cause: Json, at: str, columns: tuple[Column, ...]
) -> None:
    name, *others = keys = [(column.field, 0) for column in columns]
    if not any(table.holds(row, key) and not table.spans(row, key) for key in keys):
        return
    items = cause.setdefault(at.rpartition("/")[2], [])
    here, alone = f"{at}/{len(items)}", not any(table.holds(row, key) for key in others)
    if alone and table.read_text(row, name).lower() == NONE:
        return
    if alone and columns is OF_LAYER:
        items.append(draft.value(table, row, name, here))
    else:
        items.append(draft.thing(table, [row], here, columns))
