"""Reading what a request says of people: their levels of dependence and their site factors."""

from collections.abc import Iterator
from typing import Any

from hepsil.core.jsontext import Json
from hepsil.core.refusals import validate
from hepsil.core.run import Run
from hepsil.human import baseline, spar_h
from hepsil.human.dependence import BETA, SparHDependence, TaskDependence

LEVELS = list(BETA)
# The kinds of layer that rest on a person.
PEOPLE = ("human", "alarm", "loto")


def level_of(dependence: Any) -> int:
    """A dependence as its place in `LEVELS`, whether it is named or worked out."""
    if isinstance(dependence, dict):
        by_task = dependence["method"] == "task-dependence"
        given: Any = validate(TaskDependence if by_task else SparHDependence, dependence)
        dependence = given.evaluate(Run(), "").dependence
    return LEVELS.index(dependence or "zero")


def multipliers(at: str, node: Json) -> Iterator[tuple[str, str, float]]:
    """The pointer, name and multiplier of each factor of a `baseline-hep` or a `spar-h`."""
    tables = {}
    if node.get("method") == "baseline-hep":
        tables = {"factors": baseline.TABLE}
    elif node.get("method") == "spar-h":
        tables = {part: t for part, t in spar_h.TABLES.items() if node.get(part) is not None}
    for field, table in tables.items():
        for factor, levels in table.items():
            rating = (node.get(field) or {}).get(factor, "nominal")
            yield f"{at}/{field}/{factor}", factor, levels.get(rating, rating)
