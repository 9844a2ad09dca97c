import re

import pytest

import hepsil
from hepsil.methods import METHODS
from hepsil.reports.tables import result_tables
from hepsil.reports.text import as_summary
from hepsil.reports.verdict import part_verdict, verdict


def answer(method, **changes):
    request = {"method": method, **METHODS[method].example, **changes}
    return hepsil.calculate(request, trace=False).to_dict()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_says_its_answer_in_a_sentence(method):
    found = answer(method)
    sentence = verdict(found)
    assert re.fullmatch(r"(The|A|At|In|With|Every) .+\.", sentence)
    assert "None" not in sentence
    assert sentence in " ".join(as_summary(found).split())


def test_an_uncertainty_names_its_figure_in_words():
    assert verdict(answer("uncertainty")).startswith("The PFD has a mean of ")
    model = {"method": "study", **METHODS["study"].example}
    found = answer("uncertainty", model=model, quantity="/functions/LSHH-1/pfd", samples=100)
    assert verdict(found).startswith("The PFD of 'LSHH-1' has a mean of ")


def test_a_function_that_is_no_sif_has_a_pfd_of_so_much():
    alarm = {"devices": {"LT-1": {"pfd": 0.2}}, "mission_time_hours": 8760}
    alarm |= {"method": "study", "functions": {"LAH-1": {"kind": "alarm", "sensor": "LT-1"}}}
    result = hepsil.calculate(alarm).to_dict()["result"]["functions"]["LAH-1"]
    assert part_verdict("functions", result, "no_target") == "The function has a PFD of 0.2."


def test_a_target_lost_to_bypasses_never_reads_as_met():
    example = METHODS["study-review"].example
    bypass = {"date": example["start_date"], "tag": "LSHH-1", "event": "bypass", "hours": 3000}
    text = " ".join(
        as_summary(answer("study-review", records=[*example["records"], bypass])).split()
    )
    assert "'LSHH-1' (once the recorded bypasses are counted)" in text
    assert "MISSED with its bypasses" in text


def test_a_challenge_says_when_only_all_doubts_at_once_lose_the_target():
    held, lost = {"meets_target": True}, {"meets_target": False}
    result = held | {"target": None, "doubts": [held, held], "all_doubts": lost, "margins": []}
    said = verdict({"method": "challenge", "outcome": "meets_target", "result": result})
    assert said == "The target holds under each of 2 doubts, but not under all at once."


def test_unlike_objects_make_one_table():
    (table,) = result_tables({"layers": [{"name": "bund"}, {"name": "PSV", "pfd": 0.01}, "LSHH-1"]})
    assert table.header == ["Name", "PFD"]
    assert table.rows == [["bund", "-"], ["PSV", "0.01"], ["LSHH-1", "-"]]
