import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import close, findings, refusal, result

YEAR = 8760


def tree(kind="or", hours=YEAR, **events):
    gates = {"top": {"type": kind, "inputs": list(events)}}
    request = {"method": "fault-tree", "top": "top", "gates": gates, "events": events}
    return request | {"mission_time_hours": hours}


def law(method, rate, **more):
    return {"method": method, "failure_rate_per_hour": rate, **more}


def proof_tested(rate=1e-5, interval=YEAR, **more):
    fields = {"interval_hours": interval, "coverage": 1.0, "mrt_hours": 0.0} | more
    return law("periodic-test", rate, **fields)


def mean_of_decay(exponent):
    return -math.expm1(-exponent) / exponent


@pytest.mark.parametrize("rate", [1e-7, 1e-4, 1e-2])
def test_never_repaired(rate):
    found = result(tree(a=law("never-repaired", rate)))
    assert found.probability == found.peak_probability == close(-math.expm1(-rate * YEAR))
    assert found.average_probability == close(1 - mean_of_decay(rate * YEAR))


@pytest.mark.parametrize("mttr", [0.1, 8, 5000])
@pytest.mark.parametrize("initial", [0.0, 0.7])
def test_repaired(mttr, initial):
    both = 1e-4 + 1 / mttr
    steady = 1e-4 / both
    found = result(tree(a=law("repaired", 1e-4, mttr_hours=mttr, initial_probability=initial)))
    assert found.probability == close(steady + (initial - steady) * math.exp(-both * YEAR))
    average = steady + (initial - steady) * mean_of_decay(both * YEAR)
    assert found.average_probability == close(average, 1e-7)
    assert found.peak_probability == close(max(initial, found.probability))


@pytest.mark.parametrize("shape", [0.2, 0.5, 1, 3, 40])
@pytest.mark.parametrize("start", [0, 1234.5])
def test_weibull_against_the_mean_life(shape, start):
    """Over a mission that nothing outlives, the time spent working is the mean life."""
    scale, hours = 0.01 if shape < 0.5 else 500, 1e6
    wear = {"method": "weibull", "scale_hours": scale, "shape": shape, "start_hours": start}
    working = result(tree("not", hours, a=wear)).average_probability * hours
    assert working == close(start + scale * math.gamma(1 + 1 / shape), 1e-6)


def test_a_worn_part_starts_at_its_age():
    wear = {"method": "weibull", "scale_hours": 2e4, "shape": 2, "start_hours": -1e4}
    assert result(tree(a=wear)).probability == close(1 - math.exp(-((18760 / 2e4) ** 2)))


@settings(max_examples=40)
@given(
    interval=st.integers(20, 400),
    when=st.sampled_from(["offset_hours", "first_test_hours"]),
    start=st.integers(0, 600),
    mrt=st.integers(0, 30),
    duration=st.integers(0, 15),
    coverage=st.floats(0.1, 1),
)
def test_a_tested_event_against_a_walk_through_its_hours(
    interval, when, start, mrt, duration, coverage
):
    hours, new = 1000, when == "first_test_hours"
    tests = range(start if new else start - 40 * interval, hours, interval)

    def down(t):
        if any(test <= t < test + duration for test in tests):
            return 1.0
        revealed = max((test for test in tests if test + mrt <= t), default=0)
        renewed = -hours if t < mrt and not new else 0
        return -math.expm1(-1e-5 * (coverage * (t - revealed) + (1 - coverage) * (t - renewed)))

    fields = {when: start, "mrt_hours": mrt, "duration_hours": duration, "coverage": coverage}
    found = result(tree(hours=hours, a=proof_tested(1e-5, interval, **fields)))
    assert found.average_probability == close(np.mean([down(t + 0.5) for t in range(hours)]), 1e-6)
    assert found.probability == close(down(hours - 1e-9), 1e-6)


def test_two_channels_tested_together_are_worse_than_the_product_of_their_averages():
    x = 1e-8 * YEAR
    pair = tree("and", a=proof_tested(1e-8), b=proof_tested(1e-8))
    found = result(pair, cut_sets=3, importance=True)
    assert found.average_probability == close(x**2 / 3, 1e-3)
    assert found.cut_sets[0].probability == close(found.average_probability)
    assert (found.importance[0].birnbaum, found.importance[0].rrw_infinite) == (
        close(x / 2, 1e-3),
        True,
    )
    staggered = tree("and", a=proof_tested(1e-8), b=proof_tested(1e-8, offset_hours=YEAR / 2))
    assert result(staggered).average_probability == close(5 * x**2 / 24, 1e-3)


def test_importance_is_what_setting_each_event_gives():
    events = {"a": proof_tested(), "b": law("never-repaired", 3e-5), "c": 0.01}
    whole = tree("atleast", **events)
    whole["gates"]["top"]["min"] = 2
    found = result(whole, importance=True)
    assert len(found.importance) == 3
    for measure in found.importance:
        certain, never = (
            result(whole, events=events | {measure.event: p}).average_probability
            for p in (1.0, 0.0)
        )
        assert measure.raw == close(certain / found.average_probability)
        assert measure.rrw == close(found.average_probability / never)


def test_a_common_cause_is_a_share_of_the_probability_at_each_instant():
    group = {"members": ["a", "b"], "probability": proof_tested(1e-8), "beta": 0.1}
    pair = tree("and", a=0, b=0) | {"events": {}, "common_causes": {"valves": group}}
    x = 1e-8 * YEAR
    assert result(pair).average_probability == close(0.1 * x / 2 + (0.9 * x) ** 2 / 3, 1e-4)


def test_the_curve_stands_twice_at_a_test_and_reads_back_as_a_table():
    found = result(tree(hours=2 * YEAR, a=proof_tested()), curve=True)
    at_test = [p for t, p in zip(*vars(found.curve).values(), strict=True) if t == YEAR]
    assert at_test == [close(-math.expm1(-1e-5 * YEAR)), 0]
    table = {"method": "tabulated", "hours": found.curve.hours}
    again = result(tree(hours=2 * YEAR, a=table | {"probabilities": found.curve.probability}))
    assert again.average_probability == close(found.average_probability, 1e-5)


def test_nested_it_gives_its_average():
    layer = {"name": "trip", "kind": "other", "pfd": tree(a=proof_tested())}
    cause = {"name": "upset", "frequency_per_year": 0.1, "layers": [layer]}
    found = result(method="lopa", causes=[cause])
    assert found.frequency_per_year == close(0.1 * (1 - mean_of_decay(1e-5 * YEAR)))


@pytest.mark.parametrize("markov", [False, True])
def test_sampling_follows_the_average(markov):
    rate = {"method": "uniform", "min": 0.0, "max": 2e-8}
    event = proof_tested(rate)
    if markov:
        event = law("markov-test", rate, interval_hours=YEAR, first_test_hours=0, mrt_hours=8)
    found = result(method="uncertainty", model=tree(hours=3 * YEAR, a=event, b=1e-12), samples=3000)
    assert found.measure == "average_probability"
    assert found.p90 == close(1.8e-8 * YEAR / 2, 0.02)


def test_what_may_flatter_is_said():
    assert findings(tree(a=proof_tested())) == {}
    assert list(findings(tree(hours=YEAR / 2, a=proof_tested()))) == ["part_interval"]
    bare = law("periodic-test", 1e-6, interval_hours=YEAR)
    assert findings(tree(a=bare))["default_assumed"].pointer == "/events/a/coverage"


TABLE = {"method": "tabulated", "hours": [0, 100], "probabilities": [0.1, 0.2]}


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        (tree(hours=None, a=proof_tested()), "/mission_time_hours"),
        (tree(hours=None, a=0.1) | {"curve": True}, "/mission_time_hours"),
        (tree(a=TABLE), "/mission_time_hours"),
        (tree(hours=1e6, a=proof_tested(interval=1)), "/mission_time_hours"),
        (tree(a=TABLE | {"hours": [5, 9000]}), "/events/a/hours"),
        (tree(a=TABLE | {"probabilities": [0.1]}), "/events/a/probabilities"),
        (tree(a=proof_tested(duration_hours=YEAR)), "/events/a/duration_hours"),
        (tree(a=proof_tested(offset_hours=1, first_test_hours=1)), "/events/a/offset_hours"),
        (tree(a=law("repaired", 5.0, mttr_hours=8)), "/events/a/failure_rate_per_hour"),
    ],
)
def test_refusals_name_the_place(request_, pointer):
    assert refusal(request_).pointer == pointer


def test_a_test_that_takes_no_time_never_takes_the_part_out():
    """With repair of half an interval, each test falls on a piece's middle, but for rounding."""
    rate, interval = 1e-9, 25.37
    event = proof_tested(rate, interval, mrt_hours=interval / 2)
    found = result(tree(hours=1000 * interval, a=event))
    assert found.average_probability == close(rate * interval, 1e-4)
    assert found.peak_probability == close(1.5 * rate * interval, 1e-4)
