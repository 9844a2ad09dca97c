"""A study's scenarios, in closed form: constant devices, or one ramp against another."""

import pytest

import hepsil
from support import close, findings, result

T = 8760


def plant(devices, functions, *causes, tolerable=1e-4, **more):
    return {
        "method": "study",
        "mission_time_hours": T,
        "tests": {"a": {"interval_hours": T}, "b": {"interval_hours": T, "offset_hours": T / 2}},
        "devices": {tag: {"pfd": d} if isinstance(d, float) else d for tag, d in devices.items()},
        "functions": {
            tag: {"kind": kind, "sensor": part} for tag, (kind, part) in functions.items()
        },
        "scenarios": {
            "s": {
                "tolerable_frequency_per_year": tolerable,
                "causes": [
                    {"name": str(i), "frequency_per_year": 0.1} | c for i, c in enumerate(causes)
                ],
            }
        },
    } | more


def frequency(request):
    return result(request).scenarios["s"].frequency_per_year


TWO_TRIPS = {"S-1": ("sif", ["LT-1", "XV-1"]), "S-2": ("sif", ["PT-1", "XV-1"])}
PARTS = {"LT-1": 0.002, "PT-1": 0.003, "XV-1": 0.01}


def test_a_shared_valve_is_counted_once_and_named():
    request = plant(PARTS, TWO_TRIPS, {"layers": ["S-1", "S-2"]})
    found = result(request)
    first, second = 1 - 0.998 * 0.99, 1 - 0.997 * 0.99
    scenario = found.scenarios["s"]
    assert scenario.frequency_per_year == close(0.1 * (0.01 + 0.99 * 0.002 * 0.003))
    assert scenario.frequency_if_independent_per_year == close(0.1 * first * second)
    assert found.functions["S-2"].demands_per_year == close(0.1 * first)
    assert found.functions["S-1"].required_pfd == close(1e-4 / (0.1 * second))
    assert "the device 'XV-1'" in findings(request)["shared_by_layers"].message
    assert hepsil.calculate(request).outcome == "misses_target"


@pytest.mark.parametrize(("test", "factor"), [("a", 1 / 3), ("b", 5 / 24)])
def test_test_days_count(test, factor):
    def device(when):
        return {"lambda_du_per_hour": 1e-3 / T, "tests": {when: 1}, "mttr_hours": 0}

    functions = {"S-1": ("sif", "A"), "S-2": ("sif", "B")}
    request = plant({"A": device("a"), "B": device(test)}, functions, {"layers": list(functions)})
    assert frequency(request) == close(0.1 * factor * 1e-6, rel=2e-3)


@pytest.mark.parametrize(
    "cause",
    [{"fails": ["LT-1"]}, {"uses": ["S-1"]}, {"uses": ["lt 1"]}, {"uses": ["LT-1 (radar)"]}],
)
def test_a_trip_whose_sensor_is_the_cause_earns_nothing(cause):
    assert frequency(plant(PARTS, TWO_TRIPS, cause | {"layers": ["S-1"]})) == close(0.1)


def test_the_causes_twin_has_failed_with_beta():
    groups = {"g": {"devices": ["A", "B"], "beta": 0.1}}
    cause = {"fails": ["A"], "layers": ["S"]}
    request = plant({"A": 0.01, "B": 0.01}, {"S": ("sif", "B")}, cause, common_causes=groups)
    assert frequency(request) == close(0.1 * (1 - 0.9 * 0.999 * 0.991))


def test_floors_hold_and_do_not_multiply():
    alarms = {
        "A-1": ("alarm", ["LT-1", "XV-1"]),
        "A-2": ("alarm", ["PT-1", "XV-1"]),
        "L": ("bpcs", "PT-1"),
    }
    both = plant(PARTS, alarms, {"layers": ["A-1", "A-2"]})
    assert frequency(both) == close(0.01)
    assert findings(both)["not_independent"].pointer == "/scenarios/s/causes/0/layers/1"
    assert result(both).functions["A-1"].pfd == close(1 - 0.998 * 0.99)
    assert frequency(plant(PARTS, alarms, {"layers": ["A-1", "L"]})) == close(0.001)


def test_a_trip_claims_no_more_than_its_capability():
    request = plant(
        {"A": {"pfd": 1e-4, "systematic_capability": 1}}, {"S": ("sif", "A")}, {"layers": ["S"]}
    )
    assert frequency(request) == close(0.1 * 0.01)


def test_limits_that_multiply_on_the_same_devices_are_a_violation():
    device, twins = (
        {"pfd": 1e-4, "systematic_capability": 1},
        dict.fromkeys(["S-1", "S-2"], ("sif", "A")),
    )
    request = plant({"A": device}, twins, {"layers": list(twins)})
    assert findings(request)["not_independent"].severity == "violation"


@pytest.mark.parametrize(
    ("pfd", "hep", "outcome"),
    [(2e-5, 1e-4, "meets_target"), (0.5, 1e-4, "violation"), (2e-5, 0.5, "violation")],
)
def test_a_function_that_is_often_down_earns_no_sil_by_its_pfh(pfd, hep, outcome):
    cause = {"frequency_per_year": 1e-3, "layers": ["S"]}
    request = plant(
        {"A": {"pfd": pfd, "pfh_per_hour": 1e-8}}, {"S": ("sif", "A")}, cause, tolerable=0.01
    )
    request["functions"]["S"] |= {"mode": "continuous", "target": {"sil": 3}}
    request["human_errors"] = {"left in bypass": {"defeats": ["S"], "hep": hep}}
    assert hepsil.calculate(request).outcome == outcome


def test_a_plain_layer_cannot_hide_a_function_or_its_device():
    for layers, expected in (
        ([{"name": "s1", "kind": "sif", "pfd": 1e-3}], 1 - 0.998 * 0.99),
        (
            [{"name": "hand valve", "kind": "other", "pfd": 0.1, "uses": ["xv1"]}, "S-1"],
            1 - 0.998 * 0.99,
        ),
    ):
        request = plant(PARTS, TWO_TRIPS, {"layers": layers}, tolerable=0.01)
        assert frequency(request) == close(0.1 * expected)
        assert hepsil.calculate(request).outcome == "violation"


def test_the_required_pfd_leaves_room_for_the_other_causes():
    bund = {"name": "bund", "kind": "passive", "pfd": 0.01}
    modifiers = [
        {"name": "batch", "probability": 0.5, "kind": "enabling"},
        {"name": "ignition", "probability": 0.2},
    ]
    causes = (
        {"layers": [bund, "S-1"], "modifiers": modifiers},
        {"frequency_per_year": 0.006, "layers": [bund]},
    )
    found = result(plant(PARTS, TWO_TRIPS, *causes)).functions
    assert found["S-1"].required_pfd == close((1e-4 - 6e-5) / (0.1 * 0.5 * 0.2 * 0.01))
    assert found["S-1"].demands_per_year == close(0.1 * 0.5 * 0.01)
    assert (found["S-2"].required_pfd, found["S-2"].demands_per_year) == (None, None)
    assert (
        result(plant(PARTS, TWO_TRIPS, *causes, tolerable=1e-5)).functions["S-1"].required_pfd == 0
    )
