import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepsil
from hepsil.hardware.fields import VOTES
from support import close, findings, refusal, result

T, RATE = 8760, 1e-6
LOW = {"method": "subsystem", "lambda_du_per_hour": RATE, "proof_test_interval_hours": T}
PAIR = LOW | {"vote": "1oo2", "beta": 0.1}
votes = st.sampled_from(list(VOTES))


@pytest.mark.parametrize("vote", VOTES)
def test_every_vote_gives_the_textbook_forms(vote):
    m, n = map(int, vote.split("oo"))
    r, found = n - m + 1, result(LOW, vote=vote, beta=0, mttr_hours=0)
    assert found.pfd == close(math.comb(n, r) * (RATE * T) ** r / (r + 1))
    assert found.pfh_per_hour == close(math.comb(n, r) * (RATE * T) ** r / T)
    assert found.fault_tolerance == n - m


def test_three_tiers_of_test_each_expose_their_share():
    tiers = {"partial_test": {"interval_hours": 730, "coverage": 0.6}, "proof_test_coverage": 0.9}
    found = result(LOW | tiers, vote="1oo1", mission_time_hours=10 * T, mrt_hours=24)
    assert found.pfd == close(RATE * (0.6 * 365 + 0.3 * T / 2 + 0.1 * 5 * T + 24))


def test_kosmowskis_equation_9():
    found = result(PAIR, lambda_dd_per_hour=RATE, model="kosmowski")
    assert found.pfd == close((0.9 * 2e-6) ** 2 * (T**2 / 3 + T * 8 + 64) + 1e-7 * (T / 2 + 8))


def test_a_model_with_no_pfh_says_so():
    assert result(PAIR, model="kosmowski").pfh_per_hour is None
    assert "figure_not_available" in findings(PAIR, model="kosmowski", lambda_s_per_hour=0)


MODELS = pytest.mark.parametrize("model", ["iec_61508", "time_dependent"])
# The worked example of IEC 61508-6 B.3.2.4, second-hand.
SWITCHED = PAIR | {
    "vote": "1oo2D",
    "lambda_du_per_hour": None,
    "lambda_d_per_hour": 5e-6,
    "diagnostic_coverage": 0.99,
    "lambda_s_per_hour": 5e-6,
    "beta": 0.02,
    "beta_d": 0.01,
    "switchover_coverage": 1,
}


@MODELS
@pytest.mark.parametrize("vote", ["1oo1", "2oo3"])
def test_channels_tested_together_are_out_of_service_together(model, vote):
    design = PAIR | {"vote": vote, "model": model}
    added = result(design, test_duration_hours=72).pfd - result(design).pfd
    assert added == close(72 / T, rel=0.002)


def test_a_staggered_pair_stands_on_one_leg_during_a_test():
    """The other leg was tested half an interval before, and 36 hours more on average."""
    design = PAIR | {"test_offsets_hours": [0, T / 2], "beta": 0, "mttr_hours": 0}
    added = result(design, test_duration_hours=72).pfd - result(design).pfd
    assert added == close(2 * 72 / T * RATE * (T / 2 + 36), rel=0.005)


def test_a_dangerous_rate_splits_by_its_diagnostic_coverage_in_any_place():
    whole = {"lambda_d_per_hour": 2.5e-6, "diagnostic_coverage": 0.6}
    single = LOW | {"vote": "1oo1D", "lambda_du_per_hour": None}
    for rates in (whole, {"devices": [whole]}, {"channels": [whole]}):
        assert result(single | rates).pfd == close(1e-6 * 4388 + 1.5e-6 * 8)


@pytest.mark.parametrize(("interval", "printed"), [(T, 4.8e-6), (T / 2, 2.6e-6)])
def test_1oo2d_gives_the_standards_example(interval, printed):
    found = result(SWITCHED, proof_test_interval_hours=interval)
    assert (float(f"{found.pfd:.1e}"), found.fault_tolerance) == (printed, 1)


def test_1oo2d_fails_on_a_detected_failure_that_is_not_switched_over():
    always, mostly = result(SWITCHED), result(SWITCHED, switchover_coverage=0.98)
    rate, hours = 2 * 0.02 * 4.95e-6, (5e-8 * 4388 + 9.9e-6 * 8) / 9.95e-6
    assert mostly.pfh_per_hour - always.pfh_per_hour == close(rate)
    assert mostly.pfd - always.pfd == close(rate * hours)


def test_1oo2d_warns_where_two_undetected_failures_matter():
    assert "approximation_out_of_range" not in findings(SWITCHED)
    assert "approximation_out_of_range" in findings(SWITCHED, diagnostic_coverage=0.6)


@MODELS
@pytest.mark.parametrize(
    ("vote", "added"), [("2oo2", 2e-5), ("1oo2", 1e-6 + 2 * 9e-6 * (9e-7 * 4388 + 9e-6 * 8))]
)
def test_detected_failures_that_do_not_trip_count_in_the_pfh(model, vote, added):
    design = PAIR | {"vote": vote, "model": model, "lambda_dd_per_hour": 1e-5}
    tripped, alarmed = (result(design, trips_on_detected_failure=t) for t in (True, False))
    assert alarmed.pfh_per_hour - tripped.pfh_per_hour == close(added, rel=0.001)
    assert (alarmed.pfd, result(design)) == (tripped.pfd, tripped)


@pytest.mark.parametrize(
    ("change", "severities"),
    [
        ({"lambda_dd_per_hour": 1e-5}, ["warning"]),
        ({"lambda_dd_per_hour": 1e-7}, ["info"]),
        ({"lambda_dd_per_hour": 1e-5, "trips_on_detected_failure": True}, []),
        ({}, []),
    ],
)
def test_a_pfh_that_silently_leaves_out_detected_failures_says_so(change, severities):
    raised = hepsil.calculate(PAIR | change).findings
    assert [f.severity for f in raised if f.pointer == "/trips_on_detected_failure"] == severities


def test_what_the_model_leaves_out_is_named_until_it_is_given():
    assert "test_duration_hours" in findings(PAIR)["not_counted"].message
    stated = findings(PAIR, test_duration_hours=0, useful_life_hours=87600)["not_counted"]
    assert stated.message == "Not counted: imperfect repair; late tests."


def test_the_common_cause_share():
    found = result(PAIR, mttr_hours=0)
    assert found.common_cause_share == close(0.1 * RATE * T / 2 / found.pfd)


@pytest.mark.parametrize(
    ("vote", "per_hour"),
    [("1oo2", 2e-5), ("2oo2", 2 * 9e-6**2 * 8 + 1e-6), ("2oo3", 6 * 9e-6**2 * 8 + 1e-6)],
)
def test_spurious_trips(vote, per_hour):
    found = result(PAIR, vote=vote, lambda_s_per_hour=1e-5)
    assert found.spurious_trips_per_year == close(per_hour * 8760)


def test_spurious_trips_are_not_guessed():
    assert result(PAIR).spurious_trips_per_year is None
    assert result(LOW, vote="2oo2", lambda_s_per_hour=1e-5).spurious_trips_per_year is None


def test_devices_in_series_add():
    devices = [
        {"lambda_du_per_hour": 4e-7, "lambda_dd_per_hour": 3e-6},
        {"lambda_du_per_hour": 6e-7},
    ]
    found = result(PAIR, lambda_du_per_hour=None, devices=devices)
    assert found.pfd == close(result(PAIR, lambda_dd_per_hour=3e-6).pfd)
    assert found.safe_failure_fraction == close(0.75)


@given(
    votes, st.sampled_from(["iec_61508", "time_dependent"]), st.floats(1e-9, 1e-3), st.floats(1, 9)
)
def test_a_higher_rate_or_a_longer_interval_never_helps(vote, model, rate, more):
    design = PAIR | {"vote": vote, "model": model, "lambda_du_per_hour": rate}
    pfd = result(design).pfd * (1 - 1e-9)
    assert 0 < pfd <= result(design, lambda_du_per_hour=rate * more).pfd <= 1
    assert pfd <= result(design, proof_test_interval_hours=T * more).pfd


@pytest.mark.parametrize(
    ("change", "code", "raised"),
    [
        ({"lambda_du_per_hour": 2e-5}, "approximation_out_of_range", True),
        ({"lambda_du_per_hour": 1e-5}, "approximation_out_of_range", False),
        (
            {"proof_test_coverage": 0.5, "mission_time_hours": 3e5},
            "approximation_out_of_range",
            True,
        ),
        ({"lambda_dd_per_hour": 2e-4}, "high_failure_rate", True),
        ({"beta": 0}, "zero_value", True),
        (SWITCHED | {"diagnostic_coverage": 1}, "zero_value", True),
        ({"partial_test": {"interval_hours": 730, "coverage": 0.9}}, "high_test_coverage", True),
        ({"partial_test": {"interval_hours": 730, "coverage": 0.7}}, "high_test_coverage", False),
        ({"mission_time_hours": 20 * T, "useful_life_hours": 10 * T}, "beyond_useful_life", True),
        ({"mission_time_hours": 25 * T}, "beyond_useful_life", False),
        ({"proof_test_interval_hours": 37 * T}, "beyond_useful_life", True),
        ({"beta_d": 0.5, "lambda_dd_per_hour": 1e-5}, "approximation_out_of_range", True),
    ],
)
def test_findings(change, code, raised):
    assert (code in findings(PAIR | change)) == raised


@pytest.mark.parametrize("omitted", ["proof_test_coverage", "lambda_dd_per_hour", "mttr_hours"])
def test_a_default_that_may_flatter_is_named(omitted):
    stated = {"proof_test_coverage": 1, "lambda_dd_per_hour": 0, "mttr_hours": 8}
    assert "default_assumed" not in findings(PAIR | stated)
    del stated[omitted]
    assert findings(PAIR | stated)["default_assumed"].pointer == f"/{omitted}"


PARTIAL = {"interval_hours": 730, "coverage": 0.6}
REFUSED = {
    "redundancy without beta": ({"beta": None}, "/beta"),
    "more channels needed than exist": ({"vote": "3oo2"}, "/vote"),
    "2oo3D": ({"vote": "2oo3D"}, "/vote"),
    "1oo2D with no switchover": ({"vote": "1oo2D"}, "/switchover_coverage"),
    "1oo2 with a switchover": ({"switchover_coverage": 1}, "/switchover_coverage"),
    "1oo2D over time": (SWITCHED | {"model": "time_dependent"}, "/model"),
    "1oo2D staggered": (SWITCHED | {"test_offsets_hours": [0, 1]}, "/test_offsets_hours"),
    "both kinds of rate": ({"lambda_d_per_hour": RATE}, "/lambda_d_per_hour"),
    "a coverage of nothing": ({"diagnostic_coverage": 0.9}, "/diagnostic_coverage"),
    "no coverage": (SWITCHED | {"diagnostic_coverage": None}, "/diagnostic_coverage"),
    "detected twice": (SWITCHED | {"lambda_dd_per_hour": RATE}, "/lambda_dd_per_hour"),
    "a test that never ends": ({"test_duration_hours": T}, "/test_duration_hours"),
    "kosmowski with a bypass": (
        {"test_duration_hours": 8, "model": "kosmowski"},
        "/test_duration_hours",
    ),
    "a rate in FIT": ({"lambda_du_per_hour": 250}, "/lambda_du_per_hour"),
    "no rate": ({"lambda_du_per_hour": None}, "/lambda_du_per_hour"),
    "an imperfect test with no mission": ({"proof_test_coverage": 0.9}, "/mission_time_hours"),
    "a mission in years": ({"mission_time_hours": 20}, "/mission_time_hours"),
    "a rare partial test": (
        {"partial_test": PARTIAL | {"interval_hours": T}},
        "/partial_test/interval_hours",
    ),
    "a partial test that beats the proof test": (
        {"partial_test": PARTIAL, "proof_test_coverage": 0.5, "mission_time_hours": T},
        "/partial_test/coverage",
    ),
    "too few offsets": ({"test_offsets_hours": [0]}, "/test_offsets_hours"),
    "an offset past the interval": ({"test_offsets_hours": [0, T]}, "/test_offsets_hours"),
    "offsets in the simplified model": (
        {"test_offsets_hours": [0, 1], "model": "iec_61508"},
        "/model",
    ),
    "kosmowski on 2oo3": ({"vote": "2oo3", "model": "kosmowski"}, "/model"),
    "kosmowski with a partial test": (
        {"partial_test": PARTIAL, "model": "kosmowski"},
        "/partial_test",
    ),
    "a vote that the scaling lacks": ({"vote": "1oo7", "beta_scaling": "pds"}, "/beta_scaling"),
    "rates beside channels": ({"channels": [{"lambda_du_per_hour": RATE}] * 2}, "/channels"),
    "too few channels": (
        {"lambda_du_per_hour": None, "channels": [{"lambda_du_per_hour": RATE}]},
        "/channels",
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(name):
    change, pointer = REFUSED[name]
    assert refusal(PAIR | change).pointer == pointer


def test_an_absurd_schedule_is_refused_with_the_limit():
    partial = PARTIAL | {"interval_hours": 1}
    error = refusal(PAIR, model="time_dependent", partial_test=partial, mission_time_hours=25 * T)
    assert (error.pointer, "100000" in error.message) == ("/partial_test/interval_hours", True)


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"proof_test_interval_hours": 12}, "/proof_test_interval_hours"),
        ({"partial_test": {"interval_hours": 3, "coverage": 0.6}}, "/partial_test/interval_hours"),
        ({"proof_test_interval_hours": 365}, "/proof_test_interval_hours"),
        ({"proof_test_interval_hours": 1825}, "/proof_test_interval_hours"),
        ({"partial_test": {"interval_hours": 90, "coverage": 0.6}}, "/partial_test/interval_hours"),
        ({"mission_time_hours": 25 * 365}, "/mission_time_hours"),
        ({"beta": 0.001}, "/beta"),
        ({"beta_scaling": 0.1}, "/beta_scaling"),
        ({"mttr_hours": 0, "lambda_dd_per_hour": 1e-6}, "/mttr_hours"),
        ({"lambda_du_per_hour": 3e-15}, "/lambda_du_per_hour"),
    ],
)
def test_a_likely_slip_of_unit_is_warned_of(change, place):
    assert "implausible_value" not in findings(PAIR)
    assert findings(PAIR | change)["implausible_value"].pointer == place


def test_kosmowski_warns_where_its_missing_term_matters():
    request = PAIR | {"model": "kosmowski", "lambda_du_per_hour": 1e-9, "mttr_hours": 72}
    assert "approximation_out_of_range" not in findings(request)
    assert "approximation_out_of_range" in findings(request, lambda_dd_per_hour=1e-7)


@pytest.mark.parametrize("vote", ["1oo1", "1oo2", "2oo3"])
def test_a_refinement_sent_as_null_changes_nothing(vote):
    plain = {"method": "subsystem", "vote": vote, "proof_test_interval_hours": 365, "beta": 0.001}
    plain |= {"lambda_du_per_hour": 1e-6, "lambda_dd_per_hour": 2e-6}
    assert hepsil.calculate(plain | {"partial_test": None}) == hepsil.calculate(plain)
