"""Sorting the rows under a header into data, totals, and what is only there to be looked at."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from hepsil.core import display
from hepsil.core.inputs import fold
from hepsil.core.tags import tags_in
from hepsil.readers.worksheets import vocabulary
from hepsil.readers.worksheets.grid import Cell, text_of
from hepsil.readers.worksheets.numbers import looks_numeric

if TYPE_CHECKING:
    from hepsil.readers.worksheets.table import Table

_LOOK_BACK = 200
_HAS_A_NUMBER = re.compile(r"(rev|revision|version|page|date)\W*", re.IGNORECASE)


class Rows:
    def __init__(self, table: "Table") -> None:
        self.table, self.sheet = table, table.sheet
        self.data: list[int] = []
        self.totals: dict[int, list[int]] = defaultdict(list)
        """By the row of data above them."""
        self.annotated: list[int] = []
        """Those with cells in unknown columns alone, which may speak of the row above."""
        self._aside: dict[str, list[int]] = defaultdict(list)
        columns = {index: heading.column for index, heading in table.columns.values()}
        self._used = {index for index, c in columns.items() if c.field != "notes"}
        self._figures = {index for index, c in columns.items() if c.measure}
        self._needed = {
            index
            for index, c in columns.items()
            if c.field in table.layout.required and c.field != "tag" and not c.measure
        }
        self._names = self._needed | {i for i in self._used if columns[i].kind == "text"}
        self._tag_column = table.columns.get(("tag", 0), (None,))[0]
        self._spanning = {m.top: m.left for m in self.sheet.merges if m.right - m.left > 1}
        self._header_rows = [self.sheet.rows[row - 1] for row in table.header.rows]
        self._first_used = min(self._used, default=0)
        self._skipped = set(map(fold, table.mapping.skip_rows if table.mapping else ()))
        self._tag, self._group_start, self._titles_are_tags = "", 0, False
        self._titles: list[tuple[int, int, str]] = []
        self._remarks: dict[int, str] = {}
        for row, cells in enumerate(table.cells[table.first_row - 1 :], table.first_row):
            filled: dict[int, Cell] = {i: cell for i, cell in enumerate(cells) if cell is not None}
            if not all(map(vocabulary.is_dash, filled.values())):
                self._sort(row, filled)
        self._settle_titles(None)
        if self._group_start and list(self.totals) == self.data[-1:]:
            # The one total under several tags is the sheet's, and says nothing of the last.
            last = self.totals[self.data[-1]]
            last[:] = [row for row in last if table.read_text(row, ("tag", 0)) in ("", self._tag)]
        self._check_remarks()
        for what, rows in self._aside.items():
            table.note(f"these rows {what}: {listed(sorted(rows))}")

    def _sort(self, row: int, filled: dict[int, Cell]) -> None:
        table = self.table
        if self.sheet.rows[row - 1] in self._header_rows:
            self._aside["repeat the header"].append(row)
        elif self._skipped and any(fold(text_of(c)) in self._skipped for c in filled.values()):
            self._aside["are set aside by the mapping"].append(row)
        elif row == table.first_row and _numbers_the_columns(filled):
            self._aside["number the columns"].append(row)
        elif self._is_footer(filled):
            self._remark(row, " ".join(map(text_of, filled.values())))
        elif self.sheet.delimiter and (message := self._misshapen(row, filled)):
            table.refuse(row, None, message)
        elif self._is_title(row, filled):
            ((index, cell),) = filled.items()
            self._titles.append((row, index, text_of(cell)))
        elif self._used.isdisjoint(filled):
            self.annotated.append(row)
            self._aside["hold only remarks"].append(row)
        elif self.data and self._is_total(filled):
            self.totals[self.data[-1]].append(row)
            self._aside["are totals, and were not counted again"].append(row)
        else:
            self._settle_titles(row)
            self._take(row)

    def _take(self, row: int) -> None:
        if self.table.holds(row, ("tag", 0)):
            tag = text_of(self.table.cell(row, ("tag", 0)))
            if tag != self._tag:
                self._tag, self._group_start = tag, len(self.data)
        self.data.append(row)

    def _remark(self, row: int, text: str) -> None:
        self._remarks[row] = text
        self._aside["are titles or footers"].append(row)

    def _is_footer(self, filled: dict[int, Cell]) -> bool:
        first = next(iter(filled.values()))
        if not isinstance(first, str) or not vocabulary.is_footer(first):
            return False
        # "Rev" may have its number in the next cell. Any other figure makes it data.
        numbered = {i + 1 for i, cell in filled.items() if _HAS_A_NUMBER.fullmatch(str(cell))}
        figures = (filled[i] for i in self._figures.intersection(filled) - numbered)
        is_whole = self._needed.issubset(filled) and not self._figures
        return not (is_whole or any(map(looks_numeric, figures)))

    def _is_title(self, row: int, filled: dict[int, Cell]) -> bool:
        index = next(iter(filled))
        if len(filled) > 1 or self.table.layout.lone_tags:
            return False
        spans = self._spanning.get(row) == index
        return spans or index == self._tag_column or index < self._first_used

    def _settle_titles(self, row: int | None) -> None:
        """Decide on the lone cells above a row of data, or at the end of the sheet."""
        table, titles, self._titles = self.table, self._titles, []
        own = table.read_text(row, ("tag", 0)) if row else ""
        carries_on = row is not None and fold(own) in ("", fold(self._tag))
        for at, index, text in titles:
            is_tag = index == self._tag_column and fold(text) != fold(self._tag)
            if carries_on and self._tag and vocabulary.mentions_withdrawal(text):
                table.refuse(at, index, "This title may take the credit from the rows under it.")
            elif is_tag and row and not own and at == titles[-1][0]:
                if self._tag and not self._titles_are_tags:
                    message = "Is this a title or a tag? Put the tag on the row below as well."
                    table.refuse(at, index, message)
                self._titles_are_tags = True
                self._take(at)
            elif (
                is_tag and fold(text) != fold(own) and _shape(text) in map(_shape, (self._tag, own))
            ):
                table.refuse(at, index, f"'{text[:60]}' has no rows. Fill them in, or delete it.")
            else:
                self._remark(at, text)

    def _is_total(self, filled: dict[int, Cell]) -> bool:
        """Whether a cell says so, and the row names nothing that its group has not named."""
        # Where a row says all that data must, "Combined sensor" is a name.
        products = not self._needed.issubset(filled)
        labels = {
            index
            for index, cell in filled.items()
            if isinstance(cell, str)
            and (index in self._names or index in self._figures or index < self._first_used)
            and vocabulary.is_total(cell, self._tag, products=products)
        }
        # A scenario that is called "Total 2" has a cause of its own.
        if not labels or (not products and labels == {self._tag_column}):
            return False
        group = self.data[max(self._group_start, len(self.data) - _LOOK_BACK) :]
        for index in self._names.intersection(filled):
            above = {fold(text_of(self.table.at(row, index))) for row in group}
            if index not in labels and fold(text_of(filled[index])) not in above:
                return False
        return True

    def _misshapen(self, row: int, filled: dict[int, Cell]) -> str | None:
        """How a CSV row's cells may have slipped from under their headers."""
        rows, mark = self.sheet.rows, self.sheet.delimiter or ","
        cells, width = rows[row - 1], len(self.table.header.texts)
        if len(cells) > width:
            return (
                f"It has {len(cells)} cells to the header's {width}. Quote any '{mark}' in a cell."
            )
        if any(isinstance(c, str) and "\n" in c and c.count(mark) >= width - 1 for c in cells):
            return "A quotation mark here swallows the rows after it. Close or remove it."
        is_remark = len(filled) == 1 and not any(rows[row - 2])
        if (
            row == len(rows) > self.table.first_row
            and len(cells) < width
            and not is_remark
            and all(len(other) in (0, width) for other in rows[self.table.first_row - 1 : -1])
        ):
            return "This last row alone is short. Was the file cut off? Fill it out with blanks."
        return None

    def _check_remarks(self) -> None:
        """A footnote such as "PSV-101 removed in 2024" is no mere remark while PSV-101 counts."""
        doubts = {row: t for row, t in self._remarks.items() if vocabulary.mentions_withdrawal(t)}
        if not doubts:
            return
        cells = (self.table.at(row, index) for row in self.data for index in self._used)
        counted = {tag.key for cell in cells if isinstance(cell, str) for tag in tags_in(cell)}
        for row, text in doubts.items():
            for tag in [tag for tag in tags_in(text) if tag.key in counted][:1]:
                message = f"This remark may take the credit from {tag.text}. Mend its row, or "
                self.table.refuse(row, None, message + "list the remark in a mapping's skip_rows.")


def _shape(tag: str) -> str:
    return re.sub(r"\d+", "0", fold(tag))


def _numbers_the_columns(filled: dict[int, Cell]) -> bool:
    texts = [text_of(cell).strip("()") for cell in filled.values()]
    return len(texts) > 3 and texts == [str(n) for n in range(1, len(texts) + 1)]


def listed(items: Sequence[object]) -> str:
    """Short, since a note goes into the audit record of every calculation in its file."""
    return display.listed(items, 30)
