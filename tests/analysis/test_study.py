"""uncertainty, challenge and improve on a whole plant."""

import math
import random
from itertools import combinations
from statistics import NormalDist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.resubmit import applied
from hepsil.analysis.changes import Change
from hepsil.analysis.model import Model
from hepsil.engine import read_request
from support import close, example, findings, refusal, result

YEAR = 8760
SPREAD = {"method": "lognormal", "median": 1e-7, "error_factor": 3}


def trips(count, du=1e-6, duration=0, target=None, **more):
    """Trips of one valve each, all tested yearly and repaired at once."""
    return {
        "method": "study",
        "mission_time_hours": 10 * YEAR,
        "tests": {"yearly": {"interval_hours": YEAR, "duration_hours": duration}},
        "device_types": {
            "valve": {"lambda_du_per_hour": du, "tests": {"yearly": 1}, "mrt_hours": 0}
        },
        "devices": {f"XV-{n}": {"type": "valve"} for n in range(count)},
        "functions": {
            f"F/{n}": {"kind": "sif", "target": target or {"sil": 2}, "final_element": f"XV-{n}"}
            for n in range(count)
        },
    } | more


def bypasses(*heps):
    return {f"bypass {n}": {"defeats": [f"F/{n}"], "hep": hep} for n, hep in enumerate(heps)}


def mean_pfd(exposure):
    return 1 + math.expm1(-exposure) / exposure


def tangled(seed):
    """A small plant with every kind of link between its functions and scenarios."""
    pick = random.Random(seed)
    tags, names = [f"D-{n}" for n in range(10)], [f"F-{n}" for n in range(4)]
    study = trips(0, 2e-6, duration=pick.choice([0, 6]), mission_time_hours=2 * YEAR)
    study["tests"]["round"] = {"interval_hours": 2190}
    for tag in tags:
        own = {"lambda_du_per_hour": pick.uniform(1e-6, 9e-6)} if pick.random() < 0.3 else {}
        study["devices"][tag] = {"type": "valve"} | own
    for name in names:
        a, b, c = pick.sample(tags, 3)
        function = {"kind": "sif", "sensor": {"vote": "1oo2", "of": [a, b]}, "final_element": c}
        often = {"mode": "high_demand", "demands_per_year": 1.1} if pick.random() < 0.2 else {}
        study["functions"][name] = function | often | {"target": {"sil": 1}}
    study["common_causes"] = {"alike": {"devices": pick.sample(tags, 6), "beta": 0.1}}
    timed = {"made_at": "yearly", "found_by": {"test": "round", "coverage": 0.8}}
    compared = study["functions"]["F-0"]["sensor"]["of"]
    study["human_errors"] = {
        "chain": {"defeats": pick.sample(tags + names, 7), "hep": 0.02, "dependence": "high"}
        | timed,
        "seen": {"defeats": compared, "hep": 0.03, "dependence": "low", "comparison_failure": 0.05},
    }
    study["scenarios"] = {}
    for n in range(2):
        one, two, three = pick.sample(names, 3)
        spelt = {"name": three.lower().replace("-", " "), "kind": "sif", "pfd": 1e-4}
        cause = {"name": "c", "frequency_per_year": 2, "layers": [one, two, spelt]}
        cause |= {"fails": pick.sample(tags, 1), "uses": [pick.choice(tags).lower()]}
        study["scenarios"][f"S {n}"] = {"tolerable_frequency_per_year": 0.02, "causes": [cause]}
    return study


@settings(max_examples=5)
@given(st.integers(0, 10**6), st.integers(0, 9))
def test_a_target_taken_alone_has_its_figure_in_the_whole(seed, device):
    study = tangled(seed)
    model = Model(read_request(study))
    before = model.standings(model.goals, [])
    for changes in (
        [],
        [Change(f"/devices/D-{device}/lambda_du_per_hour", 3e-5)],
        [Change("/human_errors/new", {"defeats": [f"D-{device}"], "hep": 0.1})],
        [Change("/scenarios/S 0/causes/0/frequency_per_year", 50.0)],
    ):
        whole = result(applied(study, changes))
        for goal, start in zip(model.goals, before, strict=True):
            alone = model.standings([goal], changes)[0] if goal in model.reach(changes) else start
            assert alone.value == close(goal.standing(whole).value, 1e-6)


def nested(name):
    return {"method": "sif", "subsystems": [{"name": name, "role": "sensor", "pfd": 0.05}]}


def tree(event):
    gates = {"top": {"type": "or", "inputs": [event, "other"]}}
    events = {event: 0.05, "other": 0.01}
    return {"method": "fault-tree", "top": "top", "gates": gates, "events": events}


def plain(**fields):
    return {"name": "plain", "kind": "other", "pfd": 0.01} | fields


@pytest.mark.parametrize(
    "links",
    [
        {"uses": ["the inlet valve XV-01"]},
        {"uses": ["f/1"], "layers": [plain(uses=["XV-1"]), plain(name="second", uses=["F/1"])]},
        {"frequency_per_year": None, "opportunities_per_year": 2, "hep": nested("valve XV-1")},
        {"modifiers": [{"name": "m", "probability": nested("21-XV-1")}]},
        {"modifiers": [{"name": "m", "probability": tree("XV-1 sticks")}]},
        {"fails": ["XV-1"], "layers": [plain(uses=["f 1"])]},
        {"fails": ["XV-1"], "layers": [plain(pfd=nested("valve XV-01"))]},
    ],
)
def test_a_scenario_taken_alone_keeps_what_its_causes_and_layers_use(links):
    cause = {"name": "c", "frequency_per_year": 0.1, "layers": ["F/0"]} | links
    study = trips(2, scenarios={"S": {"tolerable_frequency_per_year": 1e-3, "causes": [cause]}})
    study["common_causes"] = {"alike": {"devices": ["XV-0", "XV-1"], "beta": 0.1}}
    study["devices"] |= {"XV-2": {"type": "valve"}, "XV-3": {"type": "valve"}}
    study["common_causes"]["alike"]["devices"][:0] = ["XV-2", "XV-3"]
    model = Model(read_request(study))
    (alone,) = model.standings(model.goals[-1:], [])
    assert alone.value == close(result(study).scenarios["S"].frequency_per_year, 1e-6)


def test_an_extract_does_not_grow_with_the_plant():
    study = trips(50)
    study["common_causes"] = {"all": {"devices": list(study["devices"]), "beta": 0.1}}
    everywhere = {"defeats": list(study["functions"]), "hep": 0.01, "dependence": "low"}
    model = Model(read_request(study | {"human_errors": {"bypass": everywhere}}))
    part = model.part([model.goals[25]])
    assert (len(part["functions"]), len(part["devices"])) == (1, 3)


def sampled(model, quantity, **more):
    return {"method": "uncertainty", "model": model, "quantity": quantity, "samples": 20000} | more


def test_a_types_rate_is_one_draw_for_all_its_devices():
    study = trips(2, SPREAD, target={"pfd": 0.002}, mission_time_hours=YEAR)
    study["functions"]["F/0"]["sensor"] = "XV-1"
    found = result(sampled(study, "/functions/F~10/pfd"))
    assert (found.p50, found.p95) == close((1e-7 * YEAR, 3e-7 * YEAR), 0.03)
    met = NormalDist().cdf(math.log(0.002 / (1e-7 * YEAR)) / math.log(3) * 1.645)
    assert found.probability_meets_target == close(met, 0.01)
    assert [(i.name, i.pointer) for i in found.influences] == [
        ("valve: lambda_du_per_hour", "/model/device_types/valve/lambda_du_per_hour")
    ]


def test_a_coverage_may_be_a_distribution():
    study = trips(1, 1e-8)
    study["device_types"]["valve"]["tests"]["yearly"] = {"method": "uniform", "min": 0.5, "max": 1}
    found = result(sampled(study, "/functions/F~10/pfd", samples=4000))
    assert found.p50 == close(1e-8 * (0.75 * YEAR + 0.25 * 10 * YEAR) / 2, 0.03)


@pytest.mark.parametrize(
    "quantity",
    [
        "/scenarios/T-1 overfill/frequency_per_year",
        "/scenarios/T-1 overfill/frequency_if_independent_per_year",
        *(f"/functions/LSHH-1/{f}" for f in ("pfd_hardware", "pfh_per_hour", "required_pfd")),
        "/functions/LSHH-1/demands_per_year",
        "/devices/XV-1/lambda_du_per_hour",
    ],
)
def test_any_figure_of_no_width_is_the_point_result(quantity):
    study = example("study")
    study["devices"]["XV-1"]["lambda_du_per_hour"] = SPREAD | {"error_factor": 1}
    found = result(sampled(study, quantity, samples=100))
    assert found.mean == close(found.point_value, 1e-6)


@pytest.mark.parametrize(
    ("quantity", "words"),
    [
        (None, "Give quantity"),
        ("/functions/LSH-1/pfd", "Did you mean 'LSHH-1'"),
        ("/functions/LSHH-1/pdf", "no such figure"),
        ("/functions/LSHH-1", "no such figure"),
        ("/functions/LSHH-1/sil", "no such figure"),
        ("/", "no such figure"),
        ("/functions/LSHH-1/rrf", "not sampled"),
        ("/functions/LSHH-1/peak_pfd", "not sampled"),
        ("/functions/LSHH-1/contributions/0/value", "not sampled"),
        ("/scenarios/T-1 overfill/causes/0/share", "not sampled"),
    ],
)
def test_a_quantity_that_cannot_be_sampled_is_refused(quantity, words):
    error = refusal(sampled(example("study"), quantity))
    assert (error.pointer, words in error.message) == ("/quantity", True)


def test_a_doubt_names_each_target_that_it_loses():
    study = trips(3, human_errors=bypasses(0.001, 0.004, 0.005))
    found = result(method="challenge", model=study)
    assert (found.robust, found.meets_target, found.target) == (False, True, "F/2")
    assert [each.name for each in found.doubts[0].lost] == ["F/2", "F/1"]
    assert found.doubts[0].name == "imperfect_proof_test"


def test_each_doubt_of_a_study_can_be_resubmitted():
    study = tangled(3)
    study["functions"]["F-1"] |= {
        "mode": "continuous",
        "demands_per_year": 2,
        "trips_on_detected_failure": True,
        "sensor": {"vote": "2oo3", "of": study["common_causes"]["alike"]["devices"][:3]},
    }
    found = {d.name: d for d in result(method="challenge", model=study, max_margins=0).doubts}
    assert len(found) == 6
    assert [(c.pointer, c.value) for c in found["scaled_beta"].changes] == [
        ("/common_causes/alike/beta", 0.2)
    ]
    for doubt in found.values():
        again = result(applied(study, doubt.changes))
        own = (again.functions | again.scenarios)[doubt.target]
        figures = [getattr(own, f, 0) for f in ("pfd", "pfh_per_hour", "frequency_per_year")]
        assert close(doubt.value, 1e-6) in figures


def test_a_shared_inputs_margin_is_that_of_its_tightest_target():
    study = trips(3, human_errors=bypasses(0.001, 0.004, 0.002))
    margins = {m.pointer: m for m in result(method="challenge", model=study).margins}
    rate = margins["/model/device_types/valve/lambda_du_per_hour"]
    assert rate.target == margins["/model/tests/yearly/interval_hours"].target == "F/1"
    assert 1 - (1 - 0.004) * (1 - mean_pfd(rate.break_even * YEAR)) == close(0.01, 1e-5)
    hardware = mean_pfd(1e-6 * YEAR)
    hep = margins["/model/human_errors/bypass 0/hep"].break_even
    assert hep == close((0.01 - hardware) / (1 - hardware), 1e-5)


def test_a_study_with_no_target_is_refused():
    study = trips(1)
    del study["functions"]["F/0"]["target"]
    for method in ("challenge", "improve"):
        assert refusal(method=method, model=study).pointer == "/model/functions"


def option(name, cost, pointer, value):
    return {"name": name, "cost": cost, "changes": [{"pointer": pointer, "value": value}]}


def improve(model, *options):
    return {"method": "improve", "model": model, "options": list(options)}


@settings(max_examples=6)
@given(st.lists(st.integers(0, 9), min_size=6, max_size=6))
def test_the_cheapest_set_is_that_of_exhaustive_search(costs):
    study = trips(3, human_errors=bypasses(0.007, 0.009, 0.005), mission_time_hours=YEAR)
    changes = [
        ("/human_errors/bypass 0/hep", 0.002),
        ("/human_errors/bypass 1/hep", 0.006),
        ("/devices/XV-1/lambda_du_per_hour", 5e-7),
        ("/tests/yearly/interval_hours", YEAR / 2),
        ("/device_types/valve/lambda_du_per_hour", 3e-7),
        # It mends the first trip by taking the third one's valve off its test.
        ("/devices", {"XV-0": {"pfd": 1e-4}, "XV-1": {"type": "valve"}, "XV-2": {"pfd": 0.006}}),
    ]
    options = [option(f"o{n}", cost, *changes[n]) for n, cost in enumerate(costs)]
    meeting = [
        sum(costs[n] for n in chosen)
        for size in range(7)
        for chosen in combinations(range(6), size)
        if not {2, 5} <= set(chosen)
        and result(applied(study, [options[n]["changes"][0] for n in chosen])).meets_target
    ]
    found = result(improve(study, *options))
    assert (found.proven, found.best.cost) == (True, min(meeting))
    assert result(applied(study, found.best.changes)).meets_target


@pytest.mark.parametrize(("cost", "cheapest"), [(14, 14), (16, 15)])
def test_a_shared_option_is_weighed_against_many_local_ones(cost, cheapest):
    study = trips(15, human_errors=bypasses(*[0.007] * 15))
    options = [option(f"o{n}", 1, f"/human_errors/bypass {n}/hep", 0.001) for n in range(15)]
    shared = option("better valves", cost, "/device_types/valve/lambda_du_per_hour", 1e-7)
    found = result(improve(study, *options, shared))
    assert (found.proven, found.best.cost) == (True, cheapest)


def test_what_can_be_mended_is_mended_where_something_cannot():
    errors = bypasses(0.02) | {"miscalibrated": {"defeats": ["XV-1"], "hep": 0.02}}
    request = improve(trips(3, human_errors=errors))
    found = result(request)
    assert (found.best, found.nearest_miss.target) == (None, "F/1")
    assert {t.name: t.meets_target for t in found.nearest_miss.targets}["F/0"]
    assert "'F/1'" in findings(request)["target_out_of_reach"].message


@pytest.mark.parametrize(
    ("pointer", "value"),
    [
        ("/functions/F~10/target/sil", 1),
        ("/functions/F~10", None),
        ("/functions", {"other": {"kind": "sif", "sensor": "XV-0"}}),
    ],
)
def test_an_option_may_not_move_a_studys_target(pointer, value):
    error = refusal(improve(trips(2), option("o", 1, pointer, value)))
    assert error.pointer == "/options/0/changes/0/pointer"


def test_a_tests_range_has_two_ends_set_by_the_tightest_function():
    study = trips(2, duration=8, human_errors=bypasses(0.001, 0.003))
    found = result(improve(study)).test_intervals["yearly"]
    # 1e-6 × T/2 + 8/T + 0.003 = 0.01, were the mission a whole number of intervals.
    ends = 7000 - 33e6**0.5, 7000 + 33e6**0.5
    assert (found.shortest_hours, found.longest_hours) == close(ends, 0.05)
    assert (found.shortest_limited_by, found.longest_limited_by) == ("F/1", "F/1")
    assert found.longest_whole_hours == close(10 * YEAR / 7)
    for hours, outwards in ((found.shortest_hours, -1), (found.longest_hours, 1)):
        changes = [Change("/tests/yearly/interval_hours", x) for x in (hours, hours + outwards)]
        assert [result(applied(study, [c])).meets_target for c in changes] == [True, False]


def test_the_errors_that_a_test_leaves_set_its_shorter_end():
    timed = {"made_at": "yearly", "found_by": {"test": "round", "coverage": 1}}
    study = trips(1, human_errors={"left shut": {"defeats": ["XV-0"], "hep": 0.05} | timed})
    study["tests"]["round"] = {"interval_hours": 730}
    ranges = result(improve(study)).test_intervals
    # An error waits half a round on average, but a whole one where the test falls on a round's
    # day: 1e-6 × T/2 + 0.05 × 730/T is over 0.01 up to six rounds, and just about it at seven.
    assert 6 * 730 < ranges["yearly"].shortest_hours < 8 * 730
    for rounds in range(8, int(ranges["yearly"].longest_hours / 730) + 1):
        change = Change("/tests/yearly/interval_hours", rounds * 730)
        assert result(applied(study, [change])).meets_target
    assert (ranges["round"].shortest_hours, ranges["round"].shortest_limited_by) == (24, None)


def test_the_range_is_given_again_with_the_best_set():
    found = result(improve(trips(1, human_errors=bypasses(0.02))))
    assert found.best.options == ["detect 'bypass 0'"]
    assert found.test_intervals["yearly"].longest_hours is None
    assert found.best.test_intervals["yearly"].longest_hours == close(0.0096 / 5e-7, 0.1)


def test_stretching_a_studys_test_is_warned_of_like_a_sifs():
    study = trips(1, 1e-7, mission_time_hours=20 * YEAR)
    assert "beyond_useful_life" in findings(improve(study))
    study["devices"]["PT"], study["functions"]["F/0"]["sensor"] = {"pfd": 0.002}, "PT"
    assert findings(improve(study))["given_pfd_frozen"].pointer == "/model/devices/PT/pfd"


@pytest.mark.parametrize("most", [1, 4])
def test_a_shortened_list_of_margins_is_the_head_of_the_whole(most):
    study = trips(4, human_errors=bypasses(0.001, 0.005, 0.002, 0.004))
    whole, head = (result(method="challenge", model=study, max_margins=n) for n in (99, most))
    assert [m.factor for m in head.margins] == close([m.factor for m in whole.margins[:most]], 1e-6)
    assert set(head.without_break_even) <= set(whole.without_break_even)


def test_a_study_of_one_interval_is_doubted_over_ten_years():
    found = result(method="challenge", model=trips(1, 1.5e-6, mission_time_hours=YEAR))
    doubt = next(doubt for doubt in found.doubts if doubt.name == "imperfect_proof_test")
    assert doubt.value == close(1.5e-6 * (0.9 * YEAR / 2 + 0.1 * 10 * YEAR / 2), 0.02)
    assert (found.meets_target, found.robust) == (True, False)


def test_advice_to_shorten_the_mission_is_said_to_mean_renewal():
    study = trips(1)
    study["device_types"]["valve"]["tests"]["yearly"] = 0.7
    change = {"pointer": "/mission_time_hours", "value": YEAR}
    options = [{"name": "one year", "cost": 0, "changes": [change]}]
    said = findings(method="improve", model=study, options=options)
    assert said["renewal_assumed"].pointer == "/model/mission_time_hours"
    assert "renewal_assumed" not in findings(method="improve", model=study)


def test_a_range_that_runs_past_a_stated_life_says_so():
    study = trips(1, 1e-7)
    study["devices"]["XV-0"]["useful_life_hours"] = 5 * YEAR
    assert findings(method="improve", model=study)["beyond_useful_life"].pointer == (
        "/model/tests/yearly"
    )
