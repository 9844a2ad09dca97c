"""A worksheet's columns: what people call them, and how each one's cells are read."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args

from hepsil.core.errors import suggest
from hepsil.human.dependence import BETA
from hepsil.readers.worksheets.grid import SUPERSCRIPTS, Cell
from hepsil.readers.worksheets.numbers import CellError, plain_text
from hepsil.readers.worksheets.units import Measure, fits, unit_key

if TYPE_CHECKING:
    from hepsil.readers.worksheets.table import Table

# Which of a row's several layers or subsystems: a number as in "IPL 2", or words as in "BPCS".
Slot = int | str
Key = tuple[str, Slot]

# Remarks in a header that are no unit and change nothing.
_REMARKS = {"-", "avg", "average", "ccf", "moon", "optional", "y/n", "yes/no", "?", "*"}
_REMARKS |= {"ordersofmagnitude", "perdemand"}
# A header with one of these holds what a study found, not what it must reach.
OUTCOMES = re.compile("achieved|actual|calculated|claimed|verified|result")
_BRACKETED_UNIT = re.compile(r"[(\[](?![a-z]{5})")
# Other ways to number layers, as in "Layer B", "IPL II" and "2nd IPL".
_COUNTED = {
    word: number
    for words in (
        "a b c d e f g h",
        "i ii iii iv v vi vii viii",
        "1st 2nd 3rd 4th 5th 6th 7th 8th",
        "first second third fourth fifth sixth",
    )
    for number, word in enumerate(words.split(), 1)
}
_FOOTNOTE = re.compile(rf"(?<![⁻\d{SUPERSCRIPTS}])[{SUPERSCRIPTS}]+|\*+$")


@lru_cache(maxsize=4096)
def squash(text: str) -> str:
    """A name with its case, spacing and punctuation gone."""
    text = plain_text(text).replace("λ", "lambda").replace("β", "beta")
    return re.sub(r"[\W_]", "", text)


def choices(**words: str) -> dict[str, Any]:
    """Each value, by itself and by each of its comma-separated synonyms."""
    return {
        squash(w): value for value, more in words.items() for w in (value, *more.split(",")) if w
    }


def each(firsts: str, seconds: str) -> str:
    """Synonyms made of any first word and any second."""
    return ",".join(f"{a} {b}" for a in firsts.split(",") for b in seconds.split(","))


YES_NO = dict.fromkeys(("yes", "y", "true", "x", "1"), True)
YES_NO |= dict.fromkeys(("no", "n", "false", "0"), False)
DEPENDENCE = choices(**{level: f"{level[0]}d" for level in BETA} | {"zero": "zd,none"})
SILS = {f"{prefix}{sil}": sil for sil in (1, 2, 3, 4) for prefix in ("", "sil", "sc")}


@dataclass(frozen=True, eq=False)
class Column:
    field: str
    header: str
    """As the template writes it."""
    synonyms: str
    about: str
    kind: Measure | Literal["text", "names", "choice", "date"] = "text"
    words: Mapping[str, Any] | None = None
    strict: bool = False
    """Whether a blank could flatter the result, so that only a dash may leave the field out."""
    numbered: bool = False
    """Whether a row may have several, as in "IPL 2 PFD"."""
    hints: str = ""
    """A pattern for squashed headers that may mean this column, but too unsurely to read."""
    fallbacks: str = ""
    """Synonyms that count only if no other column holds the field, the likeliest first."""
    short: str = ""
    """What it is called after a label, as PFD is in "BPCS PFD"."""
    many: bool = False
    """Whether several columns may hold it, all of which count."""
    optional: bool = False
    """Whether it is another way to give a field, and so is left out of the template."""

    @cached_property
    def measure(self) -> Measure | None:
        return next((measure for measure in get_args(Measure) if measure == self.kind), None)

    @property
    def title(self) -> str:
        return self.header.partition(" (")[0]

    @property
    def group(self) -> str:
        return self.field.rpartition(".")[0]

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
NOTES = Column(
    "notes",
    "Notes",
    "note,comment,comments,remark,remarks",
    "Kept with the calculation.",
    many=True,
)
SHARED_COLUMNS = (
    Column("project", "Project", "", "Kept with the result and its audit record."),
    NOTES,
)


class Label(NamedTuple):
    """Words in a header that say which layer, modifier or subsystem its column is about."""

    group: str
    value: str
    """The kind or the role that they imply."""
    words: str
    fillers: str = ""
    """Words that may stand among them. Both are patterns."""


class Heading(NamedTuple):
    column: Column
    slot: Slot = 0
    unit: str = ""
    rank: int = 0
    """Above 0 for a fallback."""
    mapped: bool = False

    @property
    def key(self) -> Key:
        return self.column.field, self.slot

    def __str__(self) -> str:
        """A header that would be read as this one."""
        column, usual = self.column, self.column.header.removeprefix(self.column.title)
        name = f"{column.title} {self.slot or ''}".strip()
        if isinstance(self.slot, str):
            name = f"{self.slot} {column.short.partition(',')[0] or column.title}"
        if not (column.measure and self.unit):
            return name
        return name + (usual if unit_key(usual.lower()) == self.unit else f" ({self.unit})")


Headings = dict[int, Heading]


@dataclass
class Layout:
    """One kind of worksheet."""

    title: str
    columns: tuple[Column, ...]
    required: tuple[str, ...]
    labels: tuple[Label, ...] = ()
    arrange: Callable[[Headings, Callable[[int], list[Cell]], list[str]], None] | None = None
    """Settles the headings that depend on their neighbours, their cells or their own words."""
    excused: Callable[[Collection[Key]], Collection[str]] = lambda _: ()
    """The required fields that these columns make needless."""
    credits: Callable[["Table", int], bool] = lambda table, row: True
    """Whether a row counts in the plant's favour, so that a No against it would matter."""
    harmless: str = ""
    """A pattern for more headers that cannot matter on this kind of sheet."""
    continued: tuple[str, ...] = ()
    """The fields whose cell may say "(cont.)" and mean the same as without."""
    lone_tags: bool = False
    """Whether a tag alone on its row is data, and not a title."""
    by_field: dict[str, Column] = field(init=False)

    def __post_init__(self) -> None:
        self.by_field = {column.field: column for column in self.columns}

    @cached_property
    def _by_name(self) -> dict[str, tuple[Column, int]]:
        named = {
            squash(name): (column, rank)
            for column in self.columns
            for rank, name in enumerate(column.fallbacks.split(","), 1)
        }
        for column in self.columns:
            names = (column.title, *column.synonyms.split(","))
            named |= {squash(name): (column, 0) for name in names}
        return {name: found for name, found in named.items() if name}

    @cached_property
    def _by_short(self) -> dict[tuple[str, str], Column]:
        """A label alone heads the first column of its group, which holds the name."""
        shorts: dict[tuple[str, str], Column] = {}
        for column in self.columns:
            names = column.short or f"{column.title},{column.synonyms}"
            for name in ("", *names.split(",")):
                shorts.setdefault((column.group, squash(name)), column)
        return shorts

    def lacks(self, given: Collection[Key]) -> list[str]:
        present = {name for name, _ in given}.union(self.excused(given))
        return [name for name in self.required if name not in present]

    def label(self, words: str) -> Label | None:
        """The first label that the words hold, if they hold nothing but labels of its group."""
        for label in self.labels:
            if re.search(rf"\b({label.words})\b", words):
                kin = [other for other in self.labels if other.group == label.group]
                known = "|".join([k.words for k in kin] + [k.fillers for k in kin if k.fillers])
                if not re.sub(rf"\b({known}|\d\d?)\b", "", words).strip():
                    return label
        return None

    def _labelled(self, text: str) -> Heading | None:
        words = re.findall(r"[^\W\d_]+|\d+", text)
        for cut in range(min(len(words), 9) + 1):
            for own, rest in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
                short = squash("".join(rest))
                columns = {g.group: self._by_short.get((g.group, short)) for g in self.labels}
                label = self.label(" ".join(own)) if any(columns.values()) else None
                if label and (column := columns[label.group]):
                    kin = "|".join(k.words for k in self.labels if k.group == label.group)
                    found = re.finditer(rf"\b({kin}|\d\d?)\b", " ".join(own))
                    return Heading(column, " ".join(word[0] for word in found))
        return None

    def _named(self, text: str) -> Heading | None:
        name = squash(text)
        if name in self._by_name:
            column, rank = self._by_name[name]
            return Heading(column, rank=rank)
        if number := re.fullmatch(r"(\D+?)(?:no)?(\d{1,2})(\D*)", name):
            column, rank = self._by_name.get(number[1] + number[3], (NOTES, 0))
            if column.numbered:
                return Heading(column, int(number[2]), rank=rank)
        words = text.split()
        for word in _COUNTED.keys() & words:
            name = squash(" ".join(other for other in words if other != word))
            column, rank = self._by_name.get(name, (NOTES, 0))
            # Of a modifier, a letter may be a category, such as E for the environment.
            if column.numbered and (len(word) > 1 or column.group == "layer"):
                return Heading(column, _COUNTED[word], rank=rank)
        return self._labelled(text) if self.labels else None

    def heading(self, text: str) -> Heading | None:
        """The column that a header names: a name, then perhaps a unit. None if it names none."""
        text = plain_text(_FOOTNOTE.sub("", text[:100]))
        ends = [gap.start() for gap in re.finditer(r"[\W_]+", text)]
        for end in [len(text), *reversed(ends)][:12]:
            found, rest = self._named(text[:end]), text[end:].lstrip(" ,:;_.\n")
            if found is None:
                continue
            measure = found.column.measure
            if "%" in text[:end] or (
                measure and not found.slot and _BRACKETED_UNIT.search(text[:end])
            ):
                continue
            if found.column.words and OUTCOMES.search(rest):
                return None
            unit = unit_key(rest.removeprefix("in "))
            if not unit or unit in _REMARKS:
                return found
            if (measure and fits(measure, unit)) or rest.startswith(("(", "[", "%")):
                return found._replace(unit=unit)
        return None

    def objection(self, text: str, given: Collection[Key]) -> str | None:
        """Why an unknown header cannot be ignored whatever its cells, beside these columns."""
        name = squash(re.split(r"[(\[]", text[:100])[0])
        if OUTCOMES.search(text.casefold()):
            return None
        number = re.search(r"\d+", name)
        if column := self._resembling(name):
            slot = int(number[0]) if number and column.numbered else 0
            if (column.field, slot) not in given:
                return f"Is this '{column.header}'? If so, call it that."
        return None

    def _resembling(self, name: str) -> Column | None:
        """The column that a header is most likely a slip for. Other slips show in their cells."""
        needed = {n: c for n, (c, rank) in self._by_name.items() if c.strict and not rank}
        close = get_close_matches(name, needed, n=1, cutoff=0.85)
        hinted = [c for c in self.columns if c.hints and re.search(c.hints, name)]
        return next(iter([needed[found] for found in close] + hinted), None)
