"""A function's safety requirements specification, with what is not yet stated shown as open."""

from typing import Any

from hepsil.core.jsontext import Json
from hepsil.plant.requirements import Requirements
from hepsil.reports.dossier.chapters.function import Measure
from hepsil.reports.dossier.model import Block, Styled, Text, facts, section
from hepsil.reports.dossier.words import capital, given, term

_NAMES = {
    "description": "what it does",
    "energise_to_trip": "energise or de-energise to trip",
    "start_up": "start-up and restart",
    "fault_response": "response to detected faults",
    "repair_time_hours": "feasible repair time",
    "max_spurious_trips_per_year": "highest spurious trip rate",
}


def _stated(field: str, value: Any) -> str:
    if isinstance(value, bool):
        return "Energise to trip" if value else "De-energise to trip"
    return value if isinstance(value, str) else "" if value is None else given(value, field)


def requirements(stated: Json, measure: Measure, mode: str, tests: str) -> list[Block]:
    """The model itself gives the target, the mode and the tests."""
    integrity = measure.target and f"{measure.target}, in {term(mode)} mode"
    items = {"required integrity": integrity, "test intervals": tests}
    for field in Requirements.model_fields:
        items[_NAMES.get(field) or term(field)] = _stated(field, stated.get(field))
    rows: list[tuple[Text, Text]] = [(capital(name), text) for name, text in items.items()]
    if missing := [name for name, text in items.items() if not text]:
        rows.append((Styled("Open: not yet stated", "caution"), f"{capital('; '.join(missing))}."))
    return section("Requirements specification", facts(rows, 27))


def open_items(stated: Json) -> int:
    return sum(stated.get(field) is None for field in Requirements.model_fields)
