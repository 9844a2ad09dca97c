"""A study workbook, saved again by a real spreadsheet program."""

import shutil
import subprocess

import pytest

from hepsil.readers.reading import read_contents
from hepsil.reports.spreadsheets import study_workbook
from support import example


@pytest.mark.skipif(not shutil.which("soffice"), reason="it needs LibreOffice")
@pytest.mark.parametrize("form", ["xlsx", "ods", "xls"])
def test_libreoffice_loses_nothing(form, tmp_path_factory, tmp_path):
    study = example("overfill-plant.json", notes="Two lines,\nand = no formula.")
    study["devices"]["PLC-1"]["pfd"] = 1e-4 / 3
    (tmp_path / "plant.xlsx").write_bytes(study_workbook(study))
    profile = (tmp_path_factory.getbasetemp() / "libreoffice").as_uri()
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", form]
    subprocess.run([*command, "--outdir", "saved", "plant.xlsx"], cwd=tmp_path, check=True)
    contents = read_contents((tmp_path / "saved" / f"plant.{form}").read_bytes())
    assert (contents.calculations, contents.notes) == ([study], [])
