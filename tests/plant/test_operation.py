"""Bypasses against enumeration, and reviews against closed forms and simulated records."""

import datetime
import math
import random

import pytest

import hepsil
from plant_oracles import enumerated, random_study
from support import close, example, findings, refusal, result

T = 8760


def impairment(model, **tags):
    return {"method": "impairment", "model": model, **tags}


@pytest.mark.parametrize("seed", range(30, 35))
def test_an_impairment_agrees_with_enumeration(seed):
    model = random_study(seed)
    bypassed, tripped = random.Random(seed).sample("ABCD", 2)
    state = {"bypassed": [bypassed], "tripped": [tripped]}
    found = result(impairment(model, **state))
    assert found.functions["F1"].pfd_impaired == close(enumerated(model, ["F1"], **state)[0], 1e-7)
    failed = model["scenarios"]["s"]["causes"][0]["fails"]
    together = enumerated(model, ["F1", "F2"], failed=failed, **state)[0]
    assert found.scenarios["s"].frequency_impaired_per_year == close(together, rel=1e-7)


def three_sensors(**function):
    sensor = {"vote": "1oo3", "of": ["A", "B", "C"]}
    return {
        "method": "study",
        "mission_time_hours": T,
        "devices": {tag: {"pfd": 0.05, "pfh_per_hour": 1e-5} for tag in ("A", "B", "C", "PSV-1")},
        "functions": {"F": {"kind": "sif", "target": {"sil": 2}, "sensor": sensor} | function},
    }


def test_the_budget_and_the_bypasses_that_are_harmless_only_alone():
    assert result(impairment(three_sensors(), bypassed=["A"])).allowed_hours_per_year == T
    request = impairment(three_sensors(), bypassed=["A", "PSV-1", "B"])
    found = result(request)
    assert found.allowed_hours_per_year == close(T * (0.01 - 0.05**3) / (0.05 - 0.05**3))
    assert [(each.tags, each.name) for each in found.harmful_together] == [(["A", "B"], "F")]
    assert hepsil.calculate(request).outcome == "misses_target"
    assert "/bypassed/1" in [
        f.pointer for f in hepsil.calculate(request).findings if f.code == "unused_input"
    ]
    missing = three_sensors(target={"sil": 4})
    assert result(impairment(missing, tripped=["A"])).allowed_hours_per_year == 0


def test_a_bypass_outside_low_demand_goes_by_the_pfh():
    busy = three_sensors(mode="high_demand", demands_per_year=10)
    usual = 3e-5 * 0.95 * 0.05**2 / (1 - 0.05**3)
    found = result(impairment(busy, bypassed=["F"]))
    assert found.allowed_hours_per_year == close(T * (1e-6 - usual) / (10 / T - usual))
    assert (
        result(impairment(three_sensors(mode="continuous"), bypassed=["F"])).allowed_hours_per_year
        == 0
    )


def test_a_plain_layer_goes_with_the_device_that_it_uses():
    relief = {"name": "relief", "kind": "relief", "pfd": 0.01, "uses": ["PSV-1"]}
    cause = {"name": "c", "frequency_per_year": 0.1, "layers": ["F", relief]}
    model = three_sensors() | {"scenarios": {"s": {"causes": [cause]}}}
    found = result(impairment(model, bypassed=["PSV-1"])).scenarios["s"]
    assert found.frequency_impaired_per_year == close(0.1 * 0.05**3)


@pytest.mark.parametrize(
    ("tags", "pointer"),
    [
        ({}, "/bypassed"),
        ({"bypassed": ["a"]}, "/bypassed/0"),
        ({"tripped": ["F"]}, "/tripped/0"),
        ({"bypassed": ["A"], "tripped": ["A"]}, "/tripped/0"),
    ],
)
def test_an_impairment_must_name_what_the_study_has(tags, pointer):
    assert refusal(impairment(three_sensors(), **tags)).pointer == pointer


START = datetime.date(2020, 1, 1)


def day(number):
    return str(START + datetime.timedelta(number))


def valves(count, records, days, rate=1e-6, tests=None, **more):
    tags = [f"XV-{n}" for n in range(count)]
    model = {
        "method": "study",
        "mission_time_hours": 10 * T,
        "tests": {"proof": {"interval_hours": T}, "stroke": {"interval_hours": T / 5}},
        "device_types": {"valve": {"lambda_du_per_hour": rate, "tests": tests or {"proof": 1}}},
        "devices": {tag: {"type": "valve"} for tag in tags},
        "human_errors": {"left open": {"defeats": tags, "hep": 0.002, "dependence": "zero"}},
        "functions": {"F": {"kind": "sif", "target": {"sil": 2}, "final_element": "XV-0"}},
    }
    listed = [
        {"date": day(d), "tag": tag, "event": event} | dict(*rest)
        for d, tag, event, *rest in records
    ]
    period = {"start_date": day(0), "end_date": day(days)}
    return {"method": "study-review", "model": model, "records": listed, **period, **more}


def passes(count, years):
    return [(365 * y, f"XV-{n}", "passed_test") for n in range(count) for y in range(1, years + 1)]


def test_hours_count_only_to_the_depth_and_the_day_of_a_test():
    records = [
        (365, "XV-0", "failed_test", {"test": "proof"}),
        (500, "XV-0", "passed_test", {"test": "stroke"}),
    ]
    found = result(valves(2, records, 600, tests={"proof": 0.9, "stroke": 0.6})).device_types[
        "valve"
    ]
    hours = 24 * (0.6 * 500 + 0.3 * 365)
    assert (found.operating_hours, found.rate_per_hour) == close((hours, 2 / (1e6 + hours)))


def test_missing_records_never_improve_a_result():
    nothing = valves(3, [], 2000)
    found = result(nothing)
    assert found.functions["F"].pfd == close(result(nothing["model"]).functions["F"].pfd)
    assert ([each.tag for each in found.overdue], hepsil.calculate(nothing).outcome) == (
        ["XV-0"],
        "violation",
    )
    some, every = (result(valves(3, passes(count, 5), 2000)) for count in (1, 3))
    assert found.functions["F"].pfd > some.functions["F"].pfd > every.functions["F"].pfd
    assert every.human_errors["left open"].hep == 0.002
    told = result(valves(3, passes(3, 5), 2000, errors_recorded=True))
    assert told.human_errors["left open"].hep == close(0.5 / (15 + 0.5 / 0.002))


@pytest.mark.parametrize(("days", "overdue"), [(766, False), (767, True)])
def test_a_test_is_overdue_a_tenth_past_its_interval(days, overdue):
    assert ("test_overdue" in findings(valves(1, passes(1, 1), days))) == overdue


def test_a_gap_repeats_and_strays_are_named():
    records = [*passes(1, 3)[1:], *passes(1, 3)[2:], (-5, "XV-0", "failed_test")]
    raised = hepsil.calculate(valves(1, records, 1100)).findings
    assert [f.pointer for f in raised if f.code == "record_questioned"] == [
        "/records/2",
        "/records/3",
    ]
    assert "tests_late" in {finding.code for finding in raised}


def test_one_bad_device_is_told_from_a_bad_type():
    one = [(365 * y + 1, "XV-3", "failed_test") for y in range(3)]
    spread = [(365 * y + 1, f"XV-{n}", "failed_test") for y in range(2) for n in range(10)]
    for failures, named in ((one, ["XV-3"]), (spread, [])):
        found = result(valves(10, passes(10, 3) + failures, 1100))
        assert found.device_types["valve"].failing_devices == named
        assert [missed.name for missed in found.newly_missed] == ["F"]
        assert result(found.study).functions["F"].pfd == close(found.functions["F"].pfd)


@pytest.mark.parametrize(("hours", "met"), [(20, True), (40, False)])
def test_bypass_hours_are_held_against_the_target(hours, met):
    # The PFD is about 0.0063, which leaves 0.0037 of a year: 32 hours.
    request = valves(1, [*passes(1, 1), (100, "F", "bypass", {"hours": hours})], 365)
    assert (result(request).meets_target, "bypass_above_assumed" in findings(request)) == (
        met,
        True,
    )


def two_legs(records):
    request = valves(2, records, 365)
    model = request["model"]
    model["tests"] = {
        f"leg {n}": {"interval_hours": T, "offset_hours": n * T / 2, "duration_hours": 48}
        for n in (0, 1)
    }
    model["device_types"]["valve"]["tests"] = {}
    model["devices"] = {f"XV-{n}": {"type": "valve", "tests": {f"leg {n}": 1}} for n in (0, 1)}
    model["functions"]["F"] |= {
        "target": {"sil": 3},
        "final_element": {"vote": "1oo2", "of": ["XV-0", "XV-1"]},
    }
    return result(request)


@pytest.mark.parametrize(
    ("bypasses", "met"),
    [
        ([(10, "XV-0", 48), (100, "XV-1", 48)], True),
        ([(10, "XV-0", 48), (11, "XV-1", 48)], False),
        ([(10, "F", 24)], False),
        ([(-1, "F", 48)], False),
        ([(-3, "F", 48)], True),
    ],
)
def test_bypasses_count_where_they_overlap_and_no_test_excuses_them(bypasses, met):
    # SIL 3 leaves the whole trip under 8.76 hours a year.
    records = [(day, tag, "bypass", {"hours": hours}) for day, tag, hours in bypasses]
    assert two_legs(records).meets_target == met


def test_records_that_refute_the_study_are_a_violation():
    def outcome(records, days=365, **more):
        return hepsil.calculate(valves(1, records, days, **more)).outcome

    tested, failed = passes(1, 1), (50, "F", "failed_on_demand")
    assert outcome(tested) == "meets_target"
    assert outcome([(3650, "XV-0", "passed_test")], 3650) == "violation"
    assert outcome([*tested, failed]) == "violation"
    assert outcome([*tested, failed, (50, "XV-0", "failed_on_demand")], rate=5e-7) == "meets_target"
    assert outcome([(d, "XV-0", "failed_test") for d in (100, 200, 365)], rate=1e-8) == "violation"


def test_demands_above_those_assumed_are_named():
    request = valves(1, [*passes(1, 1), *((d, "F", "demand") for d in (9, 90, 190))], 365)
    request["model"]["functions"]["F"]["demands_per_year"] = 0.1
    assert result(request).demands["F"].per_year == close(3)
    assert {"demands_above_assumed", "high_demand_on_layer"} <= set(findings(request))
    cause = {"name": "c", "frequency_per_year": 0.1, "layers": ["F"]}
    request["model"]["scenarios"] = {
        "s": {"tolerable_frequency_per_year": 0.001, "causes": [cause]}
    }
    assert [(each.name, each.by_demands) for each in result(request).newly_missed] == [("s", True)]


@pytest.mark.parametrize(
    ("record", "field"),
    [
        ({"tag": "LT-1"}, "tag"),
        ({"tag": "LSHH-1"}, "tag"),
        ({"tag": "XV-1"}, "test"),
        ({"test": "stroke"}, "test"),
        ({"date": "01/02/2023"}, "date"),
        ({"date": "2023-02-30"}, "date"),
        ({"event": "bypass"}, "hours"),
        ({"event": "demand"}, "tag"),
        ({"event": "error_found", "tag": "PLC-1"}, "tag"),
    ],
)
def test_a_record_that_fits_nothing_is_refused(record, field):
    request = example("study-review")
    request["records"][0] |= record
    assert refusal(request).pointer == f"/records/0/{field}"


def simulated_records(rng, count, years, rate, hep, tests):
    """Each failure has a depth, and waits for the first test that reaches it."""
    for n in range(count):
        failures, time = [], 0
        while (time := time + rng.expovariate(rate * 24)) < 365 * years:
            failures.append((time, rng.random()))
        for d in range(73, 365 * years + 1, 73):
            test = "stroke" if d % 365 else "proof"
            seen = [f for f in failures if f[0] < d and f[1] < tests[test]]
            failures = [f for f in failures if f not in seen]
            yield d, f"XV-{n}", "failed_test" if seen else "passed_test", {"test": test}
            if test == "proof" and rng.random() < hep:
                yield d, f"XV-{n}", "error_found"


def test_simulated_records_recover_the_truth_as_often_as_the_bounds_say():
    rng, tests, rate, hep, trials = random.Random(3), {"proof": 0.7, "stroke": 0.4}, 8e-6, 0.06, 120
    rates, heps = [], []
    for _ in range(trials):
        records = list(simulated_records(rng, 30, 4, rate, hep, tests))
        request = valves(30, records, 4 * 365, tests=tests, errors_recorded=True)
        found = hepsil.calculate(request, trace=False).result
        rates.append(found.device_types["valve"])
        heps.append(found.human_errors["left open"])
    # Each bound may miss one time in twenty; whole counts make it a little rarer.
    most = 0.05 * trials + 2.5 * math.sqrt(0.05 * 0.95 * trials)
    misses = [
        sum(rate < each.lower_05_per_hour for each in rates),
        sum(rate > each.upper_95_per_hour for each in rates),
        sum(hep < each.lower_05 for each in heps),
        sum(hep > each.upper_95 for each in heps),
    ]
    assert max(misses) <= most
    assert sum(misses) >= 0.01 * 4 * trials
    assert sum(e.failures for e in rates) / sum(e.operating_hours for e in rates) == close(
        rate, 0.1
    )
