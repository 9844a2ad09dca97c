"""What a dossier is made of. Every string in it is plain text, never markup."""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

import msgspec

Tone = Literal["good", "bad", "caution", "plain"]
Style = Literal[Tone, "strong", "aside", "default", "sub", "line"]


class Node(msgspec.Struct, tag=str.lower, tag_field="is", gc=False):
    """The model has no cycles, so the collector need not walk its many small objects."""


class Term(msgspec.Struct, frozen=True, cache_hash=True, gc=False):
    """A piece of a formula: a token with its `text`, or a construction over `parts`.

    A `slot` stands for the one of its formula's `numbers` whose index is its text.
    """

    kind: Literal[
        "variable",
        "word",
        "number",
        "operator",
        "slot",
        "sub",
        "power",
        "fraction",
        "brackets",
        "group",
    ]
    text: str = ""
    parts: tuple[tuple["Term", ...], ...] = ()


class Formula(Node):
    terms: tuple[Term, ...]
    numbers: tuple[Term, ...] = ()


class Styled(Node):
    """`aside` and `line` begin a line of their own."""

    text: "Text"
    style: Style


class Link(Node):
    text: str
    to: str


class Drawing(Node):
    """As wide as its place. `svg` comes from `Canvas`, which escapes all text."""

    svg: str
    description: str


Text: TypeAlias = "str | Formula | Styled | Link | Drawing | Sequence[Text]"


class Heading(Node):
    """Of a chapter if it has a `number`, which is then its anchor too."""

    text: str
    number: str = ""
    kind: str = ""


class Paragraph(Node):
    text: Text
    small: bool = False
    leads: bool = False
    """Whether it must stay on the page of what follows."""


class Items(Node):
    items: Sequence[Text]
    numbered: bool = False


class Verdict(Node):
    stamp: str
    tone: Tone
    text: str


class Figures(Node):
    """A strip of key figures, each with its name and a remark."""

    items: list[tuple[str, str, str]]


class Picture(Node):
    drawing: Drawing
    caption: str = ""


class Column(msgspec.Struct):
    head: Text
    width: float
    right: bool = False


class Row(msgspec.Struct, gc=False):
    """A `group` row has one cell, across the table. A `signature` row leaves room to write."""

    cells: Sequence[Text]
    kind: Literal["plain", "group", "total", "signature"] = "plain"


class Table(Node):
    columns: list[Column]
    rows: list[Row]
    headed: bool = True


Block: TypeAlias = Heading | Paragraph | Items | Verdict | Figures | Picture | Table


class Part(msgspec.Struct):
    """Begins on a new page. `record` stands at the foot of each of its pages."""

    record: tuple[str, str]
    blocks: list[Block]


class Dossier(msgspec.Struct):
    kind: str
    title: str
    company: str
    reference: str
    """The document's number, revision and date, for the head of each page."""
    cover: Part
    contents: list[Heading]
    parts: list[Part]


def strong(text: Text) -> Styled:
    return Styled(text, "strong")


def aside(text: "Text | None") -> Text:
    return Styled(text, "aside") if text else ""


def table(columns: Sequence[Column], rows: Iterable[Row | Sequence[Text]]) -> Table:
    """Columns that no row fills are left out, and the widths are scaled to add up to 100."""
    whole = [row if isinstance(row, Row) else Row(row) for row in rows]
    filled = [row.cells for row in whole if row.kind != "group"]
    kept = [i for i in range(len(columns)) if any(cells[i] != "" for cells in filled)] or [0]
    if len(kept) < len(columns):
        whole = [r if r.kind == "group" else Row([r.cells[i] for i in kept], r.kind) for r in whole]
    scale = 100 / sum(columns[i].width for i in kept)
    return Table(
        [
            Column(columns[i].head, round(columns[i].width * scale, 1), columns[i].right)
            for i in kept
        ],
        whole,
        headed=any(column.head for column in columns),
    )


def facts(pairs: Iterable[tuple[Text, Text]], width: float = 30) -> Table:
    """Names beside their values."""
    rows = [[Styled(name, "plain"), value] for name, value in pairs if value]
    return table([Column("", width), Column("", 100 - width)], rows)


def section(title: str, *blocks: Block) -> list[Block]:
    """A heading over its blocks; nothing if the first is a table or a list with nothing in it."""
    empty = not getattr(blocks[0], "rows", True) or not getattr(blocks[0], "items", True)
    return [] if empty else [Heading(title), *blocks]
