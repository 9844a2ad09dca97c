"""Putting the dossier together: cover, summary, chapters, assumptions and appendices."""

from collections.abc import Callable, Iterator, Sequence
from hashlib import sha256

from hepsil.core.jsontext import Json
from hepsil.core.sources import TITLES
from hepsil.core.version import __version__
from hepsil.readers.contents import nearest
from hepsil.reports.dossier import summary
from hepsil.reports.dossier.calculation import Account, Calculation
from hepsil.reports.dossier.chapters import (
    alarm,
    challenge,
    change,
    fault_tree,
    general,
    impairment,
    lopa,
    review,
    sif,
    study,
)
from hepsil.reports.dossier.cover import cover
from hepsil.reports.dossier.inputs import assumptions, inputs, not_counted
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Dossier,
    Heading,
    Items,
    Paragraph,
    Part,
    Styled,
    Text,
    Tone,
    Verdict,
    aside,
    section,
    table,
)
from hepsil.reports.dossier.options import Options
from hepsil.reports.dossier.summary import Entry
from hepsil.reports.dossier.working import Working
from hepsil.reports.summary import FailOn

_ACCOUNTS: dict[str, Callable[[Calculation], Account]] = {
    "study": study.account,
    "sif": sif.account,
    "lopa": lopa.account,
    "alarm-layer": alarm.account,
    "fault-tree": fault_tree.account,
    "challenge": challenge.account,
    "impairment": impairment.account,
    "study-review": review.account,
    "study-diff": change.account,
}
_ASSUMED = ("default_assumed", "not_counted")  # As notes, these stand among the assumptions.
_SEVERITIES: dict[str, tuple[str, Tone]] = {
    "violation": ("Violation", "bad"),
    "warning": ("Warning", "caution"),
    "info": ("Note", "plain"),
}
# A longer list of functions would push what to do first off the summary's first page.
_MOST_BEFORE_ACTIONS = 14
_OTHER_ENGINE = (
    "Another release of hepsil gave these results, and they are shown as it gave them. Curves and "
    "doubts that it did not give are left out, as are its defaults if it kept no working. The "
    "limits below are those of today's models. Replay the calculation to compare."
)
_NOT_CERTIFIED = (
    "hepsil is not certified, and does not replace a competent assessor. Its tables from standards "
    "are second-hand, and a result that rests on an unchecked one says so in its findings."
)


def _record(calculations: Sequence[Calculation]) -> tuple[str, str]:
    """What ties a page to the calculations on it."""
    answers = [each.answer for each in calculations if each.result]
    engines = ", ".join(dict.fromkeys(a["engine_version"] for a in answers)) or __version__
    recorded = [answer["audit_id"] for answer in answers if answer["audit_id"]]
    audit = f"Audit record {recorded[0]}" if recorded else "Not recorded in an audit trail"
    digest = f"Input SHA-256 {answers[0]['input_sha256']}" if answers else "No input was accepted"
    if len(answers) > 1:
        whole = sha256("".join(answer["input_sha256"] for answer in answers).encode()).hexdigest()
        digest = f"SHA-256 of the {len(answers)} input hashes {whole}"
        audit = f"{len(recorded)} audit records, each named on its own pages" if recorded else audit
    return f"hepsil {engines} · {audit}", digest


def _entries(calculation: Calculation, account: Account) -> list[Entry]:
    """Each finding goes to the chapter of the nearest place that holds it."""
    entries = [Entry(calculation, chapter, []) for chapter in account.chapters]
    places = {entry.chapter.at: entry for entry in entries}
    for finding in calculation.findings:
        if finding["severity"] != "info" or finding["code"] not in _ASSUMED:
            nearest(places, finding["pointer"]).findings.append(finding)
    return entries


def _findings(entry: Entry) -> list[Block]:
    """The gravest first, each said once with all its places, so that repeats bury no other."""
    calculation, places = entry.calculation, dict[tuple[str, str], dict[str, None]]()
    for finding in sorted(entry.findings, key=lambda f: list(_SEVERITIES).index(f["severity"])):
        place = calculation.owner(finding["pointer"], entry.chapter.at)
        places.setdefault((finding["severity"], finding["message"]), {})[place] = None
    rows: list[list[Text]] = [
        [
            Styled(*_SEVERITIES[severity]),
            [calculation.plain(words), aside("; ".join(filter(None, at)))],
        ]
        for (severity, words), at in places.items()
    ]
    return section("Findings", table([Column("", 11), Column("", 89)], rows))


def _chapter(entry: Entry, *, alone: bool) -> list[Block]:
    calculation, chapter, _ = entry
    blocks: list[Block] = [
        Heading(chapter.title, chapter.number, chapter.kind * (chapter.kind != chapter.title))
    ]
    if chapter.verdict or (chapter.at == "" and not alone):
        blocks.append(chapter.verdict or calculation.verdict())
    if chapter.at == "" and calculation.result and not alone:
        blocks += _notes(calculation)
    return blocks + chapter.blocks + _findings(entry)


def _notes(calculation: Calculation) -> list[Block]:
    lines = (calculation.request.get("notes") or "").splitlines() if calculation.result else []
    return [Paragraph(line) for line in lines if line.strip()]


def _summary(
    calculations: Sequence[Calculation], entries: Sequence[Entry], verdict: Verdict
) -> list[Block]:
    blocks: list[Block] = [Heading("Summary", "1"), verdict]
    blocks += _notes(calculations[0]) if len(calculations) == 1 else []
    standings, advice = summary.standings(entries), summary.actions(entries)
    advice += summary.remedy(calculations) + summary.grounds(calculations, entries)
    return blocks + (
        standings + advice if len(entries) <= _MOST_BEFORE_ACTIONS else advice + standings
    )


def _assumptions(
    number: str,
    calculations: Sequence[Calculation],
    accounts: Sequence[Account],
    notes: Sequence[str],
) -> list[Block]:
    limits = list(dict.fromkeys(limit for account in accounts for limit in account.limits))
    blocks = [Heading("Assumptions", number), *assumptions(calculations)]
    if any(each.result and not each.current for each in calculations):
        blocks.append(Paragraph(_OTHER_ENGINE))
    blocks += not_counted(calculations)
    blocks += section("Limits of the model", Items([*limits, _NOT_CERTIFIED]))
    blocks += section("How the file was read", Items(notes))
    cited = " ".join({step["source"] for each in calculations for step in each.trace})
    sources: list[Text] = [
        [f"{authors}: ", Styled(title, "default"), "."]
        for authors, title in TITLES.items()
        if authors in cited
    ]
    return blocks + section("Sources", Items(sources))


def _appendix(calculations: Sequence[Calculation]) -> Iterator[Part]:
    working, traced = Working(), [each for each in calculations if each.trace]
    for index, calculation in enumerate(traced):
        blocks: list[Block] = []
        if not index:
            how = "Each step gives its formula, then the numbers put in, to five figures."
            blocks = [Heading("Working", "A", "Appendix"), Paragraph(how, small=True)]
        suffix = f" of {calculation.name}" if len(calculations) > 1 else ""
        blocks += section(f"Steps{suffix}", working.steps(calculation))
        if calculation.method in _ACCOUNTS:
            blocks += section(f"Inputs{suffix}", inputs(calculation))
        if index + 1 == len(traced):
            blocks += section("Symbols", working.notation())
        yield Part(_record([calculation]), blocks)


def compose(
    options: Options,
    requests: Sequence[Json],
    answers: Sequence[Json],
    notes: Sequence[str],
    record: Json | None,
    fail_on: FailOn,
) -> Dossier:
    calculations = [
        Calculation(*pair, stored=bool(record)) for pair in zip(requests, answers, strict=True)
    ]
    accounts = [
        (_ACCOUNTS.get(each.method, general.account) if each.result else general.refused)(each)
        for each in calculations
    ]
    entries = [e for pair in zip(calculations, accounts, strict=True) for e in _entries(*pair)]
    entries = [e for e in entries if e.chapter.blocks or e.findings]
    for count, entry in enumerate(entries, 2):
        entry.chapter.number = str(count)
    whole = _record(calculations)
    verdict = summary.overall(calculations, fail_on)
    parts = [Part(whole, _summary(calculations, entries, verdict))]

    def add(foot: tuple[str, str], blocks: list[Block], *, new_page: bool) -> None:
        if new_page or foot != parts[-1].record:
            parts.append(Part(foot, []))
        parts[-1].blocks += blocks

    for entry in entries:
        blocks = _chapter(entry, alone=len(calculations) == 1)
        add(_record([entry.calculation]), blocks, new_page=entry.chapter.new_page)
    number, blocks = len(entries) + 2, sif.joint_test_plan(calculations)
    if blocks:
        blocks.insert(0, Heading("Across the plant", str(number)))
    blocks += _assumptions(str(number + bool(blocks)), calculations, accounts, notes)
    add(whole, blocks, new_page=any(entry.chapter.new_page for entry in entries))
    parts += _appendix(calculations) if options.working else ()
    contents = [b for part in parts for b in part.blocks if isinstance(b, Heading) and b.number]
    return cover(options, calculations, verdict, record, whole, contents, parts)
