"""The dossier as HTML: what it says, and that it says it in an engineer's words."""

import json
import re
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepsil
from hepsil.core.display import figure
from hepsil.methods import METHODS
from hepsil.reports.dossier.options import Options
from hepsil.reports.publish import render
from support import EXAMPLES, cli, example

HOSTILE = '</text></svg><script>alert("$x^$")</script>\x1b 漢'
FILES = [path.name for path in sorted(EXAMPLES.glob("*.json")) if "mapping" not in path.name]
PROGRAMMERS_NAME = re.compile(r"[a-z]_[a-z]|(?<![\w)])/[a-z]+/|\*\*|\w\^|`")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.pieces = [], [], []
        self.feed(re.sub("<style>.*?</style>", "", html, flags=re.DOTALL))
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.pieces.append(data)


def page(*requests, **options):
    answers = [hepsil.calculate(request).to_dict() for request in requests]
    return Page(render(Options(**options), requests, answers).decode())


@pytest.mark.parametrize("name", [*METHODS, *FILES])
def test_every_example_gives_a_whole_self_contained_dossier_in_words(name):
    document = example(name)
    requests = document.get("calculations", [document])
    shown = page(*requests)
    body = shown.text[shown.text.rindex("1 Summary") :]
    assert body.index("What to do first") < body.index("Limits of the model")
    assert all(hepsil.calculate(request).input_sha256 in body for request in requests)
    links = [value for name, value in shown.attributes if name in ("href", "src")]
    assert set(links) <= {f"#{value}" for name, value in shown.attributes if name == "id"}
    assert "style" not in dict(shown.attributes)
    given = json.dumps(
        [[r.get("notes"), re.findall('"name": "(.*?)"', json.dumps(r))] for r in requests]
    )
    words = [word for word in shown.text.split() if word.strip("“”.,;") not in given]
    assert [word for word in words if PROGRAMMERS_NAME.search(word)] == []


def test_users_text_stays_text_in_html_and_svg():
    request = example("sif", tag=HOSTILE, notes=HOSTILE, project=HOSTILE)
    request["human_errors"][1]["name"] = HOSTILE[8:]
    shown = page(request, title_block={"company": HOSTILE, "checked_by": HOSTILE})
    assert ("script" in shown.tags, "\x1b" in shown.text) == (False, False)
    assert '<script>alert("$x^$")' in shown.text


def test_a_name_that_looks_like_code_is_left_as_it_was_given():
    request = example("lopa")
    request["causes"][0]["layers"][0]["name"] = name = "lah_101 /tank/2 1e-3 bpcs"
    assert f"'{name}' shares" in page(request).text


@pytest.mark.parametrize("pfd", [0, 1, 1e-300])
def test_extreme_figures_can_be_drawn(pfd):
    request = {"method": "sif", "subsystems": [{"name": "s", "role": "sensor", "pfd": pfd}]}
    assert not re.search("nan|inf", str(page(request).attributes))


@given(st.integers(-9, 5), st.floats(-1e-2, 1e-2) | st.floats(-1e-9, 1e-9))
def test_a_displayed_figure_never_crosses_a_boundary(decade, offset):
    boundary = float(f"1e{decade}")
    value = float(f"{boundary * (1 + offset):.12g}")
    shown = float(figure(value))
    assert (shown < boundary, shown > boundary) == (value < boundary, value > boundary)
    assert shown == pytest.approx(value, rel=5e-3)


def test_no_figure_rounds_onto_its_band_or_its_target():
    subsystems = [{"name": "s", "role": "sensor", "pfd": 0.00999996}]
    assert "SIL 2, PFD 0.00999996" in page({"method": "sif", "subsystems": subsystems}).text
    subsystems[0]["pfd"] = 0.00500004
    text = page({"method": "sif", "subsystems": subsystems, "target": {"rrf": 200}}).text
    assert "Average PFD 0.00500004 risk reduction 199.998" in text


def test_a_file_that_cannot_be_read_is_no_pass(tmp_path):
    (tmp_path / "bad.json").write_text("{")
    run = cli("check", EXAMPLES / "sif-register.csv", tmp_path / "bad.json", "--format", "html")
    assert (run.exit_code, "Not passed" in run.stdout, "1 was refused" in run.stdout) == (
        2,
        True,
        True,
    )
