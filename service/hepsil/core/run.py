"""One pass through a calculation: it resolves nested values and collects findings and steps."""

import math
from typing import Any, Protocol

from hepsil.core.arithmetic import Number, at_most, least
from hepsil.core.catalog import Catalog
from hepsil.core.findings import CODES, Finding, Severity
from hepsil.core.inputs import Input, default_values
from hepsil.core.result import Line

DEFAULTS_LABEL = "Defaults applied"
_OMITTED = "rule: omitted"


class Step(Line):
    """One step of the working, enough to redo it by hand.

    `pointer` is its place in the request. `formula` is an expression over the names in `inputs`
    or, after `table:` or `rule:`, words.
    """

    pointer: str
    label: str
    formula: str
    inputs: dict[str, Any]
    value: float | str | None
    source: str


class Quantity(Protocol):
    """What may stand in place of a number: a distribution or a nested calculation."""

    def value(self, run: "Run", at: str) -> float: ...


class Drawable(Protocol):
    def draw(self, generator: Any, size: int) -> Any: ...


class Sampler(Protocol):
    """Hands out arrays of draws, in place of the floats of a point calculation."""

    published_bounds: bool

    def draw(self, key: str, at: str, distribution: Drawable) -> float: ...

    def cap(self, probability: float) -> float: ...


class OverBudgetError(Exception):
    """The calculation is too long for where it is running."""


class Run:
    """The state of one pass. While sampling, `point` is false and nothing is reported."""

    __slots__ = ("budget", "by_id", "findings", "point", "sampler", "steps", "tracing")

    def __init__(
        self, *, trace: bool = False, budget: float = math.inf, sampler: Sampler | None = None
    ) -> None:
        self.tracing = trace
        self.budget = budget
        self.sampler = sampler
        self.point = sampler is None
        self.findings: list[Finding] = []
        self.steps: list[Step] = []
        self.by_id: dict[str, object] = {}

    def rate(self, given: float | Quantity, at: str) -> Number:
        """The value of a rate or a frequency."""
        if not isinstance(given, float):
            return given.value(self, at)
        if given == 0.0:
            self.find("zero_value", at, "0 claims that this never happens. Justify it or mend it.")
        return given

    def probability(self, given: float | Quantity, at: str) -> Number:
        """The value of a probability."""
        if given and type(given) is float:
            return given
        value = self.rate(given, at)
        return value if self.sampler is None else self.sampler.cap(value)

    def published(self, point: float, key: str, at: str, spread: Drawable) -> Number:
        """A table's value, drawn from its published bounds while sampling."""
        if self.sampler is None or not self.sampler.published_bounds:
            return point
        return self.sampler.cap(self.sampler.draw(key, at, spread))

    def cap(self, probability: Number, at: str) -> Number:
        """A sum or product of probabilities, held at 1."""
        if not self.point:
            return least(probability, 1.0)
        if probability <= 1.0:
            return probability
        if not at_most(probability, 1.0):
            message = f"The formula gives {probability:.4g}, so failure is taken as certain."
            self.find("capped_at_one", at, message)
        return 1.0

    def step(
        self, at: str, label: str, formula: str, inputs: dict[str, Any], value: Any, source: str
    ) -> None:
        if self.tracing:
            self.steps.append(Step(at, label, formula, inputs, value, source))

    def defaults(self, model: Input, at: str, derived: dict[str, Any] | None = None) -> None:
        """Trace the defaults that a model took, with those derived from its other fields."""
        if self.tracing:
            applied, values = default_values(type(model)).copy(), model.__dict__
            if derived:
                applied |= derived
            for name in model.__pydantic_fields_set__:
                # Some clients send a null for "omitted".
                if name in applied and values[name] is not None:
                    del applied[name]
            if applied:
                self.steps.append(Step(at, DEFAULTS_LABEL, _OMITTED, applied, None, ""))

    def omitted(self, at: str, applied: dict[str, Any]) -> None:
        """Trace the values that omitted keys took."""
        if self.tracing and applied:
            self.steps.append(Step(at, DEFAULTS_LABEL, _OMITTED, applied, None, ""))

    def find(self, code: str, at: str, message: str, severity: Severity | None = None) -> None:
        self.findings.append(Finding(code, severity or CODES[code][0], message, at))

    def rely_on(self, catalog: Catalog, at: str, override: str) -> None:
        """Say that the result rests on a table, if nobody checked it."""
        if catalog.status == "unchecked":
            self.find(
                "unchecked_table",
                at,
                f"The table '{catalog.name}' was not checked against its source "
                f"({catalog.source}). Check it, or give your own values in {override}.",
            )

    def spend(self, microseconds: float) -> None:
        """Announce work before doing it, so that a server can move a long job off its loop."""
        if self.budget < math.inf:
            self.budget -= microseconds
        if self.budget < 0:
            raise OverBudgetError
