import json
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepsil
from hepsil.one_plant.check import as_one_plant
from support import cli


def sif(tag="LSHH-101", pfd=0.0069, valve="valve", **more):
    parts = {"sensor": ("sensor", 1e-4), "logic_solver": ("PLC", 1e-4)}
    parts["final_element"] = valve, pfd - 3e-4
    return {
        "method": "sif",
        "tag": tag,
        "target": {"sil": 1},
        "subsystems": [{"name": n, "role": role, "pfd": p} for role, (n, p) in parts.items()],
        "human_errors": [{"name": "left in bypass", "hep": 0.01, "detection_failure": 0.01}],
    } | more


def layer(name="LSHH-101", pfd=0.001, **more):
    return {"name": name, "kind": "sif", "pfd": pfd} | more


def lopa(*layers, tag="S1", frequency=0.1, tolerable=0.01, **cause):
    causes = [{"name": "a", "frequency_per_year": frequency, "layers": list(layers)} | cause]
    return {
        "method": "lopa",
        "tag": tag,
        "tolerable_frequency_per_year": tolerable,
        "causes": causes,
    }


def added(*requests):
    """The findings that show only when the requests are read together."""
    answers = [hepsil.calculate(request, trace=False).to_dict() for request in requests]
    own = [len(answer["findings"]) for answer in answers]
    as_one_plant(requests, answers)
    return [f for answer, n in zip(answers, own, strict=True) for f in answer["findings"][n:]]


def raised(*requests):
    return {(f["severity"], f["code"]) for f in added(*requests) if f["severity"] != "info"}


EXCEEDS = {("violation", "claim_exceeds_verified")}
DOUBTED = {("warning", "claim_not_verified")}
HIGH_DEMAND = {("warning", "high_demand_on_layer")}


@pytest.mark.parametrize(
    ("verified", "written"),
    [
        ("LSHH-101", "lshh 101"),
        ("LSHH-101", "LSHH101"),
        ("LSHH-101", "LSHH\N{NON-BREAKING HYPHEN}101"),
        ("LSHH-101", "High level trip (LSHH-101), SIL 2"),
        ("LSHH-101", "LSHH - 101 closes XV-101"),
        ("LSHH-101", "21-LSHH-101"),
        ("LSHH-101", "液位联锁LSHH-101"),
        ("21-LSHH-101", "trip LSHH-101"),
        ("SIF-01", "SIF 1"),
        ("SIF-7 (LSHH-101)", "LSHH-101 high level"),
        ("LSHH-101 tank overfill trip", "LSHH_101"),
        ("High level trip", "high-level  TRIP"),
        ("Overfill trip", "SIF: overfill trip (SIL 2)"),
        ("LSHH-102", "LSHH-101/102"),
        ("HIPPS", "HIPPS shuts the inlet"),
        ("ПАЗ-12", "блокировка паз 12"),
    ],
)
def test_a_claim_better_than_the_verified_figure_is_a_violation(verified, written):
    assert raised(lopa(layer(written)), sif(verified)) == EXCEEDS
    assert raised(lopa(layer("the trip", uses=[written])), sif(verified)) == EXCEEDS
    assert raised(lopa(layer(written, 0.0069)), sif(verified)) == set()


@pytest.mark.parametrize(
    ("verified", "written", "expected"),
    [
        ("LSHH-101", "LSHH-1010", set()),
        ("LSHH-101", "LSHH-10", set()),
        ("LSHH-101", "PSHH-101", set()),
        ("LSHH-101", "a trip independent of LSHH-101", set()),
        ("21-LSHH-101", "22-LSHH-101", set()),
        ("LSHH-101A", "LSHH-101B", set()),
        ("T-101 high level trip", "T-101 low flow trip", set()),
        ("LSHH-101", "LSHH-101A", DOUBTED),
        ("LSHH-101", "LSHH-101-2", DOUBTED),
        ("high level trip", "reactor high level trip", DOUBTED),
    ],
)
def test_another_tag_is_not_taken_for_the_one_verified(verified, written, expected):
    assert raised(lopa(layer(written)), sif(verified)) == expected


def test_a_name_that_fits_two_trips_is_a_violation_only_if_it_beats_both():
    trips = sif("21-LSHH-101", 0.002), sif("22-LSHH-101", 0.02)
    assert raised(lopa(layer(pfd=0.001)), *trips) == EXCEEDS
    assert raised(lopa(layer(pfd=0.01)), *trips) == DOUBTED
    assert raised(lopa(layer("21-LSHH-101", 0.01)), *trips) == set()


def test_a_relief_valve_may_speak_of_the_trip_before_it():
    valve = layer("relief valve behind LSHH-101", kind="relief")
    assert raised(lopa(valve), sif()) == set()
    assert raised(lopa(layer("LSHH-101 trip", kind="relief")), sif()) == EXCEEDS


@given(st.floats(1e-3, 0.09), st.floats(1e-4, 0.09))
def test_the_worst_verification_decides_whatever_the_order(verified, claimed):
    requests = [sif(pfd=verified), lopa(layer(pfd=claimed)), sif(pfd=5e-4)]
    expected = EXCEEDS if claimed < verified * (1 - 1e-11) else set()
    assert raised(*requests) == raised(*requests[::-1]) == expected


def test_a_sif_is_verified_no_better_than_the_sil_that_it_may_claim():
    limited = sif(pfd=0.002)
    limited["subsystems"][0]["systematic_capability"] = 1
    assert raised(lopa(layer(pfd=0.005)), limited) == EXCEEDS
    assert raised(lopa(layer(pfd=0.01)), limited) == set()


def test_a_nested_sif_verifies_too():
    assert raised(lopa(layer("trip", sif())), lopa(layer(), tag="S2")) == EXCEEDS
    assert raised(lopa(layer("trip", sif())), sif()) == set()


def test_the_scenario_is_recalculated_with_the_verified_figure():
    missed = added(lopa(layer(), tolerable=2e-4), sif())[-1]
    assert (missed["code"], "6.9e-4 times a year" in missed["message"]) == ("target_missed", True)


def test_a_layer_that_nothing_verifies_is_an_assumption():
    assert [f["code"] for f in added(lopa(layer("a trip")), sif())] == ["claim_not_verified"]
    assert added(lopa(layer("a trip"))) == []


def test_demands_add_up_over_scenarios_and_spellings():
    names = "LSHH-101", "lshh 101", "high level trip LSHH-101"
    scenarios = [lopa(layer(name, 0.01), tag=name, frequency=0.4) for name in names]
    assert raised(*scenarios[:2], sif()) == set()
    for findings in added(*scenarios, sif()), added(*scenarios[::2], scenarios[0]):
        assert ["1.2 times a year over 3 scenarios" in f["message"] for f in findings] == [True] * 3


def test_layers_before_it_lower_the_demands_and_a_conditional_modifier_does_not():
    ignites = [{"name": "ignites", "probability": 0.1}]
    assert raised(*[lopa(layer(), frequency=0.6, modifiers=ignites)] * 2) == HIGH_DEMAND
    first = layer("level loop", 0.1, kind="bpcs")
    assert raised(*[lopa(first, layer(), frequency=0.6)] * 2) == set()


def test_a_trip_verified_by_its_pfh_is_held_to_that():
    trip = sif(mode="high_demand", demands_per_year=2, human_errors=[])
    trip["subsystems"] = [{"name": "all", "role": "sensor", "pfh_per_hour": 1e-6}]
    # It fails 0.00876 times a year, as a PFD of 0.00438 does at two demands.
    assert raised(lopa(layer(pfd=0.004), frequency=2), trip) == EXCEEDS
    assert raised(lopa(layer(pfd=0.005), frequency=2), trip) == set()
    assert raised(*[lopa(layer(pfd=0.005), frequency=2)] * 2, trip) == HIGH_DEMAND


def test_what_a_register_shows_to_be_shared_is_not_multiplied():
    both = lopa(layer(pfd=0.01), layer("PSHH-7", 0.01))
    shared = {("violation", "not_independent")}
    assert raised(both, sif(valve="XV-1"), sif("PSHH-7", valve="valve XV 1")) == shared
    assert raised(both, sif(valve="XV-1"), sif("PSHH-7", valve="XV-2")) == set()
    assert raised(both, sif(), sif("PSHH-7")) == set()
    assert raised(lopa(layer(pfd=0.01), uses=["XV-1"]), sif(valve="XV-1")) == shared
    twice = lopa(layer("SIF-7", 0.01), layer("LSHH-101", 0.01))
    assert raised(twice, sif("SIF-7 (LSHH-101)")) == shared


@pytest.fixture
def files(tmp_path):
    def write(*documents):
        paths = [tmp_path / f"{number}.json" for number in range(len(documents))]
        for path, document in zip(paths, documents, strict=True):
            path.write_text(json.dumps(document))
        return paths

    return write


@pytest.mark.parametrize("form", ["text", "json", "csv", "junit", "html"])
def test_files_that_pass_alone_fail_together_in_every_format(files, form):
    paths = files(lopa(layer()), sif())
    assert [cli("check", path).exit_code for path in paths] == [0, 0]
    run = cli("check", *paths, "--format", form)
    assert (run.exit_code, "is verified at 0.0069 in" in run.stdout) == (1, True)


def test_the_route_and_a_check_on_a_server_agree_with_the_command(files, server):
    (path,) = files([lopa(layer()), sif()])
    here = json.loads(cli("check", path, "--format", "json").stdout)
    there = json.loads(cli("check", path, "--format", "json", "--server", server.url).stdout)
    uploaded = server.post("/v1/files/check", content=path.read_bytes()).json()
    assert [row["outcome"] for row in here["rows"]] == ["violation", "meets_target"]
    assert there["rows"] == here["rows"] == [row | {"file": str(path)} for row in uploaded["rows"]]
    assert not uploaded["passed"]
    page = server.post(
        "/v1/files/check", content=path.read_bytes(), headers={"Accept": "text/html"}
    )
    assert "is verified at 0.0069" in page.text


def test_text_puts_violations_first_says_each_once_and_counts_assumptions(files):
    scenarios = [lopa(layer(), tag=f"S{n}", frequency=0.6) for n in (1, 2, 3)]
    paths = files(sif(human_errors=[]), scenarios)
    lines = cli("check", *paths).stdout.splitlines()
    said = [line.partition(": '")[0] for line in lines if line.startswith("S1,")]
    assert said == ["S1, S2 and S3: violation", "S1, S2 and S3: warning"]
    assert ": violation: " in lines[lines.index("") + 1]
    results = json.loads(cli("check", *paths, "--format", "json").stdout)["results"]
    count = sum(f["severity"] == "info" for result in results for f in result["findings"])
    assert lines[-1].startswith(f"Not printed: {count} assumption")


def test_warnings_fail_a_pipeline_on_request(files, server):
    warned, sound = files(sif(human_errors=[]), lopa(layer(pfd=0.01)))
    strict = "--fail-on", "warning"
    assert [cli("check", warned).exit_code, cli("check", sound, *strict).exit_code] == [0, 0]
    run = cli("check", warned, *strict, "--format", "junit")
    assert (run.exit_code, ElementTree.fromstring(run.stdout)[0].get("failures")) == (1, "1")
    assert "Not passed" in cli("check", warned, *strict).stdout
    answer = server.post("/v1/files/check?fail_on=warning", content=warned.read_bytes())
    assert answer.json()["passed"] is False


def test_junit_cases_have_names_of_their_own(files):
    (path,) = files([sif("A"), sif("A"), sif("A (2)"), sif("A")])
    root = ElementTree.fromstring(cli("check", path, path, "--format", "junit").stdout)
    assert len({(case.get("classname"), case.get("name")) for case in root.iter("testcase")}) == 8


def test_only_an_enabling_modifier_lowers_the_demands():
    open_to_sea = [{"name": "in use", "probability": 0.5, "kind": "enabling"}]
    assert raised(*[lopa(layer(), frequency=0.6, modifiers=open_to_sea)] * 3) == set()
    assert raised(*[lopa(layer(), frequency=0.6, modifiers=open_to_sea)] * 4) == HIGH_DEMAND


def study(*layers, pfd=0.0069, frequency=0.1):
    causes = [{"name": "a", "frequency_per_year": frequency, "layers": list(layers)}]
    return {
        "method": "study",
        "mission_time_hours": 8760,
        "devices": {"XV-9": {"pfd": pfd}},
        "functions": {"LSHH-101": {"kind": "sif", "target": {"sil": 1}, "final_element": "XV-9"}},
        "scenarios": {"T/1": {"tolerable_frequency_per_year": 0.01, "causes": causes}},
    }


def test_a_study_verifies_and_is_held_to_what_others_verify():
    assert raised(lopa(layer()), study("LSHH-101")) == EXCEEDS
    assert raised(study(layer("the trip, LSHH 101"))) == EXCEEDS
    assert raised(study("LSHH-101", pfd=0.002), sif()) == EXCEEDS
    assert raised(study("LSHH-101", pfd=0.0068), sif()) == set()
    assert (
        raised(study("LSHH-101", frequency=0.6), lopa(layer(pfd=0.01), frequency=0.6))
        == HIGH_DEMAND
    )
    assert added(study("LSHH-101", frequency=1.2)) == added(study(layer())) == []


def test_a_study_has_a_row_for_each_function_and_scenario(files):
    plant = study("LSHH-101", frequency=0.9, pfd=0.02)
    plant["devices"]["spare"] = {"pfd": 0.1}
    (path,) = files([sif("other"), plant])
    run = cli("check", path, "--format", "json")
    rows = [(r["index"], r["pointer"], r["outcome"]) for r in json.loads(run.stdout)["rows"]]
    assert rows[1:] == [
        (1, "/functions/LSHH-101", "meets_target"),
        (1, "/scenarios/T~11", "misses_target"),
        (1, "", "no_target"),
    ]
    cases = ElementTree.fromstring(cli("check", path, "--format", "junit").stdout).iter("testcase")
    assert [case.get("name") for case in cases if case.find("failure") is not None] == ["T/1"]
    assert "T/1 0.01 0.018 0.018 MISSED" in " ".join(cli("calc", path).stdout.split())


def test_a_violation_that_concerns_no_one_function_still_fails_the_check(files):
    plant = study("LSHH-101")
    plant["human_errors"] = {"none": {"defeats": ["XV-9"], "hep": 0}}
    answer = hepsil.calculate(plant)
    assert (answer.outcome, cli("check", *files(plant)).exit_code) == ("violation", 1)


def test_a_worksheet_that_restates_a_study_adds_no_demands_of_its_own():
    plant, again = study("LSHH-101", frequency=0.6), lopa(layer(pfd=0.01), tag="T/1", frequency=0.6)
    assert raised(again, plant) == set()
    assert raised(again, again, plant) == HIGH_DEMAND


SHARED = {("violation", "not_independent")}


def two_trips(second_valve):
    """Two trips, each of a pair of switches and one valve, in a study with no scenario."""
    devices = {tag: {"pfd": 0.01} for tag in ("LS-1A", "LS-1B", "PS-7A", "PS-7B", "LT-3")}
    devices |= {valve: {"pfd": 0.005} for valve in ("inlet valve", second_valve)}
    trips = {"LSHH-101": ("LS-1", "inlet valve"), "PSHH-7": ("PS-7", second_valve)}
    groups = {"level": ["LS-1A", "LS-1B", "LT-3"], "pressure": ["PS-7A", "PS-7B"]}
    return {
        "method": "study",
        "mission_time_hours": 8760,
        "devices": devices,
        "common_causes": {name: {"devices": tags, "beta": 0.1} for name, tags in groups.items()},
        "functions": {
            tag: {"kind": "sif", "sensor": {"vote": "1oo2", "of": [f"{s}A", f"{s}B"]}}
            | {"final_element": valve}
            for tag, (s, valve) in trips.items()
        },
    }


def test_what_a_study_shows_to_be_shared_is_not_multiplied_by_a_worksheet():
    both = lopa(layer(pfd=0.01), layer("PSHH-7", 0.01))
    assert raised(both, two_trips("inlet valve")) == SHARED
    assert raised(both, two_trips("XV-2")) == set()


@pytest.mark.parametrize(
    ("used", "expected"),
    [
        ("xv 2", SHARED),
        ("PS-7A", {("warning", "not_independent")}),
        ("LT-3", {("warning", "not_independent")}),  # By a common cause.
        ("XV-20", set()),
    ],
)
def test_a_cause_or_a_plain_layer_may_not_use_a_verified_trips_devices(used, expected):
    plant = two_trips("XV-2")
    trip = layer("LSHH-101" if used == "LT-3" else "PSHH-7", 0.01)
    alarm = layer("alarm", 0.1, kind="alarm", uses=[used])
    assert raised(lopa(trip, uses=[used]), plant) == raised(lopa(alarm, trip), plant) == expected


def test_a_register_is_held_against_nested_layers_failed_devices_and_names():
    register, trip = sif(valve="XV-9"), layer(pfd=0.01)
    nested = layer("second trip", sif("PSHH-7", valve="XV-9"))
    assert raised(lopa(nested, trip), register) == SHARED
    assert raised(lopa(nested, trip), sif(valve="XV-2")) == set()
    plant = study(layer("PSHH-7", 0.01))
    plant["scenarios"]["T/1"]["causes"][0]["fails"] = ["XV-9"]
    assert raised(plant, sif("PSHH-7", valve="XV-9")) == SHARED
    hinted = {("warning", "independence_not_shown")}
    assert raised(lopa(trip, name="XV-9 sticks open"), register) == hinted


def test_a_small_shared_part_still_counts_against_the_target():
    # 0.1 × (2e-4 + 0.0198² / 0.9998) is 5.92e-5, where the product gives 4e-5.
    trips = sif(pfd=0.02), sif("PSHH-7", 0.02)
    for trip in trips:
        trip["subsystems"][0]["pfd"] = 0.0
        trip["subsystems"][1] |= {"name": "PLC-1", "pfd": 2e-4}
    both = layer(pfd=0.02), layer("PSHH-7", 0.02)
    (missed,) = added(lopa(*both, tolerable=5e-5), *trips)
    assert (missed["code"], "5.92e-5 times" in missed["message"]) == ("target_missed", True)
    assert raised(lopa(*both, tolerable=6e-5), *trips) == set()


def test_a_trip_may_be_known_by_its_loop_or_its_equipment():
    assert raised(lopa(layer("LZHH-101")), sif()) == DOUBTED
    assert raised(lopa(layer("LZHH-101")), sif(), sif("LZHH-101", 5e-4)) == set()
    assert raised(lopa(layer("LSLL-101")), sif()) == set()
    by_valve, register = lopa(layer("the trip", uses=["XV-1"])), sif(valve="XV-1")
    assert raised(by_valve, register) == DOUBTED
    assert raised(by_valve, register, sif("PSHH-7", valve="XV-1")) == set()


def test_the_causes_of_one_scenario_add_up_over_files():
    first, second = (lopa(layer(pfd=0.06), name=name) for name in "ab")
    assert raised(first, second) == {("warning", "missed_with_other_causes")}
    assert raised(first, first) == raised(first, second | {"tag": "S2"}) == set()
    assert raised(first, second | {"project": "another unit"}) == set()
