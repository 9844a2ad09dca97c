"""The layers that calculations credit, in a `lopa` or in the scenarios of a `study`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape, segments
from hepsil.core.run import Run
from hepsil.methods import METHODS


@dataclass
class Calculation:
    """A request that was answered. What the plant adds to its findings is gathered in `run`."""

    source: str
    """The file that holds it, or nothing where there is only one."""
    request: Json
    result: Json
    findings: list[Json]
    run: Run = field(default_factory=Run)


class Credit(NamedTuple):
    """One layer under one cause."""

    at: str
    name: str
    kind: str
    uses: list[str]
    nested: Json
    """The calculation that gives its PFD, if one does."""
    claimed: float
    credited: float
    demands: float
    is_function: bool
    """Whether it is a function of its own study, which has counted its demands already."""


class Cause(NamedTuple):
    request: Json
    frequency: float
    credits: list[Credit]


class Scenario(NamedTuple):
    calculation: Calculation
    at: str
    """Empty for a `lopa`."""
    result: Json
    causes: list[Cause]

    @property
    def name(self) -> str:
        return segments(self.at)[-1] if self.at else self.calculation.request.get("tag") or ""


def scenarios_of(calculation: Calculation) -> list[Scenario]:
    request, result = calculation.request, calculation.result
    places = {"": (request, result)} if request["method"] == "lopa" else {}
    if request["method"] == "study":
        for name, given in (request.get("scenarios") or {}).items():
            places[f"/scenarios/{escape(name)}"] = given, result["scenarios"][name]
    scenarios = []
    for at, (given, found) in places.items():
        pairs = enumerate(zip(given["causes"], found["causes"], strict=True))
        causes = [
            Cause(c, r["frequency_per_year"], list(_credits(f"{at}/causes/{i}", c, r)))
            for i, (c, r) in pairs
        ]
        scenarios.append(Scenario(calculation, at, found, causes))
    return scenarios


def _credits(at: str, cause: Json, result: Json) -> Iterator[Credit]:
    layers = zip(cause.get("layers", ()), result["layers"], strict=True)
    for index, (layer, found) in enumerate(layers):
        given = layer if isinstance(layer, dict) else {}
        nested = given.get("pfd")
        yield Credit(
            f"{at}/layers/{index}",
            found["name"],
            found["kind"],
            given.get("uses", []),
            nested if isinstance(nested, dict) and nested["method"] in METHODS else {},
            found["claimed_pfd"],
            found["pfd"],
            found["demands_per_year"],
            is_function=not given,
        )
