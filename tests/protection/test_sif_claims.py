"""What an assessor would strike out of a SIF, each as one change to a design that is sound."""

import pytest

import hepsil
from hepsil.analysis.changes import Change, apply
from support import example

YEARLY = {"proof_test_interval_hours": 8760, "beta": 0.05}
SOUND = {
    "method": "sif",
    "target": {"sil": 2},
    "subsystems": [
        {"name": "PT", "role": "sensor", "vote": "2oo3", "lambda_du_per_hour": 4e-8, **YEARLY},
        {"name": "PLC", "role": "logic_solver", "vote": "1oo1", "pfd": 1e-4},
        {
            "name": "XV",
            "role": "final_element",
            "vote": "1oo2",
            "devices": [{"lambda_du_per_hour": 1e-9}, {"lambda_du_per_hour": 1.5e-6}],
            "partial_test": {"interval_hours": 2190, "coverage": 0.65},
            **YEARLY,
        },
    ],
    "baseline_hep": 0.004,
    "human_errors": [
        {
            "name": "root valve left shut",
            "subsystem": "PT",
            "dependence": "low",
            "comparison_checking": True,
            "comparison_failure": 0.1,
        },
        {"name": "left in bypass", "detection_failure": 0.02},
    ],
}
HIGH = {"/mode": "high_demand", "/demands_per_year": 2, "/subsystems/1/pfh_per_hour": 3e-8}
DETECTED = HIGH | {"/subsystems/0/lambda_dd_per_hour": 4e-6}
CALIBRATED = {"/human_errors/0/name": "miscalibrated"}
CALIBRATOR = {"name": "calibrator drifted", "subsystem": "PT", "dependence": "complete"}
CALIBRATOR["hep"] = 1e-4
VALVE = {"name": "XV", "role": "final_element", "vote": "1oo1"}
SIL_3 = {"/target/sil": 3}
RELAY = {"name": "interposing relay", "role": "final_element", "vote": "1oo1"}
BALL_VALVE = {"/subsystems/2/devices/1/name": "ball valve"}
VOTELESS = {"/subsystems/1/vote": None}
PERSON = {"method": "spar-h", "diagnosis": {"stress": "high"}}


def answer(changes):
    return hepsil.calculate(apply(SOUND, [Change(*each) for each in changes.items()]))


def flagged(changes):
    return [(f.code, f.pointer) for f in answer(changes).findings if f.severity != "info"]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        HIGH,
        DETECTED | {"/trips_on_detected_failure": True},
        DETECTED | {"/subsystems/0/trips_on_detected_failure": False},
        CALIBRATED | {"/human_errors/0/separate_calibrators": True},
        CALIBRATED | {"/human_errors/-": CALIBRATOR},
        SIL_3 | {"/subsystems/1/vote": "1oo2"},
        SIL_3 | VOTELESS,
        {"/subsystems/-": RELAY | {"lambda_du_per_hour": 4e-9, "proof_test_interval_hours": 8760}},
        {"/subsystems/-": {"name": "IS barrier", "role": "sensor", "pfd": 4e-6}},
        BALL_VALVE | {"/subsystems/2/devices/0/name": "valve driver"},
        BALL_VALVE | {"/subsystems/2/devices/1/lambda_dd_per_hour": 3e-6},
        {"/subsystems/0/proof_test_interval_hours": 730},
        {"/subsystems/0/proof_test_interval_hours": 2191.5},
        {"/subsystems/0/proof_test_interval_hours": 720, "/subsystems/0/mission_time_hours": 8760},
        {"/subsystems/2/stated_pfd": 1.8e-4, "/stated_pfd": 2.9e-4},
    ],
)
def test_a_sound_design_is_quiet(changes):
    assert (flagged(changes), answer(changes).outcome) == ([], "meets_target")


CLAIMS = [
    ({"/subsystems/0/lambda_du_per_hour": 4e-9}, "low_failure_rate", None),
    (
        {"/subsystems/2/devices/1/lambda_du_per_hour": 3e-9},
        "low_failure_rate",
        "/subsystems/2/devices",
    ),
    ({"/subsystems/2": VALVE | {"pfd": 2e-6}}, "low_failure_rate", "/subsystems/2/pfd"),
    (
        {"/subsystems/2/devices/0/name": "ball valve"},
        "low_failure_rate",
        "/subsystems/2/devices/0/lambda_du_per_hour",
    ),
    ({"/subsystems/1/pfd": 1e-9}, "low_failure_rate", None),
    (
        {"/subsystems/2": VALVE | {"name": "relay and valve", "pfd": 2e-6}},
        "low_failure_rate",
        "/subsystems/2/pfd",
    ),
    ({"/subsystems/2/devices/1/lambda_dd_per_hour": 3e-5} | BALL_VALVE, "high_test_coverage", None),
    (
        {"/subsystems/0/mttr_hours": 0.33, "/subsystems/0/lambda_dd_per_hour": 1e-6},
        "implausible_value",
        None,
    ),
    (
        {"/subsystems/0/beta_d": 0.0002, "/subsystems/0/lambda_dd_per_hour": 1e-6},
        "implausible_value",
        None,
    ),
    ({"/subsystems/0/proof_test_interval_hours": 1826}, "implausible_value", None),
    ({"/subsystems/0/mission_time_hours": 9131}, "implausible_value", None),
    (
        {"/human_errors/0/name": "wrong span set"},
        "shared_calibrator",
        "/human_errors/0/comparison_checking",
    ),
    (
        SIL_3 | VOTELESS | {"/subsystems/2": VALVE | {"vote": None, "pfd": 2e-4}},
        "fault_tolerance_not_shown",
        "/subsystems/2",
    ),
    ({"/subsystems/2/partial_test/coverage": 0.95}, "high_test_coverage", None),
    ({"/subsystems/0/proof_test_interval_hours": 365}, "implausible_value", None),
    ({"/human_errors/1/detection_failure": PERSON}, "low_detection_failure", None),
    ({"/human_errors/0/comparison_failure": 0.001}, "low_detection_failure", None),
    ({"/human_errors/1/hep": 1e-6}, "low_joint_hep", "/human_errors/1"),
    ({"/human_errors/0/dependence": "zero"}, "low_joint_hep", "/human_errors/0"),
    (CALIBRATED, "shared_calibrator", "/human_errors/0/comparison_checking"),
    (SIL_3, "fault_tolerance_not_shown", "/subsystems/1"),
    (DETECTED, "default_assumed", "/subsystems/0/trips_on_detected_failure"),
    ({"/subsystems/2/stated_pfd": 1e-4}, "differs_from_stated", None),
    ({"/stated_pfd": 1e-4}, "differs_from_stated", None),
]


@pytest.mark.parametrize(
    ("changes", "code", "pointer"), CLAIMS, ids=[code for _, code, _ in CLAIMS]
)
def test_one_doubtful_claim_gives_one_warning_at_its_place(changes, code, pointer):
    assert flagged(changes) == [(code, pointer or next(iter(changes)))]


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"lambda_du_per_hour": 2e-10}, "low_failure_rate"),
        ({"lambda_dd_per_hour": 3e-5}, "high_test_coverage"),
        ({"mttr_hours": 0.5, "lambda_dd_per_hour": 1e-7}, "implausible_value"),
    ],
)
def test_a_study_asks_the_same_of_its_valves(fields, code):
    study = example("overfill-plant.json")
    study["device_types"]["ball valve"] |= fields
    raised = [(f.code, f.pointer) for f in hepsil.calculate(study).findings]
    assert raised.count((code, f"/device_types/ball valve/{next(iter(fields))}")) == 1


def test_a_beta_d_of_zero_is_a_violation_only_where_failures_are_detected():
    zero = {"/subsystems/0/beta_d": 0}
    assert flagged(zero) == []
    assert answer(zero | {"/subsystems/0/lambda_dd_per_hour": 1e-6}).outcome == "violation"


def test_sil_2_without_fault_tolerance_is_noted_outside_low_demand():
    def noted(changes):
        found = answer(changes).findings
        return [f.pointer for f in found if f.code == "fault_tolerance_not_shown"]

    assert (noted({}), noted(HIGH)) == ([], ["/subsystems/1"])


@pytest.mark.parametrize(
    "place",
    [
        "/subsystems/0/lambda_du_per_hour",
        "/subsystems/0/beta",
        "/subsystems/1/pfd",
        "/baseline_hep",
        "/human_errors/1/detection_failure",
    ],
)
def test_a_target_met_by_way_of_a_zero_is_a_violation(place):
    assert (flagged({place: 0}), answer({place: 0}).outcome) == (
        [("zero_value", place)],
        "violation",
    )
    assert answer({place: 0, "/target": None}).outcome == "no_target"
