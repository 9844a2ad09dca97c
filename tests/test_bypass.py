import json

import pytest

from support import cli

PLANT = {
    "method": "study",
    "mission_time_hours": 8760,
    "devices": {"LT-1A": {"pfd": 0.04}, "LT-1B": {"pfd": 0.04}, "LT-9": {"pfd": 0.1}},
    "common_causes": {"same": {"devices": ["LT-1A", "LT-1B"], "beta": 0.01}},
    "functions": {
        "LSHH-1": {"kind": "sif", "target": {"sil": 2}}
        | {"sensor": {"vote": "1oo2", "of": ["LT-1A", "LT-1B"]}},
        "LAH-9": {"kind": "alarm", "sensor": "LT-9"},
    },
}
# The common cause, or else both channels; with one bypassed, or else the other.
USUAL = 0.0004 + 0.9996 * 0.0396**2
HOURS = int(8760 * (0.01 - USUAL) / (0.0004 + 0.9996 * 0.0396 - USUAL))


def bypass(*arguments, study=PLANT):
    return cli("bypass", "-", *arguments, input=json.dumps(study))


def test_it_leads_with_the_hours_and_ends_with_the_caveat():
    lines = bypass("lt 1a").stdout.splitlines()
    assert lines[1] == f"The risk budget allows {HOURS} hours a year, limited by 'LSHH-1'."
    assert "not a permit" in lines[-2]
    assert not [line for line in lines if line.startswith("LAH-9")]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["LT-1A"], 0),
        (["LT-1A", "--hours", HOURS], 0),
        (["LT-1A", "--hours", HOURS + 1], 1),
        (["LT-1A", "--hours", "nan"], 2),
        (["--trip", "LT-1A"], 0),
        (["LT-9"], 1),
        (["LT-9", "LT-1A"], 1),
        (["LT-9", "--trip", "LT-1A"], 1),
        (["LT-1C"], 2),
        (["LT-1A", "--trip", "LT-1A"], 2),
        ([], 2),
    ],
)
def test_exit_0_means_within_the_budget(arguments, code):
    assert bypass(*arguments).exit_code == code


def test_a_tag_that_no_target_depends_on_is_not_called_harmless():
    assert "cannot say how long" in bypass("LT-9").stdout
    beside = bypass("LT-9", "LT-1A").output
    assert ("These hours leave out 'LT-9'" in beside, "8760" in beside) == (True, False)


def test_a_plain_layer_is_not_taken_for_a_misspelt_trip():
    layers = ["LSHH-1", {"name": "LSV-1", "kind": "relief", "pfd": 0.01}]
    causes = [{"name": "a", "frequency_per_year": 0.1, "layers": layers}]
    run = bypass("lsv 1", study=PLANT | {"scenarios": {"S": {"causes": causes}}})
    assert (run.exit_code, "is a plain layer" in run.output) == (2, True)


def test_a_study_that_misses_already_allows_nothing():
    run = bypass("LT-1A", study=json.loads(json.dumps(PLANT).replace('"sil": 2', '"sil": 3')))
    assert (run.exit_code, "allows no hours" in run.stdout) == (1, True)
