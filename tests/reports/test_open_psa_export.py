import json
import re
from xml.etree import ElementTree

import pytest

from exported import AWKWARD, OVER_TIME, PLANT, figures_of
from hepsil.readers.options import Options
from hepsil.readers.reading import read_contents
from hepsil.reports.open_psa.export import write
from support import cli, close, example, result


def read_back(request):
    options = Options(mission_time_hours=request.get("mission_time_hours"))
    return read_contents(write([request])[0], options).calculations


@pytest.mark.parametrize("tree", [AWKWARD, *OVER_TIME.values()], ids=["awkward", *OVER_TIME])
def test_a_tree_reads_back(tree):
    found, expected = result(*read_back(tree)), result(tree)
    assert found.average_probability == close(expected.average_probability, 1e-4)
    assert found.probability == close(expected.probability, 1e-4)


def test_a_study_reads_back_as_its_functions_and_causes():
    found = [result(request).average_probability for request in read_back(PLANT)]
    assert found == close(figures_of(PLANT), 1e-4)


def test_a_study_is_written_in_its_own_words_with_what_is_lost(tmp_path):
    (tmp_path / "plant.json").write_text(json.dumps(example("study")))
    done = cli("convert", tmp_path / "plant.json", "--format", "open-psa")
    root = ElementTree.fromstring(done.stdout_bytes)
    labels = {label.text for label in root.iter("label")}
    assert {"LT-1B: left isolated", "same model struck with LT-100", "bund fails"} <= labels
    notes = [note.get("value") for note in root.iter("attribute")]
    assert re.findall("note: (.*)", done.stderr) == notes
    assert "--mission-time 87600" in notes[0]


def test_the_convert_route_writes_a_study(server):
    answer = server.post("/v1/files/convert", params={"format": "open-psa"}, json=PLANT)
    assert answer.content == write([PLANT])[0]


def test_anything_else_is_refused(tmp_path):
    (tmp_path / "sif.json").write_text(json.dumps(example("sif")))
    done = cli("convert", tmp_path / "sif.json", "--format", "open-psa")
    assert (done.exit_code, "one fault-tree or one study" in done.stderr) == (2, True)
