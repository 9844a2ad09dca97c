"""Arithmetic that takes a float or, while sampling, a NumPy array of draws in its place.

Formulas are annotated with `Number` and written once. They stay valid for arrays as long as they
never branch on a value or change one in place, which is what these helpers are for.
"""

from collections.abc import Iterable
from decimal import Context
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

HOURS_PER_YEAR = 8760.0

# A float, or an array of draws in its place. One formula serves both, so it is checked as one.
Number: TypeAlias = float

_N = TypeVar("_N", int, float)
_ARRAY: type = np.ndarray
_TWELVE_DIGITS = Context(prec=12)


def is_sampled(value: object) -> bool:
    return type(value) is _ARRAY


def least(a: _N, b: _N) -> _N:
    if type(a) is _ARRAY or type(b) is _ARRAY:
        return cast("_N", np.minimum(a, b))
    return a if a < b else b


def greatest(a: _N, b: _N) -> _N:
    if type(a) is _ARRAY or type(b) is _ARRAY:
        return cast("_N", np.maximum(a, b))
    return a if a > b else b


def plain(value: Any) -> Number:
    """The result of a NumPy function, as a Python float unless it holds draws."""
    return cast("Number", value) if np.ndim(value) else float(value)


def any_of(probabilities: Iterable[Number]) -> Number:
    """1 − Π(1 − p), summed so that small probabilities keep their digits.

    >>> any_of([1e-20, 2e-20])
    2.9999999999999997e-20
    """
    total = 0.0
    for probability in probabilities:
        total = total + (1.0 - total) * probability
    return total


def ratio(numerator: float, denominator: Number) -> float | None:
    """A quotient that is only reported: None where it has no finite value, and while sampling."""
    if is_sampled(denominator) or is_sampled(numerator) or denominator == 0:
        return None
    quotient = numerator / denominator
    return quotient if abs(quotient) < 1e308 else None


def share(part: Number, whole: Number) -> float:
    """The fraction of a total that is only reported: 0 of nothing, and while sampling."""
    return part / whole if type(whole) is not _ARRAY and whole else 0.0


@lru_cache(maxsize=256)
def rounds_to(bound: float) -> tuple[float, float]:
    """The span of values that equal the bound at 12 significant digits."""
    exact = _TWELVE_DIGITS.create_decimal(bound)
    under, over = _TWELVE_DIGITS.next_minus(exact), _TWELVE_DIGITS.next_plus(exact)
    return float((under + exact) / 2), float((exact + over) / 2)


def below(value: float, bound: float) -> bool:
    """`value < bound` once both are rounded to 12 significant digits.

    >>> below(0.009999999999999998, 0.01), below(0.00999999999, 0.01)
    (False, True)
    """
    return value < rounds_to(bound)[0]


def at_most(value: Number, bound: float) -> bool:
    """`value <= bound` once both are rounded to 12 significant digits.

    >>> at_most(0.1 + 0.2, 0.3), at_most(0.30000000001, 0.3)
    (True, False)
    """
    return value <= rounds_to(bound)[1]
