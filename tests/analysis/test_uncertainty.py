import math
from statistics import NormalDist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hepsil.analysis.uncertainty import SAMPLED_METHODS
from hepsil.methods import METHODS
from support import close, example, findings, refusal, result

SIGMA = math.log(3) / NormalDist().inv_cdf(0.95)
LOGNORMAL = {"method": "lognormal", "median": 0.005, "error_factor": 3}


def sampled(model, **more):
    return {"method": "uncertainty", "model": model, "samples": 100_000} | more


def band(pfd):
    return {"method": "sil-band", "pfd": pfd}


def both(a, b):
    gates = {"top": {"type": "and", "inputs": ["a", "b"]}}
    return {"method": "fault-tree", "top": "top", "gates": gates, "events": {"a": a, "b": b}}


@pytest.mark.parametrize(
    ("distribution", "mean", "p95"),
    [
        (LOGNORMAL, 0.005 * math.exp(SIGMA**2 / 2), 0.015),
        (
            {"method": "lognormal", "mean": 0.01, "error_factor": 3},
            0.01,
            0.03 / math.exp(SIGMA**2 / 2),
        ),
        ({"method": "uniform", "min": 0.1, "max": 0.3}, 0.2, 0.29),
        ({"method": "triangular", "min": 0, "mode": 0, "max": 0.3}, 0.1, 0.3 * (1 - 0.05**0.5)),
        ({"method": "beta", "alpha": 1, "beta": 9}, 0.1, 1 - 0.05 ** (1 / 9)),
        ({"method": "gamma", "shape": 1, "scale": 0.01}, 0.01, -0.01 * math.log(0.05)),
    ],
)
def test_each_distribution_has_its_mean_and_tail(distribution, mean, p95):
    found = result(sampled(band(distribution)))
    assert found.point_value == close(mean)
    assert found.mean == pytest.approx(mean, abs=4 * found.standard_error)
    assert found.p95 == close(p95, rel=0.02)
    assert sum(found.histogram.counts) == 100_000


def test_a_baseline_used_twice_is_one_draw():
    model = {
        "method": "sif",
        "target": {"sil": 2},
        "subsystems": [{"name": "s", "role": "sensor", "pfd": 0.001}],
        "baseline_hep": LOGNORMAL,
        "human_errors": [{"name": "a"}, {"name": "b"}],
    }
    found, met = result(sampled(model)), NormalDist().cdf(math.log(0.0045 / 0.005) / SIGMA)
    assert (found.p50, found.p95, found.probability_meets_target) == close(
        (0.011, 0.031, met), 0.02
    )
    assert found.sil_probabilities[2] == found.probability_meets_target
    assert sum(found.sil_probabilities) == close(1)


def test_equal_ids_are_one_draw_and_others_are_not():
    uniform = {"method": "uniform", "min": 0, "max": 1}
    assert result(sampled(both(uniform, uniform))).mean == close(1 / 4, 0.01)
    assert result(sampled(both(*[uniform | {"id": "x"}] * 2))).mean == close(1 / 3, 0.01)


def test_one_id_for_two_distributions_is_refused():
    named = LOGNORMAL | {"id": "x"}
    assert refusal(both(named, named | {"median": 0.001})).pointer == "/events/b/id"


def test_draws_past_one_are_capped_and_counted():
    request = sampled(band(LOGNORMAL | {"median": 1 / 3}))
    assert result(request).capped_share == close(0.05, 0.05)
    assert result(request).histogram.edges[-1] == close(1)
    assert "draws_capped" in findings(request)


def test_the_wider_input_ranks_first():
    found = result(sampled(both(LOGNORMAL, LOGNORMAL | {"error_factor": 9})))
    pearson = [2 / math.sqrt(5), 1 / math.sqrt(5)]
    assert [i.pointer for i in found.influences] == ["/model/events/b", "/model/events/a"]
    spearman = [6 / math.pi * math.asin(r / 2) for r in pearson]
    assert [i.rank_correlation for i in found.influences] == pytest.approx(spearman, abs=0.03)


def test_the_seed_alone_decides_the_answer():
    request = example("uncertainty")
    assert result(request) == result(request) != result(request, seed=2)


def test_nothing_uncertain_says_so():
    assert "nothing_uncertain" in findings(sampled(example("sif")))
    assert "nothing_uncertain" not in findings(sampled(example("media-hep")))


def test_therp_is_drawn_from_its_published_bounds():
    found = result(sampled(example("therp-diagnosis")))
    assert (found.p05, found.p50, found.p95) == close((0.001, 0.01, 0.1), 0.04)


def test_a_sampled_rate_goes_through_the_time_dependent_model():
    rate = {"method": "uniform", "min": 1e-5, "max": 3e-4}
    model = {"method": "subsystem", "model": "time_dependent", "vote": "1oo1", "mttr_hours": 0}
    found = result(sampled(model | {"lambda_du_per_hour": rate, "proof_test_interval_hours": 1e4}))
    assert found.p50 == close(1 - (1 - math.exp(-1.55)) / 1.55, 0.01)


@pytest.mark.parametrize(
    ("distribution", "pointer"),
    [
        ({"method": "uniform", "min": 0, "max": 5}, "/pfd/max"),
        ({"method": "uniform", "min": 0.2, "max": 0.1}, "/pfd/max"),
        (LOGNORMAL | {"median": 0.9}, "/pfd"),
        (LOGNORMAL | {"mean": 0.1}, "/pfd/mean"),
        (LOGNORMAL | {"error_factor": 0.5}, "/pfd/error_factor"),
    ],
)
def test_a_distribution_that_does_not_fit_is_refused(distribution, pointer):
    assert refusal(band(distribution)).pointer == pointer


UNCERTAIN = {
    *("pfd", "hep", "baseline_hep", "base_hep", "nominal_hep", "design_pfd", "probability", "beta"),
    *(
        "detection_failure",
        "frequency_per_year",
        "opportunities_per_year",
        "operator",
        "a",
        "switch",
    ),
    *("lambda_du_per_hour", "lambda_dd_per_hour", "lambda_s_per_hour", "inherent_rate_per_hour"),
}
NO_WIDTH = [
    lambda x: {"method": "lognormal", "median": x, "error_factor": 1},
    lambda x: {"method": "uniform", "min": x, "max": x},
    lambda x: {"method": "triangular", "min": x, "mode": x, "max": x},
]
# Counts have a spread of their own.
NAMES = [m.method_name() for m in SAMPLED_METHODS if not m.method_name().startswith("site-")]
MODELS = [example(name) for name in NAMES] + [
    example("sif-from-rates.json", mode="high_demand", demands_per_year=4),
    example("sif-from-rates.json", architecture_route="iec_61511"),
    example("three-valves.json", model="therp"),
    example("overfill-study.json"),
    example("baseline-hep", base_hep=0.001),
    example("subsystem", test_offsets_hours=[0, 1000], beta_scaling="pds"),
    example("lopa", years=40),
    band(example("sif")),
    band(0.01),
]


def rewritten(node, rewrite, key=None):
    if isinstance(node, dict):
        return {name: rewritten(value, rewrite, name) for name, value in node.items()}
    if isinstance(node, list):
        return [rewritten(item, rewrite) for item in node]
    return rewrite(node) if key in UNCERTAIN and isinstance(node, int | float) else node


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model["method"])
@settings(max_examples=8)
@given(form=st.sampled_from(NO_WIDTH), scale=st.just(1) | st.floats(0.01, 3))
def test_distributions_of_no_width_give_the_point_result(model, form, scale):
    model = rewritten(model, lambda x: x * scale)
    point = result(model)
    found = result(sampled(rewritten(model, form), samples=100, published_bounds=False))
    assert [found.mean, found.p05, found.p95] == close([getattr(point, found.measure)] * 3)
    if found.sil_measure:
        assert found.sil_probabilities[getattr(point, found.sil_measure)] == 1
    assert found.probability_meets_target == getattr(point, "meets_target", None)


def test_every_method_with_a_value_can_be_sampled():
    assert set(SAMPLED_METHODS) == {method for method in METHODS.values() if method.gives}
