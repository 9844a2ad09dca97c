from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.resubmit import applied
from support import close, example, findings, levels, refusal, result

VOTED = example("sif-voted.json")


def option(name, cost, pointer, value):
    return {"name": name, "cost": cost, "changes": [{"pointer": pointer, "value": value}]}


def improve(model, *options):
    return {"method": "improve", "model": model, "options": list(options)}


change = st.one_of(
    st.tuples(st.sampled_from([f"/human_errors/{n}/dependence" for n in (0, 1)]), levels),
    st.tuples(
        st.sampled_from(
            [f"/human_errors/{n}/detection_failure" for n in range(4)]
            + [f"/subsystems/{n}/pfd" for n in range(3)]
            + ["/baseline_hep"] * 3
        ),
        st.sampled_from([1e-4, 1e-3, 0.004, 0.05]),
    ),
)


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(0, 9), change), min_size=1, max_size=7),
    st.sampled_from([30, 60, 101]),
)
def test_it_agrees_with_exhaustive_search(drawn, rrf):
    model = VOTED | {"target": {"rrf": rrf}}
    options = [option(f"o{n}", cost, *what) for n, (cost, what) in enumerate(drawn)]
    outcomes = []
    for size in range(len(options) + 1):
        for chosen in combinations(options, size):
            changes = [each["changes"][0] for each in chosen]
            if len({c["pointer"] for c in changes}) == size:
                tried = result(applied(model, changes))
                outcomes.append((tried.meets_target, sum(o["cost"] for o in chosen), tried.pfd))
    found, costs = result(improve(model, *options)), [cost for met, cost, _ in outcomes if met]
    assert found.proven
    if costs:
        assert found.best.cost == min(costs)
        assert result(applied(model, found.best.changes)).pfd == found.best.value
    else:
        assert (found.best, found.nearest_miss.value) == (None, min(pfd for *_, pfd in outcomes))


@pytest.mark.parametrize("name", ["sif-from-rates.json", "overfill-trip.json"])
def test_each_proposed_remedy_gives_the_very_figure_promised(name):
    model = example(name)
    found = result(improve(model))
    assert {o.name.split()[0] for o in found.options} >= {"stagger", "detect", "bring"}
    for proposal in (*found.options, found.best):
        assert result(applied(model, proposal.changes)).pfd == proposal.value < found.value


def test_a_lopa_gets_remedies_inside_its_nested_methods():
    model = example("lopa")
    model["causes"][0]["hep"] = example("slim")
    (proposal,) = result(improve(model)).options
    assert proposal.name == "better procedure quality"
    assert result(applied(model, proposal.changes)).frequency_per_year == proposal.value


def test_layers_may_be_added_together():
    layers = [{"name": name, "kind": "passive", "pfd": 0.2} for name in "ab"]
    options = [option(layer["name"], 1, "/causes/0/layers/-", layer) for layer in layers]
    assert result(improve(example("lopa"), *options)).best.options == ["a", "b"]


def test_past_twelve_options_the_answer_is_not_called_proven():
    options = [option(f"o{n}", n + 1, "/baseline_hep", 10.0**-n) for n in range(13)]
    request = improve(VOTED, *options)
    assert (result(request).proven, result(request).best.value < 0.01) == (False, True)
    assert "not_proven_cheapest" in findings(request)


def one_valve(hep, **more):
    valve = {"name": "v", "role": "final_element", "vote": "1oo1", "lambda_du_per_hour": 1e-6}
    return {
        "method": "sif",
        "target": {"sil": 2},
        "subsystems": [valve | {"proof_test_interval_hours": 8760} | more],
        "human_errors": [{"name": "bypass", "hep": hep}],
    }


def test_the_longest_interval_is_the_closed_forms():
    # 1e-6 × (T/2 + 8) + 0.002 reaches 0.01, which is no longer SIL 2, at T = 15984.
    longest = result(improve(one_valve(0.002))).longest_proof_test_interval
    assert (longest.hours, longest.limited_by) == (15983, "target")
    assert (
        result(applied(one_valve(0.002), longest.changes)).pfd == longest.value == close(0.0099995)
    )


def test_the_mission_bounds_the_interval():
    longest = result(improve(one_valve(0.002, mission_time_hours=9000))).longest_proof_test_interval
    assert (longest.hours, longest.limited_by) == (9000, "mission_time")


def test_no_interval_helps_when_human_error_alone_exceeds_the_target():
    longest = result(improve(one_valve(0.01))).longest_proof_test_interval
    assert (longest.hours, longest.limited_by) == (None, "human_error")


@pytest.mark.parametrize(
    ("pointer", "value", "refused_at"),
    [
        ("/target/sil", 1, "/options/0/changes/0/pointer"),
        ("/subsystems/9/pfd", 0.1, "/options/0/changes"),
        ("/subsystems/0/pdf", 0.1, "/options/0/changes"),
        ("/baseline_hep", 5, "/options/0/changes"),
    ],
)
def test_an_option_that_is_not_valid_is_refused(pointer, value, refused_at):
    assert refusal(improve(VOTED, option("o", 1, pointer, value))).pointer == refused_at


def test_a_model_with_no_target_is_refused():
    assert refusal(improve(VOTED | {"target": None})).pointer == "/model/target"


def valve(**fields):
    rates = {"vote": "1oo1", "lambda_du_per_hour": 1e-6, "proof_test_interval_hours": 8760}
    subsystem = {"name": "valve", "role": "final_element", **rates, **fields}
    return {"method": "sif", "target": {"sil": 2}, "subsystems": [subsystem]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([("/subsystems/0/systematic_capability", None)], "skips a check"),
        ([("/subsystems/0/vote", "1oo1"), ("/subsystems/0/vote", "2oo2")], "twice"),
    ],
)
def test_an_option_may_not_drop_a_check_or_contradict_itself(changes, words):
    option = {"name": "o", "cost": 0, "changes": [{"pointer": p, "value": v} for p, v in changes]}
    model = valve(systematic_capability=1)
    assert words in refusal(method="improve", model=model, options=[option]).message


def test_the_interval_names_a_limit_that_no_testing_can_lift():
    routed = valve() | {"target": {"sil": 3}, "architecture_route": "iec_61511"}
    limits = [
        result(method="improve", model=model).longest_proof_test_interval.limited_by
        for model in (routed, valve(systematic_capability=1))
    ]
    assert limits == ["architecture", "systematic_capability"]


def test_an_interval_that_gains_from_a_part_interval_says_so():
    model = valve(model="time_dependent", mission_time_hours=35040)
    assert "part_interval" not in findings(model)
    assert "part_interval" in findings(method="improve", model=model)


def with_given(pfd, **fields):
    model = one_valve(0.002, **fields)
    model["subsystems"].append({"name": "logic", "role": "logic_solver", "pfd": pfd})
    return model


def test_a_given_pfd_does_not_stay_frozen_without_a_warning():
    frozen = findings(improve(with_given(0.002)))["given_pfd_frozen"]
    assert (frozen.severity, frozen.pointer) == ("warning", "/model/subsystems/1/pfd")
    assert findings(improve(with_given(2e-5)))["given_pfd_frozen"].severity == "info"
    assert "given_pfd_frozen" not in findings(improve(with_given(0.005)))  # It must shorten.


def test_an_interval_is_not_stretched_past_a_life_without_a_warning():
    assert "beyond_useful_life" not in findings(improve(valve()))
    for model in (valve(lambda_du_per_hour=1e-7), valve(useful_life_hours=10000)):
        assert "beyond_useful_life" not in findings(model)
        assert findings(improve(model))["beyond_useful_life"].severity == "warning"


def test_the_findings_of_the_recommended_design_are_reported():
    cause = {"name": "c", "frequency_per_year": 0.1}
    model = {"method": "lopa", "tolerable_frequency_per_year": 1e-3, "causes": [cause]}
    layer = {"name": "operator", "kind": "human", "pfd": 0.001}
    request = improve(model, option("add one", 1, "/causes/0/layers/-", layer))
    assert findings(request)["low_operator_claim"].pointer == "/model/causes/0/layers"
    assert [f.pointer for f in result(request).best.findings if f.severity != "info"] == [
        "/causes/0/layers/0/pfd"
    ]


def proposed(**error):
    model = valve() | {"human_errors": [{"name": "left in bypass", "hep": 0.02} | error]}
    return {each.name.split()[0] for each in result(improve(model)).options}


@pytest.mark.parametrize("level", ["zero", {"method": "task-dependence", "same_person": False}])
def test_more_dependence_is_not_offered_as_staggering(level):
    assert "stagger" not in proposed(channels=2, errors_to_defeat=1, dependence=level)
    assert "stagger" in proposed(channels=2, errors_to_defeat=2, dependence="high")


@pytest.mark.parametrize("name", ["Mis-calibrated", "wrong set point", "bypassed deliberately"])
def test_what_resists_detection_is_not_offered_it(name):
    assert "detect" in proposed()
    assert "detect" not in proposed(name=name)


@pytest.mark.parametrize(("name", "warned"), [("left in bypass", False), ("error 7", True)])
def test_detecting_an_error_of_unknown_kind_is_warned_of(name, warned):
    model = valve() | {"human_errors": [{"name": name, "hep": 0.02}]}
    assert result(improve(model)).best.options == [f"detect '{name}'"]
    assert ("detection_assumed" in findings(improve(model))) == warned


def test_more_frequent_tests_count_their_time_in_bypass():
    request = improve(valve(lambda_du_per_hour=3e-6))
    assert result(request).best.value == close(3e-6 * (2190 + 8) + 2 / 4380, 1e-2)
    assert findings(request)["test_time_assumed"].pointer.endswith("/0/test_duration_hours")
    in_shutdown = improve(valve(lambda_du_per_hour=3e-6, test_duration_hours=0))
    assert result(in_shutdown).best.value == close(3e-6 * (2190 + 8))
    assert "test_time_assumed" not in findings(in_shutdown)


def test_a_long_test_is_better_done_less_often():
    (only,) = result(improve(valve(test_duration_hours=100))).options
    assert only.name == "test valve half as often"


@pytest.mark.parametrize("duration", [8, 49.5])
def test_the_interval_has_two_ends_where_tests_take_time(duration):
    # 1e-6 × (T/2 + 8) + duration / T = 0.01
    middle, half = 9992, (9992**2 - 2e6 * duration) ** 0.5
    found = result(improve(valve(test_duration_hours=duration))).longest_proof_test_interval
    assert (found.shortest_hours, found.hours) == close((middle - half, middle + half), 0.03)
    for hours, outwards in ((found.shortest_hours, -1), (found.hours, 1)):
        verdicts = [
            result(valve(test_duration_hours=duration, proof_test_interval_hours=x)).meets_target
            for x in (hours, hours + outwards)
        ]
        assert verdicts == [True, False]


def test_a_warning_that_the_advice_makes_worse_is_repeated():
    sensor = {"name": "PT", "role": "sensor", "pfd": 0.001}
    valve = {"name": "XV", "role": "final_element", "pfd": 0.02}
    model = {"method": "sif", "target": {"sil": 2}, "subsystems": [sensor, valve]}
    said = findings(improve(model, option("no valve", 1, "/subsystems", [sensor])))
    assert "final_element" in said["role_missing"].message
    said = findings(improve(model, option("better valve", 1, "/subsystems/1/pfd", 0.002)))
    assert "best set" not in said["role_missing"].message


VALVE = {"name": "XV", "role": "final_element", "vote": "1oo1", "lambda_du_per_hour": 1e-6}
VALVE |= {"proof_test_interval_hours": 8760}
ERROR = {"name": "miscalibrated", "hep": 0.01}


@pytest.mark.parametrize(
    ("fault", "pointer", "value", "code"),
    [
        ({"systematic_capability": 1}, "/subsystems/0", VALVE, "capability_not_checked"),
        ({"test_duration_hours": 72}, "/subsystems/0", VALVE, "test_time_assumed"),
        ({}, "/human_errors", [ERROR | {"detection_failure": 0.02}], "detection_assumed"),
    ],
)
def test_replacing_a_whole_thing_hides_nothing(fault, pointer, value, code):
    model = {"method": "sif", "target": {"sil": 2}, "subsystems": [VALVE | fault]}
    request = improve(
        model | {"human_errors": [] if fault else [ERROR]}, option("o", 1, pointer, value)
    )
    assert result(request).best.options == ["o"]
    assert findings(request)[code].severity == "warning"
