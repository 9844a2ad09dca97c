import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hepsil.core import evidence
from support import close, example, findings, refusal, result

RATE = {"method": "site-rate", "failures": 6, "operating_hours": 1e7}
HEP = {"method": "site-hep", "errors": 4, "opportunities": 150}
VALVE = {"method": "subsystem", "vote": "1oo1", "proof_test_interval_hours": 8760}


def sampled(model):
    return result(method="uncertainty", model=model, samples=100_000)


@pytest.mark.parametrize(
    ("failures", "lower", "upper_70", "upper_95"),
    [(0, 0, 2.408, 5.991), (1, 0.1026, 4.878, 9.488), (6, 5.226, 16.222, 23.685)],
)
def test_a_rates_bounds_are_those_of_the_chi_square_table(failures, lower, upper_70, upper_95):
    found = result(RATE, failures=failures, operating_hours=500)
    expected = [chi2 / 1000 for chi2 in (upper_70, lower, upper_70, upper_95)]
    assert list(vars(found).values()) == close(expected, rel=2e-4)


def test_a_million_failures_agree_with_wilson_and_hilferty():
    shape = 1_000_001
    expected = shape * (1 - 1 / (9 * shape) + 1.6448536269514722 / (3 * shape**0.5)) ** 3
    assert result(RATE, failures=shape - 1).upper_95_per_hour == close(expected / 1e7)


@given(st.integers(1, 60), st.data())
def test_a_heps_bounds_leave_the_stated_binomial_tails(chances, data):
    errors = data.draw(st.integers(0, chances))
    found = result(HEP, errors=errors, opportunities=chances)

    def at_most(count, hep):
        p = Fraction(hep)
        terms = (math.comb(chances, k) * p**k * (1 - p) ** (chances - k) for k in range(count + 1))
        return float(sum(terms))

    assert at_most(errors - 1, found.lower_05) == close(0.95 if errors else 0)
    assert at_most(errors, found.upper_70) == close(0.3 if errors < chances else 1)
    assert at_most(errors, found.upper_95) == close(0.05 if errors < chances else 1)


def test_rare_errors_in_very_many_opportunities_are_poissons():
    assert result(HEP, errors=6, opportunities=1e12).upper_95 == close(23.685e-12 / 2, rel=1e-4)


@pytest.mark.parametrize(("expected", "slack"), [(0.7, 0.3), (8, 0.14), (150, 0.035)])
def test_simulated_records_fall_within_the_bounds_as_often_as_they_say(expected, slack):
    """Whole counts make exact bounds hold more often than stated, the more so the fewer."""
    generator, size = np.random.default_rng(1), 1000
    counts = (
        generator.poisson(expected, 4000).tolist(),
        generator.binomial(size, expected / size, 4000).tolist(),
    )
    kinds = (evidence.lower_rate, evidence.upper_rate), (evidence.lower_hep, evidence.upper_hep)
    truth = expected / size
    for drawn, (lower, upper) in zip(counts, kinds, strict=True):
        held = [
            (0.95, np.mean([lower(n, size) <= truth for n in drawn])),
            *((c, np.mean([truth <= upper(n, size, c) for n in drawn])) for c in (0.7, 0.95)),
        ]
        assert all(stated - 0.015 <= share <= stated + slack for stated, share in held), held


def test_priors_are_updated():
    assert result(
        RATE, failures=1, operating_hours=4e5, prior_per_hour=1e-6
    ).rate_per_hour == close(2 / 1.4e6)
    assert result(HEP).hep == close(4.5 / 151)
    assert result(example("site-hep")).hep == close(4.5 / (150 + 0.5 / 0.005))


def test_they_nest_as_their_values():
    rate = RATE | {"prior_per_hour": 1e-6}
    assert result(VALVE, lambda_du_per_hour=rate).pfd == close(7 / 1.1e7 * 4388)
    assert result(method="sil-band", pfh_per_hour=rate).sil == 2
    assert result(example("sif", baseline_hep=HEP)) == result(
        example("sif", baseline_hep=4.5 / 151)
    )


@pytest.mark.parametrize(("prior", "hours"), [(None, 1e7), (1e-6, 1.1e7)])
def test_a_rate_is_sampled_from_its_gamma(prior, hours):
    found = sampled(VALVE | {"lambda_du_per_hour": RATE | {"prior_per_hour": prior}})
    assert (found.mean, found.p95) == close((7 / hours * 4388, 23.685 / 2 / hours * 4388), rel=0.01)


@pytest.mark.parametrize("prior", [0.005, example("site-hep")["prior"]])
def test_a_hep_is_sampled_from_its_beta_however_uncertain_the_prior(prior):
    found, mean = sampled(HEP | {"prior": prior}), 4.5 / 250
    spread = found.standard_error * found.samples**0.5
    assert (found.mean, spread) == close((mean, (mean * (1 - mean) / 251) ** 0.5), rel=0.01)


def test_records_with_one_id_are_one_draw():
    channels = [{"lambda_du_per_hour": RATE | {"id": "valves"}}] * 2
    found = sampled(VALVE | {"vote": "2oo2", "devices": channels})
    assert [influence.name for influence in found.influences] == ["id valves"]


@pytest.mark.parametrize(
    ("request_", "codes"),
    [
        (RATE, set()),
        (RATE | {"failures": 2}, {"few_events"}),
        (RATE | {"failures": 0, "prior_per_hour": 1e-6}, set()),
        (RATE | {"failures": 0, "prior_per_hour": 1e-8}, {"few_events"}),
        (RATE | {"prior_per_hour": 1e-8}, {"prior_contradicted"}),
        (HEP, set()),
        (HEP | {"errors": 0}, {"few_events"}),
        (HEP | {"prior": 1e-4}, {"prior_contradicted"}),
    ],
)
def test_thin_evidence_and_an_overbearing_prior_are_warned_of(request_, codes):
    assert findings(request_).keys() == codes


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        (HEP | {"opportunities": 3}, "/errors"),
        (HEP | {"prior": 0}, "/prior"),
        (HEP | {"prior": HEP}, "/prior/method"),
        (RATE | {"failures": 1.5}, "/failures"),
        (RATE | {"operating_hours": 0}, "/operating_hours"),
        (RATE | {"prior_per_hour": 0}, "/prior_per_hour"),
        (VALVE | {"lambda_du_per_hour": RATE | {"operating_hours": 20}}, "/lambda_du_per_hour"),
        ({"method": "sil-band", "pfd": RATE}, "/pfd/method"),
    ],
)
def test_refused(request_, pointer):
    assert refusal(request_).pointer == pointer
