"""Claims for people that an assessor would strike out, each beside its sound neighbour."""

import math

import pytest

import hepsil
from support import close, example, findings, result


def flagged(request):
    return {(f.code, f.pointer) for f in hepsil.calculate(request).findings if f.severity != "info"}


def slim(*factors):
    return {"method": "slim", "factors": [*factors, {"name": "training", "rating": 60}]}


def chain(hep, dependence, **more):
    steps = [{"hep": hep, **more}, *[{"hep": hep, "dependence": dependence}] * 2]
    return {"method": "dependence-chain", "errors_to_fail": 3, "steps": steps}


def checked(dependence, name="a colleague checks"):
    steps = [{"hep": 0.01}, {"name": name, "hep": 0.1, "dependence": dependence}]
    return {"method": "dependence-chain", "errors_to_fail": 2, "steps": steps}


def task(dependence, hep=0.01):
    check = {"dependence": dependence, "failure_modes": [{"code": "C1", "hep": 0.01}]}
    step = {"name": "line up", "failure_modes": [{"code": "A9", "hep": hep}], "check": check}
    return {"method": "task-analysis", "steps": [step]}


def alarm(minutes, response, hep, claim="safety_related"):
    return {
        "method": "alarm-layer",
        "process_safety_time_minutes": minutes + 1,
        "process_reaction_time_minutes": 1,
        "operator_response_time_minutes": response,
        "equipment": [{"name": "loop", "pfd": 0.1 if claim == "basic" else 0.01}],
        "claim": claim,
        "operator_hep": hep,
    }


def design(minutes, pfd):
    fields = {"consequence": "injury", "time_available_minutes": minutes, "claimed_pfd": pfd}
    return {"method": "alarm-design", **fields}


NOMINAL = {"method": "spar-h", "action": {}}
UNHURRIED = {"method": "spar-h", "diagnosis": {"available_time": "extra"}, "action": {}}
UNTIMED = {"method": "baseline-hep", "tasks_per_year": 68, "factors": {"stress": "high"}}
ADEQUATE = {"method": "cream", "conditions": {"available_time": "adequate"}, "failure_type": "I2"}
ADEQUATE["bounds"] = {"lower": 1e-3, "upper": 0.1}
NOISE = {"name": "noise", "rating": 80}
TWO_BAD = {"procedures": "not_available", "ergonomics": "missing"}
OF_TEN = [NOISE | {"rating": 8, "reversed": True}, {"name": "training", "rating": 5}]
COLLEAGUE = {"method": "task-dependence", "same_person": False}
# The claim, its sound neighbour, and the one finding that tells them apart.
CLAIMS = {
    "a reviewer who shares nothing": (
        checked("zero", "independent review"),
        checked("low", "independent review"),
        ("checker_not_independent", "/steps/1/dependence"),
    ),
    "an operator who takes no time": (
        alarm(40, 0, 0.02),
        alarm(40, 2, 0.02),
        ("implausible_value", "/operator_response_time_minutes"),
    ),
    "ample time, said once": (
        alarm(10, 4, UNHURRIED),
        alarm(40, 4, UNHURRIED),
        ("time_overstated", "/operator_hep/diagnosis/available_time"),
    ),
    "a harmful factor as a help": (
        slim(NOISE),
        slim(NOISE | {"reversed": True}),
        ("scale_not_reversed", "/factors/0"),
    ),
    "a harmful factor reversed twice": (
        slim({"name": "place", "reversed": True, "factors": [NOISE | {"reversed": True}]}),
        slim({"name": "burden", "reversed": True, "factors": [NOISE]}),
        ("scale_not_reversed", "/factors/0/factors/0"),
    ),
    "ratings out of ten": (
        {"method": "slim", "factors": OF_TEN},
        slim(*OF_TEN[:1]),
        ("implausible_value", "/factors"),
    ),
    "three people, one in a billion": (
        chain(1e-3, "zero"),
        chain(4e-3, "low"),
        ("low_joint_hep", ""),
    ),
    "a person who misses one in 1,000": (
        chain(0.1, "high", non_recovery=NOMINAL),
        chain(0.1, "high", non_recovery={"method": "slim", "sli": 0}),
        ("low_detection_failure", "/steps/0/non_recovery"),
    ),
    "an independent colleague": (
        task(COLLEAGUE),
        task("low"),
        ("checker_not_independent", "/steps/0/check/dependence"),
    ),
    "an independent check in a chain": (
        checked("zero"),
        checked("moderate"),
        ("checker_not_independent", "/steps/1/dependence"),
    ),
    "a third bad factor that helps": (
        NOMINAL | {"action": TWO_BAD | {"stress": "high"}},
        NOMINAL | {"action": {"procedures": "poor", "stress": "high", "complexity": "high"}},
        ("approximation_out_of_range", "/action"),
    ),
    "seconds to spare": (
        alarm(30, 29, 0.05, "basic"),
        alarm(30, 24, 0.05, "basic"),
        ("little_time_to_respond", "/operator_response_time_minutes"),
    ),
    "a design below 0.1 in three minutes": (
        design(3, 0.05),
        design(3, 0.1),
        ("little_time_to_respond", "/claimed_pfd"),
    ),
    "a HEP too good for its time": (
        alarm(8, 2, 0.005),
        alarm(8, 2, 0.03),
        ("time_overstated", "/operator_hep"),
    ),
    "extra time that is not there": (
        alarm(25, 2, UNHURRIED),
        alarm(45, 2, UNHURRIED),
        ("time_overstated", "/operator_hep/diagnosis/available_time"),
    ),
    "adequate time, most of it needed": (
        alarm(45, 30, ADEQUATE),
        alarm(45, 30, ADEQUATE, "basic"),
        ("time_overstated", "/operator_hep/conditions/available_time"),
    ),
    "a method with no time limit": (
        alarm(20, 2, UNTIMED),
        alarm(60, 2, UNTIMED),
        ("time_overstated", "/operator_hep"),
    ),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_claim_is_questioned_and_its_sound_neighbour_is_not(name):
    claim, sound, finding = CLAIMS[name]
    assert (flagged(claim), flagged(sound)) == ({finding}, set())


@pytest.mark.parametrize(
    ("name", "harmful"),
    [
        ("Time_Pressure", True),
        ("operator fatigue", True),
        ("lack of training", True),
        ("belief that the check is redundant", True),
        ("lack of time pressure", False),
        ("freedom from distractions", False),
        ("fatigue management", False),
        ("pressure gauge legibility", False),
        ("unambiguous labels", False),
    ],
)
def test_a_factors_name_tells_whether_it_harms(name, harmful):
    assert ("scale_not_reversed" in findings(slim({"name": name, "rating": 80}))) == harmful


def test_an_alarm_below_one_in_ten_needs_more_than_three_minutes():
    assert ("little_time_to_respond", "/claim") in flagged(alarm(3, 1, 0.05))
    assert flagged(alarm(3, 1, 0.05, "basic")) == flagged(alarm(6, 1, 0.05)) == set()


def test_a_checked_step_below_the_joint_floor_is_named():
    assert ("low_joint_hep", "/steps/0/check") in flagged(task("low", hep=1e-4))


def test_a_finding_gives_the_customary_figure_its_source_and_its_status():
    message = findings(chain(0.1, "high", non_recovery=NOMINAL))["low_detection_failure"].message
    assert "one error in ten (THERP Table 20-22; unchecked)" in message


def test_a_tolerable_risk_reached_by_a_zero_is_a_violation():
    never = [{"name": "overfill", "frequency_per_year": 0, "consequence": 2}]
    risk = example("risk-reduction", scenarios=never, options=[])
    for request in (risk, example("risk-matrix", frequency_per_year=0)):
        assert hepsil.calculate(request).outcome == "violation"
    assert findings(risk, tolerable_risk_per_year=None)["zero_value"].severity == "warning"


def test_spar_h_is_sampled_from_a_beta_about_its_mean():
    """For a small mean, a beta of shape 0.5 is that mean times a chi-square of one degree."""
    found = result(method="uncertainty", model=NOMINAL, samples=200_000)
    assert (found.mean, found.p50, found.p95) == close((1e-3, 0.4549e-3, 3.841e-3), rel=0.02)
    fixed = result(method="uncertainty", model=NOMINAL, samples=100, published_bounds=False)
    assert fixed.p05 == fixed.p95 == close(1e-3)


@pytest.mark.parametrize(
    "change",
    [{"dependence": "high"}, {"action": {"fitness": "unfit"}}, {"action": TWO_BAD | {"stress": 2}}],
)
def test_sampling_spar_h_keeps_its_mean(change):
    found = result(method="uncertainty", model=NOMINAL | change, samples=20_000)
    assert math.isclose(found.mean, found.point_value, abs_tol=4 * found.standard_error + 1e-12)
