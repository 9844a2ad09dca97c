"""What was given, and what was assumed in its absence."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.core.run import DEFAULTS_LABEL
from hepsil.readers.contents import nearest
from hepsil.reports.dossier.calculation import Calculation, holds_objects
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Styled,
    Table,
    Text,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import clipped, term

_Remarks = Callable[[Calculation], Iterator[tuple[str, str]]]

_MOST_INPUTS = 5000
_LABELS = {"method", "tag", "project", "notes"}
# A default in a sentence, by its field and, where only one value reads so, that value.
_DEFAULTS = {
    "process_systematic_pfd=0": "The process causes no failures of its own, such as plugging.",
    "mode=low demand": "The function is demanded no more than once a year.",
    "detection_failure=1": "No alarm or independent check reveals the error at once.",
    "non_recovery=1": "An error is not recovered.",
    "channels=1": "One error is enough to defeat the function.",
    "model=THERP": "Dependence between errors follows THERP's equations.",
    "model=chosen to suit the design": "The simplified IEC 61508 equations are used, unless tests "
    "are staggered or channels differ.",
    "beta_scaling=none": "β is not scaled for the vote.",
    "beta_d": "Detected failures have the same β as undetected ones, {}.",
    "lambda_dd_per_hour=0 per hour": "There are no detected dangerous failures.",
    "proof_test_coverage=1": "The proof test reveals every dangerous failure. Real ones miss some.",
    "mttr_hours": "A detected failure is restored in {}.",
    "mrt_hours": "A failure that a test reveals is repaired in {}.",
    "test_duration_hours=0 h": "The test takes nothing out of service.",
    "duration_hours=0 h": "The test takes nothing out of service.",
    "offset_hours=0 h": "The test is not staggered: it falls on the same days as the others.",
    "separate_from_bpcs=no": "The alarm is not separate from the control system.",
    "base_hep": "Under the best conditions, a task goes wrong with a HEP of {}.",
    "calibration": "The success index is calibrated by Embrey & Raj's example.",
    "weight=1": "The factor has a weight of 1.",
    "reversed=no": "A higher rating of the factor is better.",
    "written_record=no": "The task leaves no written record.",
    "claim=basic": "The alarm is an ordinary one, not designed to IEC 61511.",
    "adjustment=worksheet": "SPAR-H's adjustment is applied as its worksheet says.",
    "high_risk_index": "A step with a risk index of {} or more is a high risk.",
    "comparison_failure=1": "No comparison of channels reveals the error.",
    "trips_on_detected_failure=no": "A detected failure does not trip the plant.",
    "bpcs": "A control-system layer may claim a PFD of {} at best.",
    "alarm": "An alarm may claim a PFD of {} at best.",
    "loto": "A lock-out may claim a PFD of {} at best.",
    "sif": "A SIF may claim a PFD of {} at best.",
    "control_system_layers": "One cause may lean on the control system {} times.",
}


def inputs(calculation: Calculation) -> Table:
    """A row for each named thing of the request, with a line for each object within it."""
    rows: dict[str, tuple[int, Text, list[Text]]] = {}
    objects = calculation.objects()
    for at, node, keyed in islice(objects, _MOST_INPUTS):
        way = calculation.way(at)
        if not at or (way and (way[-1][1] or (len(way) == 1 and at[-1].isdigit()))):
            within = " → ".join(clipped(words) for words, _ in way[-3:-1])
            rows[at] = len(way), [way[-1][0] if way else calculation.name, aside(within)], []
        depth, _, lines = nearest(rows, at)
        hidden = set() if keyed else {"name"} if at else _LABELS
        fields: list[Text] = []
        for key, value in node.items():
            if key not in hidden and value is not None and not holds_objects(value):
                shown = strong(calculation.value(value, "" if keyed else key))
                fields += ["; " if fields else "", key if keyed else term(key), " ", shown]
        if fields:
            path = "".join(f"{words} → " for words, _ in way[depth:])
            line: Text = [Styled(path, "plain"), fields] if path else fields
            lines.append(Styled(line, "line") if lines else line)
    filled: list[list[Text]] = [[name, lines] for _, name, lines in rows.values() if lines]
    if rest := sum(1 for _ in objects):
        filled.append([f"{rest} more items", "Not listed here. The input's hash covers them."])
    return table([Column("Item", 26), Column("As given", 74)], filled)


def _defaults(calculation: Calculation) -> Iterator[tuple[str, str]]:
    """Each assumption in words, with its place. A finding's own words come first."""
    said = set()
    steps = [step for step in calculation.trace if step["label"] == DEFAULTS_LABEL]
    all_nominal = {step["pointer"] for step in steps if "nominal" in step["inputs"].values()}
    for finding in calculation.findings:
        if finding["code"] == "default_assumed" and finding["severity"] == "info":
            said.add(at := finding["pointer"])
            if at in all_nominal:  # The trace's own list says the same.
                continue
            owner = at if at.rpartition("/")[2].isdigit() else at.rpartition("/")[0]
            yield calculation.plain(finding["message"]), owner
    for step in steps:
        at = step["pointer"]
        unsaid = {k: v for k, v in step["inputs"].items() if f"{at}/{k}" not in said}
        yield from ((sentence, at) for sentence in _sentences(calculation, unsaid))


def _sentences(calculation: Calculation, defaults: Json) -> Iterator[str]:
    alike = defaultdict(list)
    for field, value in defaults.items():
        shown = calculation.value(value, field)
        if sentence := _DEFAULTS.get(f"{field}={shown}") or _DEFAULTS.get(field):
            yield sentence.format(shown)
        else:
            alike[shown].append(term(field))
    yield from (f"Taken as {shown}: {listed(fields, None)}." for shown, fields in alike.items())


def _with_places(calculations: Sequence[Calculation], head: str, said: _Remarks) -> Table:
    """Each remark once, with all that it holds for."""
    places: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for calculation in calculations:
        for sentence, at in said(calculation):
            places[sentence][calculation.name]["".join(calculation.names(at)[-1:])] = None

    def where(name: str, within: dict[str, None]) -> str:
        parts = "; ".join(filter(None, within))
        if len(calculations) == 1:
            return parts or name
        return f"{name} ({parts})" if parts else name

    rows = [[words, "; ".join(map(where, each, each.values()))] for words, each in places.items()]
    return table([Column(head, 62), Column("For", 38)], rows)


def assumptions(calculations: Sequence[Calculation]) -> list[Block]:
    taken = _with_places(calculations, "Assumed, since nothing was stated", _defaults)
    return section("Defaults taken", taken)


def not_counted(calculations: Sequence[Calculation]) -> list[Block]:
    def said(calculation: Calculation) -> Iterator[tuple[str, str]]:
        for finding in calculation.findings:
            if (finding["code"], finding["severity"]) == ("not_counted", "info"):
                yield calculation.plain(finding["message"]), finding["pointer"]

    return section(
        "What is not counted", _with_places(calculations, "Left out of the figure", said)
    )
