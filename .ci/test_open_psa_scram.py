"""SCRAM solves what we write, and we solve the example models of its Debian package."""

import json
import re
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from exported import AWKWARD, OVER_TIME, PLANT, figures_of
from hepsil.reports.open_psa.export import write
from support import cli, close, result
from tools import REFERENCE, run

MODELS = Path("/usr/share/scram/input")

pytestmark = pytest.mark.skipif(not shutil.which("scram"), reason="it needs scram")


def figures(report):
    """For each tree, the probability at the mission's end and its average."""
    root = ElementTree.fromstring(report)
    ends = [float(found.get("probability")) for found in root.iter("sum-of-products")]
    means = [float(found.get("PFD-avg")) for found in root.iter("safety-integrity-levels")]
    return ends, means


def scram(*files, hours=8760, step=1):
    flags = f"--bdd -l 1 --ccf true --sil true --mission-time {hours} --time-step {step}"
    (end,), (mean,) = figures(run("scram", *flags.split(), *files))
    return end, mean


def ours(*files):
    (answer,) = json.loads(cli("calc", *files, "--format", "json").stdout)["results"]
    return answer["result"]["probability"], answer["result"]["average_probability"]


@pytest.mark.parametrize(
    "names",
    [
        "HIPPS/HIPPS",
        "BSCU/BSCU",
        "SmallTree/SmallTree",
        "ThreeMotor/three_motor",
        "TwoTrain/common_cause",
        "Chinese/chinese Chinese/chinese-basic-events",
        "Baobab/baobab1 Baobab/baobab1-basic-events",
        "Baobab/baobab2 Baobab/baobab2-basic-events",
    ],
)
@pytest.mark.skipif(not MODELS.is_dir(), reason="SCRAM's example models are absent")
def test_its_example_models_agree_in_both_figures(names):
    files = [MODELS / f"{name}.xml" for name in names.split()]
    assert ours(*files) == close(scram(*files, step=1 if len(files) == 1 else 876), 0.002)


@pytest.mark.parametrize(
    "arguments",
    [
        [1e-4, 0.02, 700, 300],
        [1e-4, 1e-4, 700, 1500],
        [1e-4, 5e-4, 0.02, 700, 300, 0.01, 30, 1, 0.8, 0],
        [1e-4, 5e-4, 0.002, 700, 300, 0.01, 30, 0, 0.8, 0],
    ],
)
def test_the_long_forms_of_periodic_test_agree(arguments, tmp_path):
    floats = "".join(f'<float value="{value}"/>' for value in arguments)
    (tmp_path / "model.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><event name="a"/>'
        f'</define-gate><define-basic-event name="a"><periodic-test>{floats}<system-mission-time/>'
        "</periodic-test></define-basic-event></define-fault-tree></opsa-mef>"
    )
    assert ours(tmp_path / "model.xml") == close(scram(tmp_path / "model.xml", step=0.1), 0.002)


@pytest.mark.parametrize("tree", [AWKWARD, *OVER_TIME.values()], ids=["awkward", *OVER_TIME])
def test_it_gives_our_figures_for_a_tree(tree, tmp_path):
    (tmp_path / "tree.xml").write_bytes(write([tree])[0])
    found, (end, mean) = result(tree), scram(tmp_path / "tree.xml", hours=3000, step=0.25)
    assert (end, mean) == (close(found.probability, 1e-5), close(found.average_probability, 1e-3))


def confirm(study, path):
    """With the very command that the export prints."""
    document, notes = write([study])
    path.write_bytes(document)
    command = shlex.split(re.search("scram .* FILE", notes[0])[0])
    assert figures(run(*command[:-1], path))[1] == close(figures_of(study), 0.005)


def test_it_gives_our_figures_for_a_study(tmp_path):
    confirm(PLANT, tmp_path / "study.xml")


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="the reference data is absent")
def test_it_gives_our_pfd_for_the_reference_hipps(tmp_path):
    cases = json.loads((REFERENCE / "acceptance/functions.json").read_text())
    (study,) = [case["request"] for case in cases if case["name"].startswith("HIPPS")]
    confirm(study, tmp_path / "hipps.xml")
