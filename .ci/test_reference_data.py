import csv
import json
import sys
import tarfile

import pytest

from hepsil.readers.reading import read_contents
from support import close, result
from tools import BIN, REFERENCE, run

pytestmark = pytest.mark.skipif(not REFERENCE.is_dir(), reason="the reference data is absent")


def test_the_reference_cases_agree_over_http(live):
    assert "cases agree" in run(sys.executable, REFERENCE / "check-cases", live.url)


@pytest.mark.parametrize("cases", sorted(REFERENCE.glob("acceptance/*.json")), ids=lambda p: p.stem)
def test_the_acceptance_cases_agree_over_http(live, cases):
    assert "cases agree" in run(sys.executable, REFERENCE / "check-cases", live.url, cases)


@pytest.mark.parametrize("name", ["sheets", "trees"])
def test_the_sample_files_are_read_rightly(name):
    index = REFERENCE / f"acceptance/files/{name}.json"
    assert "files are right" in run(
        sys.executable, REFERENCE / "check-files", BIN / "hepsil", index
    )


def test_all_818_values_of_iec_61508_6_agree_within_5_percent():
    rows = list(csv.DictReader((REFERENCE / "data/iec-61508-6.csv").read_text().splitlines()))
    assert len(rows) == 818
    optional = (
        "beta",
        "beta_d",
        "proof_test_interval_hours",
        "proof_test_coverage",
        "mission_time_hours",
    )
    for row in rows:
        rate, coverage = float(row["lambda_d_per_hour"]), float(row["diagnostic_coverage"])
        found = result(
            {name: float(row[name]) for name in optional if row[name]},
            method="subsystem",
            vote=row["vote"],
            lambda_du_per_hour=rate * (1 - coverage),
            lambda_dd_per_hour=rate * coverage,
        )
        ours = found.pfh_per_hour if row["metric"] == "PFH" else found.pfd
        assert ours == close(min(1, float(row["printed"])), rel=0.05), row


def test_the_aralia_files_are_read_and_agree_with_scram_over_http(live):
    with tarfile.open(REFERENCE / "data/aralia.tar.xz") as archive:
        files = {
            member.name: archive.extractfile(member).read() for member in archive if member.isfile()
        }
    trees = {
        name: read_contents(data).calculations
        for name, data in files.items()
        if name.endswith(".xml")
    }
    cases = json.loads(files["aralia/cases.json"])
    assert (len(trees), len(cases)) == (43, 41)
    for case in cases:
        (request,) = trees[f"aralia/{case['name']}.xml"]
        found = live.calculate(request, params={"trace": False}).json()["result"]["probability"]
        assert found == close(case["expect"]["/probability"], case["tolerance"]), case["name"]


def test_open_phas_empty_study_holds_nothing():
    assert (
        read_contents((REFERENCE / "data/open-pha/pha_template.opha").read_bytes()).calculations
        == []
    )
