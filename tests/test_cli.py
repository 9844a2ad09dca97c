import csv
import io
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pytest

import hepsil
from support import EXAMPLES, cli, example, free_port

REGISTER = EXAMPLES / "sif-register.csv"
MISSED = EXAMPLES / "sif-voted.json"


@pytest.fixture
def file(tmp_path):
    def write(document):
        path = tmp_path / "study.json"
        path.write_text(json.dumps(document))
        return path

    return write


# Records are no calculation. The manual runs them through `hepsil review`.
CALCULATIONS = [path for path in sorted(EXAMPLES.iterdir()) if "records" not in path.name]


@pytest.mark.parametrize("path", CALCULATIONS, ids=lambda path: path.name)
def test_every_example_runs(path):
    run = cli("calc", path)
    said = run.stderr.removeprefix("note: No mission time was given, so it is 8760 hours.\n")
    assert (run.exit_code, said, bool(run.stdout)) == (0, "", True)


def test_calc_reads_standard_input_and_gives_the_envelope():
    run = cli("calc", "-", "--format", "json", input=json.dumps(example("sif")).encode("utf-16"))
    assert json.loads(run.stdout) == hepsil.calculate(example("sif")).to_dict()


def test_calc_names_the_place_of_an_error(file):
    run = cli("calc", file({"calculations": [example("sif"), {"method": "sil-band", "pfd": 5}]}))
    assert (run.exit_code, run.stdout, "/calculations/1/pfd" in run.stderr) == (2, "", True)


def test_check_prints_the_table():
    row = next(line for line in cli("check", MISSED).stdout.splitlines() if line.startswith("LSHH"))
    assert " ".join(row.split()) == "LSHH-101 SIL 2 PFD 0.0584 2 1 left in bypass misses_target"


def test_checks_exit_codes(file, tmp_path):
    violation = example("lopa", tolerable_frequency_per_year=1)
    assert cli("check", REGISTER, EXAMPLES / "lopa-worksheet.csv").exit_code == 0
    assert cli("check", REGISTER, MISSED).exit_code == 1
    assert cli("check", file(violation)).exit_code == 1
    assert cli("check", REGISTER, tmp_path / "absent.csv").exit_code == 2
    assert cli("check", REGISTER, file(example("slim"))).exit_code == 2
    assert cli("check", file({"calculations": []})).exit_code == 2
    assert cli("check", file(violation), "-o", file(violation)).exit_code == 2


def test_the_example_register_worksheet_and_study_describe_one_plant():
    files = REGISTER, EXAMPLES / "lopa-worksheet.csv", EXAMPLES / "overfill-plant.json"
    run = cli("check", *files, "--format", "json", "--fail-on", "warning")
    trip, _, overfill, _, plant = (item["result"] for item in json.loads(run.stdout)["results"])
    assert run.exit_code == 0
    assert trip["pfd"] == pytest.approx(plant["functions"]["LSHH-101"]["pfd"], rel=0.05)
    exact = plant["scenarios"]["T-101 overfill"]["frequency_per_year"]
    assert exact <= overfill["frequency_per_year"] <= 1.15 * exact


def test_junit_counts_failures_and_unreadable_files(tmp_path):
    run = cli("check", REGISTER, MISSED, tmp_path / "absent", "--format", "junit")
    suites = [
        (s.get("tests"), s.get("failures"), s.get("errors"))
        for s in ElementTree.fromstring(run.stdout)
    ]
    assert suites == [("2", "0", "0"), ("1", "1", "0"), ("1", "0", "1")]


@pytest.mark.parametrize("form", ["junit", "csv", "json", "html"])
def test_notes_and_warnings_on_a_pass_reach_every_format(file, form):
    sif = example("sif", human_errors=[])
    done = cli("check", file({"calculations": [sif], "notes": ["left out"]}), "--format", form)
    assert done.exit_code == 0
    assert all(words in done.stdout for words in ("left out", "Hardware alone is counted"))


@pytest.mark.parametrize("command", ["calc", "check", "convert"])
def test_output_never_overwrites_the_input(file, command):
    path = file(example("sif"))
    assert cli(command, path, "--output", path).exit_code == 2
    assert json.loads(path.read_text()) == example("sif")


def test_an_error_in_ndjson_names_its_line():
    line = json.dumps(example("slim"))
    assert "line 4" in cli("calc", "-", input=f'{line}\n\n{line}\n{{"a": }}\n').stderr


def test_users_text_is_never_a_formula_or_a_terminal_code(file):
    path = file(example("sif", tag='=HYPERLINK("x")\x1b[2J'))
    _, row = csv.reader(io.StringIO(cli("check", path, "--format", "csv").stdout))
    assert row[1].startswith("'=")
    cell = openpyxl.load_workbook(
        io.BytesIO(cli("check", path, "--format", "xlsx").stdout_bytes)
    ).active["B2"]
    assert (cell.data_type, cell.value) == ("s", '=HYPERLINK("x") [2J')
    assert (
        "\x1b" not in cli("check", path, color=True).stdout + cli("calc", path, color=True).stdout
    )


def test_a_converted_worksheet_gives_the_same_results_everywhere(file, server):
    converted = json.loads(cli("convert", REGISTER).stdout)
    assert server.post("/v1/files/convert", content=REGISTER.read_bytes()).json() == converted
    results = server.post("/v1/batch", json=converted).json()["results"]
    assert json.loads(cli("calc", file(converted), "--format", "json").stdout)["results"] == results
    uploaded = server.post("/v1/files/check", content=REGISTER.read_bytes()).json()
    assert (uploaded["passed"], uploaded["results"]) == (True, results)


def test_check_on_a_server_is_recorded(serve, tmp_path):
    keys = tmp_path / "keys.json"
    key = cli("key", "create", "ci", "--api-keys-file", keys).stdout
    url = f"sqlite:///{tmp_path}/audit.db"
    server = serve("--database", url, "--api-keys-file", keys)
    assert cli("check", REGISTER, "--server", server.url).exit_code == 2
    run = cli(
        "check", REGISTER, "--server", server.url, "--format", "json", env={"HEPSIL_TOKEN": key}
    )
    listing = cli("audit", "list", "--database", url).stdout
    assert [row["audit_id"] in listing for row in json.loads(run.stdout)["rows"]] == [True, True]


def test_an_unreachable_server_is_no_pass():
    assert cli("check", REGISTER, "--server", f"http://127.0.0.1:{free_port()}").exit_code == 2


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="it needs a pseudo-terminal")
def test_long_work_shows_progress_at_a_terminal_only(file):
    path, (ours, theirs) = file([example("sif")] * 200), os.openpty()
    command = [sys.executable, "-m", "hepsil", "check", path]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs):
        shown = b""
        while b"100%" not in shown:
            shown += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert (b"Calculating" in shown, cli("check", path).stderr) == (True, "")


@pytest.mark.parametrize("module", ["hepsil", "hepsil.client", "hepsil.cli"])
def test_importing_loads_neither_the_server_nor_the_plotting_library(module):
    heavy = {"fastapi", "starlette", "uvicorn", "sqlalchemy", "matplotlib", "openpyxl"}
    code = f"import sys, {module}; print(*{heavy} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip()
        == b""
    )
