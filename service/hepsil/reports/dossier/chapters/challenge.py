"""What a verdict rests on: its doubts and its margins."""

import math

from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Paragraph,
    Row,
    Styled,
    Text,
    aside,
    section,
    table,
)
from hepsil.reports.dossier.words import capital, clipped, number, term, unit_of
from hepsil.reports.verdict import counted

CHALLENGED = ("sif", "lopa", "study")
CUSTOMARY = "The cautious values are customary ones. Not all were checked against a source."
MOST_DOUBTS, MOST_MARGINS, ALL_MARGINS = 4, 3, 200


def _doubt(calculation: Calculation, doubt: Json, limit: float | None) -> list[Text]:
    lost = listed((clipped(each["name"]) for each in doubt["lost"] if each["name"]), 3)
    if doubt["value"] is None:
        effect = Styled("Not calculable", "caution")
    elif doubt["lost"]:
        effect = Styled(f"Lost: {lost}" if doubt["target"] else "Target lost", "bad")
    elif doubt["meets_target"]:
        effect = Styled("Holds", "good")
    else:
        effect = Styled("No more is lost" if doubt["target"] else "Still missed", "plain")
    limits = [each["limit"] for each in doubt["lost"] if each["name"] == doubt["target"]]
    figure = number(doubt["value"], limit, *limits)
    return [
        calculation.plain(doubt["description"]),
        [figure, aside(clipped(doubt["target"] or ""))],
        effect,
    ]


def doubts(calculation: Calculation, result: Json, most: int | None = None) -> list[Block]:
    each, limit = result["doubts"], result["limit"]
    if not each:
        return [Paragraph("It rests on no default or credit for which there is a cautious value.")]
    rows = [Row(_doubt(calculation, doubt, limit)) for doubt in each[:most]]
    if together := result["all_doubts"]:
        rows.append(
            Row(
                [f"All {len(each)} doubts at once", *_doubt(calculation, together, limit)[1:]],
                "total",
            )
        )
    measure = "Worst figure" if result["target"] else capital(term(result["measure"]))
    columns = [Column("If, more cautiously", 57), Column(measure, 17, True), Column("Then", 26)]
    losing = sum(bool(doubt["lost"]) for doubt in each)
    words = f"An assessor may raise {counted(len(each), 'doubt')}."
    if losing or result["meets_target"]:
        words += f" Taken alone, {losing or 'none'} would lose a target that is now met."
    if most and len(each) > most:
        words += f" These are the {most} most harmful."
    note = [Paragraph(CUSTOMARY, small=True)] * ("cautious_values" not in calculation.request)
    return [Paragraph(words, leads=True), table(columns, rows), *note]


def _distance(margin: Json) -> float:
    return abs(math.log(margin["factor"])) if margin["factor"] else math.inf


def margins(calculation: Calculation, result: Json, most: int | None = None) -> list[Block]:
    rows: list[list[Text]] = []
    for margin in sorted(result["margins"], key=_distance)[:most]:
        factor, unit = margin["factor"], unit_of(margin["pointer"])
        room = "" if factor is None else f"{number(factor)} times worse"
        if factor is not None and factor < 1:
            room = f"{number(1 / factor)} times better" if factor else "nil"
        turning = number(margin["break_even"], margin["value"])
        place = calculation.plain(margin["name"])
        rows.append(
            [
                [place, aside(clipped(margin["target"] or ""))],
                f"{number(margin['value'], digits=5)} {unit}",
                f"{turning} {unit}",
                room,
            ]
        )
    columns = [Column("The inputs nearest to turning the verdict", 42), Column("Now", 15, True)]
    columns += [Column("It turns at", 17, True), Column("That is", 26)]
    return [table(columns, rows)] if rows else []


def account(calculation: Calculation) -> Account:
    result = calculation.result
    blocks = section("Doubts", *doubts(calculation, result))
    if found := margins(calculation, result):
        blocks += section("Margins", *found)
    limit = "Each margin moves one input while all others stay. Several together turn it sooner."
    chapter = Chapter(calculation.name, "What the verdict rests on", blocks, new_page=False)
    return Account([chapter], [limit])
