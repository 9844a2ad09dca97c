"""What came of checking files, as text and as a table."""

from dataclasses import dataclass, field
from typing import Any

import msgspec

from hepsil.core.display import printable
from hepsil.core.errors import HepsilError
from hepsil.core.jsontext import Json
from hepsil.readers.contents import Contents
from hepsil.reports.summary import Row, passed, summarise
from hepsil.reports.text import as_table, finding_line

_COLUMNS = {
    "tag": "Tag",
    "target": "Target",
    "achieved": "Achieved",
    "sil_hardware_only": "SIL, hardware alone",
    "sil": "SIL, with people",
    "largest_contributor": "Largest contributor",
    "outcome": "Outcome",
}


@dataclass
class CheckedFile:
    name: str
    contents: Contents = field(default_factory=Contents)
    answers: list[Json] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def refuse(self, error: HepsilError) -> None:
        """A file that cannot be checked gets a row, so that no output can read as a pass."""
        error.problem.tag = self.name
        self.contents.calculations.append({})
        self.answers.append(msgspec.to_builtins(error.problem))
        self.rows.append(summarise(self.answers[-1]))


def all_passed(files: list[CheckedFile]) -> bool:
    return passed([row for file in files for row in file.rows])


def remarks_on(row: Row, item: Json) -> list[str]:
    if row.outcome == "refused":
        return [printable(row.verdict)]
    return [finding_line(f) for f in item["findings"] if f["severity"] != "info"]


def as_text(files: list[CheckedFile]) -> str:
    pairs = [pair for file in files for pair in zip(file.rows, file.answers, strict=True)]
    cells = [[getattr(row, name) for name in _COLUMNS] for row, _ in pairs]
    lines = [
        f"{printable(row.tag or row.method or '')}: {remark}\n"
        for row, item in pairs
        for remark in remarks_on(row, item)
    ]
    met = sum(row.outcome == "meets_target" for row, _ in pairs)
    ending = (
        f"{'Passed' if all_passed(files) else 'Not passed'}: {met} of {len(pairs)} meet a target.\n"
    )
    return "\n".join(
        filter(None, [as_table(list(_COLUMNS.values()), cells), "".join(lines), ending])
    )


def as_cells(files: list[CheckedFile]) -> list[list[Any]]:
    header = ["File", *_COLUMNS.values(), "Verdict", "Findings", "Audit id", "Notes on the file"]
    cells: list[list[Any]] = [header]
    for file in files:
        notes = " ".join(file.contents.notes)
        for row, item in zip(file.rows, file.answers, strict=True):
            findings = " | ".join(remarks_on(row, item))
            values = [getattr(row, name) for name in _COLUMNS]
            cells.append([file.name, *values, row.verdict, findings, row.audit_id, notes])
            notes = ""
    return cells
