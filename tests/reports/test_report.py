import re
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepsil
from hepsil.core.display import figure
from hepsil.methods import METHODS
from hepsil.reports.html import render
from support import example

HOSTILE = '</text></svg><script>alert("$x^$")</script>\x1b 漢'


class Sheet(HTMLParser):
    def __init__(self, request):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.envelope = hepsil.calculate(request).to_dict()
        self.feed(render([request], [self.envelope]))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("method", METHODS)
def test_every_methods_example_gives_a_whole_self_contained_sheet(method):
    sheet = Sheet(example(method))
    headings = (
        "Findings",
        "Results",
        "Inputs",
        "Working",
        "Input SHA-256",
        "Prepared by",
        "Approved by",
    )
    places = [sheet.text.index(heading) for heading in headings]
    assert places == sorted(places)
    assert sheet.envelope["input_sha256"] in sheet.text
    assert all(finding["message"] in sheet.text for finding in sheet.envelope["findings"])
    assert all(
        s["formula"] in sheet.text for s in sheet.envelope["trace"] if s["value"] is not None
    )
    assert all(value.startswith("#") for name, value in sheet.attributes if name in ("href", "src"))


@pytest.mark.parametrize(
    ("name", "charts"),
    [
        ("sif", 1),
        ("overfill-trip.json", 2),
        ("subsystem", 1),
        ("lopa", 1),
        ("uncertainty", 2),
        ("dependence-chain", 1),
        ("slim", 0),
    ],
)
def test_charts(name, charts):
    assert Sheet(example(name)).tags.count("svg") == charts


def test_a_repeated_finding_is_said_once_with_every_place():
    text = Sheet(example("sif-from-rates.json")).text
    assert text.count("The proof test is taken as perfect") == 1
    assert all(f"default_assumed at /subsystems/{n}/proof_test_coverage" in text for n in range(3))


def test_the_verdict_and_the_defaults():
    text = Sheet(example("sif-from-rates.json")).text
    assert "misses its target of SIL 2: it reaches SIL 1 (PFD 0.0107) with people counted" in text
    assert "against SIL 2 (PFD 0.00129) on hardware alone" in text
    assert "mttr_hours = 8*" in text


def test_users_text_stays_text_in_html_and_svg():
    request = example("sif", tag=HOSTILE, notes=HOSTILE, project=HOSTILE)
    request["human_errors"][1]["name"] = HOSTILE[8:]
    sheet = Sheet(request)
    assert ("script" in sheet.tags, sheet.tags.count("svg")) == (False, 1)
    assert '<script>alert("$x^$")' in sheet.text


@pytest.mark.parametrize("pfd", [0, 1, 1e-300])
def test_extreme_figures_can_be_drawn(pfd):
    request = {"method": "sif", "subsystems": [{"name": "s", "role": "sensor", "pfd": pfd}]}
    assert "svg" in Sheet(request).tags


@given(st.integers(-9, 5), st.floats(-1e-2, 1e-2) | st.floats(-1e-9, 1e-9))
def test_a_displayed_figure_never_crosses_a_boundary(decade, offset):
    boundary = float(f"1e{decade}")
    value = float(f"{boundary * (1 + offset):.12g}")
    shown = float(figure(value))
    assert (shown < boundary, shown > boundary) == (value < boundary, value > boundary)
    assert shown == pytest.approx(value, rel=5e-3)


def test_no_figure_on_a_sheet_rounds_onto_its_band_or_its_target():
    subsystems = [{"name": "s", "role": "sensor", "pfd": 0.00999996}]
    text = Sheet({"method": "sif", "subsystems": subsystems}).text
    assert re.search(r"SIL 2 \(PFD 0\.00999996\)", text)
    subsystems[0]["pfd"] = 0.00500004
    assert (
        "PFD 0.00500004"
        in Sheet({"method": "sif", "subsystems": subsystems, "target": {"rrf": 200}}).text
    )
