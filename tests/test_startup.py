"""A call loads only what it needs. How long that takes is measured in benchmarks/startup.py."""

import json
import subprocess
import sys

import pytest

import hepsil
from hepsil.cli import COMMANDS
from hepsil.methods import METHODS
from support import cli, example

PROBE = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from hepsil.cli import main
main()
"""


def loaded(*arguments, given=None):
    command = [sys.executable, "-c", PROBE, *arguments]
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=True)
    return set(done.stderr.split())


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_no_engine(flag):
    modules = loaded(flag)
    assert ("click" in modules, modules & {"numpy", "pydantic", "msgspec"}) == (True, set())


def test_a_calculation_loads_no_other_method_and_no_server():
    modules = loaded("calc", "-", given=json.dumps(example("sil-band")))
    idle = {"fastapi", "sqlalchemy", "openpyxl", "jinja2", "hepsil.analysis.improve"}
    assert ("hepsil.protection.sil_band" in modules, modules & idle) == (True, set())


def test_each_method_is_listed_under_its_own_name():
    assert [method.method_name() for method in METHODS.values()] == list(METHODS)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_is_listed_under_its_own_name(name):
    assert cli(name, "--help").stdout.startswith(f"Usage: hepsil {name} ")


def test_a_misspelt_command_is_told_the_nearest():
    run = cli("chek")
    assert (run.exit_code, "Did you mean 'check'?" in run.stderr) == (2, True)


def test_a_schema_still_describes_its_own_and_its_inherited_fields():
    fields = METHODS["sif"].model_json_schema()["properties"]
    assert fields["tag"]["description"].startswith("Your name for this calculation")
    assert fields["baseline_hep"]["description"].startswith("The HEP of each human error")


def test_the_public_names_are_there():
    assert all(name in dir(hepsil) and getattr(hepsil, name) for name in hepsil.__all__)
    assert not hasattr(hepsil, "evaluate")
