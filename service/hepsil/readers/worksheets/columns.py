"""A worksheet's columns: what people call them, and how each one's cells are read."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, NamedTuple

from hepsil.core.errors import suggest
from hepsil.human.dependence import BETA
from hepsil.readers.worksheets.numbers import UNITS, CellError, Measure, plain_text, unit_key

# Remarks in a header that are no unit and change nothing.
_REMARKS = {"-", "avg", "average", "ccf", "moon", "optional"}
# A header with one of these holds what a study found, not what it must reach.
_OUTCOMES = re.compile("achieved|actual|calculated|claimed|verified|result")


def squash(text: str) -> str:
    """A name with its case, spacing and punctuation gone."""
    text = plain_text(text).replace("λ", "lambda").replace("β", "beta")
    return re.sub(r"[\W_]", "", text)


def split_names(text: str) -> list[str]:
    """People and equipment listed in one cell.

    >>> split_names("LT-100/LIC-100 and P-1A/B; I/P 7"), split_names("None")
    (['LT-100', 'LIC-100', 'P-1A/B', 'I/P 7'], [])
    """
    names = re.split(r"[;,|\n]|\s(?:and|[/&+])\s|(?<=\w\w)/(?=[^\W\d]{2})", text, flags=re.I)
    return [" ".join(name.split()) for name in names if name.strip().lower() not in ("", "none")]


def choices(**words: str) -> dict[str, Any]:
    """Each value, by itself and by each of its comma-separated synonyms."""
    return {
        squash(w): value for value, more in words.items() for w in (value, *more.split(",")) if w
    }


YES_NO = dict.fromkeys(("yes", "y", "true", "x", "1"), True)
YES_NO |= dict.fromkeys(("no", "n", "false", "0"), False)
DEPENDENCE = choices(**{level: f"{level[0]}d" for level in BETA} | {"zero": "zd,none"})
SILS = {f"{prefix}{sil}": sil for sil in (1, 2, 3, 4) for prefix in ("", "sil", "sc")}


@dataclass(frozen=True)
class Column:
    field: str
    header: str
    """As the template writes it."""
    synonyms: str
    about: str
    kind: Measure | Literal["text", "names", "choice"] = "text"
    words: Mapping[str, Any] | None = None
    strict: bool = False
    """Whether a blank could flatter the result, so that only a dash may leave the field out."""
    numbered: bool = False
    """Whether a row may have several, as in "IPL 2 PFD"."""
    hints: str = ""
    """A pattern for squashed headers that may mean this column, but too unsurely to read."""

    def units(self) -> Collection[str]:
        """Empty unless the column holds numbers."""
        return next((units for measure, units in UNITS.items() if measure == self.kind), ())

    def choose(self, text: str) -> Any:
        words, text = self.words or {}, re.sub(r"^(\d)[.,]0+(e\+?0+)?$", r"\1", text, flags=re.I)
        if (word := squash(text)) not in words or re.search(r"\d[.,]\d|^[-<>]", text):
            raise CellError(f"'{text[:40]}' is not valid here. {suggest(text, self.options())}")
        return words[word]

    def options(self) -> list[str]:
        values = dict.fromkeys((self.words or {}).values())
        return [
            ("no", "yes")[v] if isinstance(v, bool) else str(v).replace("_", " ") for v in values
        ]


TAG_SYNONYMS = "tag,tag no,tag number,tag id"
SHARED_COLUMNS = (
    Column("project", "Project", "", "Kept with the result and its audit record."),
    Column("notes", "Notes", "note,comment,comments,remark,remarks", "Kept with the calculation."),
)


class Heading(NamedTuple):
    column: Column
    slot: int
    unit: str


@dataclass
class Layout:
    """One kind of worksheet."""

    title: str
    columns: tuple[Column, ...]
    required: tuple[str, ...]
    unsupported: Mapping[str, str]
    """Patterns for squashed headers that it would flatter a result to ignore, and the mend."""
    by_field: dict[str, Column] = field(init=False)

    def __post_init__(self) -> None:
        self.by_field = {column.field: column for column in self.columns}

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {
            squash(name): column
            for column in self.columns
            for name in (column.header.partition("(")[0], *column.synonyms.split(","))
            if name
        }

    def heading(self, text: str) -> Heading | None:
        """The column that a header names: a name, then perhaps a unit. None if it names none."""
        text = plain_text(text[:100])
        ends = [gap.start() for gap in re.finditer(r"[\W_]", text)]
        for end in [len(text), *reversed(ends)]:
            name, rest = squash(text[:end]), text[end:].lstrip(" ,:;_.\n")
            column, slot = self._by_name.get(name), 0
            if column is None and (number := re.fullmatch(r"(\D+)(\d{1,2})(\D*)", name)):
                column, slot = self._by_name.get(number[1] + number[3]), int(number[2])
                column = column if column and column.numbered else None
            if column is None or (column.units() and re.search(r"[%(\[]", text[:end])):
                continue
            if column.words and _OUTCOMES.search(rest):
                return None
            unit = unit_key(rest.removeprefix("in "))
            if not unit or unit in _REMARKS:
                return Heading(column, slot, "")
            if unit in column.units() or rest.startswith(("(", "[")):
                return Heading(column, slot, unit)
        return None

    def objection(self, text: str, given: Collection[tuple[str, int]]) -> str | None:
        """Why an unknown header cannot be ignored, beside these fields and slots."""
        name = squash(re.split(r"[(\[]", text[:100])[0])
        if _OUTCOMES.search(text.casefold()):
            return None
        for pattern, mend in self.unsupported.items():
            if re.fullmatch(pattern, name):
                return f"This column would be ignored. {mend} Then rename or delete it."
        number = re.search(r"\d+", name)
        if column := self._resembling(name):
            slot = int(number[0]) if number and column.numbered else 0
            if (column.field, slot) not in given and column not in SHARED_COLUMNS:
                return f"Is this '{column.header}'? If so, call it that; if not, rename it."
        return None

    def _resembling(self, name: str) -> Column | None:
        """The column that a header is most likely a slip for."""
        close = get_close_matches(name, self._by_name, n=1, cutoff=0.8)
        holding = [n for n, c in self._by_name.items() if c.strict and len(n) > 3 and n in name]
        hinted = [c for c in self.columns if c.hints and re.search(c.hints, name)]
        return next(iter([self._by_name[found] for found in close + holding] + hinted), None)
