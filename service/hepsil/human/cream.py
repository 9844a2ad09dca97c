"""CREAM: a control mode from nine conditions, or a weighted HEP for one kind of failure."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.core.catalog import Catalog
from hepsil.core.distributions import Bounded
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Input
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.unions import Keys, Words

SOURCE = "Hollnagel's CREAM, second-hand"

ControlMode = Literal["strategic", "tactical", "opportunistic", "scrambled"]
FailureType = Literal["O1", "O2", "O3", "I1", "I2", "I3", "P1", "P2", "E1", "E2", "E3", "E4", "E5"]

_FUNCTIONS = {"O": "observe", "I": "interpret", "P": "plan", "E": "execute"}
_NEUTRAL = (0, 1.0, 1.0, 1.0, 1.0)
# A level's effect (+1 improves, −1 reduces), then its weight on each of the four functions.
_CONDITIONS: dict[str, dict[str, tuple[int, float, float, float, float]]] = {
    "organisation": {
        "very_efficient": (1, 1.0, 1.0, 0.8, 0.8),
        "efficient": _NEUTRAL,
        "inefficient": (-1, 1.0, 1.0, 1.2, 1.2),
        "deficient": (-1, 1.0, 1.0, 2.0, 2.0),
    },
    "working_conditions": {
        "advantageous": (1, 0.8, 0.8, 1.0, 0.8),
        "compatible": _NEUTRAL,
        "incompatible": (-1, 2.0, 2.0, 1.0, 2.0),
    },
    "interface": {
        "supportive": (1, 0.5, 1.0, 1.0, 0.5),
        "adequate": _NEUTRAL,
        "tolerable": _NEUTRAL,
        "inappropriate": (-1, 5.0, 1.0, 1.0, 5.0),
    },
    "procedures": {
        "appropriate": (1, 0.8, 1.0, 0.5, 0.8),
        "acceptable": _NEUTRAL,
        "inappropriate": (-1, 2.0, 1.0, 5.0, 2.0),
    },
    "simultaneous_goals": {
        "below_capacity": _NEUTRAL,
        "at_capacity": _NEUTRAL,
        "above_capacity": (-1, 2.0, 2.0, 5.0, 2.0),
    },
    "available_time": {
        "adequate": (1, 0.5, 0.5, 0.5, 0.5),
        "temporarily_short": _NEUTRAL,
        "continuously_short": (-1, 5.0, 5.0, 5.0, 5.0),
    },
    "time_of_day": {"day": _NEUTRAL, "night": (-1, 1.2, 1.2, 1.2, 1.2)},
    "training": {
        "experienced": (1, 0.8, 0.5, 0.5, 0.8),
        "limited_experience": _NEUTRAL,
        "inadequate": (-1, 2.0, 5.0, 5.0, 2.0),
    },
    "crew_collaboration": {
        "very_efficient": (1, 0.5, 0.5, 0.5, 0.5),
        "efficient": _NEUTRAL,
        "inefficient": _NEUTRAL,
        "deficient": (-1, 2.0, 2.0, 2.0, 5.0),
    },
}
# The highest index (conditions that reduce, less those that improve), and the HEP's interval.
_MODES: dict[ControlMode, tuple[int, float, float]] = {
    "strategic": (-4, 5e-6, 0.01),
    "tactical": (1, 1e-3, 0.1),
    "opportunistic": (5, 0.01, 0.5),
    "scrambled": (9, 0.1, 1.0),
}
_FAILURES: dict[FailureType, tuple[str, Bounded]] = {
    "O1": ("wrong object seen", Bounded(3e-4, 1e-3, 3e-3)),
    "O2": ("misidentified", Bounded(2e-2, 7e-2, 1.7e-1)),
    "O3": ("not observed", Bounded(2e-2, 7e-2, 1.7e-1)),
    "I1": ("wrong diagnosis", Bounded(9e-2, 2e-1, 6e-1)),
    "I2": ("wrong decision", Bounded(1e-3, 1e-2, 1e-1)),
    "I3": ("late interpretation", Bounded(1e-3, 1e-2, 1e-1)),
    "P1": ("wrong priority", Bounded(1e-3, 1e-2, 1e-1)),
    "P2": ("poor plan", Bounded(1e-3, 1e-2, 1e-1)),
    "E1": ("wrong kind of action", Bounded(1e-3, 3e-3, 9e-3)),
    "E2": ("wrong time", Bounded(1e-3, 3e-3, 9e-3)),
    "E3": ("wrong object", Bounded(5e-5, 5e-4, 5e-3)),
    "E4": ("wrong order", Bounded(1e-3, 3e-3, 9e-3)),
    "E5": ("action missed", Bounded(2.5e-2, 3e-2, 4e-2)),
}

CONDITIONS = Catalog(
    "cream-conditions",
    "CREAM common performance conditions (effect 1 improves, -1 reduces)",
    SOURCE,
    "one_source",
    [
        {"condition": condition, "level": level}
        | dict(zip(("effect", *_FUNCTIONS.values()), row, strict=True))
        for condition, levels in _CONDITIONS.items()
        for level, row in levels.items()
    ],
)
MODES = Catalog(
    "cream-control-modes",
    "CREAM control modes by index",
    SOURCE,
    "one_source",
    [
        {"control_mode": mode, "highest_index": index, "lower": lower, "upper": upper}
        for mode, (index, lower, upper) in _MODES.items()
    ],
)
FAILURES = Catalog(
    "cream-failure-types",
    "CREAM failure types",
    SOURCE,
    "two_sources",
    [{"failure_type": c, "label": label, "hep": b.median} for c, (label, b) in _FAILURES.items()],
)
BOUNDS = Catalog(
    "cream-failure-bounds",
    "5th and 95th percentiles of the CREAM failure types",
    SOURCE,
    "unchecked",
    [{"failure_type": c, "lower": b.lower, "upper": b.upper} for c, (_, b) in _FAILURES.items()],
)

_RATED = Keys({name: Annotated[str, Words(levels)] for name, levels in _CONDITIONS.items()})


class CreamBounds(Input):
    """Your own 5th and 95th percentiles of the failure type's nominal HEP."""

    lower: Annotated[float, Field(ge=1e-12, le=1)]
    upper: Annotated[float, Field(ge=1e-12, le=1)]


@dataclass
class CreamResult(Result):
    hep: float
    """Without a failure type, the upper end of the control mode's interval."""
    lower: float
    upper: float
    control_mode: ControlMode
    improved: int
    reduced: int
    weight: float | None
    """With a failure type, the product of the conditions' weights."""


class Cream(Method):
    """CREAM, basic or extended.

    The basic method screens: the nine `conditions` give a control mode and an interval, whose
    upper end is the HEP. A `failure_type` selects the extended method, which weights that type's
    nominal HEP by the conditions.
    """

    gives = "hep"
    catalogs = (CONDITIONS, MODES, FAILURES, BOUNDS)
    example: ClassVar[dict[str, Any]] = {
        "conditions": {"procedures": "inappropriate", "time_of_day": "night"},
        "failure_type": "E5",
    }

    method: Literal["cream"]
    conditions: Annotated[dict[str, str], _RATED]
    """Each condition's level. An omitted one has no effect."""
    failure_type: FailureType | None = None
    bounds: CreamBounds | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if self.failure_type is None:
            self.forbid(["bounds"], "they belong to a failure_type")
        elif self.bounds is not None:
            nominal = _FAILURES[self.failure_type][1].median
            if not self.bounds.lower <= nominal <= self.bounds.upper:
                raise RuleError("bounds", f"The bounds must enclose the nominal HEP, {nominal:g}.")
        return self

    def evaluate(self, run: Run, at: str) -> CreamResult:
        here = f"{at}/conditions"
        rows = {c: _CONDITIONS[c][self.conditions[c]] for c in _CONDITIONS if c in self.conditions}
        if omitted := [name for name in _CONDITIONS if name not in rows]:
            run.find("default_assumed", here, f"Taken to have no effect: {', '.join(omitted)}.")
            run.omitted(here, dict.fromkeys(omitted, "no effect"))
        improved, reduced = (sum(row[0] == sign for row in rows.values()) for sign in (1, -1))
        if reduced > 1:
            message = "Conditions that reduce may drag others down. Rate each as it then acts."
            run.find("not_counted", here, message)
        mode = next(mode for mode, row in _MODES.items() if reduced - improved <= row[0])
        inputs: dict[str, Any] = {"improved": improved, "reduced": reduced}
        rule = "table: cream-control-modes, at reduced - improved"
        run.step(here, "Control mode", rule, inputs, mode, SOURCE)
        if self.failure_type is None:
            _, lower, upper = _MODES[mode]
            run.step(at, "HEP", "upper", {"lower": lower, "upper": upper}, upper, SOURCE)
            return CreamResult(upper, lower, upper, mode, improved, reduced, None)

        column = 1 + list(_FUNCTIONS).index(self.failure_type[0])
        weights = {name: row[column] for name, row in rows.items()}
        weight = math.prod(weights.values(), start=1.0)
        run.step(here, "Weight", " * ".join(weights) or "1", weights, weight, SOURCE)
        spread, here = _FAILURES[self.failure_type][1], f"{at}/failure_type"
        if self.bounds is None:
            run.rely_on(BOUNDS, here, "bounds")
        else:
            spread = Bounded(self.bounds.lower, spread.median, self.bounds.upper)
        key = f"CREAM type {self.failure_type} ({spread.lower:g} to {spread.upper:g})"
        nominal = run.published(spread.median, key, here, spread)
        hep = run.cap(nominal * weight, at)
        inputs = {"nominal": nominal, "weight": weight}
        run.step(at, "HEP", "min(1, nominal * weight)", inputs, hep, SOURCE)
        lower, upper = min(1.0, spread.lower * weight), min(1.0, spread.upper * weight)
        return CreamResult(hep, lower, upper, mode, improved, reduced, weight)
