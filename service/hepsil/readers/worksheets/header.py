"""Finding a sheet's header, in up to three rows, and what each of its columns is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from hepsil.core.errors import suggest
from hepsil.readers.worksheets.columns import OUTCOMES, Heading, Headings, Key, Layout
from hepsil.readers.worksheets.grid import Cell, Flaw, Sheet, letter, text_of
from hepsil.readers.worksheets.mapping import UNDECIDED, SheetMapping, header_key
from hepsil.readers.worksheets.numbers import looks_numeric
from hepsil.readers.worksheets.units import fits
from hepsil.readers.worksheets.vocabulary import is_dash, mentions_withdrawal

_TITLE_ROWS = 50
_LEAST_KNOWN_COLUMNS = 3
_MOST_TIERS = 3
_SAMPLE_ROWS = 500
_NOT_AS_BUILT = re.compile(r"(?i)requir|target|\b(new|after|option|alternative|upgraded?)\b")


@dataclass
class Header:
    layout: Layout
    rows: range
    texts: list[str]
    """Each column's header, or nothing."""
    headings: Headings = field(default_factory=dict)
    aside: set[int] = field(default_factory=set)
    faults: dict[int, str] = field(default_factory=dict)
    """Where the mapping names a column but does not settle it."""
    supplied: list[Key] = field(default_factory=list)
    """What the mapping gives in place of a column."""

    def lacks(self) -> list[str]:
        return self.layout.lacks([*(h.key for h in self.headings.values()), *self.supplied])

    def score(self) -> tuple[int, int, int]:
        keys = {heading.key for heading in self.headings.values()}
        known = len(keys) + len(self.aside) + len(self.faults)
        return -len(self.lacks()), known, len(keys) - len(self.headings)

    def is_plausible(self) -> bool:
        sure = sum(not h.rank for h in self.headings.values()) + len(self.faults)
        return sure >= _LEAST_KNOWN_COLUMNS or bool(self.headings and not self.lacks())


def filled_rows(sheet: Sheet) -> Iterator[int]:
    """Those that a header could stand in."""
    filled = (row for row, cells in enumerate(sheet.rows, 1) if any(cells))
    return islice(filled, _TITLE_ROWS)


def find_header(
    sheet: Sheet, layouts: Sequence[Layout], mapping: SheetMapping | None
) -> Header | None:
    """The first with all of a layout's required columns, or else the one that comes closest."""
    candidates: list[Header] = []
    last = len(sheet.rows)
    for row in filled_rows(sheet):
        if row > last:
            break
        spans = [range(row, row + 1)]
        for top in range(row - 1, max(row - _MOST_TIERS, 0), -1):
            if all(_could_head(sheet, each) for each in range(top, row + 1)):
                spans.append(range(top, row + 1))
        found = [_header(sheet, layout, span, mapping) for span in spans for layout in layouts]
        candidates += filter(Header.is_plausible, found)
        if any(not header.lacks() for header in candidates):
            last = min(last, row + _MOST_TIERS - 1)  # It may be the uppermost.
    return max(candidates, key=Header.score, default=None)


def _could_head(sheet: Sheet, row: int) -> bool:
    cells = sheet.rows[row - 1]
    return any(cells) and not any(map(looks_numeric, cells))


def _tiers(sheet: Sheet, rows: range) -> list[list[str]]:
    """The words over each column: those that it shares with its neighbours, and last its own."""
    tiers: list[list[str]] = [[] for _ in range(max(len(sheet.rows[row - 1]) for row in rows))]
    for row in rows:
        spans = {m.left: m.right for m in sheet.merges if m.top == row}
        words, reach = "", -1
        for index, tier in enumerate(tiers):
            below = any(sheet.cell(r, index) is not None for r in range(row + 1, rows.stop))
            is_new = any(sheet.cell(r, index) is not None for r in range(rows.start, row))
            if (cell := sheet.cell(row, index)) is not None:
                words, reach = text_of(cell), spans.get(index, index if spans else 10**6)
            elif is_new or not below or index > reach:
                words = ""
            if words and words not in tier:
                tier.append(words)
    return tiers


def _header(sheet: Sheet, layout: Layout, rows: range, mapping: SheetMapping | None) -> Header:
    tiers = _tiers(sheet, rows)
    header = Header(layout, rows, [" / ".join(tier) for tier in tiers])
    meant = list(header.texts)
    for index, tier in enumerate(tiers):
        own = tier[-1] if tier else ""
        names = (f"{sheet.name}!{letter(index)}", f"!{letter(index)}", header.texts[index], own)
        listed = mapping.by_header if mapping else {}
        key = next((k for k in map(header_key, names) if k in listed), None) if listed else None
        if key is not None:
            meant[index] = listed[key] or ""
            _follow_mapping(header, index, listed[key])
        elif not isinstance(sheet.cell(rows[-1], index), Flaw) and (
            heading := _heading(layout, tier)
        ):
            header.headings[index] = heading
    if mapping:
        header.supplied = [h.key for text in mapping.defaults if (h := layout.heading(text))]

    def cells(index: int) -> list[Cell]:
        below = sheet.rows[rows[-1] : rows[-1] + _SAMPLE_ROWS]
        held = (row[index] for row in below if index < len(row) and row != sheet.rows[rows[-1] - 1])
        return [cell for cell in held if cell is not None and not is_dash(cell)]

    if layout.arrange and len(header.headings) > 1:
        layout.arrange(header.headings, cells, meant)
    _drop_fallbacks(header.headings)
    return header


def _follow_mapping(header: Header, index: int, ours: str | None) -> None:
    if ours is None:
        header.aside.add(index)
    elif ours == UNDECIDED:
        header.faults[index] = "The mapping leaves this column undecided. Give our header, or null."
    elif heading := header.layout.heading(ours):
        header.headings[index] = heading._replace(mapped=True)
    else:
        hint = suggest(ours, (column.header for column in header.layout.columns))
        header.faults[index] = f"The mapping makes this '{ours[:60]}', which we lack here. {hint}"


def _heading(layout: Layout, tier: list[str]) -> Heading | None:
    if len(tier) < 2:
        return layout.heading(tier[0]) if tier else None
    upper, own = tier[0], " ".join(tier[1:])
    joined = layout.heading(f"{upper} {own}") or layout.heading(f"{own} {upper}")
    # "SIL" under "Achieved" is no target, and "PFD" under "Proposed" earns nothing yet.
    other_sense = OUTCOMES.search(upper.lower()) or _NOT_AS_BUILT.search(upper)
    if joined or other_sense or mentions_withdrawal(upper):
        return joined
    # As in "Failure rates (FIT)" over DU and DD.
    heading, unit = _heading(layout, tier[1:]), re.search(r"[(\[].*[)\]]$", upper)
    if heading and unit and not heading.unit and (with_unit := layout.heading(f"{own} {unit[0]}")):
        measure = with_unit.column.measure or "fraction"
        return with_unit if fits(measure, with_unit.unit) else heading
    return heading


def _drop_fallbacks(headings: Headings) -> None:
    best: dict[Key, int] = {}
    for heading in headings.values():
        best[heading.key] = min(heading.rank, best.get(heading.key, heading.rank))
    for index, heading in list(headings.items()):
        if heading.rank > best[heading.key]:
            del headings[index]
