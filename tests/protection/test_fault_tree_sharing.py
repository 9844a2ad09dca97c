import pytest

from hepsil.readers.reading import read_contents
from hepsil.reports.open_psa.export import write
from support import close, findings, result

VALVE = 0.005


def trip(sensor, valve="XV-101", valve_pfd=VALVE):
    parts = [(sensor, "sensor", 0.002), (valve, "final_element", valve_pfd)]
    subsystems = [{"name": name, "role": role, "pfd": pfd} for name, role, pfd in parts]
    return {"method": "sif", "subsystems": subsystems}


def voted(*tags, vote="1oo2"):
    channels = [{"name": tag, "lambda_du_per_hour": 1e-6} for tag in tags]
    fields = {"vote": vote, "channels": channels, "proof_test_interval_hours": 8760}
    return {"method": "subsystem", **fields} | ({"beta": 0.05} if tags[1:] else {})


def tree(kind, events, **more):
    gates = {"top": {"type": kind, "inputs": list(events)}}
    return {"method": "fault-tree", "top": "top", "gates": gates, "events": events, **more}


def codes(request):
    return {c: f.severity for c, f in findings(request).items() if c in SAID}


SAID = ("shared_by_layers", "averages_multiplied", "not_independent")
TWO_TRIPS = {"level": trip("LT-1", "xv101"), "pressure": trip("PT-1")}
REST = 0.002 / (1 - VALVE)  # A SIF adds its parts, so this keeps its own PFD at 0.007.


@pytest.mark.parametrize(("kind", "rests"), [("and", REST**2), ("or", 1 - (1 - REST) ** 2)])
def test_a_valve_of_two_trips_is_counted_once(kind, rests):
    assert result(tree(kind, TWO_TRIPS)).probability == close(VALVE + (1 - VALVE) * rests)
    assert codes(tree(kind, TWO_TRIPS)) == {"shared_by_layers": "info"}


def test_a_tagged_device_within_a_shared_part_is_not_counted_again():
    def with_solenoid(sensor):
        devices = [{"name": name, "lambda_du_per_hour": 5e-7} for name in ("SOV-101", "actuator")]
        valve = {"name": "XV-101", "role": "final_element", "vote": "1oo1", "devices": devices}
        request = trip(sensor)
        request["subsystems"][1] = valve | {"proof_test_interval_hours": 8760}
        return request

    valve = 1e-6 * (8760 / 2 + 8)
    found = result(tree("and", {"a": with_solenoid("LT-1"), "b": with_solenoid("PT-1")}))
    assert found.probability == close(valve + 0.002**2 / (1 - valve))


@pytest.mark.parametrize("kind", ["and", "or"])
def test_one_tagged_trip_under_two_names_is_that_trip(kind):
    same = trip("LT-1") | {"tag": "LSHH-1"}
    assert result(tree(kind, {"a": same, "b": same})).probability == close(0.007)


def test_the_shared_part_is_a_cut_set_and_is_exported():
    request = tree("and", TWO_TRIPS)
    found = result(request, cut_sets=1)
    assert found.cut_sets[0].events == ["XV-101 (shared)"]
    (again,) = read_contents(write([request])[0]).calculations
    assert result(again).probability == close(found.probability)


def test_sampling_counts_it_once_too():
    spread = {"method": "uniform", "min": 0.004, "max": 0.006, "id": "valve"}
    events = {"a": trip("LT-1", valve_pfd=spread), "b": trip("PT-1", valve_pfd=spread)}
    assert result(method="uncertainty", model=tree("and", events)).p50 == close(VALVE, 0.01)


@pytest.mark.parametrize("valves", [("valve", "valve"), ("XV-101", "XV-102")])
def test_trips_that_share_no_tag_are_independent(valves):
    request = tree("and", {"a": trip("LT-1", valves[0]), "b": trip("PT-1", valves[1])})
    assert (result(request).probability, codes(request)) == (close(0.007**2), {})


def test_a_plain_event_is_the_part_that_its_name_tags():
    request = tree("and", {"trip": trip("LT-1"), "XV-101 stuck": VALVE})
    assert result(request).probability == close(VALVE)


def test_two_plain_events_of_one_tag_are_two_ways_to_fail():
    request = tree("or", {"XV-101 stuck": 0.1, "XV-101 leaks": 0.1, "trip": trip("LT-1", "XV-9")})
    assert result(request).probability == close(1 - 0.9 * 0.9 * 0.993)


def test_two_like_errors_on_one_tag_both_count():
    error = {"method": "spar-h", "tag": "LT-1", "action": {"stress": "high"}}
    found = result(tree("or", {"left shut": error, "miscalibrated": error}))
    assert found.probability == close(1 - (1 - 0.002) ** 2)


def test_votes_that_share_one_channel_are_cautious_under_either_gate():
    events = {"a": voted("PT-1", "PT-2"), "b": voted("PT-2", "PT-3")}
    each = result(events["a"]).pfd
    assert result(tree("and", events)).probability == close(each)
    assert codes(tree("and", events))["shared_by_layers"] == "warning"
    assert result(tree("or", events)).probability == close(1 - (1 - each) ** 2)


def test_a_part_that_cannot_be_counted_once_is_a_violation():
    law = {"method": "never-repaired", "failure_rate_per_hour": 1e-6}
    events = {"trip": trip("LT-1"), "XV-101 stuck": law}
    assert codes(tree("and", events, mission_time_hours=8760)) == {"not_independent": "violation"}
    assert codes(tree("or", events, mission_time_hours=8760)) == {}


def test_multiplied_averages_are_warned_of_with_the_size_of_the_error():
    events = {tag: voted(tag, vote="1oo1") for tag in ("PT-1", "PT-2", "PT-3")}
    assert "about 2 times" in findings(tree("and", events))["averages_multiplied"].message
    two = tree("atleast", events)
    two["gates"]["top"]["min"] = 2
    assert "about 1.33 times" in findings(two)["averages_multiplied"].message
    assert codes(tree("or", events)) == {}


def test_an_average_times_a_law_is_warned_of_but_two_laws_are_not():
    law = {"method": "periodic-test", "failure_rate_per_hour": 1e-6, "interval_hours": 8760}
    mixed = tree("and", {"a": voted("PT-1", vote="1oo1"), "b": law}, mission_time_hours=8760)
    assert codes(mixed) == {"averages_multiplied": "warning"}
    assert codes(mixed | {"events": {"a": law, "b": law}}) == {}
