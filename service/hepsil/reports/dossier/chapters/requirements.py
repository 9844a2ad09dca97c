"""A function's safety requirements specification, with what is not yet stated shown as open."""

from hepsil.core.jsontext import Json
from hepsil.reports.dossier.calculation import Calculation
from hepsil.reports.dossier.chapters.function import Measure
from hepsil.reports.dossier.model import Block, Styled, Text, facts, section
from hepsil.reports.dossier.words import capital, term

_ITEMS = ["description", "hazard", "safe_state"]


def requirements(
    calculation: Calculation, given: Json, measure: Measure, mode: str, tests: str
) -> list[Block]:
    """The model itself states the target, the mode and the tests."""
    items = {
        "required integrity": measure.target,
        "mode": capital(term(mode)),
        "test intervals": tests,
    }
    for field in _ITEMS:
        value = given.get(field)
        items[term(field)] = "" if value is None else calculation.value(value, field)
    stated: list[tuple[Text, Text]] = [(capital(name), text) for name, text in items.items()]
    if missing := [name for name, text in items.items() if not text]:
        stated.append(
            (Styled(f"Open ({len(missing)})", "caution"), f"{capital('; '.join(missing))}.")
        )
    return section("Requirements specification", facts(stated, 24))
