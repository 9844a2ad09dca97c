"""A study as the rows of its workbook. What no cell can hold exactly goes to the Details sheet."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from hepsil.core.display import printable
from hepsil.core.inputs import fold_tag
from hepsil.core.jsontext import Json
from hepsil.readers.study_workbook import layouts, notation
from hepsil.readers.study_workbook.details import exact, reference_in, write_details
from hepsil.readers.study_workbook.draft import from_text
from hepsil.readers.study_workbook.layouts import DETAILS, MORE, NAME, SCENARIOS, SECTIONS, STUDY
from hepsil.readers.worksheets import vocabulary
from hepsil.readers.worksheets.cells import value_of
from hepsil.readers.worksheets.columns import Column, Layout
from hepsil.readers.worksheets.grid import text_cell
from hepsil.readers.worksheets.numbers import CellError

Cells = dict[str, float | str]
"""A row, by the fields of its columns."""

_MOST_IN_A_CELL = 32_000
_LABEL_LENGTH = 60


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(inner) for key, inner in value.items() if inner is not None}
    return list(map(_without_nulls, value)) if isinstance(value, list) else value


def _reads_as_typed(text: str, *, is_name: bool) -> bool:
    """Whether the reader takes a text for itself, and not for a mark, a total or a footer."""
    flat = text.replace("\n", " ")
    return (
        text_cell(text) == text
        and printable(flat) == flat
        and len(text) < _MOST_IN_A_CELL
        and not (vocabulary.is_dash(text) or vocabulary.is_ditto(text) or reference_in(text))
        and not vocabulary.is_total(text, "", products=True)
        and not (is_name and (vocabulary.is_footer(text) or text.lower() == notation.NONE))
    )


def _plain_cell(column: Column, value: Any) -> float | str | None:
    if column.field in layouts.PARTS:
        return notation.write_part(value)
    if column.field in layouts.NAME_LISTS:
        return notation.write_names(value)
    if isinstance(value, dict):
        figures = column.field == "tests" and not any(isinstance(v, dict) for v in value.values())
        return notation.write_tests(value) if figures else None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value.replace("_", " ") if column.words else value
    if column.header.endswith("(FIT)"):
        amount = Decimal(repr(value)).scaleb(9)
        return float(amount) if len(amount.as_tuple().digits) <= 15 else f"{value!r} per hour"
    return exact(value)


def _reads_back(layout: Layout, column: Column, cell: float | str, value: Any) -> bool:
    if isinstance(cell, str) and not _reads_as_typed(cell, is_name=column.field.endswith("name")):
        return False
    with suppress(CellError):
        if column.kind == "text":
            return bool(from_text(column.field, str(cell)) == value)
        heading = layout.heading(column.header)
        given = cell if isinstance(cell, str) else float(cell)
        return bool(heading and value_of(given, heading, points_only=False) == value)
    return False


class _Writer:
    def __init__(self) -> None:
        self.details: list[Cells] = []
        self._labels: set[str] = set()
        self._scenarios: set[str] = set()

    def refer(self, wanted: str, value: Any) -> str:
        """Put a value on the Details sheet, and give the cell that stands for it."""
        wanted = " ".join(printable(wanted).replace("[", "(").replace("]", ")").split())
        wanted = wanted[-_LABEL_LENGTH:].strip()
        if not _reads_as_typed(wanted, is_name=True) or vocabulary.is_ditto(f"[{wanted}]"):
            wanted = "item"
        label, number = wanted, len(self._labels)
        while fold_tag(label) in self._labels:
            label, number = f"{wanted} {number}", number + 1
        self._labels.add(fold_tag(label))
        for field, cell in write_details(value):
            self.details.append({NAME: label, "field": field, "value": cell})
        return f"[{label}]"

    def name(self, name: str, seen: set[str] | None = None) -> str:
        """Rows are grouped by their names, so one that reads as an earlier one is set apart."""
        if seen is not None:
            if fold_tag(name) in seen:
                return self.refer("name", name)
            seen.add(fold_tag(name))
        plain = _reads_as_typed(name, is_name=True) and " ".join(name.split()) == name
        return name if plain else self.refer("name", name)

    def cells(self, layout: Layout, columns: Iterable[Column], name: str, thing: Json) -> Cells:
        """A dash stands where the reader would refuse a blank."""
        cells: Cells = {}
        left = dict(thing)
        for column in (column for column in columns if column.field != NAME):
            path = column.field.rpartition(".")[2]
            value = (left or None) if path == MORE else _take(left, path)
            if value is None:
                cells |= {column.field: "-"} if column.strict else {}
                continue
            cell = None if path == MORE else _plain_cell(column, value)
            if cell is None or not _reads_back(layout, column, cell, value):
                cell = self.refer(f"{name}: {column.title}", value)
            cells[column.field] = cell
        return cells

    def entry(self, layout: Layout, name: str, thing: Json) -> Cells:
        cells = self.cells(layout, layout.columns, name, thing)
        if "type" in thing:  # A dash could be taken for "none", and here the type's figure holds.
            cells = {field: cell for field, cell in cells.items() if cell != "-"}
        return {NAME: self.name(name)} | cells

    def scenario(self, name: str, scenario: Json) -> Iterator[Cells]:
        own = {field: value for field, value in scenario.items() if field != "causes"}
        names: Cells = {NAME: self.name(name, self._scenarios)}
        first, seen = self.cells(SCENARIOS, layouts.OF_SCENARIO, name, own), set[str]()
        for cause in scenario["causes"]:
            left = dict(cause)
            names["cause.name"] = self.name(label := left.pop("name"), seen)
            modifiers = self._items(layouts.OF_MODIFIER, left.pop("modifiers", None))
            layers = self._items(layouts.OF_LAYER, left.pop("layers", None))
            first |= self.cells(SCENARIOS, layouts.OF_CAUSE[1:], label, left)
            for modifier, layer in zip_longest(modifiers or [{}], layers, fillvalue=Cells()):
                yield names | first | modifier | layer
                first = {}

    def _items(self, columns: tuple[Column, ...], items: list[Any] | None) -> list[Cells]:
        if items == []:
            return [{columns[0].field: notation.NONE}]
        return [
            {columns[0].field: self.name(item)}
            if isinstance(item, str)
            else self.cells(SCENARIOS, columns, item["name"], item)
            for item in items or ()
        ]


def _take(thing: Json, path: str) -> Any:
    first, _, rest = path.partition("/")
    if not rest or first not in thing:
        return thing.pop(first, None)
    inner = dict(thing.pop(first))
    value = inner.pop(rest, None)
    thing.update({first: inner} if inner else {})
    return value


def sheets_of(study: Json) -> list[tuple[Layout, list[Column], list[Cells]]]:
    """Each sheet with its columns and its rows."""
    writer, study = _Writer(), _without_nulls(study)
    parts = {name: study.pop(name) for name in (*SECTIONS, "scenarios") if study.get(name)}
    del study["method"]
    tag, notes = study.pop("tag", None), study.pop("notes", None)
    head = writer.cells(STUDY, STUDY.columns, "study", _without_nulls(study | {"text": notes}))
    rows = [(STUDY, [{NAME: "-" if tag is None else writer.name(tag)} | head])]
    for section, layout in SECTIONS.items():
        rows.append((layout, [writer.entry(layout, *e) for e in parts.get(section, {}).items()]))
    scenarios = parts.get("scenarios", {}).items()
    rows.append((SCENARIOS, [row for entry in scenarios for row in writer.scenario(*entry)]))
    rows.append((DETAILS, writer.details))
    return [(layout, _columns(layout, cells), cells) for layout, cells in rows]


def _columns(layout: Layout, rows: list[Cells]) -> list[Column]:
    used = {field for row in rows for field, cell in row.items() if cell != "-"}
    return [c for c in layout.columns if c.field in used or not c.optional]
