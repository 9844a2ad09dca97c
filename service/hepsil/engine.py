"""From a request to its envelope."""

import math
from collections.abc import Mapping
from hashlib import sha256
from typing import Any

import msgspec

from hepsil.core.envelope import Envelope, outcome_of
from hepsil.core.errors import InvalidInputError, suggest
from hepsil.core.inputs import Input
from hepsil.core.method import Method
from hepsil.core.refusals import validate
from hepsil.core.run import Run
from hepsil.core.version import __version__
from hepsil.methods import METHODS


def _given_fields(model: Input) -> dict[str, Any]:
    """Only these are hashed, so that a field added in a later release changes no hash."""
    values, given = model.__dict__, {}
    for name in model.__pydantic_fields_set__:
        if (value := values[name]) is not None:
            given[name] = value
    return given


_CANONICAL = msgspec.json.Encoder(enc_hook=_given_fields, order="sorted")


def calculate(request: Mapping[str, Any], *, trace: bool = True) -> Envelope[Any]:
    """Run one calculation, given as the service takes it. Raises `InvalidInputError`.

    >>> calculate({"method": "sil-band", "pfd": 0.008}).result.sil
    2
    """
    document = dict(request) if isinstance(request, Mapping) else request
    return evaluate(read_request(document), trace=trace)


def read_request(document: Any, method: str | None = None) -> Method:
    """Validate decoded JSON. `method` is the one that a route implies."""
    if not isinstance(document, dict):
        raise InvalidInputError.at("", "Give one calculation: a JSON object with a method.")
    name = document.get("method", method)
    if method is not None and name != method:
        raise InvalidInputError.at("/method", f"This route is for '{method}'. Use it, or omit it.")
    if not isinstance(name, str) or name not in METHODS:
        problem = "Give a method." if name is None else "There is no such method."
        raise InvalidInputError.at("/method", f"{problem} {suggest(str(name or ''), METHODS)}")
    return validate(
        METHODS[name], document if "method" in document else {"method": name, **document}
    )


def evaluate(request: Method, *, trace: bool = True, budget: float = math.inf) -> Envelope[Any]:
    """Raises `OverBudgetError` rather than work for more than about `budget` microseconds."""
    run = Run(trace=trace, budget=budget)
    result = request.evaluate(run, "")
    return Envelope(
        request.method,
        request.tag,
        request.project,
        outcome_of(getattr(result, "meets_target", None), run.findings),
        result,
        run.findings,
        __version__,
        input_hash(request),
        None,
        run.steps if trace else None,
    )


def input_hash(request: Method) -> str:
    return sha256(_CANONICAL.encode(request)).hexdigest()
