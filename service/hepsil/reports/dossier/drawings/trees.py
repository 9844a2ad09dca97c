"""Fault trees with the usual gate symbols, and event trees."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hepsil.core.jsontext import Json
from hepsil.reports.dossier.drawings.canvas import (
    BAD,
    GREY,
    INK,
    NAVY,
    TINT,
    WHITE,
    WIDTH,
    Canvas,
    wrap,
)
from hepsil.reports.dossier.model import Drawing
from hepsil.reports.dossier.words import number

_MOST_ACROSS, _MOST_DOWN, _LEVEL = 7, 5, 80.0
_OR = "m-11,22q0,-15 11,-22q11,7 11,22q-11,-7 -22,0z"
# Each outline starts from the middle of its top.
_SHAPES = {
    "and": "m-11,21v-10a11,11 0 0 1 22,0v10z",
    "or": _OR,
    "atleast": _OR,
    "xor": _OR + "m0,3.5q11,-7 22,0",
    "not": "a2.5,2.5 0 0 0 0,5a2.5,2.5 0 0 0 0,-5m0,5l10,16h-20z",
    "basic": "a9,9 0 0 0 0,18a9,9 0 0 0 0,-18",
    "house": "l10,7v11h-20v-11z",
    "transfer": "l11,19h-22z",
}


class Event(NamedTuple):
    shape: str
    inputs: Sequence[str] = ()
    sign: str = ""
    """Within the symbol, such as the vote."""
    note: str = ""
    """Beside it, such as the probability."""


@dataclass
class _Node:
    name: str
    event: Event
    depth: int
    below: list["_Node"] = field(default_factory=list)

    def across(self) -> int:
        return sum(node.across() for node in self.below) or 1


def _draw(canvas: Canvas, node: _Node, left: float, column: float) -> None:
    x, y, event = left + column * node.across() / 2, 1 + _LEVEL * node.depth, node.event
    width = min(column * node.across() - 6, 130)
    canvas.box(x - width / 2, y, width, 31, TINT if node.below else WHITE, NAVY)
    lines = wrap(node.name, width - 4, 8, 3)
    for row, line in enumerate(lines):
        canvas.text(x, y + 15.5 + 9 * (row - (len(lines) - 1) / 2), line, 8, bold=not node.depth)
    canvas.line([(x, y + 31), (x, y + (70 if node.below else 37))], NAVY)
    canvas.path(f"M{x:.1f},{y + 37:.1f}{_SHAPES[event.shape]}", NAVY, 0.9, fill=WHITE)
    if event.sign:
        canvas.text(x, y + 49.5, event.sign, 7 if len(event.sign) < 5 else 5)
    if event.note and node.below:
        canvas.text(x + 15, y + 48, event.note, 8, INK, "start")
    elif event.note:
        canvas.text(x, y + 63, event.note, 8)
    for child in node.below:
        end = left + column * child.across() / 2
        canvas.line([(x, y + 70), (end, y + 70), (end, y + _LEVEL)], NAVY)
        _draw(canvas, child, left, column)
        left += column * child.across()


def fault_tree(top: str, events: Mapping[str, Event]) -> Iterator[tuple[str, Drawing]]:
    """Drawings that each fit a page, with the gate at the top of each.

    A gate that does not fit, or that several gates use, is a triangle with the number of its own
    drawing. So is the remainder of a gate with too many inputs.
    """
    users: dict[str, int] = {}
    for event in events.values():
        for name in event.inputs:
            users[name] = users.get(name, 0) + 1
    numbers, waiting = {(top, 0): 1}, deque([(top, 0)])

    def transfer(node: _Node, key: tuple[str, int]) -> None:
        if key not in numbers:
            numbers[key] = len(numbers) + 1
            waiting.append(key)
        node.event = Event(
            "transfer", sign=str(numbers[key]), note="" if key[1] else node.event.note
        )

    while waiting:
        name, first = waiting.popleft()
        further = Event("transfer", events[name].inputs, str(numbers[name, first]))
        root = _Node(name, further if first else events[name], 0)
        opening, depth = deque([root]), 1
        while opening:
            node = opening.popleft()
            inputs = node.event.inputs[first if node is root else 0 :]
            fits = root.across() + len(inputs) - 1 <= _MOST_ACROSS and node.depth + 1 < _MOST_DOWN
            if node is not root and (not fits or users[node.name] > 1):
                transfer(node, (node.name, 0))
                continue
            shown = inputs if fits else inputs[: _MOST_ACROSS - 1]
            node.below = [_Node(each, events[each], node.depth + 1) for each in shown]
            opening += [child for child in node.below if child.event.inputs]
            depth = max(depth, node.depth + 2)
            if rest := len(inputs) - len(shown):
                node.below.append(_Node(f"{rest} more inputs of this gate", node.event, 1))
                transfer(node.below[-1], (name, first + len(shown)))
        canvas, column = Canvas(), min(WIDTH / root.across(), 110)
        _draw(canvas, root, (WIDTH - column * root.across()) / 2, column)
        title = f"{name}, further inputs" if first else name
        yield title, canvas.drawing(f"The fault tree under {title}", _LEVEL * depth - 8)


def event_tree(paths: Sequence[Json]) -> Drawing:
    canvas, steps = Canvas(), len(paths[0]["errors"])
    column = (WIDTH - 90) / steps

    def y(row: float) -> float:
        return 26 + 14 * row

    for depth in range(steps):
        span, x = len(paths) >> depth, 1 + column * depth
        canvas.text(x + column / 2, 6, f"Step {depth + 1}", 8.5, NAVY, bold=True)
        for first in range(0, len(paths), span):
            reached = sum(path["probability"] for path in paths[first : first + span])
            for half, word in enumerate(("right", "error")):
                start = first + half * span // 2
                fork, row = y(first + (span - 1) / 2), y(start + (span // 2 - 1) / 2)
                canvas.line([(x, fork), (x, row), (x + column, row)], NAVY)
                part = sum(path["probability"] for path in paths[start : start + span // 2])
                chance = number(part / reached) if reached else ""
                canvas.text(x + 4, row - 5, f"{word} {chance}", 7.5, GREY, "start")
    for index, path in enumerate(paths):
        words = number(path["probability"]) + (", fails" if path["fails"] else "")
        colour = BAD if path["fails"] else INK
        canvas.text(WIDTH - 84, y(index), words, 8.5, colour, "start", bold=path["fails"])
    return canvas.drawing("The event tree", y(len(paths)))
