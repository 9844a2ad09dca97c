import json

import pytest

from support import cli, close, example

# With a perfect test the valve's PFD is λT/2 = 0.00657; at 90% over ten years it is 0.0125.
TRIP = {
    "method": "sif",
    "tag": "PSHH-1",
    "target": {"sil": 2},
    "subsystems": [
        {"name": "PT", "role": "sensor", "pfd": 0.0005},
        {"name": "PLC", "role": "logic_solver", "pfd": 2e-5},
        {"name": "XV", "role": "final_element", "vote": "1oo1"}
        | {"lambda_du_per_hour": 1.5e-6, "proof_test_interval_hours": 8760, "mttr_hours": 8},
    ],
    "human_errors": [{"name": "left in bypass", "hep": 0.01, "detection_failure": 0.1}],
}


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "trip.json").write_text(json.dumps([example("slim"), TRIP]))
    return path


def test_a_doubt_that_loses_the_target_fails_a_strict_check_alone(path):
    flags = ["--challenge"], ["--fail-on", "warning"], ["--challenge", "--fail-on", "warning"]
    assert [cli("check", path, *each).exit_code for each in flags] == [0, 0, 1]


@pytest.mark.parametrize("form", ["text", "json", "csv", "junit", "html"])
def test_doubts_and_margins_reach_every_format(path, form):
    printed = cli("check", path, "--challenge", "--format", form).stdout
    assert ("the target is lost" in printed, "XV: " in printed) == (True, True)


def test_a_challenge_names_its_calculation_and_may_run_on_a_server(path, server):
    run = cli("check", path, "--challenge", "--format", "json", "--server", server.url)
    (challenge,) = json.loads(run.stdout)["challenges"]
    least = challenge["result"]["margins"][0]
    assert (challenge["index"], challenge["result"]["robust"]) == (1, False)
    assert least["break_even"] == close((0.01 - 0.00152) / 4388, rel=1e-3)
