"""The workbench's code is typed, linted and formatted. `biome check --write` mends the last."""

from support import ROOT
from tools import run

PAGE = ROOT / "service/hepsil/api/page"


def test_its_types_hold(page_tools):
    checked = run(page_tools / ".bin/tsc", "--project", PAGE, "--listFiles")
    assert [path for path in PAGE.rglob("*.js") if str(path) not in checked] == []


def test_it_is_linted_and_formatted(page_tools):
    run(page_tools / ".bin/biome", "ci", "--error-on-warnings", cwd=PAGE)


def test_no_text_is_ever_read_as_markup():
    code = "".join(path.read_text("utf-8") for path in PAGE.rglob("*.js"))
    sinks = ("innerHTML", "outerHTML", "insertAdjacentHTML", "srcdoc", "document.write")
    assert [sink for sink in sinks if sink in code] == []
