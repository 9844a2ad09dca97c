"""A scenario's LOPA table, whether it comes from a `lopa` or from a study."""

import math
from collections.abc import Callable, Iterator

from hepsil.core.arithmetic import at_most, below
from hepsil.core.jsontext import Json
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter, Standing, origin
from hepsil.reports.dossier.drawings import charts
from hepsil.reports.dossier.drawings.canvas import GREY, HUMAN, NAVY
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Figures,
    Picture,
    Row,
    Styled,
    Text,
    aside,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import capital, number, percent, term

Ties = Callable[[Json, int], str]
"""What a cause's layer, being one of a study's functions, shares with what comes before it."""

_MOST_CAUSES_DRAWN, _MOST_LAYERS_DRAWN = 3, 8
KINDS = {"human": "operator action", "passive": "passive barrier", "relief": "relief device"}
_COLUMNS = [
    Column("Cause, condition or layer", 30),
    Column("Claimed", 10, True),
    Column("Credited", 10, True),
    Column("Leaves, a year", 13, True),
    Column("Why", 39),
]


def _lost_credit(layer: Json) -> bool:
    """Enough to be marked. The reason is given however little it is."""
    credited, claimed = layer["pfd"], layer["claimed_pfd"]
    return bool(credited > 1.05 * claimed or (at_most(1, credited) and claimed < 1))


def _why(calculation: Calculation, at: str, given: Json | str, layer: Json, ties: str) -> str:
    """What was said of a layer that lost credit, or else where its claim came from."""
    if below(layer["claimed_pfd"], layer["pfd"]):
        said = calculation.findings_under(at)
        reasons = [calculation.plain(f["message"]) for f in said if f["code"] != "default_assumed"]
        return (
            " ".join(dict.fromkeys(reasons)) or ties or "Held to the best that its kind may claim."
        )
    if isinstance(given, str) and below(layer["pfd"], layer["claimed_pfd"]):
        return "Its chance once all before it have failed. Their weak times do not coincide."
    if isinstance(given, str):
        return "As verified in this study."
    return f"As calculated, {how}." if (how := origin(given["pfd"])) else "As claimed."


def _cause_rows(
    calculation: Calculation, at: str, given: Json, cause: Json, ties: Ties | None
) -> Iterator[Row]:
    frequency = cause["initiating_frequency_per_year"]
    if given.get("hep") is None:
        why = capital(origin(given["frequency_per_year"]) or "as stated") + "."
    else:
        chances = calculation.figure(
            given.get("opportunities_per_year"), f"{at}/opportunities_per_year"
        )
        why = f"A human error, {origin(given['hep']) or 'as stated'}."
        if chances:
            why += f" {number(chances)} tasks a year, at a HEP of {number(frequency / chances)}."
    if failed := given.get("fails"):
        why += f" It takes out {', '.join(failed)}."
    yield Row([cause["name"]], "group")
    yield Row(["Initiating frequency", "", "", number(frequency), why])
    for stated, modifier in zip(given.get("modifiers") or (), cause["modifiers"], strict=True):
        frequency *= (chance := modifier["probability"])
        kind = "enabling condition" if stated.get("kind") == "enabling" else "conditional modifier"
        why = capital(origin(stated["probability"]) or "as claimed") + "."
        yield Row(
            [
                [modifier["name"], aside(kind)],
                number(chance),
                number(chance),
                number(frequency),
                why,
            ]
        )
    for index, layer in enumerate(cause["layers"]):
        credited: Text = number(layer["pfd"])
        if _lost_credit(layer):
            credited = Styled("none" if at_most(1, layer["pfd"]) else credited, "bad")
        name = [layer["name"], aside(KINDS.get(layer["kind"]) or term(layer["kind"]))]
        stated = given["layers"][index]
        shared = ties(given, index) if ties and isinstance(stated, str) else ""
        why = _why(calculation, f"{at}/layers/{index}", stated, layer, shared)
        after = number(layer["frequency_after_per_year"])
        yield Row([name, number(layer["claimed_pfd"]), credited, after, why])
    claimed, left = (
        number(cause["frequency_as_claimed_per_year"]),
        number(cause["frequency_per_year"]),
    )
    why = f"{percent(cause['share'])} of the scenario."
    yield Row([strong("From this cause, a year"), claimed, strong(left), "", why])


def _steps(result: Json) -> list[tuple[str, float, str]]:
    rows = []
    for cause in sorted(result["causes"], key=lambda cause: -cause["share"])[:_MOST_CAUSES_DRAWN]:
        frequency = cause["initiating_frequency_per_year"]
        rows.append((cause["name"], frequency, GREY))
        if cause["modifiers"]:
            frequency *= math.prod(modifier["probability"] for modifier in cause["modifiers"])
            rows.append(("after its conditions", frequency, "#a9b8c7"))
        for layer in cause["layers"][:_MOST_LAYERS_DRAWN]:
            lost = _lost_credit(layer)
            name = f"after {layer['name']}{'*' if lost else ''}"
            rows.append((name, layer["frequency_after_per_year"], HUMAN if lost else "#a9b8c7"))
    return [*rows, ("All causes, after all layers", result["frequency_per_year"], NAVY)]


def _figures(result: Json) -> Figures:
    tolerable, rrf = result["tolerable_frequency_per_year"], result["required_rrf"]
    items = [
        ("Tolerable", number(tolerable, digits=12) or "None set", "a year" if tolerable else ""),
        ("As credited", number(result["frequency_per_year"], tolerable), "a year"),
        ("As claimed", number(result["frequency_as_claimed_per_year"], tolerable), "a year"),
    ]
    if (apart := result.get("frequency_if_independent_per_year")) is not None:
        items[2] = ("If layers were independent", number(apart, tolerable), "a year")
    if result["meets_target"] is False:
        sil = result["required_sil"]
        band = "beyond SIL 4" if below(1e5, rrf) else f"SIL {sil}" if sil else "less than SIL 1"
        items.append(("Risk reduction still needed", number(rrf), band))
    elif rrf:
        items.append(("Margin", number(1 / rrf), "times below the tolerable"))
    if (chance := result.get("probability_in_period")) is not None:
        items.append(("Chance in the period", number(chance), "of at least one event"))
    return Figures(items)


def _standing(result: Json, outcome: str) -> Standing:
    tolerable, frequency = result["tolerable_frequency_per_year"], result["frequency_per_year"]
    largest = max(result["causes"], key=lambda cause: cause["share"])
    share = percent(largest["share"])
    advice = f"It needs a further risk reduction of {number(result['required_rrf'])}."
    if len(result["causes"]) > 1:
        advice += f" Begin with “{largest['name']}”, which accounts for {share} of its frequency."
    claimed = result["frequency_as_claimed_per_year"]
    return Standing(
        outcome,
        f"{number(tolerable, digits=12)} a year" if tolerable else "",
        f"{number(frequency, tolerable)} a year",
        f"{largest['name']}, {share}",
        charts.gauge(frequency, claimed, tolerable, 1000 * tolerable, 5) if tolerable else "",
        advice,
        result["required_rrf"] or 0,
        scenario=True,
    )


def scenario(
    calculation: Calculation,
    name: str,
    at: str,
    given: Json,
    result: Json,
    outcome: str,
    ties: Ties | None = None,
) -> Chapter:
    rows = [
        row
        for index, (given_cause, cause) in enumerate(
            zip(given["causes"], result["causes"], strict=True)
        )
        for row in _cause_rows(calculation, f"{at}/causes/{index}", given_cause, cause, ties)
    ]
    tolerable = result["tolerable_frequency_per_year"]
    total = number(result["frequency_per_year"], tolerable)
    claimed = number(result["frequency_as_claimed_per_year"], tolerable)
    against = f"Against {number(tolerable, digits=12)} tolerable." if tolerable else ""
    rows.append(Row(["All causes, a year", claimed, total, "", against], "total"))
    steps = _steps(result)
    caption = "From the largest causes down to the outcome."
    caption += " * Less credit than claimed." if any(row[2] == HUMAN for row in steps) else ""
    blocks: list[Block] = [
        _figures(result),
        *section("Layers of protection", table(_COLUMNS, rows)),
        Picture(charts.bars(steps, "Times a year", tolerable), caption),
    ]
    return Chapter(name, "Scenario", blocks, _standing(result, outcome), at=at)


def account(calculation: Calculation) -> Account:
    request, result, outcome = (
        calculation.request,
        calculation.result,
        calculation.answer["outcome"],
    )
    chapter = scenario(calculation, calculation.name, "", request, result, outcome)
    return Account([chapter], limits.LOPA)
