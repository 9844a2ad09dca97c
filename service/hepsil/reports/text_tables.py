"""The tables of results that are too large to print whole: what a person reads of each."""

from collections.abc import Callable, Iterator

from hepsil.core.display import figure, label, show, sil_name
from hepsil.core.jsontext import Json
from hepsil.reports.tables import Table
from hepsil.reports.verdict import missed_by, sif_figure, whole_hours, with_measure

_MOST_WAYS, _MOST_MARGINS, _WIDEST_VALUE = 3, 10, 60


def _met(result: Json) -> str:
    if by := result.get("missed_by"):
        return f"MISSED with its {by}"
    return {True: "met", False: "MISSED", None: "-"}[result["meets_target"]]


def _study(result: Json) -> Iterator[Table]:
    functions, scenarios = result["functions"], result["scenarios"]
    header = ["Tag", "Kind", "Target", "Achieved", "SIL", "Hardware alone", "Needed PFD"]
    yield Table(
        "Functions",
        [*header, "Demands a year", "Outcome"],
        [
            [
                *(tag, f["kind"], show(f["target"]), sif_figure(f)),
                show(f["sil"]) if f["kind"] == "sif" else "-",
                f"PFD {figure(f['pfd_hardware'])}",
                *(show(f["required_pfd"]), show(f["demands_per_year"]), _met(f)),
            ]
            for tag, f in functions.items()
        ],
    )
    yield Table(
        "Likeliest ways to fail",
        ["Tag", "Probability", "Way"],
        [
            ["" if place else tag, figure(way["probability"]), way["description"]]
            for tag, function in functions.items()
            for place, way in enumerate(function["cut_sets"][:_MOST_WAYS])
        ],
    )
    yield Table(
        "Scenarios, in times a year",
        ["Scenario", "Tolerable", "Occurs", "If layers were independent", "Outcome"],
        [
            [
                *(name, show(s["tolerable_frequency_per_year"], 12)),
                figure(s["frequency_per_year"], s["tolerable_frequency_per_year"]),
                *(figure(s["frequency_if_independent_per_year"]), _met(s)),
            ]
            for name, s in scenarios.items()
        ],
    )
    yield Table(
        "Causes",
        ["Scenario", "Cause", "Begins", "Occurs", "Share", "Layers, each given those before"],
        [
            [
                *("" if place else name, c["name"], figure(c["initiating_frequency_per_year"])),
                *(figure(c["frequency_per_year"]), f"{c['share']:.1%}"),
                "; ".join(f"{layer['name']} {figure(layer['pfd'])}" for layer in c["layers"]),
            ]
            for name, scenario in scenarios.items()
            for place, c in enumerate(scenario["causes"])
        ],
    )


def _challenge(result: Json) -> Iterator[Table]:
    named = ["Target"] if result["target"] else []
    doubts = [*result["doubts"], *filter(None, [result["all_doubts"]])]
    yield Table(
        "Doubts",
        ["Suppose", *named, "Figure", "Target met"],
        [
            [
                "All of these at once." if doubt is result["all_doubts"] else doubt["description"],
                *([show(doubt["target"])] if named else []),
                "-" if doubt["value"] is None else figure(doubt["value"], result["limit"]),
                show(doubt["meets_target"]),
            ]
            for doubt in doubts
        ],
    )
    margins = result["margins"]
    some = f": the least {_MOST_MARGINS} of {len(margins)}" if len(margins) > _MOST_MARGINS else ""
    yield Table(
        f"Margins{some}",
        ["Input", *named, "Value", "Break-even", "Factor"],
        [
            [
                m["name"],
                *([show(m["target"])] if named else []),
                *(show(m["value"], 4), show(m["break_even"], 4), show(m["factor"])),
            ]
            for m in margins[:_MOST_MARGINS]
        ],
    )


def _standing(standing: Json | None) -> str:
    if standing is None:
        return "-"
    text = with_measure(standing["measure"], figure(standing["value"]))
    return text if standing["sil"] is None else f"{text}, {sil_name(standing['sil'])}"


def _short(value: object) -> str:
    text = show(value, 12)
    return text if len(text) <= _WIDEST_VALUE else f"{text[: _WIDEST_VALUE - 3]}..."


def _study_diff(result: Json) -> Iterator[Table]:
    rows = []
    for move in result["moves"]:
        old, new = move["old"], move["new"]
        targets = dict.fromkeys(each["target"] or "none" for each in (old, new) if each)
        figures = _standing(old), _standing(new), show(move["factor"])
        outcome = _met(new) if new else "-"
        rows.append([move["name"], label(move["effect"]), *figures, " to ".join(targets), outcome])
    yield Table("Moved", ["Name", "Effect", "Old", "New", "Factor", "Target", "Now"], rows)
    yield Table(
        "Edits",
        ["Edit", "Place", "Old", "New"],
        [[e["kind"], e["place"], _short(e["old"]), _short(e["new"])] for e in result["edits"]],
    )


def _by_name(title: str, items: Json, columns: dict[str, str]) -> Table:
    """`columns` holds each header's field. The first header is that of the names."""
    fields = list(columns.values())[1:]
    rows = [[name, *(show(item[field]) for field in fields)] for name, item in items.items()]
    return Table(title, list(columns), rows)


def _study_review(result: Json) -> Iterator[Table]:
    counts = {"Type": "", "Failures": "failures", "Hours watched": "operating_hours"}
    rates = {"Design": "design_rate_per_hour", "Updated": "rate_per_hour"}
    yield _by_name("Undetected failures, per hour", result["device_types"], counts | rates)
    counts = {"Error": "", "Found": "errors", "Opportunities": "opportunities"}
    heps = {"Design HEP": "design_hep", "Updated": "hep"}
    yield _by_name("Human errors", result["human_errors"], counts | heps)
    counts = {"Tag": "", "Demands": "demands", "Failed": "failures"}
    rates = {"A year": "per_year", "Assumed": "assumed_per_year"}
    yield _by_name("Demands", result["demands"], counts | rates)
    rates = {"A year": "hours_per_year", "Assumed": "assumed_hours_per_year"}
    yield _by_name("Hours in bypass", result["bypasses"], {"Tag": "", "In all": "hours"} | rates)
    late = [[each["tag"], each["test"], show(each["last_date"])] for each in result["overdue"]]
    yield Table("Overdue", ["Tag", "Test", "Last done"], late)
    # A target that only the recorded bypasses or demands lose must not read as met.
    marked = {section: dict(result[section]) for section in ("functions", "scenarios")}
    for target in result["newly_missed"]:
        if by := missed_by(target):
            section, name = marked[f"{target['kind']}s"], target["name"]
            section[name] = section[name] | {"missed_by": by}
    yield from _study(marked)


def _impaired(name: str, part: Json) -> list[str]:
    if "pfd" not in part:
        measure, limit = "frequency_per_year", part["tolerable_frequency_per_year"]
        usual, impaired = part[measure], part["frequency_impaired_per_year"]
        target = limit and with_measure(measure, show(limit, 12))
    else:
        by_pfh = part["pfh_impaired_per_hour"] is not None
        measure, limit, target = "pfh_per_hour" if by_pfh else "pfd", None, part["target"]
        usual, impaired = part[measure], part["pfh_impaired_per_hour" if by_pfh else "pfd_impaired"]
    hours = part["allowed_hours_per_year"]
    return [
        name,
        show(target),
        *(with_measure(measure, figure(value, limit)) for value in (usual, impaired)),
        _met({"meets_target": part["meets_target_impaired"]}),
        "-" if hours is None else whole_hours(hours),
    ]


def _impairment(result: Json) -> Iterator[Table]:
    parts = [*result["functions"].items(), *result["scenarios"].items()]
    # One that is missed without any bypass leaves no hours, touched or not.
    shown = [pair for pair in parts if pair[1]["touched"] or pair[1]["meets_target"] is False]
    shown.sort(
        key=lambda pair: (pair[1]["meets_target"] is None, pair[1]["allowed_hours_per_year"] or 0)
    )
    header = ["Name", "Target", "Usually", "Meanwhile", "Target meanwhile", "Hours a year"]
    yield Table("What it touches", header, [_impaired(*pair) for pair in shown])
    alone = result["allowed_hours_alone_per_year"]
    rows = [[tag, whole_hours(hours)] for tag, hours in alone.items() if len(alone) > 1]
    yield Table("Each bypass alone", ["Tag", "Hours a year"], rows)


TABLES: dict[str, Callable[[Json], Iterator[Table]]] = {
    "study": _study,
    "challenge": _challenge,
    "study-diff": _study_diff,
    "impairment": _impairment,
    "study-review": _study_review,
}
