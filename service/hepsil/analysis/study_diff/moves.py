"""How each function and scenario stands before and after a change."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from hepsil.core.display import figure
from hepsil.core.pointers import escape
from hepsil.core.result import Result
from hepsil.plant.model import PlantModel
from hepsil.plant.result import StudyResult

# The worst first.
Effect = Literal["newly_missed", "worse", "removed", "added", "retargeted", "better", "newly_met"]

# A study's figures are averaged to this; less is no move.
_ACCURACY = 1e-6


@dataclass
class StudyStanding(Result):
    measure: Literal["pfd", "pfh_per_hour", "frequency_per_year"]
    value: float
    sil: int | None
    """Null for a scenario."""
    target: str | None
    """In words."""
    meets_target: bool | None


@dataclass
class StudyMove(Result):
    name: str
    kind: Literal["function", "scenario"]
    pointer: str
    """Within either study."""
    effect: Effect
    old: StudyStanding | None
    new: StudyStanding | None
    factor: float | None
    """The new figure over the old, where both have one of the same measure."""


class Stood(NamedTuple):
    standing: StudyStanding
    limit: float
    """The figure that its target allows; infinite with none."""
    least_sil: int = 0


Standings = dict[tuple[Literal["function", "scenario"], str], Stood]


def standings(model: PlantModel, result: StudyResult) -> Standings:
    found: Standings = {}
    for tag, function in result.functions.items():
        low, target = function.mode == "low_demand", model.functions[tag].target
        value = function.pfd if low else function.pfh_per_hour
        standing = StudyStanding(
            "pfd" if low else "pfh_per_hour",
            value,
            function.sil,
            function.target,
            function.meets_target,
        )
        sil = target.required_sil() if target else 0
        top = 10.0 ** -(sil if low else sil + 4) if sil else math.inf
        found["function", tag] = Stood(standing, (target and target.limit()) or top, sil)
    for name, scenario in result.scenarios.items():
        tolerable, value = scenario.tolerable_frequency_per_year, scenario.frequency_per_year
        words = f"{figure(tolerable, digits=12)} a year" if tolerable else None
        standing = StudyStanding("frequency_per_year", value, None, words, scenario.meets_target)
        found["scenario", name] = Stood(standing, tolerable or math.inf)
    return found


def _effect(old: StudyStanding | None, new: StudyStanding | None) -> Effect | None:
    if new is None:
        return "removed"
    if new.meets_target is False and (old is None or old.meets_target is not False):
        return "newly_missed"
    if old is None:
        return "added"
    if old.measure != new.measure:
        return "retargeted"
    same = math.isclose(old.value, new.value, rel_tol=_ACCURACY)
    if (not same and new.value > old.value) or (new.sil or 0) < (old.sil or 0):
        return "worse"
    if old.target != new.target:
        return "retargeted"
    if new.meets_target and not old.meets_target:
        return "newly_met"
    return None if same and new.sil == old.sil else "better"


def _moves(before: Standings, after: Standings) -> Iterator[StudyMove]:
    for key in before | after:
        old, new = (found[key].standing if key in found else None for found in (before, after))
        if effect := _effect(old, new):
            factor = None
            if old and new and old.measure == new.measure and new.value < 1e300 * old.value:
                factor = new.value / old.value
            kind, name = key
            yield StudyMove(name, kind, f"/{kind}s/{escape(name)}", effect, old, new, factor)


def moves_between(before: Standings, after: Standings) -> list[StudyMove]:
    """By effect; then what misses its target, the furthest first; then by the factor."""

    def rank(move: StudyMove) -> tuple[int, float, float]:
        now = after.get((move.kind, move.name))
        over = now.standing.value / now.limit if now and now.standing.meets_target is False else 0
        factor = math.inf if move.factor is None else move.factor
        return get_args(Effect).index(move.effect), -over, -factor

    return sorted(_moves(before, after), key=rank)
