"""A register's totals against their rows. One that is larger counts something that they lack."""

import re
from decimal import Decimal

from hepsil.core.jsontext import Json
from hepsil.readers.worksheets.cells import AGREEMENT
from hepsil.readers.worksheets.columns import squash
from hepsil.readers.worksheets.draft import Draft
from hepsil.readers.worksheets.grid import text_of
from hepsil.readers.worksheets.numbers import looks_numeric
from hepsil.readers.worksheets.sif_columns import LABELS, ROLES

_PFD, _ROLE = ("part.pfd", 0), ("role", 0)
_PARTIAL = re.compile(r"\bsub|zwischen|hardware|小[计計]")
_OF_THE_SHEET = re.compile(r"\b(grand|all|sifs)\b")


def compare_totals(draft: Draft) -> set[int]:
    """Refuse a total above the PFDs that it sums. Gives the rows that total the whole SIF."""
    table, whole, since, is_summed = draft.table, set(), 0, False
    ends_the_sheet = draft.rows[-1] == table.rows.data[-1] and draft.rows[0] != table.rows.data[0]
    parts = {
        f"/{field}/{number}": item
        for field in ("subsystems", "human_errors")
        for number, item in enumerate(draft.request.get(field, ()))
    }
    for row in table.with_totals(draft.rows)[len(draft.rows) :]:
        words = _label(draft, row)
        is_the_sheets = ends_the_sheet and (is_summed or _OF_THE_SHEET.search(words))
        if is_the_sheets or not looks_numeric(table.cell(row, _PFD)):
            continue
        named = {label.value for label in LABELS if re.search(rf"\b({label.words})\b", words)}
        roles = (named | {ROLES.get(squash(table.read_text(row, _ROLE)))}) - {None}
        own = [at for at in parts if not roles or parts[at].get("role", "human_error") in roles]
        is_partial = bool(roles or _PARTIAL.search(words) or row < draft.rows[-1])
        if is_partial and not roles:
            own = [at for at in own if since < draft.places[at][0] < row] or own
        since, is_summed = row, len(own) == len(parts)
        if not is_partial:
            whole.add(row)
        total = table.read(row, _PFD)
        if total is None or not table.flawed.isdisjoint(draft.rows):
            continue
        if (summed := _sum([parts[at] for at in own])) is not None:
            summed += 0 if is_partial else draft.request.get("process_systematic_pfd", 0)
            if _least_meant(total) > summed * (1 + AGREEMENT):
                message = f"This total is more than its rows, which give {summed:.3g}."
                table.refuse(row, _PFD, f"{message} Add the row that is missing, or mend it.")
        elif is_partial and len(own) == 1 and "role" in parts[own[0]]:
            draft.put(f"{own[0]}/stated_pfd", row, _PFD, total)
        elif is_partial:
            table.note("subtotals over several rows with no PFD of their own were not compared")
    return whole


def _label(draft: Draft, row: int) -> str:
    """The row's words up to its figure, less the SIF's tag."""
    table = draft.table
    last = table.columns[_PFD][0] if _PFD in table.columns else 0
    texts = (text_of(cell) for cell in table.cells[row - 1][:last] if cell is not None)
    return " ".join(texts).replace(draft.request["tag"], "").casefold()


def _sum(items: list[Json]) -> float | None:
    """None where some are yet to be calculated."""
    pfds = [pfd for item in items if (pfd := item.get("pfd", item.get("stated_pfd"))) is not None]
    return sum(pfds, 0.0) if len(pfds) == len(items) else None


def _least_meant(figure: float) -> float:
    """2E-3 may be 1.5E-3, rounded. 1E-2 is no less than 9.5E-3."""
    _, digits, exponent = Decimal(repr(figure)).normalize().as_tuple()
    return figure - (0.05 if digits == (1,) else 0.5) * 10.0 ** int(exponent)
