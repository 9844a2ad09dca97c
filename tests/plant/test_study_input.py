"""What a study refuses, and what it remarks on."""

import pytest

import hepsil
from support import example, findings, refusal, result


def changed(*changes, base="overfill-plant.json"):
    request = example(base)
    for pointer, value in zip(changes[::2], changes[1::2], strict=True):
        *path, last = (int(key) if key.isdigit() else key for key in pointer.split("/")[1:])
        node = request
        for key in path:
            node = node[key]
        if value is None:
            del node[last]
        else:
            node[last] = value
    return request


def errors(request):
    with pytest.raises(hepsil.InvalidInputError) as caught:
        hepsil.calculate(request)
    return {error.pointer: error.message for error in caught.value.problem.errors}


TRIP, CAUSE = "/functions/LSHH-101", "/scenarios/T-101 overfill/causes/1"


@pytest.mark.parametrize(
    ("pointer", "value", "at", "words"),
    [
        (f"{TRIP}/logic_solver", "plc1", "", "Did you mean 'PLC-1'"),
        (f"{TRIP}/logic_solver", "LAH-102", "", "is a function"),
        (f"{TRIP}/sensor/vote", "2oo3", f"{TRIP}/sensor/of", "needs 3 parts"),
        (f"{TRIP}/sensor/vote", "3oo2", "", "MooN"),
        (f"{TRIP}/sensor/of/0", 7, "", "Give text"),
        (f"{TRIP}/sensor", [], "", "at least 1"),
        (f"{TRIP}/mode", "high_demand", "/devices/PLC-1/pfh_per_hour", "high_demand"),
        (f"{TRIP}/architecture_route", "route_1h", "/devices/LS-101A/element_type", "route_1h"),
        (f"{TRIP}/demands_per_year", 3, f"{TRIP}/mode", "high_demand"),
        ("/devices/xv 102", {"pfd": 0.1}, "", "read as one name"),
        ("/devices/\u0425V-0102", {"pfd": 0.1}, "", "read as one name"),
        ("/devices/LSHH-101", {"pfd": 0.1}, TRIP, "read as one name"),
        ("/devices/LT-102/type", "Radar", "", "Did you mean 'radar'"),
        ("/devices/LT-102/pfd", 0.01, "/devices/LT-102", "both pfd"),
        ("/device_types/radar/tests", None, "/devices/LT-100/tests", "{} if none"),
        ("/device_types/radar/tests/yaerly", 0.5, "", "Did you mean 'yearly'"),
        ("/device_types/radar/tests/yearly", 95, "", "percentage"),
        ("/tests/yearly/interval_hours", 1e5, "", "shorter than this interval"),
        ("/tests/yearly/duration_hours", 8760, "", "shorter than its interval"),
        ("/common_causes/valves/devices/1", "XV-101A", "", "listed twice"),
        ("/common_causes/valves/devices/1", "XV-102", "/common_causes/valves/devices", "one kind"),
        ("/common_causes/valves/beta", None, "", "Give beta"),
        ("/human_errors/left isolated/dependence", None, "", "Give dependence"),
        ("/human_errors/left isolated/made_at", None, "", "Give made_at"),
        ("/human_errors/left in bypass/comparison_failure", 0.1, "", "channels of one vote"),
        (f"{CAUSE}/fails/0", "LT-10", "", "Did you mean"),
        (f"{CAUSE}/layers/0", "LSHH-101", f"{CAUSE}/layers/1", "listed twice"),
        (f"{CAUSE}/layers/0", "XV-102", "", "is a device"),
    ],
)
def test_a_refusal_names_the_place_and_the_mend(pointer, value, at, words):
    assert words in errors(changed(pointer, value))[at or pointer]


def test_errors_of_fields_and_of_names_come_all_at_once():
    wrong = {
        "/device_types/radar/lambda_du_per_hour": -1,
        "/common_causes/valves/devices/0": "XV-9",
        f"{TRIP}/logic_solver": "PLC-9",
        f"{CAUSE}/layers/0": "LAH-9",
        "/tests/yearly/ofset_hours": 1,
    }
    request = changed(*(each for pair in wrong.items() for each in pair))
    assert set(errors(request)) == set(wrong)
    nested = {"method": "impairment", "model": request, "bypassed": ["XV-102"]}
    assert set(errors(nested)) == {f"/model{pointer}" for pointer in wrong}


def test_what_is_too_large_is_refused_by_its_function():
    deep = "PLC-1"
    for _ in range(12):
        deep = [deep]
    assert refusal(changed(f"{TRIP}/support", deep)).pointer.startswith(f"{TRIP}/support")
    hourly = errors(changed("/tests/partial stroke/interval_hours", 0.5))
    assert list(hourly) == [TRIP]
    assert "instants" in hourly[TRIP]

    # Errors along the rows and votes down the columns of a grid have no small diagram.
    grid = [[f"D-{row}-{column}" for column in range(18)] for row in range(18)]
    request = changed(
        f"{TRIP}/support", [{"vote": "9oo18", "of": list(c)} for c in zip(*grid, strict=True)]
    )
    request["devices"] |= {tag: {"pfd": 0.01} for row in grid for tag in row}
    for row in grid:
        request["human_errors"][row[0]] = {"defeats": row, "hep": 0.01, "dependence": "low"}
    assert "decision diagram" in errors(request)[TRIP]


def test_the_tutorials_plant_raises_no_warning():
    assert {f.severity for f in hepsil.calculate(changed()).findings} == {"info"}


@pytest.mark.parametrize(
    ("pointer", "value", "code", "severity"),
    [
        ("/common_causes/switches", None, "no_common_cause", "violation"),
        ("/common_causes/solenoids", None, "common_cause_incomplete", "warning"),
        ("/common_causes/valves/beta", 0.001, "implausible_value", "warning"),
        ("/devices/XV-102/pfd", 0, "zero_value", "violation"),
        ("/devices/spare", {"type": "radar"}, "unused_input", "warning"),
        ("/tests/spare", {"interval_hours": 8760}, "unused_input", "warning"),
        ("/mission_time_hours", 13140, "part_interval", "warning"),
        ("/device_types/radar/useful_life_hours", 43800, "beyond_useful_life", "warning"),
        ("/device_types/level switch/lambda_du_per_hour", 2e-9, "low_failure_rate", "warning"),
        ("/device_types/ball valve/lambda_du_per_hour", 2e-3, "high_failure_rate", "warning"),
        ("/device_types/ball valve/tests/partial stroke", 0.9, "high_test_coverage", "warning"),
        ("/device_types/ball valve/systematic_capability", 1, "capability_limits_sil", "warning"),
        ("/tests/yearly/interval_hours", 3650, "implausible_value", "warning"),
        ("/human_errors", {}, "no_human_errors", "warning"),
        ("/human_errors/left in bypass/hep", 0.5, "sil_lost_to_human_error", "warning"),
        ("/human_errors/left in bypass/hep", 1e-7, "low_joint_hep", "warning"),
        (
            "/human_errors/left in bypass/detection_failure",
            1e-3,
            "low_detection_failure",
            "warning",
        ),
        (
            "/human_errors/left isolated/found_by/coverage",
            0.999,
            "low_detection_failure",
            "warning",
        ),
        (f"{TRIP}/logic_solver", None, "role_missing", "warning"),
        (f"{TRIP}/target", {"sil": 3}, "target_missed", "violation"),
        (
            f"{TRIP}/requirements/response_time_seconds",
            600,
            "insufficient_response_time",
            "violation",
        ),
        (
            f"{TRIP}/requirements/max_spurious_trips_per_year",
            0.01,
            "requirement_not_met",
            "warning",
        ),
        (f"{TRIP}/requirements/repair_time_hours", 200, "requirement_not_met", "warning"),
        (f"{TRIP}/requirements/energise_to_trip", True, "requirement_not_met", "warning"),
        ("/functions/LAH-102/target", {"sil": 1}, "claim_limited", "warning"),
        (f"{CAUSE}/frequency_per_year", 1e-3, "low_cause_frequency", "warning"),
        (f"{CAUSE}/frequency_per_year", 0.9, "high_demand_on_layer", "warning"),
        (f"{CAUSE}/fails", ["LT-102"], "shared_by_layers", "warning"),
        (f"{CAUSE}/fails", [], "independence_not_shown", "warning"),
        (
            "/scenarios/T-101 overfill/tolerable_frequency_per_year",
            1e5,
            "implausible_value",
            "violation",
        ),
    ],
)
def test_a_doubtful_claim_is_named(pointer, value, code, severity):
    raised = hepsil.calculate(changed(pointer, value), trace=False).findings
    assert (code, severity) in {(finding.code, finding.severity) for finding in raised}


def error(*defeats, **more):
    return {"defeats": list(defeats), "hep": 0.002, "dependence": "low"} | more


SWITCHES = "LS-101A", "LS-101B"


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        (("/human_errors/new", error(*SWITCHES, dependence="zero")), "low_joint_hep"),
        (("/human_errors/new", error("LT-102", "XV-102")), "dependence_lowers_result"),
        (
            ("/human_errors/miscalibrated", error(*SWITCHES, comparison_failure=0.1)),
            "shared_calibrator",
        ),
        (
            ("/functions/LAH-102/requirements", {"process_safety_time_seconds": 120}),
            "little_time_to_respond",
        ),
        (
            (
                "/functions/LAH-102/requirements",
                {"process_safety_time_seconds": 600, "response_time_seconds": 590},
            ),
            "little_time_to_respond",
        ),
        (
            (
                f"{CAUSE}/bpcs_is_initiator",
                None,
                f"{CAUSE}/name",
                "radar",
                f"{CAUSE}/frequency_per_year",
                1e-4,
            ),
            "low_cause_frequency",
        ),
    ],
)
def test_claims_for_people_and_causes_are_questioned(changes, code):
    assert findings(changed(*changes))[code].severity == "warning"


def test_a_common_cause_of_zero_is_warned_of_and_not_a_missing_one():
    raised = findings(changed("/common_causes/switches/beta", 0))
    assert "no_common_cause" not in raised
    assert raised["zero_value"].severity == "warning"


def test_a_device_replaces_its_types_fields_one_by_one():
    found = result(changed("/devices/XV-101A/tests", {"yearly": 0.5})).devices
    assert (found["XV-101A"].tests, found["XV-101A"].mrt_hours) == ({"yearly": 0.5}, 72)
    assert found["XV-101B"].tests == {"yearly": 0.9, "partial stroke": 0.6}
