"""The sheet for a bypass: what it touches, and the hours that the risk budget allows."""

import math

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import listed
from hepsil.core.jsontext import Json
from hepsil.reports.dossier import limits
from hepsil.reports.dossier.calculation import Account, Calculation, Chapter
from hepsil.reports.dossier.chapters.function import limit_of, target_in_words
from hepsil.reports.dossier.model import (
    Block,
    Column,
    Figures,
    Items,
    Paragraph,
    Styled,
    Text,
    aside,
    facts,
    section,
    strong,
    table,
)
from hepsil.reports.dossier.words import number
from hepsil.reports.verdict import whole_hours


def _allowed(hours: float | None) -> str:
    """Rounded down, since it is an allowance."""
    if hours is None:
        return "no target"
    if hours >= HOURS_PER_YEAR:
        return "all year"
    if hours >= 1:
        return f"{whole_hours(hours)} h"
    return f"{math.floor(60 * hours)} min" if hours else "none"


def _row(name: str, found: Json) -> list[Text]:
    if "pfd" not in found:
        measure, fields = "times a year", ("frequency_per_year", "frequency_impaired_per_year")
        limit = found["tolerable_frequency_per_year"]
        target = number(limit, digits=12)
    else:
        low = found["pfh_per_hour"] is None
        measure = "PFD" if low else "PFH, per hour"
        fields = ("pfd", "pfd_impaired") if low else ("pfh_per_hour", "pfh_impaired_per_hour")
        limit, target = limit_of(found["target"], low=low), target_in_words(found["target"])
    usual, impaired = (number(found[field], limit) or "surely down" for field in fields)
    effect = Styled("No target", "plain")
    if found["meets_target"] is False:
        effect = Styled("Missed even without it", "bad")
    elif found["meets_target"]:
        holds = found["meets_target_impaired"]
        effect = Styled("Still met", "good") if holds else Styled("Missed while it lasts", "bad")
    hours = strong(_allowed(found["allowed_hours_per_year"]))
    return [[strong(name), aside(measure)], target, usual, impaired, hours, effect]


def account(calculation: Calculation) -> Account:
    request, result = calculation.request, calculation.result
    subjects = [*result["functions"].items(), *result["scenarios"].items()]
    shown = [pair for pair in subjects if pair[1]["touched"] or pair[1]["meets_target"] is False]
    shown.sort(
        key=lambda pair: (pair[1]["meets_target"] is None, pair[1]["allowed_hours_per_year"] or 0)
    )
    columns = [
        Column("Function or scenario", 26),
        Column("Target", 14),
        Column("Usually", 12, True),
    ]
    columns += [
        Column("Impaired", 12, True),
        Column("Allowed in a year", 13, True),
        Column("Outcome", 23),
    ]
    touched = sum(found["touched"] for _, found in subjects)
    figures = [
        ("Allowed in a year", _allowed(result["allowed_hours_per_year"]), "a budget, not a permit"),
        ("Functions and scenarios touched", f"{touched} of {len(subjects)}", ""),
    ]
    state: list[tuple[Text, Text]] = [
        ("Bypassed", ", ".join(request.get("bypassed") or ())),
        ("Put to trip", ", ".join(request.get("tripped") or ())),
        ("The hours are set by", result["limited_by"] or ""),
    ]
    together = [
        f"{listed(each['tags'], None)}: each is harmless alone, but “{each['name']}” misses "
        "with all."
        for each in result["harmful_together"]
    ]
    alone = result["allowed_hours_alone_per_year"]
    each_alone = [(tag, _allowed(hours)) for tag, hours in alone.items() if len(alone) > 1]
    blocks: list[Block] = [
        Figures(figures),
        facts(state, 26),
        Paragraph(strong(result["caveat"])),
        *section("What it touches", table(columns, (_row(*pair) for pair in shown))),
        *section("Harmful together", Items(together)),
        *section("Allowed in a year, for each bypass alone", facts(each_alone, 26)),
    ]
    chapter = Chapter("The impairment", "", blocks, new_page=False)
    return Account([chapter], [limits.IMPAIRMENT, limits.OF_THE_STUDY])
