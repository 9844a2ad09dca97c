import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepsil
from hepsil.readers.as_study.joining import as_study
from support import EXAMPLES, cli, close, example, result

YEAR = 8760


def rated(name, role="final_element", vote="1oo1", rate=1e-6, **more):
    figures = {"lambda_du_per_hour": rate, "proof_test_interval_hours": YEAR, "mttr_hours": 0}
    return {"name": name, "role": role, "vote": vote} | figures | more


def sif(tag, *subsystems, **more):
    return {"method": "sif", "tag": tag, "target": {"sil": 1}, "subsystems": [*subsystems]} | more


def layer(name, pfd=0.01, **more):
    return {"name": name, "kind": "sif", "pfd": pfd} | more


def lopa(*layers, **cause):
    causes = [{"name": "a", "frequency_per_year": 1, "layers": [*layers]} | cause]
    return {"method": "lopa", "tag": "S", "tolerable_frequency_per_year": 1e-3, "causes": causes}


def joined(*requests):
    study, to_do = as_study([*requests], [])
    return study, result(study), " ".join(to_do)


def frequency(*requests):
    return joined(*requests)[1].scenarios["S"].frequency_per_year


@st.composite
def subsystems(draw):
    vote = draw(st.sampled_from(["1oo1", "1oo2", "2oo2", "2oo3", "1oo3"]))
    interval, n = draw(st.sampled_from([4380, YEAR, 3 * YEAR])), int(vote[-1])
    more = {"beta": 0.1, "proof_test_interval_hours": interval, "model": "time_dependent"}
    extras = [
        {"proof_test_coverage": 0.8, "mission_time_hours": 4 * interval},
        {"partial_test": {"interval_hours": interval / 4, "coverage": 0.6}},
        {"lambda_dd_per_hour": 2e-6, "mttr_hours": 72, "beta_d": 0.05},
        {"test_offsets_hours": [interval / 8 * i for i in range(n)]},
        {"beta_scaling": 1.5},
    ]
    for extra in extras:
        more |= extra if draw(st.booleans()) else {}
    return rated("valves", vote=vote, rate=draw(st.floats(1e-8, 1e-5)), **more)


@settings(max_examples=20)
@given(subsystems(), subsystems())
def test_each_sif_keeps_its_time_dependent_pfd_whatever_stands_beside_it(one, other):
    _, found, _ = joined(sif("A-1", one), sif("B-1", other))
    for tag, subsystem in (("A-1", one), ("B-1", other)):
        # An overhaul, as a test, also finds what a staggered proof test would have found later.
        renewed = subsystem.keys() >= {"test_offsets_hours", "mission_time_hours"}
        expected = result(sif(tag, subsystem)).pfd
        assert found.functions[tag].pfd == close(expected, 2e-2 if renewed else 1e-5)


SIFS = [
    path.name
    for path in sorted(EXAMPLES.glob("*.json"))
    if example(path.name).get("method") == "sif"
]
SERIES = {"lambda_du_per_hour": None, "beta": 0.1, "vote": "1oo2"}
RATES = [{"name": "SOV", "lambda_du_per_hour": 4e-7}, {"lambda_du_per_hour": 1e-6}]
PFH = {"name": "PLC", "role": "logic_solver", "pfh_per_hour": 1e-8}
ERROR = {"name": "left shut", "hep": 0.01, "dependence": "high", "subsystem": "x"}
VALVE = {"method": "subsystem", "tag": "XV-1", "vote": "1oo1", "lambda_du_per_hour": 1e-6}
VALVE |= {"proof_test_interval_hours": YEAR, "mttr_hours": 0}
ROUTED = {"name": "x", "role": "sensor", "vote": "1oo2", "pfd": 2e-4}


@pytest.mark.parametrize(
    "request_",
    [
        *map(example, SIFS),
        sif("A", rated("x", **SERIES, devices=RATES), human_errors=[ERROR, ERROR]),
        sif("A", rated("x", **SERIES, channels=RATES)),
        sif("A", rated("x", vote="1oo2D", beta=0.1, switchover_coverage=0.9)),
        sif(
            "A", rated("x", vote="1oo2", beta=0.1), human_errors=[ERROR | {"model": "compounding"}]
        ),
        sif("A", rated("x", rate=None, lambda_d_per_hour=2e-6, diagnostic_coverage=0.6)),
        sif("A", rated("x", test_duration_hours=24), process_systematic_pfd=0.002),
        sif("A", rated("XV-1"), rated("XV-1 solenoid"), rated("actuator of XV-1")),
        sif("A", ROUTED, architecture_route="iec_61511", target={"sil": 3}),
        sif("A", rated("x", vote="1oo1"), PFH, mode="high_demand", demands_per_year=4)
        | {
            "human_errors": [
                {
                    "name": "e",
                    "hep": 0.01,
                    "channels": 2,
                    "errors_to_defeat": 2,
                    "dependence": "low",
                }
            ]
        },
    ],
)
def test_no_part_of_a_sif_is_lost(request_):
    (after,), before = joined(request_)[1].functions.values(), result(request_)
    measure = "pfd" if before.pfd else "pfh_per_hour"
    # A sum of probabilities is a little more than their union.
    assert 0.96 < getattr(after, measure) / getattr(before, measure) < 1.3
    assert (after.sil, after.meets_target) == (before.sil, before.meets_target)


def test_a_comparison_with_no_figure_is_taken_to_miss():
    error = ERROR | {"comparison_checking": True, "separate_calibrators": True}
    study, _, to_do = joined(sif("A", rated("x", vote="2oo3", beta=0.1), human_errors=[error]))
    (made,) = study["human_errors"].values()
    assert (made["comparison_failure"], "comparisons miss" in to_do) == (0.1, True)


def test_two_trips_on_one_tagged_valve_share_it():
    both = lopa(layer("LSHH-1"), layer("trip, pshh 1"))
    alone = result(sif("A", rated("XV-1"))).pfd
    shared = frequency(both, sif("LSHH-1", rated("XV-1")), sif("PSHH-1", rated("valve XV 01")))
    apart = frequency(both, sif("LSHH-1", rated("valve")), sif("PSHH-1", rated("valve")))
    assert (shared, apart) == (close(alone, 1e-2), close(4 / 3 * alone**2, 1e-2))


def test_a_tag_that_cannot_be_made_one_device_earns_no_second_credit():
    fixed = {"name": "XV-1 and SOV-1", "role": "final_element", "pfd": 0.005}
    both = lopa(layer("LSHH-1"), layer("PSHH-1"))
    assert frequency(both, sif("LSHH-1", fixed), sif("PSHH-1", rated("XV-1"))) == close(0.005)


def test_files_that_differ_on_a_device_give_it_the_worse_of_each_figure():
    rarely = rated("XV-1", rate=5e-7, proof_test_interval_hours=2 * YEAR)
    _, found, to_do = joined(sif("A", rated("XV-1")), sif("B", rarely))
    assert found.functions["A"].pfd == found.functions["B"].pfd == close(1e-6 * YEAR, 1e-2)
    assert "the worse stand: 'XV-1'" in to_do


def test_a_cause_fails_the_instrument_that_it_uses():
    trip = sif("LSHH-1", rated("LT-1A/B", "sensor", "1oo2", beta=0.1))
    one_left = frequency(lopa(layer("LSHH-1"), uses=["LIC-1 on LT 1A"]), trip)
    assert one_left == close(0.1 + 0.9 * 1e-6 * YEAR / 2, 1e-2)


@pytest.mark.parametrize(
    "scenario",
    [
        lopa(layer("LSHH-1", dependence="high")),
        lopa(layer("LSHH-1", uses=["Ann"]), uses=["ann"]),
        lopa(layer("LSHH-1", uses=["air"]), layer("other", uses=["air"])),
        lopa(layer("LSHH-1", kind="bpcs")),
        lopa(layer("LSHH-1"), uses=["LSHH-1"]),
        lopa(layer("trip", sif("LSHH-1", rated("XV-1"))), uses=["LSHH-1"]),
        lopa(layer("trip", sif("LSHH-1", rated("XV-1"))), layer("valve", VALVE, kind="other")),
        lopa(layer("LSHH-1A", 0.001)),
        lopa(layer("LSHH-1", 0.001), layer("trip LSHH-1", 0.001)),
    ],
)
def test_a_layer_never_gains_credit_that_its_worksheet_refused(scenario):
    trip = sif("LSHH-1", rated("XV-1"))
    least = max(result(scenario).frequency_per_year, result(trip).pfd)
    assert frequency(scenario, trip) >= 0.99 * least


def test_a_claim_with_a_spread_gives_way_to_the_function_too():
    spread = {"method": "lognormal", "mean": 0.001, "error_factor": 3}
    study, _, _ = joined(lopa(layer("LSHH-1", spread)), sif("LSHH-1", rated("XV-1")))
    assert study["scenarios"]["S"]["causes"][0]["layers"] == ["LSHH-1"]


def test_trips_on_one_vessel_share_nothing_by_its_tag():
    names = ["T-1 level trip", "T-1 pressure trip"]
    trips = (sif(name, rated("T-1 valve")) for name in names)
    study, _, _ = joined(lopa(*map(layer, names)), *trips)
    assert (study["scenarios"]["S"]["causes"][0]["layers"], len(study["devices"])) == (names, 2)


def test_a_nested_sif_becomes_one_function():
    trip = sif("LSHH-1", rated("XV-1"))
    study, _, _ = joined(lopa(layer("trip", trip)), lopa(layer("again", dict(trip))) | {"tag": "T"})
    assert [s["causes"][0]["layers"] for s in study["scenarios"].values()] == [["LSHH-1"]] * 2


def test_the_list_names_what_is_missing_and_stays_in_the_study():
    study, _, to_do = joined(lopa(layer("a trip")), sif("A", rated("x")), example("slim", tag="K"))
    for said in ("claims stand: 'a trip'", "no place for them: 'K'", "these functions: 'A'"):
        assert (said in to_do, said in study["notes"]) == (True, True)


def test_a_register_may_be_added_to_a_study():
    plant = example("overfill-plant.json")
    study, found, _ = joined(plant, sif("PSHH-9", rated("XV-101A", rate=1e-7)))
    assert study["functions"]["PSHH-9"]["final_element"] == "XV-101A"
    assert found.functions["LSHH-101"].pfd >= result(plant).functions["LSHH-101"].pfd


@pytest.mark.parametrize(
    ("requests", "said"),
    [
        ([sif("A-1", rated("x")), sif("a1", rated("y"))], "described twice"),
        ([example("slim")], "no SIF"),
        ([example("study"), example("study", mission_time_hours=43800)], "mission"),
    ],
)
def test_what_cannot_be_one_study_is_refused(requests, said):
    with pytest.raises(hepsil.InvalidInputError, match=said):
        as_study(requests, [])


def test_the_command_takes_several_files_and_the_route_agrees(server):
    files = EXAMPLES / "sif-register.csv", EXAMPLES / "lopa-worksheet.csv"
    run = cli("convert", *files, "--format", "study")
    batch = [c for file in files for c in json.loads(cli("convert", file).stdout)["calculations"]]
    assert server.post("/v1/files/convert?format=study", json=batch).json() == json.loads(
        run.stdout
    )
    assert (run.stderr.startswith("to do: "), cli("check", "-", input=run.stdout).exit_code) == (
        True,
        0,
    )
