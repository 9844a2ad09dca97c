"""The first page: the title block, the verdict and the signatures."""

from collections import Counter
from collections.abc import Sequence

from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.reports.dossier.calculation import Calculation
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Dossier,
    Heading,
    Part,
    Row,
    Text,
    Verdict,
    facts,
    strong,
    table,
)
from hepsil.reports.dossier.options import Options
from hepsil.reports.dossier.words import clipped
from hepsil.reports.verdict import counted

_KINDS = {
    "study": "Functional safety dossier",
    "sif": "SIL verification",
    "lopa": "Layer of protection analysis",
    "alarm-layer": "Assessment of an alarm layer",
    "fault-tree": "Fault tree analysis",
    "impairment": "Impairment sheet",
    "study-review": "Review against operating records",
    "study-diff": "Management of change",
    "challenge": "Challenge of a result",
}
_COUNTED = ("functions", "scenarios", "devices", "human_errors")
_SUBJECTS = {"sif": "function", "lopa": "scenario"}
_ROLES = {"prepared_by": "Prepared", "checked_by": "Checked", "approved_by": "Approved"}
# The head of a page has room for two lines.
_RUNNING_LENGTH = 60


def _scope(calculations: Sequence[Calculation]) -> str:
    counts = Counter[str]()
    for each in (each for each in calculations if each.result):
        if each.method == "study":
            counts.update({key[:-1]: len(each.result[key]) for key in _COUNTED})
        else:
            counts[_SUBJECTS.get(each.method, "other calculation")] += 1
    things = [counted(count, thing.replace("_", " ")) for thing, count in counts.items() if count]
    return listed(things) if counts.total() > 1 else ""


def cover(
    options: Options,
    calculations: Sequence[Calculation],
    verdict: Verdict,
    record: Json | None,
    foot: tuple[str, str],
    contents: list[Heading],
    parts: list[Part],
) -> Dossier:
    given, date = options.title_block.get, options.date.isoformat()
    methods = {each.method for each in calculations if each.result}
    kind = _KINDS.get(min(methods), "Calculation sheet") if len(methods) == 1 else _KINDS["study"]
    projects = {each.answer.get("project") for each in calculations if each.result}
    project = given("project") or (len(projects) == 1 and projects.pop()) or ""
    name = calculations[0].name if len(calculations) == 1 else project or _scope(calculations)
    title, document, revision = (
        given("title") or name or kind,
        given("document_number"),
        given("revision"),
    )
    lines: list[tuple[Text, Text]] = [
        ("Company", given("company", "")),
        ("Site", given("site", "")),
        ("Project", project),
        ("Document number", document or ""),
        ("Revision", revision or ""),
        ("Date", date),
        ("Scope", _scope(calculations)),
    ]
    if record:
        when = f"{record['recorded_at']} for {record['caller']}, as number {record['sequence']}"
        lines += [("Recorded", when), ("Record hash", record["hash"])]
    signatures = [
        Row([strong(role), given(key) or " ", " ", " "], "signature")
        for key, role in _ROLES.items()
    ]
    columns = [Column("", 20), Column("Name", 32), Column("Signature", 32), Column("Date", 16)]
    blocks: list[Block] = [verdict, facts(lines, 20), table(columns, signatures)]
    reference = [clipped(document or title, 45), revision and f"Rev. {clipped(revision, 12)}", date]
    company = clipped(given("company") or kind, _RUNNING_LENGTH)
    return Dossier(
        kind,
        title,
        company,
        " · ".join(filter(None, reference)),
        Part(foot, blocks),
        contents,
        parts,
    )
