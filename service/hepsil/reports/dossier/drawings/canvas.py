"""A small SVG writer. It uses no style, script or outside resource, and escapes all text."""

import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from html import escape

from hepsil.core.display import printable
from hepsil.reports.dossier.model import Drawing

WIDTH = 493.0  # Points across an A4 page's text, so that type in a drawing has its true size.
INK, NAVY, GREY, RULE, TINT = "#17202a", "#16324f", "#56616d", "#cdd4db", "#f1f4f7"
GOOD, BAD, HUMAN, WHITE = "#1c6b46", "#a8231b", "#b5620a", "#fff"
Point = tuple[float, float]


@cache
def _advance(letter: str) -> float:
    if letter in " .,:;'|!iljtfr()-":
        return 0.32
    if letter in "MWmwЖШЩЮжшщюы@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.72 if letter.isupper() else 0.55


@lru_cache(maxsize=1024)
def width_of(text: str, size: float) -> float:
    """A generous guess, since the reader's browser chooses the font."""
    return size * sum(map(_advance, text))


@lru_cache(maxsize=1024)
def wrap(text: str, width: float, size: float, most: int) -> list[str]:
    """At most so many lines. What is cut is shown whole in a table beside the drawing."""
    rest, lines = " ".join(printable(text).split()), list[str]()
    while rest and len(lines) < most:
        end, used = 0, 0.0
        while end < len(rest) and (used := used + size * _advance(rest[end])) <= width:
            end += 1
        if end < len(rest) and len(lines) + 1 == most:
            return [*lines, rest[: max(end - 2, 1)].rstrip() + "…"]
        if end < len(rest) and (space := rest.rfind(" ", 0, end + 1)) > 0:
            end = space
        lines.append(rest[: max(end, 1)])
        rest = rest[max(end, 1) :].lstrip()
    return lines


def _pen(stroke: str, weight: float, dash: str) -> str:
    dashes = f' stroke-dasharray="{dash}"' if dash else ""
    return f' stroke="{stroke}" stroke-width="{weight}"{dashes}' if stroke else ""


@lru_cache(maxsize=1024)
def _label(x: float, y: float, words: str, size: float, fill: str, anchor: str, bold: bool) -> str:
    """The functions of a plant repeat their axes and headings."""
    weight = ' font-weight="600"' if bold else ""
    return (
        f'<text x="{x:.1f}" y="{y + 0.3 * size:.1f}" font-size="{size:g}" fill="{fill}" '
        f'text-anchor="{anchor}"{weight}>{escape(printable(words), quote=False)}</text>'
    )


class Canvas:
    def __init__(self) -> None:
        self.elements: list[str] = []

    def path(
        self, way: str, stroke: str = INK, weight: float = 0.7, dash: str = "", fill: str = "none"
    ) -> None:
        self.elements.append(f'<path d="{way}" fill="{fill}"{_pen(stroke, weight, dash)}/>')

    def line(
        self, points: Iterable[Point], stroke: str = INK, weight: float = 0.7, dash: str = ""
    ) -> None:
        self.path("M" + " ".join(map("%.1f,%.1f".__mod__, points)), stroke, weight, dash)

    def box(
        self, x: float, y: float, width: float, height: float, fill: str, stroke: str = ""
    ) -> None:
        self.path(f"M{x:.1f},{y:.1f}h{width:.1f}v{height:.1f}h{-width:.1f}z", stroke, fill=fill)

    def circle(self, x: float, y: float, radius: float, fill: str, stroke: str = "") -> None:
        centre = f'cx="{x:.1f}" cy="{y:.1f}" r="{radius}"'
        self.elements.append(f'<circle {centre} fill="{fill}"{_pen(stroke, 0.8, "")}/>')

    def text(
        self,
        x: float,
        y: float,
        words: str,
        size: float = 8.5,
        fill: str = INK,
        anchor: str = "middle",
        *,
        bold: bool = False,
    ) -> None:
        """`y` is the middle of the line."""
        self.elements.append(_label(x, y, words, size, fill, anchor, bold))

    def drawing(self, description: str, height: float, width: float = WIDTH) -> Drawing:
        return Drawing(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
            f'font-family="Libertinus Serif">{"".join(self.elements)}</svg>',
            description,
        )
