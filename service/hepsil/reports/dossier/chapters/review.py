"""The sheet of a review: the study's figures beside what the plant's records say."""

from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter
from hepsil.reports.dossier.chapters.function import FIT, Measure, fits
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Figures,
    Paragraph,
    Styled,
    Text,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import duration, number


def _columns(first: str, *figures: str) -> list[Column]:
    return [Column(first, 26), *(Column(head, 74 / len(figures), True) for head in figures)]


def _marked(text: str, *, worse: bool) -> Text:
    return Styled(f"{text} ↑", "bad") if worse else strong(text)


def _targets(calculation: Calculation) -> list[Block]:
    result = calculation.result
    design = calculation.run({"method": "study", **calculation.request["model"]}) or {}
    newly = {(each["kind"], each["name"]): each for each in result["newly_missed"]}
    rows: list[list[Text]] = []
    for kind in ("function", "scenario"):
        for name, found in result[f"{kind}s"].items():
            if kind == "function":
                measure = Measure(found, found["mode"])
                unit, limit, target = measure.name, measure.limit, measure.target
                field = "pfd" if measure.low else "pfh_per_hour"
            else:
                field, limit = "frequency_per_year", found["tolerable_frequency_per_year"]
                unit, target = "times a year", number(limit, digits=12)
            before = design.get(f"{kind}s", {}).get(name, {}).get(field)
            outcome = {True: Styled("Met", "good"), False: Styled("Missed", "bad")}.get(
                found["meets_target"], Styled("No target", "plain")
            )
            now: Text = strong(number(found[field], limit))
            if missed := newly.get((kind, name)):
                outcome = Styled("Newly missed", "bad")
                if by := listed(why for why in ("bypasses", "demands") if missed.get(f"by_{why}")):
                    outcome = Styled(f"Missed with the recorded {by}: see the findings", "bad")
                    now = [number(found[field], limit), aside(f"without the {by}")]
            rows.append([[strong(name), aside(unit)], target, number(before, limit), now, outcome])
    columns = [
        Column("Function or scenario", 26),
        Column("Target", 16),
        Column("As designed", 16, True),
    ]
    columns += [Column("By the records", 16, True), Column("Outcome", 26)]
    return section("Against the targets", table(columns, rows))


def _rates(types: Json) -> list[Block]:
    rows: list[list[Text]] = [
        [
            [
                strong(name),
                aside(each["failing_devices"] and f"failing: {', '.join(each['failing_devices'])}"),
            ],
            str(each["failures"]),
            number(each["operating_hours"]),
            " to ".join(
                filter(None, map(fits, (each["lower_05_per_hour"], each["upper_95_per_hour"])))
            ),
            fits(each["design_rate_per_hour"]),
            _marked(
                fits(each["rate_per_hour"]),
                worse=each["rate_per_hour"] > each["design_rate_per_hour"],
            ),
        ]
        for name, each in types.items()
    ]
    heads = ("Failures", "Hours that count", "Records alone, 90% bounds", "As designed", "Updated")
    note = Paragraph(
        f"Hours count only up to a recorded test that could show a failure. {FIT}", small=True
    )
    return section(
        "Dangerous undetected failure rates, in FIT",
        table(_columns("Device type", *heads), rows),
        note,
    )


def _errors(errors: Json) -> list[Block]:
    rows: list[list[Text]] = [
        [
            *(strong(name), str(each["errors"]), str(each["opportunities"])),
            " to ".join(filter(None, map(number, (each["lower_05"], each["upper_95"])))),
            number(each["design_hep"]),
            _marked(number(each["hep"]), worse=each["hep"] > each["design_hep"]),
        ]
        for name, each in errors.items()
    ]
    heads = ("Found", "Opportunities", "Records alone, 90% bounds", "As designed", "Updated")
    return section("Human error probabilities", table(_columns("Error", *heads), rows))


def _conduct(result: Json) -> list[Block]:
    overdue: list[list[Text]] = [
        [
            *(strong(each["tag"]), each["test"], duration(each["interval_hours"])),
            *(each["last_date"] or "none on record", number(each["hours_since"] / 24)),
        ]
        for each in result["overdue"]
    ]
    demands: list[list[Text]] = [
        [
            *(
                strong(tag),
                str(each["demands"]),
                str(each["failures"]),
                number(each["assumed_per_year"]),
            ),
            _marked(
                number(each["per_year"]), worse=each["per_year"] > (each["assumed_per_year"] or 1)
            ),
        ]
        for tag, each in result["demands"].items()
    ]
    bypasses: list[list[Text]] = [
        [
            *(strong(tag), number(each["hours"]), number(each["assumed_hours_per_year"])),
            _marked(
                number(each["hours_per_year"]),
                worse=each["hours_per_year"] > each["assumed_hours_per_year"],
            ),
        ]
        for tag, each in result["bypasses"].items()
    ]
    rates = ("Assumed, a year", "Recorded, a year")
    return [
        *section(
            "Overdue tests",
            table(_columns("Device", "Test", "Interval", "Last done", "Days since"), overdue),
        ),
        *section(
            "Demands", table(_columns("Function", "Demands", "Failures on demand", *rates), demands)
        ),
        *section(
            "Hours in bypass", table(_columns("Device or function", "In all", *rates), bypasses)
        ),
    ]


def account(calculation: Calculation) -> Account:
    request, result = calculation.request, calculation.result
    figures = [
        (
            "Period",
            f"{number(result['years'])} years",
            f"{request['start_date']} to {request['end_date']}",
        ),
        ("Records", str(len(request["records"])), ""),
        ("Targets newly missed", str(len(result["newly_missed"])), ""),
        ("Tests overdue", str(len(result["overdue"])), "at the period's end"),
    ]
    blocks = [Figures(figures), *_targets(calculation), *_rates(result["device_types"])]
    blocks += _errors(result["human_errors"]) + _conduct(result)
    chapter = Chapter("The records against the study", "", blocks, new_page=False)
    return Account([chapter], [limits.REVIEW, limits.OF_THE_STUDY])
