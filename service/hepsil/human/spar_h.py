"""SPAR-H: nominal HEPs for diagnosis and action, scaled by eight factors."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import model_validator

from hepsil.core.catalog import Catalog
from hepsil.core.distributions import AboutMean
from hepsil.core.errors import RuleError
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import EMBREY, KOSMOWSKI
from hepsil.human.dependence import BETA, Dependence, DependenceLevel, after_error, resolve
from hepsil.human.multipliers import (
    ADJUSTED,
    Ratings,
    Table,
    adjusted,
    rated_by,
    read_multipliers,
    table_rows,
)

SOURCE = "NUREG/CR-6883 (at power), second-hand"
NOMINAL_HEP = {"diagnosis": 0.01, "action": 0.001}
LOWEST_HEP = 1e-5
FAILS = math.inf

_DIAGNOSIS: Table = {
    "available_time": {
        "inadequate": FAILS,
        "barely_adequate": 10.0,
        "extra": 0.1,
        "expansive": 0.01,
    },
    "stress": {"extreme": 5.0, "high": 2.0},
    "complexity": {"high": 5.0, "moderate": 2.0, "obvious": 0.1},
    "experience": {"low": 10.0, "high": 0.5},
    "procedures": {"not_available": 50.0, "incomplete": 20.0, "poor": 5.0, "symptom_oriented": 0.5},
    "ergonomics": {"missing": 50.0, "poor": 10.0, "good": 0.5},
    "fitness": {"unfit": FAILS, "degraded": 5.0},
    "work_processes": {"poor": 2.0, "good": 0.8},
}
_ACTION: Table = {
    **_DIAGNOSIS,
    "complexity": {"high": 5.0, "moderate": 2.0},
    "experience": {"low": 3.0, "high": 0.5},
    "procedures": {"not_available": 50.0, "incomplete": 20.0, "poor": 5.0},
    "work_processes": {"poor": 5.0, "good": 0.5},
}
TABLES: dict[str, Table] = {
    part: {
        factor: {**levels, "nominal": 1.0, "insufficient_information": 1.0}
        for factor, levels in table.items()
    }
    for part, table in (("diagnosis", _DIAGNOSIS), ("action", _ACTION))
}
FACTORS = Catalog(
    "spar-h-factors",
    "SPAR-H factors and levels (a null multiplier: the task fails)",
    SOURCE,
    "two_sources",
    [row for part, table in TABLES.items() for row in table_rows(table, part=part)],
)

DiagnosisRatings = Annotated[Ratings, rated_by(TABLES["diagnosis"])]
ActionRatings = Annotated[Ratings, rated_by(TABLES["action"])]


def _check_adjustment(run: Run, at: str, nominal: float, rising: list[float], hep: float) -> None:
    """The worksheet adjusts from the third bad factor on, which can thus lower the HEP."""
    with_two = min(1.0, nominal * math.prod([m for m in rising if m < 1] + rising[-2:]))
    if hep < with_two:
        message = (
            f"The worksheet's adjustment gives {hep:.3g}, but the two worst factors alone give "
            f"{with_two:.3g}. Take the higher."
        )
        run.find("approximation_out_of_range", at, message)


@dataclass
class SparHResult(Result):
    hep: float
    diagnosis_hep: float | None
    action_hep: float | None
    diagnosis_composite: float | None
    """The product of the multipliers; null where the part is absent or fails outright."""
    action_composite: float | None
    dependence: DependenceLevel | None


class SparH(Method):
    """SPAR-H: a HEP for diagnosis, action or both.

    Each part maps a factor to a level or a multiplier; an omitted factor is nominal. The parts
    are added and floored at 1e-5, then any `dependence` on an earlier error applies.
    """

    gives = "hep"
    catalogs = (FACTORS,)
    example: ClassVar[dict[str, Any]] = {
        "diagnosis": {"available_time": "extra", "stress": "high"},
        "action": {"stress": "high", "procedures": "poor"},
    }

    method: Literal["spar-h"]
    diagnosis: DiagnosisRatings | None = None
    action: ActionRatings | None = None
    adjustment: Literal["worksheet", "always"] = "worksheet"
    """`worksheet` adjusts from three multipliers above 1; `always` follows Kosmowski's Eq. 4."""
    dependence: Dependence | None = None
    """On an earlier error in the same sequence, if there is one."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.diagnosis is None and self.action is None:
            raise RuleError("action", "Give diagnosis, action or both; {} is a nominal one.")
        return self

    def parts_with_ample_time(self) -> list[str]:
        """Those whose `available_time` is better than nominal."""
        rated = {p: (getattr(self, p) or {}).get("available_time", 1.0) for p in TABLES}
        return [p for p, r in rated.items() if TABLES[p]["available_time"].get(r, r) < 1]

    def _part(self, run: Run, at: str, part: str) -> tuple[float | None, float | None]:
        ratings = getattr(self, part)
        if ratings is None:
            return None, None
        at = f"{at}/{part}"
        multipliers = read_multipliers(run, at, TABLES[part], ratings)
        label = f"HEP of the {part}"
        if FAILS in multipliers.values():
            rule = "rule: with inadequate time or an unfit operator the task fails"
            run.step(at, label, rule, ratings, 1.0, SOURCE)
            return 1.0, None
        nominal, composite = NOMINAL_HEP[part], math.prod(multipliers.values(), start=1.0)
        product = " * ".join(multipliers) or "1"
        run.step(at, "Composite multiplier", product, multipliers, composite, SOURCE)
        inputs = {"nominal": nominal, "composite": composite}
        if self.adjustment == "always" or sum(m > 1 for m in multipliers.values()) >= 3:
            hep = adjusted(nominal, composite)
            run.step(at, label, ADJUSTED, inputs, hep, f"{KOSMOWSKI}, Eq. 4")
            if self.adjustment == "worksheet":
                _check_adjustment(run, at, nominal, sorted(multipliers.values()), hep)
        else:
            hep = run.cap(nominal * composite, at)
            run.step(at, label, "min(1, nominal * composite)", inputs, hep, SOURCE)
        return hep, composite

    def evaluate(self, run: Run, at: str) -> SparHResult:
        run.defaults(self, at)
        diagnosis, diagnosis_composite = self._part(run, at, "diagnosis")
        action, action_composite = self._part(run, at, "action")
        parts = {"diagnosis": diagnosis or 0.0, "action": action or 0.0}
        hep = max(LOWEST_HEP, run.cap(sum(parts.values()), at))
        run.step(at, "HEP", "max(1e-5, min(1, diagnosis + action))", parts, hep, SOURCE)
        hep = run.published(hep, f"SPAR-H (mean {hep:.12g})", at, AboutMean(hep))
        level = None
        if self.dependence is not None:
            level = resolve(run, self.dependence, f"{at}/dependence")
            inputs = {"hep": hep, "beta": BETA[level]}
            hep = after_error(hep, BETA[level])
            label = f"HEP with {level} dependence"
            run.step(at, label, "beta + (1 - beta) * hep", inputs, hep, f"{EMBREY}, Eq. 4")
        return SparHResult(hep, diagnosis, action, diagnosis_composite, action_composite, level)
