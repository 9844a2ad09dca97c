"""What each operation, built-in law and random deviate is worth, on floats or arrays of times."""

import math
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hepsil.protection.fault_tree.markov import MarkovTest


class Operation(NamedTuple):
    value: Callable[..., Any]
    arguments: tuple[int, ...] = ()
    """The numbers of arguments that it takes; any from one, if none is given."""
    branch: Callable[..., Any] | None = None
    """What changes wherever the value may jump or bend."""


def _folded(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(function, values)


def _stepped(function: Callable[..., Any], *arguments: int) -> Operation:
    return Operation(function, arguments, function)


def _extreme(function: Callable[[Any, Any], Any]) -> Operation:
    def which(*values: Any) -> Any:
        extreme = reduce(function, values)
        return np.argmax([value == extreme for value in values], axis=0)

    return Operation(_folded(function), (), which)


def _glm(initial: Any, rate: Any, repair_rate: Any, time: Any) -> Any:
    both = rate + repair_rate
    settled = rate / np.where(both == 0, 1.0, both)
    return initial * np.exp(-both * time) - settled * np.expm1(-both * time)


def _weibull(scale: Any, shape: Any, start: Any, time: Any) -> Any:
    return -np.expm1(-((np.maximum(time - start, 0.0) / scale) ** shape))


def _tested(arguments: tuple[Any, ...]) -> tuple[float, MarkovTest, Any]:
    """The short forms leave out the rate in a test, and the shortest the repair rate too."""
    rate, *others = (float(np.ravel(argument)[0]) for argument in arguments[:-1])
    return rate, MarkovTest(*[0.0] * (4 - len(others)), *others), np.atleast_1d(arguments[-1])


def _test_phase(*arguments: Any) -> Any:
    _, law, time = _tested(arguments)
    begun, _, testing = law.phase(time)
    return 2 * begun + testing


def _periodic_test(*arguments: Any) -> Any:
    """With four arguments, repair takes no time.

    >>> _periodic_test(1e-3, 100, 50, [50, 60]).round(5).tolist()
    [0.04877, 0.00995]
    """
    rate, law, time = _tested(arguments)
    begun, latest, _ = law.phase(time)
    if law.duration > law.interval or (begun > 2**53).any():
        return np.full(len(time), np.nan)
    if len(arguments) == 4:
        return -np.expm1(-rate * np.where(begun, time - latest, time))
    return 1.0 - law.working(rate, time, time)


def _lognormal_mean(first: Any, second: Any, level: Any = None) -> Any:
    """With no level, the two are the mean and standard deviation of the logarithm."""
    return np.exp(first + second**2 / 2) if level is None else first


def _histogram_mean(lowest: Any, *bins: Any) -> Any:
    widths = [upper - lower for lower, upper in pairwise([lowest, *bins[::2]])]
    mean = sum(width * value for width, value in zip(widths, bins[1::2], strict=True)) / sum(widths)
    return np.where(np.min(widths, axis=0) > 0, mean, np.nan)


def _first_case(*values: Any) -> Any:
    """Conditions and their values in turn, and last the value if none holds."""
    chosen = values[-1]
    for condition, value in zip(values[-3::-2], values[-2::-2], strict=True):
        chosen = np.where(np.isnan(condition), np.nan, np.where(condition, value, chosen))
    return chosen


_SMOOTH = {
    "neg": np.negative,
    "acos": np.arccos,
    "asin": np.arcsin,
    "atan": np.arctan,
    **{n: getattr(np, n) for n in ("cos", "cosh", "sin", "sinh", "tan", "tanh")},
    **{n: getattr(np, n) for n in ("exp", "log", "log10", "sqrt")},
}
_COMPARISONS = {
    "eq": np.equal,
    "df": np.not_equal,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
}

CHOICES = {"ite": Operation(_first_case, (3,)), "switch": Operation(_first_case)}
LAWS = {
    "exponential": Operation(lambda rate, time: -np.expm1(-rate * time), (2,)),
    "GLM": Operation(_glm, (4,)),
    "Weibull": Operation(_weibull, (4,), lambda _scale, _shape, start, time: time > start),
    "periodic-test": Operation(_periodic_test, (4, 5, 11), _test_phase),
}
# A deviate's value is its mean.
DEVIATES = {
    "uniform-deviate": Operation(lambda low, high: (low + high) / 2, (2,)),
    "normal-deviate": Operation(lambda mean, _: mean, (2,)),
    "lognormal-deviate": Operation(_lognormal_mean, (2, 3)),
    "gamma-deviate": Operation(np.multiply, (2,)),
    "beta-deviate": Operation(lambda alpha, beta: alpha / (alpha + beta), (2,)),
    "histogram": Operation(_histogram_mean),
}
OPERATIONS = {
    **{name: Operation(function, (1,)) for name, function in _SMOOTH.items()},
    **{name: _stepped(function, 2) for name, function in _COMPARISONS.items()},
    "add": Operation(_folded(np.add)),
    "sub": Operation(_folded(np.subtract)),
    "mul": Operation(_folded(np.multiply)),
    "div": Operation(_folded(np.divide)),
    "pi": Operation(lambda: math.pi, (0,)),
    "abs": Operation(np.abs, (1,), np.sign),
    "mod": Operation(np.fmod, (2,), lambda value, divisor: np.trunc(value / divisor)),
    "pow": Operation(np.power, (2,)),
    "ceil": _stepped(np.ceil, 1),
    "floor": _stepped(np.floor, 1),
    "min": _extreme(np.minimum),
    "max": _extreme(np.maximum),
    "mean": Operation(lambda *values: sum(values) / len(values)),
    "not": _stepped(np.logical_not, 1),
    "and": _stepped(lambda *values: np.all(values, axis=0)),
    "or": _stepped(lambda *values: np.any(values, axis=0)),
    **CHOICES,
    **LAWS,
    **DEVIATES,
}

# What the arguments of a law or a deviate may be, by their number: not negative (+), positive (>),
# a probability (p), an error factor (e), a confidence level (c), or anything (.).
DOMAINS = {
    ("exponential", 2): "++",
    ("GLM", 4): "p+++",
    ("Weibull", 4): ">>++",
    ("periodic-test", 4): "+>++",
    ("periodic-test", 5): "++>++",
    ("periodic-test", 11): "+++>+p+.pp+",
    ("normal-deviate", 2): ".+",
    ("lognormal-deviate", 2): ".+",
    ("lognormal-deviate", 3): ">ec",
    ("gamma-deviate", 2): ">>",
    ("beta-deviate", 2): ">>",
}
WITHIN: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "+": ("0 or more", lambda value: value >= 0),
    ">": ("more than 0", lambda value: value > 0),
    "p": ("from 0 to 1", lambda value: (value >= 0) & (value <= 1)),
    "e": ("1 or more", lambda value: value >= 1),
    "c": ("between 0.5 and 1", lambda value: (value > 0.5) & (value < 1)),
    ".": ("a number", np.isfinite),
}
