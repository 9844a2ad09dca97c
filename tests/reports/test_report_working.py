"""What is typeset and drawn says the same as what was calculated."""

import math
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepsil
from hepsil.methods import METHODS
from hepsil.reports.dossier import formulas
from hepsil.reports.dossier.drawings import charts
from hepsil.reports.dossier.drawings.canvas import BAD
from hepsil.reports.dossier.drawings.trees import Event, fault_tree
from hepsil.reports.dossier.model import Term
from hepsil.reports.dossier.symbols import symbol_for
from support import example

CALCULATOR = {"exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "min": min, "max": max}
AS_TYPED = str.maketrans("−·×", "-**")


def filled(terms, numbers):
    return [
        numbers[int(term.text)]
        if term.kind == "slot"
        else Term(term.kind, term.text, [filled(part, numbers) for part in term.parts])
        for term in terms
    ]


def as_read(terms):
    """As a reader would key it in: a group is invisible, and so brackets nothing."""
    forms = {"fraction": "(({})/({}))", "power": "{}**({})", "brackets": "({})", "group": "{}"}
    return "".join(
        forms[each.kind].format(*map(as_read, each.parts))
        if each.parts
        else each.text.translate(AS_TYPED)
        for each in terms
    )


@pytest.mark.parametrize("name", [*METHODS, "overfill-trip.json", "overfill-plant.json"])
def test_the_numbers_as_typeset_give_each_steps_value(name):
    trace = hepsil.calculate(example(name)).to_dict()["trace"]
    for step in (step for step in trace if not step["formula"].startswith(("rule:", "table:"))):
        tree = formulas.without_idle_cap(formulas.parse(step["formula"]), step["value"])
        if put := formulas.in_numbers(tree, step["inputs"]):
            redone = eval(as_read(filled(put.terms, put.numbers)), dict(CALCULATOR))
            assert redone == pytest.approx(step["value"], rel=2e-3, abs=1e-300), step


arithmetic = st.recursive(
    st.sampled_from(["a", "b", "c", "sum(v)", "prod(1 - v)", "sum(a * v)"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("(-{})".format, inner)
        | st.builds("({})^2".format, inner)
    ),
    max_leaves=4,
)


@given(arithmetic)
def test_brackets_are_kept_wherever_they_matter(formula):
    inputs = {"a": 3e-4, "b": -2.0, "c": 7.0, "v": [0.25, -0.5]}
    written = formula.replace("sum(v)", "(-0.25)").replace("prod(1 - v)", "1.125")
    try:
        expected = eval(
            written.replace("sum(a * v)", "(-0.25 * a)").replace("^", "**"), dict(inputs)
        )
    except ZeroDivisionError:
        return
    put = formulas.in_numbers(formulas.parse(formula), inputs)
    if put and abs(expected) < 1e12:
        redone = eval(as_read(filled(put.terms, put.numbers)))
        assert redone == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_no_two_names_in_a_step_share_a_symbol():
    for name in (*METHODS, "overfill-trip.json"):
        for step in (s for s in hepsil.calculate(example(name)).trace if s.value is not None):
            beside = tuple(step.inputs)
            known = [symbol[:2] for each in beside if (symbol := symbol_for(each, beside))]
            assert len(known) == len(set(known)), step
    assert [symbol_for(name, ())[:2] for name in ("age", "mean_age")] == [("τ", ""), ("τ", "mean")]


def test_a_formula_is_never_run_and_a_long_list_is_not_written_out():
    assert formulas.parse("__import__('os').getcwd()") is None
    assert formulas.in_numbers(formulas.parse("sum(v)"), {"v": [0.1] * 500}) is None


@settings(max_examples=25)
@given(st.lists(st.lists(st.integers(1, 40), min_size=1, max_size=12), min_size=1, max_size=15))
def test_every_gate_and_event_under_the_top_is_drawn_and_every_triangle_leads_somewhere(gates):
    events = {f"n{n}": Event("basic") for n in range(60)}
    for n, offsets in enumerate(gates):
        events[f"n{n}"] = Event("or", [f"n{n + offset}" for offset in offsets], "≥1")
    reached, waiting = set(), ["n0"]
    while waiting:
        reached.add(name := waiting.pop())
        waiting += set(events[name].inputs) - reached
    drawings = [ElementTree.fromstring(drawing.svg) for _, drawing in fault_tree("n0", events)]
    texts = {text for drawing in drawings for text in drawing.itertext()}
    assert {text for text in texts if re.fullmatch(r"n\d+", text)} == reached
    places = [e for d in drawings for e in d if e.get("font-size") == "7" and e.text.isdigit()]
    assert {int(place.text) for place in places} == set(range(2, len(drawings) + 1))
    assert all(0 < float(e.get("x")) < 493 for d in drawings for e in d if e.get("x"))


def test_a_brief_peak_is_not_lost_from_a_curve_of_many_points():
    values = [1e-3] * 20_000
    values[7777] = 0.5
    paths = ElementTree.fromstring(charts.over_time(range(20_000), values, None, None, 0.5).svg)
    curve = max((path.get("d", "") for path in paths), key=len).split()
    limit = next(path.get("d") for path in paths if path.get("stroke") == BAD)
    assert min(float(point.split(",")[1]) for point in curve) == float(limit.split(",")[-1])
    assert len(curve) < 4000
