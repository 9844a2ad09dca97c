"""A basic event's expression as a number, a distribution or one of our laws."""

import math
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import Any

from hepsil.core.distributions import Z_95
from hepsil.core.errors import InvalidInputError
from hepsil.core.inputs import Input, present
from hepsil.core.jsontext import Json
from hepsil.core.refusals import validate
from hepsil.protection.fault_tree.laws import EventProbability
from hepsil.readers.open_psa.document import refuse
from hepsil.readers.open_psa.expressions import Term
from hepsil.readers.open_psa.model import Definition
from hepsil.readers.open_psa.tabulation import Tabulator

_FIELDS = {
    "uniform-deviate": ("min", "max"),
    "gamma-deviate": ("shape", "scale"),
    "beta-deviate": ("alpha", "beta"),
}
_MARKOV_FIELDS = (
    "interval_hours",
    "first_test_hours",
    "failure_by_test_probability",
    "duration_hours",
    "available_in_test",
    "detection_probability",
    "bad_restart_probability",
)


class _OneEvent(Input):
    event: EventProbability


def _distribution(term: Term) -> Json | None:
    """A parameter is one quantity wherever it is used, so its name is the id."""
    if not term.uncertain or term.value is None or any(a.uncertain for a in term.arguments):
        return None
    values, named = (
        [present(a.value) for a in term.arguments],
        {"id": term.name} if term.name else {},
    )
    if term.tag in _FIELDS:
        fields = dict(zip(_FIELDS[term.tag], values, strict=True))
        return {"method": term.tag.removesuffix("-deviate"), **fields, **named}
    if term.tag != "lognormal-deviate":
        return None
    sigma = math.log(values[1]) / NormalDist().inv_cdf(values[2]) if values[2:] else values[1]
    factor = float(f"{math.exp(min(sigma * Z_95, 100)):.12g}")
    return {"method": "lognormal", "mean": term.value, "error_factor": factor, **named}


def _linear(term: Term, is_variable: Callable[[Term], bool]) -> tuple[float, Term, float] | None:
    """The term as a × x + b, where x is the one variable in it."""
    inner = [argument for argument in term.arguments if is_variable(argument)]
    if term.tag not in ("add", "sub", "mul", "div"):
        return 1.0, term, 0.0
    if len(inner) != 1 or (term.tag in ("sub", "div") and inner[0] is not term.arguments[0]):
        return None
    if (found := _linear(inner[0], is_variable)) is None:
        return None
    (a, x, b), others = found, [present(t.value) for t in term.arguments if t is not inner[0]]
    if term.tag in ("add", "sub"):
        return a, x, b + sum(others) * (1 if term.tag == "add" else -1)
    if not (product := math.prod(others)):
        return None
    return (a * product, x, b * product) if term.tag == "mul" else (a / product, x, b / product)


def _rates(rate: Term, speed: float) -> Iterator[tuple[Json, bool]]:
    """The ways to give a rate, the best first, and whether each keeps its uncertainty."""
    a, x, b = _linear(rate, lambda term: term.uncertain) or (0.0, rate, 1.0)
    if not b and (distribution := _distribution(x)):
        scaled = {"rate_multiplier": a * speed} if a * speed != 1 else {}
        yield {"failure_rate_per_hour": distribution, **scaled}, True
    yield {"failure_rate_per_hour": present(rate.value) * speed}, False


def _markov_test(rate_in_test: float, repair_rate: float, *others: float) -> Json:
    law: Json = {"detection_probability": 1.0} | dict(zip(_MARKOV_FIELDS, others, strict=False))
    if "available_in_test" in law:
        law["rate_in_test_per_hour"] = rate_in_test
        law["available_in_test"] = bool(law["available_in_test"])
    return {"method": "markov-test", "mrt_hours": repair_rate and 1 / repair_rate, **law}


def _laws(term: Term) -> Iterator[tuple[Json, Term | None]]:
    """Each of our laws that may say the same, with the argument whose uncertainty it keeps."""
    if not term.arguments or any(argument.value is None for argument in term.arguments[:-1]):
        return
    line = _linear(term.arguments[-1], lambda argument: argument.value is None)
    if line is None or line[1].tag != "time" or line[0] <= 0:
        return
    (speed, _, shift), rate = line, term.arguments[0]
    law: Json
    match term.tag, [present(argument.value) for argument in term.arguments[:-1]]:
        case "Weibull", [scale, shape, start]:
            law = {"scale_hours": scale / speed, "shape": shape}
            yield {"method": "weibull", **law, "start_hours": (start - shift) / speed}, None
            return
        case "exponential", _ if not shift:
            law = {"method": "never-repaired"}
        case "GLM", [initial, _, repair_rate] if not shift:
            law, rate = {"method": "never-repaired"}, term.arguments[1]
            if repair_rate:
                law = {"method": "repaired", "mttr_hours": 1 / repair_rate / speed}
            law["initial_probability"] = initial
        case "periodic-test", [_, interval, first] if not shift or shift >= first:
            law = {"method": "periodic-test", "interval_hours": interval / speed}
            law |= {"coverage": 1.0, "mrt_hours": 0.0}
            if shift:
                law["offset_hours"] = (first - shift) % interval / speed
            else:
                law["first_test_hours"] = first / speed
        case "periodic-test", [_, *more] if more[2:] and (speed, shift) == (1, 0):
            law = _markov_test(*more) if more[3:] else _markov_test(0.0, *more)
        case _:
            return
    for fields, kept in _rates(rate, speed):
        yield law | fields, rate if kept else None


class Events:
    def __init__(self, mission: float) -> None:
        self._tabulator = Tabulator(mission)
        self.at_mean: dict[str, None] = {}
        """Those in which a deviate counts at its mean."""
        self.tabulated: list[str] = []
        self.varying: set[Definition] = set()

    def number(self, term: Term, owner: Definition, what: str) -> float:
        if term.value is None:
            refuse(f"The {what} of {owner} varies with time. Give a constant.")
        if not 0 <= term.value <= 1:
            refuse(f"The {what} of {owner} is {term.value:g}. It must lie from 0 to 1.")
        if term.uncertain:
            self.at_mean[owner.name] = None
        return term.value

    def event(self, term: Term, owner: Definition) -> Any:
        if term.value is not None:
            distribution = _distribution(term)
            if distribution and _is_valid(distribution):
                return distribution
            return self.number(term, owner, "probability")
        self.varying.add(owner)
        law, kept = next((pair for pair in _laws(term) if _is_valid(pair[0])), (None, None))
        others = (argument.uncertain for argument in term.arguments if argument is not kept)
        if any(others) if kept else term.uncertain:
            self.at_mean[owner.name] = None
        if law is None:
            self.tabulated.append(owner.name)
        return law or self._tabulator.table(term, owner)


def _is_valid(event: Json) -> bool:
    """Our fields have ranges, to catch a wrong unit, which the format's do not."""
    try:
        validate(_OneEvent, {"event": event})
    except InvalidInputError:
        return False
    return True
