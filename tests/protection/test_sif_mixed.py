"""Errors and failures together, against closed forms and a count of every case."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hepsil.hardware.fields import VOTES
from support import BETA, close, findings, levels, result

T, RATE = 8760, 2e-6
PAIR = {"vote": "1oo2", "lambda_du_per_hour": RATE, "proof_test_interval_hours": T, "beta": 0.05}
HIGH = {"mode": "high_demand", "demands_per_year": 4}


def sif(part, *errors, **more):
    errors = [{"name": "e", "subsystem": "s", "dependence": "zero", **error} for error in errors]
    subsystems = [{"name": "s", "role": "sensor", **part}]
    return {"method": "sif", "subsystems": subsystems, "human_errors": errors} | more


def alone(part, **changes):
    return result(part | changes, method="subsystem")


def outcomes(error, n):
    """Each set of channels that one error leaves defeated, with its chance."""
    hep, beta = error["hep"], BETA[error["dependence"]]
    for made in itertools.product((False, True), repeat=n):
        chance = hep if made[0] else 1 - hep
        for before, now in itertools.pairwise(made):
            errs = (1 - beta) * hep + beta * before
            chance *= errs if now else 1 - errs
        stands = error["detection_failure"] * (1 if all(made) else error["comparison_failure"])
        yield {i for i in range(n) if made[i]}, chance * stands
        yield set(), chance * (1 - stands)


errors = st.fixed_dictionaries(
    {
        "hep": st.floats(1e-4, 0.1),
        "dependence": levels,
        "detection_failure": st.floats(0.01, 1),
        "comparison_checking": st.just(True),
        "comparison_failure": st.floats(0.01, 1),
    }
)


@given(
    st.sampled_from(["1oo2", "2oo2", "1oo3", "2oo3", "2oo4", "3oo4"]),
    st.lists(errors, min_size=1, max_size=2),
)
def test_the_pfd_is_that_of_every_case_counted(vote, given_errors):
    m, n = VOTES[vote]
    pfds = [alone(PAIR, vote=f"{m}oo{n - k}").pfd if n - k >= m else 1 for k in range(n + 1)]
    expected = sum(
        math.prod(chance for _, chance in case) * pfds[len(set().union(*(s for s, _ in case)))]
        for case in itertools.product(*(outcomes(error, n) for error in given_errors))
    )
    own = [sum(p for s, p in outcomes(error, n) if len(s) > n - m) for error in given_errors]
    found = result(sif(PAIR | {"vote": vote}, *given_errors))
    assert (found.pfd_hardware, found.pfd_human) == close((pfds[0], sum(own)))
    assert found.pfd == close(max(expected, pfds[0] + sum(own)))
    assert sum(part.value for part in found.contributions) == close(found.pfd)


def test_compounding_sets_agree_with_the_chain_of_the_same_steps():
    steps = [{"hep": 0.02}, *[{"hep": 0.02, "dependence": "high"}] * 2]
    chain = result(method="dependence-chain", steps=steps, errors_to_fail=2, model="compounding")
    none, one, *_ = chain.error_count_probabilities
    error = {"hep": 0.02, "dependence": "high", "model": "compounding"}
    whole, two = (alone(PAIR, vote=vote).pfd for vote in ("2oo3", "2oo2"))
    found = result(sif(PAIR | {"vote": "2oo3"}, error))
    assert found.pfd == close(none * whole + one * two + chain.probability)


@pytest.mark.parametrize(
    "part",
    [
        PAIR | {"model": "kosmowski"},
        PAIR | {"vote": "1oo2D", "switchover_coverage": 0.98},
        PAIR | {"test_offsets_hours": [0, T / 2]},
    ],
    ids=["kosmowski", "1oo2D", "staggered"],
)
def test_every_kind_of_pair_falls_back_on_one_channel(part):
    expected = 0.99**2 * alone(part).pfd + 2 * 0.01 * 0.99 * RATE * (T / 2 + 8) + 0.01**2
    assert result(sif(part, {"hep": 0.01})).pfd == close(expected, rel=0.015)


def test_it_matters_which_of_two_diverse_channels_is_left():
    """The first is defeated alone with 0.01 × 0.495, and the second with 0.99 × 0.005."""
    channels = [{"lambda_du_per_hour": rate} for rate in (4e-7, 1e-7)]
    part = PAIR | {"lambda_du_per_hour": None, "channels": channels, "mrt_hours": 0}
    found = result(sif(part, {"hep": 0.01, "dependence": "high"}))
    # The better channel takes the whole of their common cause, 0.05 × 2e-7, in place of its share.
    left = (4e-7 + 0.95e-7 + 1e-8) * T / 2
    expected = 0.00495 * left - (0.0099 + 0.00505) * found.pfd_hardware
    assert found.pfd_mixed == close(expected, rel=0.002)


def test_a_scaled_beta_is_scaled_again_for_the_channels_left():
    part = PAIR | {"vote": "1oo3", "beta_scaling": "pds"}
    pfds = [alone(part, vote=vote).pfd for vote in ("1oo3", "1oo2", "1oo1")] + [1]
    expected = sum(math.comb(3, k) * 0.1**k * 0.9 ** (3 - k) * pfds[k] for k in range(4))
    assert result(sif(part, {"hep": 0.1})).pfd == close(expected)


def test_a_given_pfd_still_counts_different_errors_and_says_what_it_cannot():
    request = sif({"vote": "1oo2", "pfd": 1e-4}, {"hep": 0.01}, {"hep": 0.01})
    channel = 1 - 0.99**2
    assert result(request).pfd == close(channel**2 + (1 - channel**2) * 1e-4)
    said = findings(request)["not_counted"]
    assert (said.pointer, said.severity) == ("/subsystems/0/pfd", "warning")
    assert f"up to {2 * channel * (1 - channel) * (0.01 - 1e-4):.2g}" in said.message
    rare = sif({"vote": "1oo2", "pfd": 3e-4}, {"hep": 0.01, "detection_failure": 0.02})
    assert findings(rare)["not_counted"].severity == "info"


@pytest.mark.parametrize("model", ["iec_61508", "time_dependent"])
def test_in_high_demand_the_channel_left_fails_at_its_own_rate(model):
    part = PAIR | {"model": model}
    low, high = (result(sif(part, {"hep": 0.01}, **mode)) for mode in ({}, HIGH))
    rise = 2 * 0.01 * 0.99 / (1 - 0.01**2) * (RATE - alone(part).pfh_per_hour)
    assert high.pfh_mixed_per_hour == close(rise + low.pfd_mixed * 4 / T, rel=1e-5)
    parts = high.pfh_hardware_per_hour, high.pfh_human_per_hour, high.pfh_mixed_per_hour
    assert high.pfh_per_hour == close(sum(parts)) == sum(c.value for c in high.contributions)


def test_in_high_demand_a_test_bypass_meets_the_demands():
    found = result(sif(PAIR | {"test_duration_hours": 6}, **HIGH))
    assert found.pfh_per_hour == close(alone(PAIR).pfh_per_hour + 6 / T * 4 / T)


def test_the_curve_rises_with_the_channel_left():
    part = PAIR | {"model": "time_dependent", "mrt_hours": 0}
    found = result(sif(part, {"hep": 0.01}, curve=True))
    channel = -math.expm1(-RATE * T)
    peak = 0.99**2 * found.curve.pfd_hardware[-1] + 2 * 0.01 * 0.99 * channel + 0.01**2
    assert found.curve.pfd[-1] == close(peak)
    assert np.trapezoid(found.curve.pfd, found.curve.hours) / T == close(found.pfd, rel=1e-4)


def test_the_curve_of_1oo2d_holds_what_is_not_switched_over():
    part = PAIR | {"vote": "1oo2D", "switchover_coverage": 0.9, "lambda_dd_per_hour": 4e-6}
    found = result(sif(part, curve=True))
    assert np.trapezoid(found.curve.pfd, found.curve.hours) / T == close(found.pfd, rel=0.05)


@pytest.mark.parametrize("mode", [{}, HIGH], ids=["low", "high"])
@pytest.mark.parametrize("more", [{}, {"test_offsets_hours": [0, T / 2]}], ids=["iec", "staggered"])
def test_sampling_runs_through_the_same_terms(mode, more):
    def model(number):
        rates = {"lambda_du_per_hour": None, "lambda_d_per_hour": number(4e-6)}
        part = PAIR | more | rates | {"diagnostic_coverage": 0.5, "test_duration_hours": 4}
        compared = {"hep": 0.02, "comparison_checking": True, "comparison_failure": number(0.3)}
        errors = compared, {"hep": number(0.01)}
        return sif(part, *errors, trips_on_detected_failure=False, **mode)

    fixed = model(lambda value: {"method": "uniform", "min": value, "max": value})
    found = result(method="uncertainty", model=fixed, samples=100)
    assert found.mean == close(getattr(result(model(float)), found.measure), rel=1e-6)
