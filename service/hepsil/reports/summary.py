"""A row for each answer, and whether a set of them passes."""

from dataclasses import dataclass
from typing import Literal

from hepsil.core.display import figure
from hepsil.core.envelope import Outcome
from hepsil.core.jsontext import Json
from hepsil.core.result import Result
from hepsil.reports.verdict import sif_figure, verdict


@dataclass
class Row(Result):
    """One line of a check."""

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


def summarise(answer: Json) -> Row:
    """From an envelope or a problem document."""
    if "result" not in answer:
        return Row(answer.get("tag"), None, "refused", answer["detail"])
    result, method = answer["result"], answer["method"]
    row = Row(
        answer["tag"], method, answer["outcome"], verdict(answer), audit_id=answer["audit_id"]
    )
    if method == "sif":
        row.target, row.achieved = result["target"], sif_figure(result)
        row.sil_hardware_only, row.sil = result["sil_hardware_only"], result["sil"]
        row.largest_contributor = result["contributions"][0]["name"]
    elif method == "lopa":
        tolerable = result["tolerable_frequency_per_year"]
        row.target = tolerable and f"{figure(tolerable, digits=12)} a year"
        row.achieved = f"{figure(result['frequency_per_year'], tolerable)} a year"
        row.largest_contributor = max(result["causes"], key=lambda cause: cause["share"])["name"]
    return row


def passed(rows: list[Row]) -> bool:
    """With no target among them, nothing was checked, and that is no pass."""
    outcomes = {row.outcome for row in rows}
    return "meets_target" in outcomes and outcomes <= {"meets_target", "no_target"}
