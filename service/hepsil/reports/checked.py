"""What came of checking files, as text, as a table and as JSON."""

from dataclasses import dataclass, field
from typing import Any

import msgspec

from hepsil.core.display import figure, printable
from hepsil.core.errors import HepsilError
from hepsil.core.jsontext import Json
from hepsil.one_plant.check import as_one_plant
from hepsil.readers.contents import Contents
from hepsil.reports.summary import FailOn, Row, passed, rows_of
from hepsil.reports.text import as_table, as_tables, finding_lines, not_printed, wrapped
from hepsil.reports.verdict import verdict

_FAILED_ON_WARNINGS = "The check was asked to fail on warnings, and does."
_MARGINS_IN_A_ROW = 3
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
    challenges: dict[int, Json] = field(default_factory=dict)
    """The answer of `challenge` on a calculation, by that calculation's place in the file."""
    refused: bool = False

    def refuse(self, error: HepsilError) -> None:
        """A file that cannot be checked gets a row, so that no output can read as a pass."""
        error.problem.tag, self.refused = self.name, True
        self.contents.calculations.append({})
        self.answers.append(msgspec.to_builtins(error.problem))


class Check:
    """The files' answers, held against each other as one plant and laid out in rows."""

    def __init__(self, files: list[CheckedFile], fail_on: FailOn = "violation") -> None:
        self.files, self.fail_on = files, fail_on
        self.requests = [request for file in files for request in file.contents.calculations]
        self.answers = [answer for file in files for answer in file.answers]
        self.notes = [note for file in files for note in file.contents.notes]
        sources = [file.name if len(files) > 1 else "" for file in files for _ in file.answers]
        as_one_plant(self.requests, self.answers, sources)
        self.challenges: dict[int, Json] = {}
        first = 0
        for file in files:
            self.challenges |= {first + index: found for index, found in file.challenges.items()}
            for index, answer in enumerate(file.answers, first):
                file.rows += self._rows(index, answer)
            first += len(file.answers)
        self.rows = [row for file in files for row in file.rows]
        self.passed = passed(self.rows, fail_on)
        if passed(self.rows) and not self.passed:
            self.notes.append(_FAILED_ON_WARNINGS)

    def _rows(self, index: int, answer: Json) -> list[Row]:
        challenge = self.challenges.get(index)
        for finding in challenge["findings"] if challenge else ():
            if finding["code"] == "target_in_doubt":
                pointer = finding["pointer"].removeprefix("/model")
                answer["findings"].append(finding | {"pointer": pointer})
        rows = rows_of(answer)
        for row in rows:
            row.index = index
            if challenge and row.target:
                row.challenge = _challenged(row, challenge["result"])
        return rows

    def with_challenges(self) -> tuple[list[Json], list[Json]]:
        """The requests and their answers, and after them each challenge."""
        challenged = [challenge_of(self.requests[index]) for index in self.challenges]
        return self.requests + challenged, [*self.answers, *self.challenges.values()]


def challenge_of(request: Json) -> Json:
    labels: Json = {name: request[name] for name in ("tag", "project") if name in request}
    return {"method": "challenge", **labels, "model": request}


def _challenged(row: Row, result: Json) -> str:
    """The doubts that lose this row's target, and the least margins that it sets."""
    name = row.tag if row.pointer else None
    lost = [d["name"] for d in result["doubts"] if any(t["name"] == name for t in d["lost"])]
    lost += [doubt["name"] for doubt in result["doubts"] if doubt["value"] is None]
    margins = [m for m in result["margins"] if m["target"] == name and m["factor"]]
    text = (
        f"Lost under: {', '.join(lost).replace('_', ' ')}." if lost else "Holds under each doubt."
    )
    if row.outcome == "misses_target":
        text = "Missed as things stand."
    shown = (f"{m['name']} ×{figure(m['factor'])}" for m in margins[:_MARGINS_IN_A_ROW])
    return f"{text} Least margins: {'; '.join(shown)}." if margins else text


def remarks_on(row: Row) -> list[str]:
    if row.outcome == "refused":
        return [printable(row.verdict)]
    return finding_lines(("", finding) for finding in row.findings)


def as_text(check: Check) -> str:
    """Why a whole file was refused is left to the errors, which have said it."""
    cells = [[getattr(row, name) for name in _COLUMNS] for row in check.rows]
    lines = [
        printable(f"{row.tag or f'calculation {row.index + 1}'}: refused: {row.verdict}")
        for file in check.files
        for row in file.rows[: -1 if file.refused else None]
        if row.outcome == "refused"
    ]
    lines += finding_lines(
        (row.tag or row.method or "", finding) for row in check.rows for finding in row.findings
    )
    parts = [as_table(list(_COLUMNS.values()), cells), "".join(f"{line}\n" for line in lines)]
    for index, challenge in check.challenges.items():
        name = printable(challenge["tag"] or f"calculation {index + 1}")
        parts.append(wrapped(f"Challenge of {name}: {verdict(challenge)}"))
        parts += as_tables("challenge", challenge["result"])
    return "\n".join(filter(None, [*parts, _ending(check)]))


def _ending(check: Check) -> str:
    met = sum(row.outcome == "meets_target" for row in check.rows)
    total = sum(bool(row.target) or row.outcome != "no_target" for row in check.rows)
    verdict = "Passed" if check.passed else "Not passed"
    text = f"{verdict}: {met} of {total} meet a target."
    # A study's own row only carries findings.
    parts = (row for row in check.rows if row.method != "study" or row.pointer)
    if without := sum(row.outcome == "no_target" for row in parts):
        text += f" {without} more {'have' if without > 1 else 'has'} none."
    if _FAILED_ON_WARNINGS in check.notes:
        text += f" {_FAILED_ON_WARNINGS}"
    findings = (finding for answer in check.answers for finding in answer.get("findings", ()))
    if assumed := sum(finding["severity"] == "info" for finding in findings):
        text += f"\n{not_printed(assumed)}"
    return f"{text}\n"


def as_cells(check: Check) -> list[list[Any]]:
    header = ["File", *_COLUMNS.values(), "Verdict", "Findings", "Audit id", "Notes on the file"]
    cells: list[list[Any]] = [header + ["Challenge"] * bool(check.challenges)]
    for file in check.files:
        notes = " ".join(file.contents.notes)
        for row in file.rows:
            findings = " | ".join(remarks_on(row))
            values = [getattr(row, name) for name in _COLUMNS]
            cells.append([file.name, *values, row.verdict, findings, row.audit_id, notes])
            cells[-1] += [row.challenge] * bool(check.challenges)
            notes = ""
    return cells


def as_json(check: Check) -> Json:
    """An upload has no name, so its rows have no `file`."""
    rows = [
        ({"file": file.name} if file.name else {}) | vars(row)
        for file in check.files
        for row in file.rows
    ]
    found = {"passed": check.passed, "rows": rows, "notes": check.notes, "results": check.answers}
    challenges = [{"index": index} | answer for index, answer in check.challenges.items()]
    return found | {"challenges": challenges} if challenges else found
