"""A row for each thing that has a target, and whether a set of them passes."""

from dataclasses import dataclass, field
from typing import Literal

from hepsil.core.display import figure
from hepsil.core.envelope import Outcome, outcome_of
from hepsil.core.findings import Finding
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.reports.verdict import part_verdict, sif_figure, verdict

FailOn = Literal["violation", "warning"]


@dataclass
class Row(Result):
    """One line of a check: a calculation, or a function or a scenario of a study."""

    tag: str | None
    method: str | None
    outcome: Literal[Outcome, "refused"]
    verdict: str
    target: str | None = None
    achieved: str | None = None
    sil_hardware_only: int | None = None
    sil: int | None = None
    largest_contributor: str | None = None
    audit_id: str | None = None
    index: int = 0
    """Which of the results it belongs to."""
    pointer: str = ""
    """Its place in that calculation, such as `/functions/LSHH-101`."""
    findings: list[Finding] = field(default_factory=list)
    """Its violations and warnings."""
    challenge: str | None = None
    """What a challenge, if one was asked for, found of its target."""


def _fill_function(row: Row, result: Json) -> None:
    row.target, row.achieved = result["target"], sif_figure(result)
    row.sil_hardware_only, row.sil = result["sil_hardware_only"], result["sil"]
    row.largest_contributor = next((part["name"] for part in result["contributions"]), None)


def _fill_scenario(row: Row, result: Json) -> None:
    tolerable = result["tolerable_frequency_per_year"]
    row.target = tolerable and f"{figure(tolerable, digits=12)} a year"
    row.achieved = f"{figure(result['frequency_per_year'], tolerable)} a year"
    row.largest_contributor = max(result["causes"], key=lambda cause: cause["share"])["name"]


_FILL = {"sif": _fill_function, "lopa": _fill_scenario}
_FILL_PART = {"functions": _fill_function, "scenarios": _fill_scenario}


def summarise(answer: Json) -> Row:
    """One row for an envelope or a problem document."""
    if "result" not in answer:
        return Row(answer.get("tag"), None, "refused", answer["detail"])
    method = answer["method"]
    row = Row(answer["tag"], method, answer["outcome"], verdict(answer))
    row.audit_id = answer["audit_id"]
    row.findings = [Finding(**f) for f in answer["findings"] if f["severity"] != "info"]
    if method in _FILL:
        _FILL[method](row, answer["result"])
    return row


def rows_of(answer: Json) -> list[Row]:
    """A study has a row for each function and scenario, and one for what concerns none of them."""
    whole = summarise(answer)
    if whole.method != "study":
        return [whole]
    by_place: dict[str, list[Finding]] = {}
    for finding in whole.findings:
        by_place.setdefault("/".join(finding.pointer.split("/")[:3]), []).append(finding)
    rows = []
    for section, fill in _FILL_PART.items():
        for name, result in answer["result"][section].items():
            at = f"/{section}/{escape(name)}"
            findings = by_place.pop(at, [])
            outcome = outcome_of(result["meets_target"], findings)
            row = Row(name, "study", outcome, part_verdict(section, result, outcome))
            row.audit_id, row.pointer, row.findings = whole.audit_id, at, findings
            fill(row, result)
            rows.append(row)
    if by_place or not rows:
        whole.findings = [finding for findings in by_place.values() for finding in findings]
        whole.tag, whole.outcome = whole.tag or "the study", outcome_of(None, whole.findings)
        rows.append(whole)
    return rows


def fails(row: Row, fail_on: FailOn = "violation") -> bool:
    if row.outcome not in ("meets_target", "no_target"):
        return True
    return fail_on == "warning" and bool(row.findings)


def passed(rows: list[Row], fail_on: FailOn = "violation") -> bool:
    """With no target among them, nothing was checked, and that is no pass."""
    checked = any(row.outcome == "meets_target" for row in rows)
    return checked and not any(fails(row, fail_on) for row in rows)
