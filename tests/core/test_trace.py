"""Every step that has a formula is redone here from its own inputs, as a reader would."""

import json
from functools import reduce

import numpy as np
import pytest

import hepsil
from hepsil.methods import METHODS
from support import EXAMPLES, example

CALCULATOR = {
    "sum": np.sum,
    "prod": np.prod,
    "min": min,
    "max": max,
    "exp": np.exp,
    "ln": np.log,
}


def every_request():
    yield from map(example, METHODS)
    for path in sorted(EXAMPLES.glob("*.json")):
        document = json.loads(path.read_text())
        yield from document.get("calculations", [document])
    rates = {"lambda_du_per_hour": 1e-6, "lambda_dd_per_hour": 2e-6, "lambda_s_per_hour": 3e-6}
    subsystem = {"method": "subsystem", "proof_test_interval_hours": 8760, "beta": 0.1}
    yield subsystem | rates | {"vote": "1oo2", "model": "kosmowski"}
    yield subsystem | {"vote": "2oo4", "beta_scaling": "pds", "devices": [rates, rates]}
    yield subsystem | rates | {"vote": "2oo2"}
    yield example("sif-from-rates.json", mode="high_demand", demands_per_year=12)
    for trips in (True, False):
        bypassed = subsystem | {"test_duration_hours": 4, "trips_on_detected_failure": trips}
        split = {"lambda_d_per_hour": 3e-6, "diagnostic_coverage": 0.6, "lambda_s_per_hour": 3e-6}
        pair = bypassed | split | {"vote": "1oo2D", "switchover_coverage": 0.98}
        request = example("sif-from-rates.json", mode="high_demand", demands_per_year=12)
        request["subsystems"][0] = {"name": "level transmitters", "role": "sensor", "pfd": pair}
        request["human_errors"][0]["comparison_failure"] = 0.1
        yield request | {"trips_on_detected_failure": trips}
    yield example("spar-h", dependence="high", adjustment="always")
    yield example("heart", conditions=[{"epc": 34, "proportion": 1, "duration_hours": 3}])
    yield example("sil-band", pfd=example("sif", architecture_route=None))
    yield example("sil-band", pfd={"method": "triangular", "min": 0, "mode": 0.1, "max": 0.5})


@pytest.mark.parametrize("request_", list(every_request()), ids=lambda r: r["method"])
def test_each_formula_gives_its_value(request_):
    trace = hepsil.calculate(request_).trace
    assert trace
    for step in trace:
        if not step.formula.startswith(("rule:", "table:")):
            names = {k: np.array(v) if isinstance(v, list) else v for k, v in step.inputs.items()}
            redone = eval(step.formula.replace("^", "**"), dict(CALCULATOR), names)
            assert redone == pytest.approx(step.value, rel=1e-7, abs=1e-300), step


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.gives])
def test_the_result_is_a_value_in_the_trace(method):
    envelope = hepsil.calculate(example(method))
    value = getattr(envelope.result, METHODS[method].gives)
    assert any(value == step.value or value in step.inputs.values() for step in envelope.trace)


def test_defaults_are_traced_at_their_place_and_given_values_are_not():
    defaults = {}
    for step in hepsil.calculate(example("sif-from-rates.json")).trace:
        if step.label == "Defaults applied":
            defaults[step.pointer] = defaults.get(step.pointer, {}) | step.inputs
    assert defaults["/subsystems/0"]["mttr_hours"] == 8
    assert defaults["/subsystems/2"]["mrt_hours"] == 120
    assert "mttr_hours" not in defaults["/subsystems/2"]
    assert defaults["/baseline_hep"]["base_hep"] == 0.0008


def test_nested_findings_reach_the_top_with_pointers_into_the_request():
    request = example("overfill-study.json")
    (limited,) = [f for f in hepsil.calculate(request).findings if f.code == "claim_limited"]
    keys = [int(key) if key.isdigit() else key for key in limited.pointer.split("/")[1:]]
    assert reduce(lambda node, key: node[key], keys, request) == "safety_related"
