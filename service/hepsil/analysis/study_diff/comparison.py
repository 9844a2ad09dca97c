"""The study-diff method."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from hepsil.analysis.study_diff.edits import StudyEdit, edits_between
from hepsil.analysis.study_diff.moves import Standings, StudyMove, moves_between, standings
from hepsil.core.arithmetic import at_most
from hepsil.core.display import figure
from hepsil.core.findings import Finding
from hepsil.core.inputs import present
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.plant.study import Study

_OLD = {"method": "study", **Study.example}


@dataclass
class StudyDiffResult(Result):
    meets_target: bool
    """Whether no target is newly missed. One that both studies miss does not count."""
    newly_missed: list[str]
    still_missed: list[str]
    moves: list[StudyMove]
    """Each function and scenario whose figure, SIL or target differs, the worst first."""
    edits: list[StudyEdit]
    """Each input that differs."""


class StudyDiff(Method):
    """What changed between two studies, and what that does.

    For management of change. Calculates both, lists each edit and every function and scenario
    that moved, and gives the findings that the new study has and the old one had not.
    """

    example: ClassVar[dict[str, Any]] = {
        "old": _OLD,
        "new": _OLD | {"tests": _OLD["tests"] | {"yearly": {"interval_hours": 17520}}},
    }

    method: Literal["study-diff"]
    old: Study
    new: Study

    def evaluate(self, run: Run, at: str) -> StudyDiffResult:
        before, old_findings = _calculate(run, f"{at}/old", self.old)
        after, new_findings = _calculate(run, f"{at}/new", self.new)
        moves = moves_between(before, after)
        for move in moves:
            _judge(run, at, move, before, after)
        run.findings += _fresh(old_findings, new_findings)
        newly = {(move.kind, move.name): None for move in moves if move.effect == "newly_missed"}
        missed = (key for key, now in after.items() if now.standing.meets_target is False)
        return StudyDiffResult(
            meets_target=not newly,
            newly_missed=[name for _, name in newly],
            still_missed=[key[1] for key in missed if key not in newly],
            moves=moves,
            edits=edits_between(*(s.model_dump(exclude_unset=True) for s in (self.old, self.new))),
        )


def _calculate(run: Run, at: str, study: Study) -> tuple[Standings, list[Finding]]:
    """In a run of its own, since one `id` may stand for another distribution in each study."""
    own = Run(trace=run.tracing, budget=run.budget)
    result = study.evaluate(own, at)
    run.budget = own.budget
    run.steps += own.steps
    return standings(study, result), own.findings


def _judge(run: Run, at: str, move: StudyMove, before: Standings, after: Standings) -> None:
    was, now = before.get((move.kind, move.name)), after.get((move.kind, move.name))
    if now and now.standing.meets_target is False and move.effect in ("newly_missed", "worse"):
        new = now.standing
        figures = f"at {figure(new.value, now.limit)}"
        figures += f" where it was {figure(was.standing.value, was.limit)}" if was else ""
        if move.effect == "worse":
            message = f"'{move.name}' missed its target before, and is now worse, {figures}."
            run.find("target_missed", f"{at}/new{move.pointer}", message, "warning")
        else:
            message = f"'{move.name}' now misses its target of {new.target}, {figures}."
            run.find("target_missed", f"{at}/new{move.pointer}", message)
    if was is None or was.standing.target is None:
        return
    if now is None or now.standing.target is None:
        what = f"The target of '{move.name}'" if now else f"'{move.name}', with its target"
        message = f"{what}, {was.standing.target}, is gone. Show why it is no longer needed."
        run.find("target_relaxed", f"{at}/old{move.pointer}", message)
    elif now.least_sil < was.least_sil or not at_most(now.limit, was.limit):
        message = (
            f"The target of '{move.name}' is eased from {was.standing.target} to "
            f"{present(now.standing.target)}. Show why less is enough."
        )
        run.find("target_relaxed", f"{at}/new{move.pointer}", message)


def _fresh(old: list[Finding], new: list[Finding]) -> list[Finding]:
    """Figures in a message move with the study, and so do places in a list."""

    def key(finding: Finding) -> tuple[str, str, str]:
        place = re.sub(r"/(causes|layers|modifiers|of)/\d+", r"/\1", finding.pointer)
        return finding.code, finding.severity, re.sub("^/(old|new)", "", place)

    same = Counter((key(finding), finding.message) for finding in old)
    changed = []
    for finding in new:
        same[key(finding), finding.message] -= 1
        if same[key(finding), finding.message] < 0 and finding.code != "target_missed":
            changed.append(finding)
    reworded = Counter(place for place, _ in same.elements())
    fresh = []
    for finding in changed:
        reworded[key(finding)] -= 1
        if reworded[key(finding)] < 0:
            fresh.append(finding)
    return fresh
