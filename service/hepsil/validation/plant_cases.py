"""Closed forms for the study, for its use in operation, and for fault trees over time.

Each figure is worked out here from the textbook formula in its name, with no part of the engine.
"""

from math import exp, expm1, log
from typing import Any

from hepsil.validation.case import Case

Json = dict[str, Any]

_YEAR, _RATE = 8760, 1e-5
_X = _RATE * _YEAR
_TESTED = {"lambda_du_per_hour": _RATE, "mttr_hours": 0, "tests": {"yearly": 1}}
_PAIR = {"vote": "1oo2", "of": ["A", "B"]}


def _up(x: float) -> float:
    """The mean of exp(−λt) over one interval, where x is λT."""
    return -expm1(-x) / x


def _case(name: str, request: Json, pointer: str, value: float) -> Case:
    return Case("Closed form", f"`{request['method']}`: {name}", request, pointer, f"{value:.4e}")


def _study(device: Json, sensor: Any = "A", test: Json | None = None, **more: Any) -> Json:
    return {
        "method": "study",
        "mission_time_hours": 10 * _YEAR,
        "tests": {"yearly": {"interval_hours": _YEAR, **(test or {})}},
        "devices": dict.fromkeys("ABC", device),
        "functions": {"F": {"kind": "sif", "target": {"sil": 2}, "sensor": sensor}},
        **more,
    }


def _scenario(device: Json, *sensors: Any, **cause: Any) -> Json:
    functions = {f"F{n}": {"kind": "other", "sensor": each} for n, each in enumerate(sensors)}
    causes = [{"name": "cause", "frequency_per_year": 0.1, "layers": list(functions), **cause}]
    return _study(device, functions=functions, scenarios={"S": {"causes": causes}})


def _tree(event: Json) -> Json:
    gates = {"top": {"type": "or", "inputs": ["e"]}}
    return {
        "method": "fault-tree",
        "top": "top",
        "gates": gates,
        "events": {"e": event},
        "mission_time_hours": _YEAR,
    }


_ONE, _TWO = 1 - _up(_X), 1 - 2 * _up(_X) + _up(2 * _X)
_HEP, _LOW = 0.02, 1 / 20
_ON_BOTH = _HEP * (_LOW + (1 - _LOW) * _HEP)
_ON_ONE = 2 * (_HEP - _ON_BOTH)
_WITH_ERROR = _ON_BOTH + _ON_ONE * _ONE + (1 - _ON_BOTH - _ON_ONE) * _TWO
_PFD, _FREQUENCY = "/functions/F/pfd", "/scenarios/S/frequency_per_year"

# fmt: off
_ERROR = {"shut": {"defeats": ["A", "B"], "hep": _HEP, "dependence": "low"}}
_VOTED_SIF = {
    "method": "sif",
    "subsystems": [{"name": "pair", "role": "sensor", "vote": "1oo2", "beta": 0, "mttr_hours": 0,
                    "lambda_du_per_hour": _RATE, "proof_test_interval_hours": _YEAR,
                    "model": "time_dependent"}],
    "human_errors": [{"name": "shut", "subsystem": "pair", "hep": _HEP, "dependence": "low"}],
}
_REVIEW = {"method": "study-review", "model": _study(_TESTED), "start_date": "2021-01-01",
           "end_date": "2022-01-01",
           "records": [{"date": "2022-01-01", "tag": "A", "event": "failed_test"}]}
_GROUP = {"method": "fault-tree", "top": "top", "events": {},
          "gates": {"top": {"type": "and", "inputs": ["a", "b"]}},
          "common_causes": {"both": {"members": ["a", "b"], "probability": 0.02, "beta": 0.1}}}
_LINEAR = {"method": "sif", "target": {"pfd": 0.02},
           "subsystems": [{"name": "a", "role": "sensor", "pfd": 0.008},
                          {"name": "b", "role": "final_element", "pfd": 0.003}]}

CASES = [
    _case("1oo1, 1 − m(λT), where m(x) = (1 − exp(−x)) / x", _study(_TESTED), _PFD, _ONE),
    _case("its peak, 1 − exp(−λT)", _study(_TESTED), "/functions/F/peak_pfd", -expm1(-_X)),
    _case("its PFH, λ", _study(_TESTED), "/functions/F/pfh_per_hour", _RATE),
    _case("1oo2 with β, 1 − 2m(λT) + m((2 − β)λT)",
          _study(_TESTED, _PAIR, common_causes={"c": {"devices": ["A", "B"], "beta": 0.1}}),
          _PFD, 1 - 2 * _up(_X) + _up(1.9 * _X)),
    Case("SCRAM 0.16.2", "`study`: 2oo3 with a common cause",
         _study(_TESTED | {"lambda_du_per_hour": 2e-5}, {"vote": "2oo3", "of": list("ABC")},
                common_causes={"c": {"devices": list("ABC"), "beta": 0.1}}), _PFD, "0.0289456"),
    _case("a 90% test over ten years, 1 − m(λT) × the mean of exp(−0.1λkT)",
          _study(_TESTED | {"tests": {"yearly": 0.9}}), _PFD,
          1 - _up(_X) * sum(exp(-0.1 * _X * k) for k in range(10)) / 10),
    _case("a test that takes d hours, 1 − (exp(−λd) − exp(−λT)) / λT",
          _study(_TESTED, test={"duration_hours": 72}), _PFD,
          1 - (exp(-72 * _RATE) - exp(-_X)) / _X),
    _case("1oo2 with an error, summed over none, one and both shut",
          _study(_TESTED, _PAIR, human_errors=_ERROR), _PFD, _WITH_ERROR),
    _case("the same, by way of its mixed term", _VOTED_SIF, "/pfd", _WITH_ERROR),
    _case("two layers on one valve, f × (p + (1 − p)p²)",
          _scenario({"pfd": 0.01}, ["A", "C"], ["B", "C"]), _FREQUENCY, 0.1 * (0.01 + 0.99e-4)),
    _case("two layers tested on one day, f × (1 − 2m(λT) + m(2λT))",
          _scenario(_TESTED, "A", "B"), _FREQUENCY, 0.1 * _TWO),
    _case("a cause that is one channel of a 1oo2, f × p",
          _scenario({"pfd": 0.01}, _PAIR, fails=["A"]), _FREQUENCY, 0.1 * 0.01),
    _case("one of 1oo2 bypassed, 8760 × (limit − p²) / (p − p²)",
          {"method": "impairment", "model": _study({"pfd": 0.05}, _PAIR), "bypassed": ["A"]},
          "/allowed_hours_per_year", _YEAR * (0.01 - 0.0025) / (0.05 - 0.0025)),
    _case("one failure in a year, 2 / (1/λ + T)", _REVIEW, "/device_types/A/rate_per_hour",
          2 / (1 / _RATE + _YEAR)),
    _case("a doubled interval, (1 − m(2λT)) / (1 − m(λT))",
          {"method": "study-diff", "old": _study(_TESTED),
           "new": _study(_TESTED, test={"interval_hours": 2 * _YEAR})},
          "/moves/0/factor", (1 - _up(2 * _X)) / _ONE),
    _case("the break-even of one of two parts, the limit less the other",
          {"method": "challenge", "model": _LINEAR}, "/margins/0/break_even", 0.02 - 0.003),
    _case("the 95% bound with no failure, −ln(0.05) / t",
          {"method": "site-rate", "failures": 0, "operating_hours": 1e6},
          "/upper_95_per_hour", -log(0.05) / 1e6),
    _case("the 5% bound with one, −ln(0.95) / t",
          {"method": "site-rate", "failures": 1, "operating_hours": 1e6},
          "/lower_05_per_hour", -log(0.95) / 1e6),
    _case("the 95% bound with no error in n, 1 − ⁿ√0.05",
          {"method": "site-hep", "errors": 0, "opportunities": 300}, "/upper_95",
          1 - 0.05 ** (1 / 300)),
    _case("Weibull wear of shape 2, 1 − exp(−(t/η)²)",
          _tree({"method": "weibull", "scale_hours": 5e4, "shape": 2}), "/probability",
          -expm1(-((_YEAR / 5e4) ** 2))),
    _case("a repaired event in its steady state, λ / (λ + μ)",
          _tree({"method": "repaired", "failure_rate_per_hour": 1e-4, "mttr_hours": 24}),
          "/probability", 1e-4 / (1e-4 + 1 / 24)),
    _case("a periodic test, 1 − m(λT)",
          _tree({"method": "periodic-test", "failure_rate_per_hour": _RATE,
                 "interval_hours": _YEAR, "mrt_hours": 0}), "/average_probability", _ONE),
    _case("a β-factor pair, βp + (1 − βp)((1 − β)p)²", _GROUP, "/probability",
          0.002 + 0.998 * 0.018**2),
]
# fmt: on
