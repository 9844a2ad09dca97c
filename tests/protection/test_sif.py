import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import chances, close, example, findings, levels, refusal, result

RATES = {"vote": "1oo1", "lambda_du_per_hour": 1e-7, "proof_test_interval_hours": 8760}


def sif(*errors, part=None, **more):
    subsystems = [{"name": "s", "role": "sensor", **(part or {"pfd": 1e-3, "vote": "2oo3"})}]
    human_errors = [{"name": "e", **error} for error in errors]
    return {"method": "sif", "subsystems": subsystems, "human_errors": human_errors} | more


def test_the_parts_add_and_are_ranked():
    found = result(sif({"hep": 0.02, "detection_failure": 0.5}, process_systematic_pfd=0.004))
    assert (found.pfd, found.rrf) == close((0.015, 1 / 0.015))
    assert [(c.kind, c.share) for c in found.contributions] == [
        ("human", close(10 / 15)),
        ("process", close(4 / 15)),
        ("hardware", close(1 / 15)),
    ]


@pytest.mark.parametrize(
    ("vote", "compared", "expected"),
    [
        ("2oo3", False, 3 * 0.01 * 0.9 + 0.001),
        ("2oo3", True, 0.001),
        ("2oo2", False, 0.19),
        ("1oo2", False, 0.01),
    ],
)
def test_a_vote_sets_how_many_errors_defeat_it(vote, compared, expected):
    error = {"hep": 0.1, "subsystem": " S", "dependence": "zero", "comparison_checking": compared}
    assert result(sif(error, part={"pfd": 1e-3, "vote": vote})).pfd_human == close(expected)


@given(chances, levels, st.floats(0, 1))
def test_people_never_raise_the_sil(hep, dependence, detection):
    error = {"hep": hep, "subsystem": "s", "dependence": dependence, "detection_failure": detection}
    request = sif(error)
    found = result(request)
    assert 1e-3 <= found.pfd <= 1
    assert ("sil_lost_to_human_error" in findings(request)) == (found.sil < found.sil_hardware_only)
    assert found.sil <= found.sil_hardware_only == 2


@pytest.mark.parametrize(
    ("target", "met"),
    [
        ({"sil": 2}, True),
        ({"sil": 3}, False),
        ({"rrf": 1000}, True),
        ({"pfd": 9e-4}, False),
        ({"sil": 2, "rrf": 100}, True),
    ],
)
def test_targets(target, met):
    assert result(sif(target=target)).meets_target is met
    assert ("target_missed" in findings(sif(target=target))) != met


def test_a_figure_as_target_also_implies_its_band():
    request = sif(part=RATES, target={"rrf": 2000}, architecture_route="iec_61511")
    found = result(request)
    assert (found.rrf > 2000, found.sil, found.sil_hardware_only, found.meets_target) == (
        True,
        2,
        2,
        False,
    )
    assert "architecture_limits_sil" in findings(request)


def test_systematic_capability_limits_with_or_without_a_route():
    request = sif(part=RATES | {"systematic_capability": 1})
    assert (result(request).sil, "capability_limits_sil" in findings(request)) == (1, True)


def test_route_1h_goes_by_the_weakest_device():
    devices = [
        {"lambda_du_per_hour": 1e-9, "lambda_s_per_hour": 1e-5},
        {"lambda_du_per_hour": 1e-8},
    ]
    part = RATES | {"lambda_du_per_hour": None, "devices": devices, "element_type": "A"}
    assert result(sif(part=part, architecture_route="route_1h")).sil_by_architecture == 1


def test_nested_it_counts_for_no_more_than_its_sil():
    request = {"method": "sil-band", "pfd": sif(part=RATES, architecture_route="iec_61511")}
    assert (result(request).pfd, "credit_limited" in findings(request)) == (close(1e-3), True)


def test_what_was_left_out_is_said():
    assert findings(sif()).keys() >= {"no_human_errors", "role_missing", "architecture_not_checked"}


def test_high_demand_adds_errors_at_the_demand_rate():
    found = result(sif({"hep": 0.001}, part=RATES, mode="high_demand", demands_per_year=12))
    assert (found.pfh_per_hour, found.pfd) == (close(1e-7 + 0.001 * 12 / 8760), None)
    assert (found.sil_hardware_only, found.sil) == (2, 1)


def test_subsystems_may_share_a_role_and_their_trips_add():
    valve = RATES | {"role": "final_element", "lambda_s_per_hour": 1e-6}
    found = result(method="sif", subsystems=[valve | {"name": name} for name in "ab"])
    assert (found.pfd, found.spurious_trips_per_year) == close((2e-7 * 4388, 2e-6 * 8760))


def test_a_nested_subsystem_is_the_same_as_its_fields():
    error = {"hep": 0.1, "subsystem": "s", "dependence": "low"}
    pair = RATES | {"vote": "1oo2", "beta": 0.1}
    assert result(sif(error, part={"pfd": pair | {"method": "subsystem"}})) == result(
        sif(error, part=pair)
    )


def test_the_curve_holds_the_human_share_and_averages_to_the_pfd():
    found = result(example("overfill-trip.json"))
    hours, pfd, hardware = map(np.array, vars(found.curve).values())
    assert hours[-1] == 43800
    assert (pfd - hardware).min() >= found.pfd_human
    assert np.trapezoid(pfd - hardware, hours) / 43800 - found.pfd_human == close(
        found.pfd_mixed, rel=0.02
    )
    assert np.trapezoid(hardware, hours) / 43800 == close(found.pfd_hardware, rel=0.02)


VOTED = {"hep": 0.1, "subsystem": "s", "dependence": "low"}
HIGH = {"mode": "high_demand", "demands_per_year": 5}
REFUSED = {
    "no hep": (sif({}), "/human_errors/0/hep"),
    "no dependence": (sif(VOTED | {"dependence": None}), "/human_errors/0/dependence"),
    "no errors to defeat": (sif({"hep": 0.1, "channels": 3}), "/human_errors/0/errors_to_defeat"),
    "an unknown subsystem": (sif(VOTED | {"subsystem": "pumps"}), "/human_errors/0/subsystem"),
    "a subsystem with no vote": (sif(VOTED, part={"pfd": 0.1}), "/human_errors/0/subsystem"),
    "a subsystem and channels": (sif(VOTED | {"channels": 2}), "/human_errors/0/channels"),
    "a pfd and rates": (sif(part=RATES | {"pfd": 0.1}), "/subsystems/0/lambda_du_per_hour"),
    "a route with no vote": (
        sif(part={"pfd": 0.1}, architecture_route="route_2h"),
        "/subsystems/0/vote",
    ),
    "route 1H with no type": (sif(architecture_route="route_1h"), "/subsystems/0/element_type"),
    "an empty target": (sif(target={}), "/target/sil"),
    "a target against itself": (sif(target={"sil": 3, "rrf": 20}), "/target/rrf"),
    "no demand rate": (sif({"hep": 0.1}, part=RATES, mode="continuous"), "/demands_per_year"),
    "frequent low demand": (sif(demands_per_year=5), "/mode"),
    "a pfd in high demand": (sif(**HIGH), "/subsystems/0/pfh_per_hour"),
    "a model with no pfh": (
        sif(part=RATES | {"model": "kosmowski", "vote": "1oo2", "beta": 0.1}, **HIGH),
        "/subsystems/0/model",
    ),
    "a bypass with no demand rate": (
        sif(part=RATES | {"test_duration_hours": 4}, mode="high_demand"),
        "/demands_per_year",
    ),
    "a failure of no comparison": (
        sif(VOTED | {"comparison_failure": 0.1}),
        "/human_errors/0/comparison_failure",
    ),
    "a stated pfd in high demand": (sif(part=RATES, stated_pfd=0.1, **HIGH), "/stated_pfd"),
    "one name twice": (sif(subsystems=sif()["subsystems"] * 2), "/subsystems/1/name"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(name):
    request, pointer = REFUSED[name]
    assert refusal(request).pointer == pointer


@pytest.mark.parametrize(("role", "severity"), [("sensor", "info"), ("final_element", "warning")])
def test_comparison_checking_is_named_as_an_assumption(role, severity):
    error = {"hep": 0.02, "subsystem": "s", "dependence": "high", "comparison_checking": True}
    request = sif(error, part={"pfd": 1e-3, "vote": "2oo3", "role": role})
    assert findings(request)["comparison_credited"].severity == severity


def test_dependence_that_lowers_an_error_on_2oo2_is_warned_of():
    error = {"hep": 0.02, "subsystem": "s", "dependence": "complete"}
    assert "dependence_lowers_result" in findings(sif(error, part={"pfd": 1e-3, "vote": "2oo2"}))


def test_a_pfh_says_that_detected_failures_trip():
    request = sif(part=RATES | {"lambda_dd_per_hour": 1e-6}, mode="continuous")
    assert "trip" in findings(request)["default_assumed"].message
