"""The LOPA worksheet: each cause with its modifiers and layers, below it or beside it."""

import re
from collections import defaultdict
from contextlib import suppress

from hepsil.core.errors import suggest
from hepsil.core.inputs import fold
from hepsil.core.tags import Tag, tags_in
from hepsil.readers.worksheets import lopa_columns
from hepsil.readers.worksheets.cells import AGREEMENT, value_of
from hepsil.readers.worksheets.columns import Heading
from hepsil.readers.worksheets.draft import Draft
from hepsil.readers.worksheets.grid import text_of
from hepsil.readers.worksheets.lopa_columns import OF_CAUSE, TOLERABLE
from hepsil.readers.worksheets.lopa_credit import Credit, Remarks
from hepsil.readers.worksheets.mapping import folded
from hepsil.readers.worksheets.numbers import CellError
from hepsil.readers.worksheets.rows import listed
from hepsil.readers.worksheets.table import Table
from hepsil.readers.worksheets.units import factor

LAYOUT = lopa_columns.LAYOUT
_NAME, _FREQUENCY, _COUNT = (("cause.name", 0), ("cause.frequency_per_year", 0), ("cause.count", 0))
_OPPORTUNITIES, _TARGET = ("cause.opportunities_per_year", 0), (TOLERABLE, 0)


def read(table: Table) -> None:
    _assume_years(table)
    remarks: Remarks = defaultdict(dict)
    for tag, rows in table.groups():
        draft = Draft(table, rows, {"method": "lopa", "tag": tag})
        _read_target(draft, table.with_totals(rows))
        draft.copy("/limits/alarm", rows, ("limits/alarm", 0))
        causes = _rows_by_cause(table, rows)
        if not causes and table.flawed.isdisjoint(rows):
            table.refuse(rows[0], _NAME, f"Give '{tag}' a cause.")
        for own in causes:
            _read_cause(draft, own, remarks)
        draft.finish()
    _compare_with_verified(table)
    for what, items in remarks.items():
        table.note(f"{what}: {listed(list(items))}")
    table.refuse_unread()


def _assume_years(table: Table) -> None:
    """Where neither the target nor the frequency names a unit, any one unit gives one verdict.
    Where the target alone names none, a year is the strictest that it could mean."""
    keys = [k for k in (_TARGET, _FREQUENCY) if k in table.columns and not table.columns[k][1].unit]
    if _TARGET not in keys:
        return
    unit = table.columns[_FREQUENCY][1].unit if _FREQUENCY in table.columns else ""
    if unit and factor("per_year", unit) != 1:
        return
    texts = (table.read_text(row, key).lower() for row in table.data_rows() for key in keys)
    if not any(set(text) - set("0123456789.,e+- ") for text in texts):
        for key in keys:
            index, heading = table.columns[key]
            table.columns[key] = index, heading._replace(unit="peryear")
        what = "frequencies" if _FREQUENCY in keys else "tolerable frequencies"
        table.note(f"the {what} name no unit, and were taken as per year")


def _compare_with_verified(table: Table) -> None:
    """A layer that was found to be worse than is claimed for it must not keep the claim."""
    claim = Heading(LAYOUT.by_field["layer.pfd"])
    for index, column in table.unknown.items():
        if not re.search("(actual|achieved|verified|calculated) pfd", column.words):
            continue
        for row, cell in table.filled(table.data_rows(), index).items():
            claimed = None if row in table.flawed else table.read(row, claim.key)
            with suppress(CellError):
                if claimed and value_of(cell, claim, points_only=True) > claimed * (1 + AGREEMENT):
                    table.object(row, index, f"This is worse than the PFD claimed, {claimed:g}.")


def _read_target(draft: Draft, rows: list[int]) -> None:
    """The lowest of the scenario's own and those of its severities."""
    table, key = draft.table, _TARGET
    first, stated = table.agreed(rows, key)
    targets = [] if stated is None else [stated]
    by_severity = table.mapping.targets if table.mapping else {}
    for row in rows:
        for column in table.keys(("severity", 0)):
            if not by_severity:
                table.waive(row, column)
            elif (severity := table.read(row, column)) is not None:
                if (target := folded(by_severity).get(fold(severity))) is None:
                    message = (
                        f"The mapping has no target for this. {suggest(severity, by_severity)}"
                    )
                    table.refuse(row, column, message)
                else:
                    targets.append(target)
    draft.put(f"/{TOLERABLE}", first, key, min(targets, default=None))
    if not targets and table.flawed.isdisjoint(rows):
        message = f"Give '{draft.request['tag']}' a tolerable frequency"
        table.refuse(rows[0], key, f"{message}, or give targets by severity in a mapping.")


def _rows_by_cause(table: Table, rows: list[int]) -> list[list[int]]:
    """Two causes taken for one would lose a frequency and pool their layers, so doubt refuses."""
    causes: dict[str, list[int]] = {}
    across = any(slot for name, slot in table.columns if name.startswith("layer."))
    own = [key for key in table.columns if key[0].startswith("cause.")]
    details = [key for key in table.columns if "." in key[0]]
    current = None
    for row in rows:
        name = table.read(row, _NAME)
        if name is None:
            if current is None and not any(table.holds(row, key) for key in details):
                continue  # It heads the scenario.
            if current is None or any(table.holds(row, key) for key in own):
                table.refuse(row, _NAME, "Name the cause that this row begins.")
                continue
        elif fold(name) in causes and (fold(name) != current or across):
            if not (table.spans(row, _NAME) and fold(name) == current):
                first = causes[fold(name)][0]
                message = f"Row {first} has this cause too. Join them, or rename one."
                table.refuse(row, _NAME, message)
                continue
        else:
            current = fold(name)
        causes.setdefault(current or "", []).append(row)
    return list(causes.values())


def _read_cause(draft: Draft, rows: list[int], remarks: Remarks) -> None:
    table = draft.table
    at, cause = draft.append(draft.request, "", "causes", rows[0])
    for column in OF_CAUSE:
        given = rows[:1] if column.field == _NAME[0] else rows
        draft.copy(f"{at}/{column.field.partition('.')[2]}", given, (column.field, 0))
    row, count = table.agreed(rows, _COUNT)
    if count is not None and (count < 1 or count % 1):
        table.refuse(row, _COUNT, "Give a whole number, 1 or more.")
    for key in (_FREQUENCY, _OPPORTUNITIES):
        name = key[0].partition(".")[2]
        if cause.get(name) == 0:
            table.refuse(rows[0], key, "0 says that it never happens. Give a figure, or delete it.")
        elif count and name in cause:
            cause[name] *= count
    # A frequency typed again may be filled down, or may begin a second cause of the same name.
    keys = [(column.field, 0) for column in OF_CAUSE[1:4]]
    if any(table.holds(r, k) and not table.spans(r, k) for r in rows[1:] for k in keys):
        where = f"rows {rows[0]} to {rows[-1]}"
        remarks["these were each read as one cause with all their layers"][where] = None
    credit = Credit(draft, at, cause, rows, remarks)
    for row in rows:
        if not credit.read_row(row) and row != rows[0] and row not in table.flawed:
            message = "This row adds nothing. If it is another cause, name it otherwise."
            table.refuse(row, _NAME, message)
    credit.finish()
    _look_for_shared_tags(table, credit)


def _look_for_shared_tags(table: Table, credit: Credit) -> None:
    """An unknown column may hold what the layers use."""
    seen: list[tuple[tuple[int, int], Tag]] = []
    for index, column in table.unknown.items():
        if column.is_prose:
            continue
        for row, cell in table.filled(credit.rows[:200], index).items():
            for tag in tags_in(text_of(cell)) if row in credit.layer_rows else ():
                if column.is_harmless and not tag.is_instrument():
                    continue
                others = [t for (r, i), t in seen if r != row or (i != index and credit.is_across)]
                if any(map(tag.matches, others + credit.tags_beside(row))):
                    reason = f"{tag.text} stands twice under one cause, so a layer may share it."
                    table.object(row, index, reason)
                seen.append(((row, index), tag))
