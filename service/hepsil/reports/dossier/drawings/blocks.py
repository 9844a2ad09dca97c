"""A function's block diagram, of parts in series and votes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from hepsil.reports.dossier.drawings.canvas import (
    GREY,
    HUMAN,
    INK,
    NAVY,
    RULE,
    TINT,
    WHITE,
    WIDTH,
    Canvas,
    width_of,
    wrap,
)
from hepsil.reports.dossier.model import Drawing

_GAP, _RAIL, _VOTE, _BETWEEN = 11.0, 9.0, 30.0, 9.0
_MOST_SIDE_BY_SIDE, _MOST_IN_SERIES = 8, 4
_TALLEST = 420.0


@dataclass
class Box:
    name: str
    note: str = ""
    marks: Sequence[str] = ()
    """Keys into the tables: H for a human error that defeats it, C for a common cause."""
    shared: bool = False
    human: bool = False
    lines: list[str] = field(init=False)
    width: float = field(init=False)
    height: float = field(init=False)

    def __post_init__(self) -> None:
        wanted = max(width_of(self.name, 8.5), width_of(self.note, 7.5), 15 * len(self.marks))
        self.width = min(max(wanted + 12, 52), 88)
        self.lines = wrap(self.name, self.width - 8, 8.5, 3)
        self.height = 11 + 9.5 * len(self.lines) + 8.5 * bool(self.note)

    def draw(self, canvas: Canvas, x: float, y: float) -> None:
        top, middle = y - self.height / 2, x + self.width / 2
        if self.shared:
            canvas.box(x + 2.5, top + 2.5, self.width, self.height, RULE, NAVY)
        fill, edge = ("#fdf3e6", HUMAN) if self.human else (WHITE, NAVY)
        canvas.box(x, top, self.width, self.height, fill, edge)
        for row, line in enumerate(self.lines):
            canvas.text(middle, top + 11 + 9.5 * row, line, bold=True)
        for line in wrap(self.note, self.width - 6, 7.5, 1):
            canvas.text(middle, top + self.height - 8, line, 7.5, GREY)
        marks = self.marks if len(self.marks) <= 5 else [*self.marks[:4], "…"]
        for index, mark in enumerate(reversed(marks)):
            centre = x + self.width - 9 - 15 * index
            human = mark.startswith("H")
            canvas.box(
                centre - 7, top - 4.5, 14, 9, HUMAN if human else TINT, HUMAN if human else GREY
            )
            canvas.text(centre, top, mark, 7, WHITE if human else INK, bold=True)


class Series:
    def __init__(self, parts: Sequence["Part"]) -> None:
        self.parts = _shortened(parts, 3 * _MOST_IN_SERIES)
        self.width: float = sum(part.width + _GAP for part in self.parts) - _GAP
        self.height: float = max(part.height for part in self.parts)

    def draw(self, canvas: Canvas, x: float, y: float) -> None:
        for index, part in enumerate(self.parts):
            if index:
                canvas.line([(x - _GAP, y), (x, y)], NAVY)
            part.draw(canvas, x, y)
            x += part.width + _GAP


class Vote:
    def __init__(self, vote: str, parts: Sequence["Part"]) -> None:
        self.vote, self.parts = vote, _shortened(parts, _MOST_SIDE_BY_SIDE)
        self.width: float = max(part.width for part in self.parts) + 2 * _RAIL + _VOTE + 5
        self.height: float = sum(part.height + _BETWEEN for part in self.parts) - _BETWEEN

    def draw(self, canvas: Canvas, x: float, y: float) -> None:
        rail, top, ends = x + self.width - _VOTE - 5, y - self.height / 2, [y]
        for part in self.parts:
            ends.append(middle := top + part.height / 2)
            start = (x + rail - part.width) / 2
            canvas.line([(x, middle), (start, middle)], NAVY)
            canvas.line([(start + part.width, middle), (rail, middle)], NAVY)
            part.draw(canvas, start, middle)
            top += part.height + _BETWEEN
        for side in (x, rail):
            canvas.line([(side, min(ends)), (side, max(ends))], NAVY)
        canvas.line([(rail, y), (rail + 5, y)], NAVY)
        canvas.box(rail + 5, y - 7, _VOTE, 14, NAVY)
        canvas.text(rail + 5 + _VOTE / 2, y, self.vote, 8.5, WHITE, bold=True)


Part = Box | Series | Vote


def _shortened(parts: Sequence[Part], most: int) -> Sequence[Part]:
    if len(parts) <= most:
        return parts
    return [*parts[: most - 1], Box(f"and {len(parts) - most + 1} more")]


def _rows(stages: Sequence[tuple[str, Part]]) -> list[list[tuple[str, Part]]]:
    """A row may be a little too wide, and is then drawn smaller. A long series is split."""
    rows: list[list[tuple[str, Part]]] = [[]]
    used = 0.0
    for title, whole in stages:
        pieces = [whole]
        if isinstance(whole, Series) and whole.width > WIDTH:
            pieces = list(whole.parts)
        for part in pieces:
            if rows[-1] and used + _span(title, part) > 1.2 * WIDTH:
                rows.append([])
                used = 0.0
            rows[-1].append((title, part))
            used += _span(title, part)
    return rows


def _span(title: str, part: Part) -> float:
    return max(part.width, width_of(title, 8)) + 2 * _GAP


def block_diagram(stages: Sequence[tuple[str, Part]]) -> Drawing:
    """Each stage's title and parts, in the order in which they act."""
    canvas, rows, top = Canvas(), _rows(stages), 0.0
    heights = [max(part.height for _, part in row) + 30 for row in rows]
    widths = [sum(_span(*stage) for stage in row) for row in rows]
    width = max(WIDTH, *widths, WIDTH * sum(heights) / _TALLEST)
    for index, (row, height, needed) in enumerate(zip(rows, heights, widths, strict=True)):
        x, y, spare = 0.0, top + height / 2 + 8, (width - needed) / len(row)
        for title, part in row:
            span = _span(title, part) + spare
            start = x + (span - part.width) / 2
            canvas.box(x + 1.5, top, span - 3, height, TINT)
            canvas.text(x + span / 2, top + 8, title, 8, GREY, bold=True)
            canvas.line([(x, y), (start, y)], NAVY)
            canvas.line([(start + part.width, y), (x + span, y)], NAVY)
            part.draw(canvas, start, y)
            x += span
        for end, joined in ((3, index), (width - 3, index + 1 < len(rows))):
            if joined:  # An arrowhead: the chain goes on in the next row.
                canvas.path(f"M{end - 3},{y - 3:.1f}l6,3l-6,3z", "", fill=NAVY)
        top += height + 4
    return canvas.drawing("The block diagram", top - 4, width)
