"""Random plants against a long event-by-event simulation, sharp enough to show a few percent."""

import pytest

from plant_oracles import random_study, simulated
from support import result


@pytest.mark.parametrize("seed", range(40, 43))
def test_a_function_and_a_scenario_agree(seed):
    request = random_study(seed, scale=5e-4)
    found, failed = result(request), request["scenarios"]["s"]["causes"][0]["fails"]
    for ours, functions, down in (
        (found.functions["F2"].pfd, ["F2"], ()),
        (found.scenarios["s"].frequency_per_year, ["F1", "F2"], failed),
    ):
        mean, error = simulated(request, functions, 6000, failed=down)
        assert ours == pytest.approx(mean, abs=3.5 * error)
        assert error < 0.05 * ours
