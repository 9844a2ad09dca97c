import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepsil
from analysis.resubmit import applied, at
from support import close, example, findings, refusal, result

YEAR = 8760


def sif(*subsystems, target=None, **more):
    parts = [{"name": f"s{n}", "role": "sensor"} | s for n, s in enumerate(subsystems)]
    return {"method": "sif", "target": target or {"sil": 2}, "subsystems": parts} | more


def rated(du=1e-6, vote="1oo1", **more):
    return {"vote": vote, "lambda_du_per_hour": du, "proof_test_interval_hours": YEAR} | more


def lopa(*layers, tolerable=1e-4, **cause):
    named = [{"name": f"l{n}"} | layer for n, layer in enumerate(layers)]
    causes = [{"name": "c", "frequency_per_year": 0.1, "layers": named} | cause]
    return {"method": "lopa", "tolerable_frequency_per_year": tolerable, "causes": causes}


def challenged(model, **more):
    return result(method="challenge", model=model, **more)


def doubts(model, **more):
    return {doubt.name: doubt for doubt in challenged(model, max_margins=0, **more).doubts}


def break_evens(model):
    return {m.pointer.removeprefix("/model"): m.break_even for m in challenged(model).margins}


def test_a_pass_that_rests_on_a_perfect_test_is_not_robust():
    model = sif(rated(1.5e-6))
    found, doubt = challenged(model), doubts(model)["imperfect_proof_test"]
    assert (found.meets_target, found.robust, doubt.meets_target) == (True, False, False)
    assert doubt.value == close(1.5e-6 * (0.9 * YEAR / 2 + 0.1 * 10 * YEAR / 2 + 8))
    finding = findings(method="challenge", model=model)["target_in_doubt"]
    assert finding.pointer == "/model/subsystems/0/proof_test_coverage"


def test_a_sound_design_is_robust_and_raises_no_warning():
    model = example("challenge")["model"] | {"target": {"sil": 1}}
    envelope = hepsil.calculate({"method": "challenge", "model": model})
    assert envelope.result.robust
    assert {finding.severity for finding in envelope.findings} == {"info"}


@pytest.mark.parametrize(
    "own",
    [
        {"mission_time_hours": YEAR},
        {"mission_time_hours": 2 * YEAR},
        {"mission_time_hours": YEAR, "proof_test_coverage": 0.9},
    ],
)
def test_a_short_mission_does_not_hide_a_perfect_test(own):
    model = sif(rated(1.5e-6, **own))
    doubt = doubts(model)["imperfect_proof_test"]
    assert doubt.value == close(1.5e-6 * (0.9 * YEAR / 2 + 0.1 * 10 * YEAR / 2 + 8))
    assert not challenged(model).robust


def test_a_pass_by_way_of_a_violation_is_not_robust():
    found = challenged(sif(rated(vote="1oo2", beta=0)))
    assert found.meets_target
    assert all(doubt.meets_target for doubt in found.doubts)
    assert not found.robust


def test_it_says_when_there_was_nothing_to_doubt():
    assert "nothing_to_doubt" in findings(method="challenge", model=sif({"pfd": 0.0099}))
    assert "nothing_to_doubt" not in findings(method="challenge", model=sif(rated()))


def test_a_missed_target_is_never_robust():
    assert not challenged(sif({"pfd": 0.02})).robust


def test_a_callers_own_values_replace_the_catalogs():
    own = {"proof_test_coverage": 0.5, "mission_time_hours": 2 * YEAR, "mttr_hours": 8}
    (doubt,) = doubts(sif(rated()), cautious_values=own).values()
    assert doubt.value == close(1e-6 * (0.5 * YEAR / 2 + 0.5 * YEAR + 8))


def test_a_value_that_is_cautious_already_is_not_made_better():
    part = rated(
        vote="2oo3",
        beta=0.1,
        beta_scaling=3,
        mttr_hours=4,
        proof_test_coverage=0.6,
        mission_time_hours=87600,
    )
    factors = {"procedures": 25, "fitness": "unfit", "communication": "poor"}
    hep = {"method": "baseline-hep", "factors": factors, "tasks_per_year": 365}
    assert doubts(sif(part, human_errors=[{"name": "e", "hep": hep}])) == {}


@pytest.mark.parametrize(("vote", "factor"), [("2oo3", 2), ("3oo4", 2.8), ("7oo8", 4.5)])
def test_beta_is_scaled_up_by_the_vote(vote, factor):
    scaled = doubts(sif(rated(vote=vote, beta=0.05)))["scaled_beta"]
    assert scaled.value == close(result(sif(rated(vote=vote, beta=0.05 * factor))).pfd)


def test_beta_is_never_scaled_down():
    assert "scaled_beta" not in doubts(sif(rated(vote="1oo3", beta=0.05)))


def errors(needed, **more):
    error = {"name": "e", "hep": 0.01, "channels": 2, "errors_to_defeat": needed}
    return sif({"pfd": 0.001}, human_errors=[error | {"dependence": "zero"} | more])


def test_dependence_rises_one_level_even_where_it_is_worked_out():
    apart = {"method": "task-dependence", "same_person": False}
    for model in (errors(2), errors(2, dependence=apart)):
        assert doubts(model)["more_dependence"].value == close(0.001 + 0.01 * (0.05 + 0.95 * 0.01))


def test_dependence_that_would_lower_the_figure_is_no_doubt():
    assert doubts(errors(1)) == {}


def test_a_second_person_is_doubted_but_gains_no_credit_by_it():
    people = [{"kind": "human", "pfd": 0.1}] * 2
    assert doubts(lopa(*people))["more_dependence"].value == close(0.01 * (0.05 + 0.95 * 0.1))
    assert doubts(lopa(*[person | {"uses": ["fitter"]} for person in people])) == {}


def test_site_factors_are_those_normal_for_the_industry():
    hep = {"method": "baseline-hep", "tasks_per_year": 365}
    model = sif({"pfd": 0.001}, human_errors=[{"name": "e", "hep": hep}])
    odds = 0.0008 / 0.9992 * 20 * 2 * 3
    assert doubts(model)["normal_site_factors"].value == close(0.001 + odds / (1 + odds))


def test_a_comparison_can_miss():
    error = {"name": "e", "hep": 0.02, "subsystem": "s0", "dependence": "zero"}
    model = sif({"pfd": 0, "vote": "2oo3"}, human_errors=[error | {"comparison_checking": True}])
    expected = 0.02**3 + 0.1 * 3 * 0.02**2 * 0.98
    assert doubts(model)["comparison_can_miss"].value == close(expected, 1e-6)


@pytest.mark.parametrize("stated", [{}, {"trips_on_detected_failure": True}])
def test_detected_failures_may_not_trip(stated):
    model = sif(rated(1e-7, lambda_dd_per_hour=2e-6), mode="continuous", **stated)
    doubt = doubts(model)["detected_failures_do_not_trip"]
    assert (doubt.value, doubt.meets_target) == (close(2.1e-6), False)


@pytest.mark.parametrize("name", ["sif-from-rates.json", "overfill-trip.json"])
def test_each_doubt_can_be_resubmitted(name):
    model = example(name)
    found = challenged(model)
    for doubt in (*found.doubts, found.all_doubts):
        again = getattr(result(applied(model, doubt.changes)), found.measure)
        assert again == close(doubt.value)
        assert found.value <= doubt.value <= found.all_doubts.value


def test_margins_come_least_factor_first():
    found = challenged(sif({"pfd": 0.002}, {"pfd": 0.005}, target={"pfd": 0.009})).margins
    assert [(m.name, m.pointer, m.break_even, m.factor) for m in found] == [
        ("s1: pfd", "/model/subsystems/1/pfd", 0.007, 1.4),
        ("s0: pfd", "/model/subsystems/0/pfd", 0.004, 2),
    ]
    assert len(challenged(sif({"pfd": 0.002}, {"pfd": 0.005}), max_margins=1).margins) == 1


def test_the_margins_of_one_channel_are_the_closed_forms():
    part = rated(proof_test_coverage=0.95, mission_time_hours=87600, mttr_hours=10)
    hours = 0.95 * YEAR / 2 + 0.05 * 87600 / 2
    expected = {
        "lambda_du_per_hour": 0.01 / (hours + 10),
        "proof_test_interval_hours": (9990 - 0.05 * 87600 / 2) * 2 / 0.95,
        "proof_test_coverage": (43800 - 9990) / (43800 - 4380),
        "mttr_hours": 10000 - hours,
    }
    found = break_evens(sif(part))
    assert {key: found[f"/subsystems/0/{key}"] for key in expected} == close(expected, 1e-6)


def test_a_missed_target_has_the_value_that_regains_it():
    found = challenged(sif({"pfd": 0.016}, {"pfd": 0.002}))
    assert [(m.break_even, m.factor) for m in found.margins] == [(0.008, 0.5)]
    assert found.without_break_even == ["/model/subsystems/1/pfd"]


def test_a_claim_under_its_floor_has_the_room_up_to_it():
    found = break_evens(lopa({"kind": "bpcs", "pfd": 0.02}, {"kind": "relief", "pfd": 0.01}))
    assert list(found.values()) == [0.1, 0.01, 0.1]


def test_architecture_can_set_the_margin():
    # Route 1H allows a single type A device SIL 2 down to a safe failure fraction of 60%.
    part = rated(1e-7, lambda_s_per_hour=6e-7, element_type="A")
    found = break_evens(sif(part, architecture_route="route_1h"))
    assert found["/subsystems/0/lambda_du_per_hour"] == close(4e-7, 1e-6)


def test_a_distribution_or_a_hep_is_one_input():
    spread = {"method": "lognormal", "mean": 0.002, "error_factor": 3}
    hep = {"method": "spar-h", "action": {}}
    model = sif({"pfd": spread}, human_errors=[{"name": "e", "hep": hep}])
    assert break_evens(model) == {"/subsystems/0/pfd": 0.009, "/human_errors/0/hep": 0.008}


def test_more_inputs_than_one_pass_takes():
    causes = [{"name": f"c{n}", "frequency_per_year": 1e-3} for n in range(300)]
    model = {"method": "lopa", "tolerable_frequency_per_year": 0.5, "causes": causes}
    assert [m.break_even for m in challenged(model, max_margins=300).margins] == [0.201] * 300


@settings(max_examples=12)
@given(
    st.sampled_from(["sif-from-rates.json", "overfill-study.json", "overfill-trip.json"]),
    st.floats(0.8, 6),
)
def test_the_verdict_turns_at_each_break_even(name, room):
    model = example(name)
    limit = challenged(model, max_margins=0).value * room
    model |= (
        {"target": {"pfd": limit}} if "target" in model else {"tolerable_frequency_per_year": limit}
    )
    found = challenged(model).margins
    assert [m.factor for m in found] == sorted(m.factor for m in found)
    for margin in found:
        pointer = margin.pointer.removeprefix("/model")
        assert at(model, pointer) is not None
        sides = [margin.break_even * math.exp(step) for step in (-1e-4, 1e-4)]
        verdicts = {
            result(applied(model, [{"pointer": pointer, "value": x}])).meets_target for x in sides
        }
        assert verdicts == {True, False}, margin


def test_a_model_with_no_target_is_refused():
    assert refusal(method="challenge", model=example("sif", target=None)).pointer == "/model/target"


def test_repair_times_that_only_lose_the_target_together_have_no_break_even():
    # Each valve adds 1e-7 × (4380 + MTTR), and no repair outlasts the mission.
    parts = [rated(1e-7, mttr_hours=8, mission_time_hours=5 * YEAR)] * 3
    assert "/subsystems/0/mttr_hours" not in break_evens(sif(*parts))
    found = break_evens(sif(*parts, target={"pfd": 0.002}))
    assert found["/subsystems/0/mttr_hours"] == close(20000 - 3 * 4380 - 16)


def test_a_tested_event_of_a_nested_tree_is_doubted_too():
    event = {"method": "periodic-test", "failure_rate_per_hour": 1e-7, "interval_hours": YEAR}
    gates, events = {"top": {"type": "or", "inputs": ["a"]}}, {"a": event | {"mrt_hours": 0}}
    tree = {"method": "fault-tree", "top": "top", "gates": gates, "events": events}
    model = lopa({"kind": "other", "pfd": tree | {"mission_time_hours": 10 * YEAR}})
    expected = 0.1 * 1e-7 * (0.9 * YEAR / 2 + 0.1 * 10 * YEAR / 2)
    assert doubts(model)["imperfect_proof_test"].value == close(expected, 1e-3)


def test_a_target_that_only_a_zero_regains_gives_no_break_even():
    model = sif({"pfd": 0.01}, {"pfd": 0.002}, target={"pfd": 0.01})
    assert break_evens(model) == {"/subsystems/0/pfd": close(0.008)}
    assert challenged(model).without_break_even == ["/model/subsystems/1/pfd"]
