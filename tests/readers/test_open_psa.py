import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from hepsil import InvalidInputError
from hepsil.readers.reading import read_contents
from hepsil.reports.open_psa.export import write
from support import close, example, result

EVENTS = "".join(
    f'<define-basic-event name="{n}"><float value="0.1"/></define-basic-event>' for n in "abc"
)
AWKWARD = example("fault-tree", top="1 <top>")
AWKWARD["events"]["A"] = {"method": "spar-h", "action": {"stress": "high"}}
AWKWARD["gates"] |= {
    "1 <top>": {"type": "xor", "inputs": ["alone", "all"]},
    "alone": {"type": "and", "inputs": ["any", "any"]},
    "any": {"type": "atleast", "min": 1, "inputs": ["overfill", "A"]},
    "all": {"type": "atleast", "min": 2, "inputs": ["a", "not A"]},
    "not A": {"type": "not", "inputs": ["A"]},
}


def model(formula, events=EVENTS):
    gate = f'<define-gate name="top">{formula}</define-gate>'
    tree = f'<define-fault-tree name="t">{gate}</define-fault-tree>'
    return f"<opsa-mef>{tree}<model-data>{events}</model-data></opsa-mef>"


def test_nested_formulas_are_read():
    formula = (
        '<or><event name="a"/><and><basic-event name="b"/><not><event name="c"/></not></and></or>'
    )
    (request,) = read_contents(model(f"<label>x</label>{formula}").encode("utf-16")).calculations
    assert result(request).probability == close(0.1 + 0.9 * 0.1 * 0.9)


def test_what_is_written_reads_back():
    (request,) = read_contents(write([AWKWARD])[0]).calculations
    assert result(request).probability == close(result(AWKWARD).probability)


@pytest.mark.skipif(not shutil.which("scram"), reason="the comparison with SCRAM needs scram")
@pytest.mark.parametrize("tree", [example("fault-tree"), AWKWARD])
def test_scram_gives_our_probability(tree, tmp_path):
    (tmp_path / "tree.xml").write_bytes(write([tree])[0])
    command = ["scram", "--bdd", "--probability", "true", tmp_path / "tree.xml"]
    report = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    assert result(tree).probability == close(
        float(report.find(".//sum-of-products").get("probability")), 1e-5
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (model('<event name="a"/>', EVENTS * 2), "'a' is defined twice"),
        (model('<event name="d"/>'), "'d' is not defined"),
        (model('<gate name="top"/>'), "cycle"),
        ('<!DOCTYPE x [<!ENTITY e "a">]>' + model('<event name="&e;"/>'), "entity"),
        ("<opsa-mef>", "well-formed"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(text, words):
    with pytest.raises(InvalidInputError, match=words):
        read_contents(text.encode())
