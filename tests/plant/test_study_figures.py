"""A study's figures, against enumeration, simulation, closed forms and the subsystem."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plant_oracles import enumerated, random_study, simulated
from support import BETA, close, levels, result

T = 8760
seeds = st.integers(0, 10**6)


def study(devices, function, **more):
    return {
        "method": "study",
        "mission_time_hours": T,
        "tests": {"yearly": {"interval_hours": T}},
        "devices": devices,
        "functions": {"F": {"kind": "sif", **function}},
    } | more


def rated(rate, **more):
    return {"lambda_du_per_hour": rate, "tests": {"yearly": 1}, "mttr_hours": 0} | more


def one(request):
    return result(request).functions["F"]


@pytest.mark.parametrize("seed", range(12))
def test_enumeration_agrees(seed):
    request = random_study(seed, scale=(1e-4, 1e-7, 1e-3)[seed % 3])
    found = result(request)
    tag = f"F{1 + seed % 2}"
    function, (pfd, pfh, peak) = found.functions[tag], enumerated(request, [tag])
    assert (function.pfd, function.peak_pfd) == close((pfd, peak), rel=1e-7)
    assert function.pfh_per_hour == close(pfh(), rel=1e-7)
    assert function.pfd_hardware == close(
        enumerated(request | {"human_errors": {}}, [tag])[0], 1e-7
    )
    for part in function.contributions[:2]:
        assert part.value == close(pfd - enumerated(request, [tag], never=part.name)[0], rel=1e-5)
    failed = request["scenarios"]["s"]["causes"][0]["fails"]
    together = enumerated(request, ["F1", "F2"], failed=failed)[0]
    assert found.scenarios["s"].frequency_per_year == close(together, rel=1e-7)


@pytest.mark.parametrize("seed", [20, 21])
def test_a_simulation_agrees(seed):
    request = random_study(seed, scale=5e-4)
    found, failed = result(request), request["scenarios"]["s"]["causes"][0]["fails"]
    for ours, (mean, error) in (
        (found.functions["F1"].pfd, simulated(request, ["F1"], 1500)),
        (
            found.scenarios["s"].frequency_per_year,
            simulated(request, ["F1", "F2"], 1500, failed=failed),
        ),
    ):
        assert ours == pytest.approx(mean, abs=3.5 * error)
        assert error < 0.1 * ours


@settings(max_examples=15)
@given(
    seeds, st.lists(st.sampled_from([*"ABCDE", "F1"]), min_size=1, max_size=3, unique=True), levels
)
def test_an_added_error_never_lowers_a_figure(seed, defeats, level):
    request = random_study(seed)
    before = result(request)
    request["human_errors"]["new"] = {"defeats": defeats, "hep": 0.01, "dependence": level}
    after = result(request)
    for tag, function in after.functions.items():
        assert (
            function.peak_pfd * (1 + 1e-12)
            >= function.pfd
            >= before.functions[tag].pfd * (1 - 1e-12)
        )
        assert function.pfd_hardware == close(before.functions[tag].pfd_hardware)
        assert sum(function.sil_time_shares) == close(1)
    assert after.scenarios["s"].frequency_per_year >= before.scenarios["s"].frequency_per_year * (
        1 - 1e-12
    )


def test_functions_that_share_a_batch_get_what_each_gets_alone():
    def trip(n):
        devices = {f"{n}A": rated(n * 1e-6), f"{n}B": rated(2e-6, tests={"yearly": 1 / n})}
        return devices, {"kind": "sif", "sensor": {"vote": "1oo2", "of": list(devices)}}

    trips = {f"F{n}": trip(n) for n in range(1, 300)}
    devices = {tag: device for each, _ in trips.values() for tag, device in each.items()}
    functions = {tag: function for tag, (_, function) in trips.items()}
    together = result(study(devices, {}, functions=functions)).functions
    for tag in ("F1", "F7", "F299"):
        alone = one(study(*trips[tag]))
        assert (together[tag].pfd, together[tag].pfh_per_hour) == close(
            (alone.pfd, alone.pfh_per_hour)
        )
        assert together[tag].sil_time_shares == pytest.approx(alone.sil_time_shares, abs=1e-3)
        assert together[tag].cut_sets[0].description == alone.cut_sets[0].description


@pytest.mark.parametrize("vote", ["1oo2", "2oo3", "2oo4"])
def test_identical_channels_are_the_time_dependent_subsystem(vote):
    rates = {"lambda_du_per_hour": 2e-6, "lambda_dd_per_hour": 3e-6, "lambda_s_per_hour": 4e-6}
    rates["mttr_hours"], tags = 72, list("ABCD"[: int(vote[-1])])
    tests = {"yearly": {"interval_hours": T}, "stroke": {"interval_hours": 2190}}
    ours = one(
        study(
            dict.fromkeys(tags, rates | {"tests": {"yearly": 0.9, "stroke": 0.5}}),
            {"sensor": {"vote": vote, "of": tags}, "trips_on_detected_failure": True},
            common_causes={"g": {"devices": tags, "beta": 0.1}},
            tests=tests,
            mission_time_hours=5 * T,
        )
    )
    theirs = result(
        rates,
        method="subsystem",
        model="time_dependent",
        vote=vote,
        beta=0.1,
        proof_test_interval_hours=T,
        proof_test_coverage=0.9,
        partial_test={"interval_hours": 2190, "coverage": 0.5},
        mission_time_hours=5 * T,
    )
    for field in ("pfd", "peak_pfd", "pfh_per_hour", "spurious_trips_per_year", "sil_time_shares"):
        assert getattr(ours, field) == close(getattr(theirs, field), rel=1e-11), field


def test_neglect_cannot_lower_a_pfh():
    never = study({"A": rated(1e-2, tests={})}, {"sensor": "A"}, mission_time_hours=1e6)
    assert one(never).pfh_per_hour == close(1e-2)


def test_a_wide_vote_is_integrated_as_closely_as_a_narrow_one():
    tags = [f"TT-{n}" for n in range(24)]
    found = one(study(dict.fromkeys(tags, rated(1e-12)), {"sensor": {"vote": "5oo24", "of": tags}}))
    assert found.pfd == close(math.comb(24, 20) * (1e-12 * T) ** 20 / 21, rel=1e-6)


def test_errors_and_test_durations_count_at_the_demand_rate():
    request = study(
        {"A": rated(1e-9)},
        {"sensor": "A", "mode": "high_demand", "demands_per_year": 20, "target": {"sil": 1}},
        human_errors={"left in bypass": {"defeats": ["F"], "hep": 0.01}},
        tests={"yearly": {"interval_hours": T, "duration_hours": 87.6}},
    )
    found = one(request)
    assert found.pfh_per_hour == close(0.99e-9 + (1 - 0.99**2) * 20 / T, rel=1e-4)
    assert (found.sil, found.meets_target) == (0, False)
    cause = {"name": "c", "frequency_per_year": 50, "layers": ["F"]}
    busier = one(request | {"scenarios": {"s": {"causes": [cause]}}})
    assert busier.pfh_per_hour == close(0.99e-9 + (1 - 0.99**2) * 50 / T, rel=1e-4)


def test_the_curve_and_the_time_in_each_band():
    errors = {"left in bypass": {"defeats": ["F"], "hep": 0.0005}}
    found = one(study({"A": rated(3e-6)}, {"sensor": "A", "curve": True}, human_errors=errors))
    working = np.exp(-3e-6 * np.array(found.curve.hours))
    assert found.curve.pfd == close((1 - 0.9995 * working).tolist())
    assert found.curve.pfd_hardware == pytest.approx((1 - working).tolist(), abs=1e-15)
    to_sil_2, to_sil_1 = (-math.log((1 - p) / 0.9995) / 3e-6 / T for p in (1e-3, 1e-2))
    shares = [0, 1 - to_sil_1, to_sil_1 - to_sil_2, to_sil_2, 0]
    assert found.sil_time_shares == pytest.approx(shares, abs=1e-5)


def test_the_ways_to_fail_are_in_words_and_count_dependence():
    found = one(
        study(
            {"LT-1A": {"pfd": 0.01}, "LT-1B": {"pfd": 0.03}},
            {"sensor": {"vote": "1oo2", "of": ["LT-1A", "LT-1B"]}},
            human_errors={
                "left isolated": {"defeats": ["LT-1A", "LT-1B"], "hep": 0.02, "dependence": "low"}
            },
        )
    )
    assert {way.description: way.probability for way in found.cut_sets} == close(
        {
            "LT-1A and LT-1B left isolated": 0.02 * (BETA["low"] + 0.95 * 0.02),
            "LT-1A left isolated, and LT-1B failed": 0.02 * 0.03,
            "LT-1A failed, and LT-1B failed": 0.01 * 0.03,
            "LT-1B left isolated, and LT-1A failed": 0.02 * 0.01,
        }
    )


def test_the_likeliest_of_very_many_ways_are_found():
    chances = {f"TT-{n}": 0.001 * 1.3 ** (n * 7 % 16) for n in range(16)}
    devices = {tag: {"pfd": p} for tag, p in chances.items()}
    found = one(study(devices, {"sensor": {"vote": "13oo16", "of": list(devices)}}))
    products = sorted(map(math.prod, combinations(chances.values(), 4)))
    assert [way.probability for way in found.cut_sets] == close(products[:-11:-1])


def test_one_fitter_across_a_plant_is_stepped_through():
    tags = [f"D-{n}" for n in range(500)]
    errors = {"shut": {"defeats": tags, "hep": 0.01, "dependence": "high"}}
    request = study(
        {tag: {"pfd": 1e-15} for tag in tags},
        {"sensor": {"vote": "1oo2", "of": ["D-100", "D-103"]}},
        human_errors=errors,
    )
    step = np.array([[0.995, 0.005], [0.495, 0.505]])
    assert one(request).pfd == close(0.01 * np.linalg.matrix_power(step, 3)[1, 1])


@pytest.mark.parametrize(
    ("part", "tolerance"),
    [
        ("A", 0),
        ("P", 1),
        ({"vote": "2oo4", "of": list("ABCD")}, 2),
        ({"vote": "1oo2", "of": [["A", "B"], ["C", "D"]]}, 1),
        ({"vote": "1oo2", "of": [["A", "B"], ["A", "D"]]}, 0),
        ({"vote": "2oo3", "of": ["A", "A", "B"]}, 0),
        ({"vote": "1oo3", "of": ["A", "A", "P"]}, 2),
        (["A", {"vote": "1oo2", "of": ["B", "C"]}], 0),
        ({"vote": "1oo2", "of": [{"vote": "2oo3", "of": list("ABC")}, "D"]}, 2),
    ],
)
def test_fault_tolerance_is_the_fewest_defeating_devices_less_one(part, tolerance):
    devices = dict.fromkeys("ABCD", rated(1e-9)) | {"P": {"pfd": 1e-6, "fault_tolerance": 1}}
    found = one(study(devices, {"sensor": part, "architecture_route": "iec_61511"}))
    assert (found.roles["sensor"].fault_tolerance, found.sil) == (tolerance, 2 + tolerance)


def test_route_1h_goes_by_the_weakest_device_and_capability_limits_too():
    devices = {
        "SOV": rated(1e-8, lambda_s_per_hour=1e-6, element_type="A"),
        "XV": rated(1e-8, lambda_s_per_hour=2e-8, element_type="B", systematic_capability=2),
    }
    found = one(study(devices, {"final_element": ["SOV", "XV"], "architecture_route": "route_1h"}))
    assert (found.sil_by_probability, found.sil_by_capability, found.sil) == (4, 2, 1)
