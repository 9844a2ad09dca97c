"""The summary: where each function and scenario stands, and what to do first."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import msgspec

from hepsil.core.display import listed
from hepsil.core.inputs import present
from hepsil.core.jsontext import Json
from hepsil.reports.dossier.calculation import OUTCOMES, Calculation, Chapter, role_at
from hepsil.reports.dossier.chapters import challenge
from hepsil.reports.dossier.drawings.charts import gauge_head
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Items,
    Link,
    Paragraph,
    Styled,
    Text,
    Verdict,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.summary import FailOn, passed, rows_of
from hepsil.reports.verdict import counted

_MOST_ACTIONS = 5
# Margins and remedies take hundreds of calculations, so only a small model gets them here.
_SMALL_MODEL_BYTES = 12_000
_QUICK_TO_IMPROVE = ("sif", "lopa")
_MOST_CHALLENGED = 10
_GRAVEST_FIRST = ("refused", "misses_target", "violation", "meets_target", "no_target")
_COUNTS = {
    "refused": ("was refused", "were refused"),
    "misses_target": ("misses its target", "miss their targets"),
    "violation": ("has a violation", "have violations"),
    "meets_target": ("meets its target", "meet their targets"),
    "no_target": ("has no target", "have no target"),
}
_KEY = (
    "The red line is the target and the full dot the result; further right is safer. A hollow dot "
    "is what hardware alone, or every credit as claimed, would give. Each cell is a factor of ten."
)


class Entry(NamedTuple):
    """A chapter, with the calculation that it comes from and the findings that it shows."""

    calculation: Calculation
    chapter: Chapter
    findings: list[Json]

    @property
    def outcome(self) -> str:
        standing = self.chapter.standing
        return standing.outcome if standing else self.calculation.answer.get("outcome", "refused")

    @property
    def link(self) -> Link:
        return Link(self.chapter.title, self.chapter.number)


def overall(calculations: Sequence[Calculation], fail_on: FailOn) -> Verdict:
    rows = [row for calculation in calculations for row in rows_of(calculation.answer)]
    if passed(rows) and not passed(rows, fail_on):
        return Verdict(
            "Not passed", "bad", "Every target is met, but this check fails on warnings."
        )
    if len(calculations) == 1:
        return calculations[0].verdict()
    counts = Counter[str](
        row.outcome
        for row in rows
        if row.pointer or (row.method, row.outcome) != ("study", "no_target")
    )
    parts = [f"{counts[o]} {_COUNTS[o][counts[o] != 1]}" for o in _GRAVEST_FIRST if counts[o]]
    text = f"Of {counts.total()} items, {listed(parts)}."
    if passed(rows):
        return Verdict("Passed", "good", text)
    if set(counts) <= {"no_target"}:
        return Verdict(*OUTCOMES["no_target"], text)
    return Verdict("Not passed", "bad", text)


def _judged(entries: Sequence[Entry]) -> list[Entry]:
    """Each function and scenario, and each calculation that has neither."""
    covered = {id(entry.calculation) for entry in entries if entry.chapter.standing}
    return [
        entry
        for entry in entries
        if entry.chapter.standing
        or (entry.chapter.at == "" and id(entry.calculation) not in covered)
    ]


def standings(entries: Sequence[Entry]) -> list[Block]:
    functions, scenarios, others = list[list[Text]](), list[list[Text]](), list[list[Text]]()
    for entry in sorted(_judged(entries), key=lambda entry: _GRAVEST_FIRST.index(entry.outcome)):
        outcome = Styled(*OUTCOMES[entry.outcome])
        if standing := entry.chapter.standing:
            name = [strong(entry.link), aside(standing.remark)]
            cells: list[Text] = [name, standing.target, standing.achieved, standing.gauge, outcome]
            (scenarios if standing.scenario else functions).append(cells)
        elif len(entries) > 1:
            others.append([strong(entry.link), entry.calculation.verdict().text, outcome])
    blocks: list[Block] = []
    for kind, rows, scale in (
        ("Function", functions, ("no SIL", "SIL 1", "SIL 2", "SIL 3", "SIL 4")),
        ("Scenario", scenarios, ("", "too often", "", "tolerable", "")),
    ):
        columns = [Column(f"{kind}, and its largest part", 27), Column("Target", 14)]
        columns += [Column("Achieved", 18), Column(gauge_head(scale), 28), Column("Outcome", 13)]
        blocks += [table(columns, rows)] if rows else []
    blocks += [Paragraph(_KEY, small=True)] if blocks else []
    if others:
        columns = [Column("Calculation", 27), Column("Result", 60), Column("Outcome", 13)]
        blocks.append(table(columns, others))
    return section("Against the targets", *blocks) if blocks else []


def _calls_for(entry: Entry) -> Iterator[tuple[int, str, str]]:
    """What a chapter calls for: how urgently, in words, and of what."""
    calculation, standing, title = entry.calculation, entry.chapter.standing, entry.chapter.title
    told: tuple[str, ...] = ()
    if not calculation.result:
        yield 0, "Mend the input, which was refused.", title
    if standing and standing.outcome == "misses_target":
        yield 1, f"The target of {standing.target} is missed. {standing.advice}", title
        told = ("target_missed", "sil_lost_to_human_error")
    for finding in entry.findings:
        if finding["severity"] != "info" and finding["code"] not in told:
            names = [] if standing else calculation.names(finding["pointer"])
            rank = 2 if finding["severity"] == "violation" else 3
            subject = ", ".join([names[-1] if names else title, *role_at(finding["pointer"])])
            yield rank, calculation.plain(finding["message"]), subject
    if standing and standing.open_items:
        yield 4, "State the open items of the requirements specification.", title


def actions(entries: Sequence[Entry]) -> list[Block]:
    """Missed targets, then other violations, then warnings and open items. Each is said once."""
    ranked: dict[tuple[int, str], list[Link]] = {}
    for entry in entries:
        for rank, words, subject in dict.fromkeys(_calls_for(entry)):
            ranked.setdefault((rank, words), []).append(Link(subject, entry.chapter.number))
    items: list[Text] = []
    for (_, words), links in sorted(ranked.items(), key=lambda pair: pair[0][0])[:_MOST_ACTIONS]:
        more = f" and {len(links) - 1} more" if len(links) > 1 else ""
        items.append([strong([links[0], f"{more}."]), f" {words}"])
    if not items:
        return section("What to do first", Paragraph("No violation or warning calls for action."))
    blocks = section("What to do first", Items(items, numbered=True))
    if (rest := len(ranked) - len(items)) > 0:
        blocks.append(Paragraph(f"The chapters' findings hold {rest} more.", small=True))
    return blocks


def _is_small(calculation: Calculation) -> bool:
    return len(msgspec.json.encode(calculation.request)) <= _SMALL_MODEL_BYTES


def remedy(calculations: Sequence[Calculation]) -> list[Block]:
    """What `improve` proposes for one model that misses a target, if that raises no objection."""
    model = calculations[0] if len(calculations) == 1 else None
    if not model or model.method not in _QUICK_TO_IMPROVE or not _is_small(model):
        return []
    missed = model.result["meets_target"] is False
    best = missed and (model.run({"method": "improve", "model": model.model}) or {}).get("best")
    if not best or any(finding["severity"] == "violation" for finding in best["findings"]):
        return []
    steps = "; ".join(map(model.plain, best["options"]))
    warned = sum(finding["severity"] == "warning" for finding in best["findings"])
    words = " Calculate the changed design before you rely on it"
    words += f"; it raises {counted(warned, 'warning')}." if warned else "."
    return [Paragraph([strong("One way to meet the target: "), f"{steps}.{words}"])]


def _challenged(calculation: Calculation, margins: int) -> Json | None:
    if calculation.method not in challenge.CHALLENGED:
        return None
    return calculation.run(
        {"method": "challenge", "model": calculation.model, "max_margins": margins}
    )


def grounds(calculations: Sequence[Calculation], entries: Sequence[Entry]) -> list[Block]:
    """What `challenge` says: in full of one model, and of many, which lose their targets."""
    title = (
        "What the verdicts rest on" if len(_judged(entries)) > 1 else "What the verdict rests on"
    )
    if len(calculations) == 1:
        (only,) = calculations
        # Where a target is missed the least margins are the furthest from turning, so all are had.
        missed = only.result.get("meets_target") is False
        wanted = challenge.ALL_MARGINS if missed else challenge.MOST_MARGINS
        result = _challenged(only, wanted * _is_small(only))
        if result is None:
            return []
        doubts = challenge.doubts(only, result, challenge.MOST_DOUBTS)
        return section(title, *doubts, *challenge.margins(only, result, challenge.MOST_MARGINS))
    met = [e for e in entries if e.chapter.standing and e.outcome == "meets_target"]
    met.sort(key=lambda entry: -present(entry.chapter.standing).used)
    links = {entry.calculation: entry.link for entry in met}
    results = {each: _challenged(each, 0) for each in list(links)[:_MOST_CHALLENGED]}
    fragile: dict[str, list[Text]] = {}
    for each, result in results.items():
        for doubt in result["doubts"] if result else ():
            for lost in doubt["lost"]:
                names = fragile.setdefault(each.plain(doubt["description"]), [])
                names += [", " if names else "", lost["name"] or links[each]]
    if not results or not all(results.values()):
        return []
    columns = [Column("If, more cautiously", 63), Column("These lose their targets", 37)]
    holds = Paragraph("No single doubt about a default or a credit loses a target that is met.")
    blocks: list[Block] = [table(columns, map(list, fragile.items())) if fragile else holds]
    if len(links) > len(results):
        words = (
            f"Only the {len(results)} nearest their limits were challenged, of {len(links)} that "
            "meet them. hepsil check --challenge takes them all."
        )
        blocks.insert(0, Paragraph(words, leads=True))
    return section(title, *blocks, Paragraph(challenge.CUSTOMARY, small=True))
