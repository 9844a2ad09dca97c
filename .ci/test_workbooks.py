"""The readers of xls and ods, on workbooks that LibreOffice has saved."""

import shutil
import subprocess

import pytest

from sheets import HIDING, TWO_LAYERS, as_xlsx, errors_of, figures
from support import close

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


@pytest.fixture(scope="module", params=["xls", "ods", "xlsx"])
def saved(request, tmp_path_factory):
    folder, form = tmp_path_factory.mktemp("workbooks"), request.param
    for case, (edit, _) in HIDING.items():
        (folder / f"{case}.xlsx").write_bytes(as_xlsx(TWO_LAYERS, edit))
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", form, "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=300)
    return lambda case: (folder / "out" / f"{case}.{form}").read_bytes()


@pytest.mark.parametrize("case", HIDING)
def test_each_format_shows_what_it_hides(saved, case):
    expected = HIDING[case][1]
    if isinstance(expected, str):
        assert expected in " ".join(errors_of(saved(case)).values())
    else:
        assert figures(saved(case)) == [close(expected)]
