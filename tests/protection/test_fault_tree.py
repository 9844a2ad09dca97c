import math
from fractions import Fraction
from itertools import compress, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hepsil.logic import building
from hepsil.logic.modules import flatten
from hepsil.logic.simplifying import simplified
from hepsil.logic.tree import Node, bottom_up, inputs_in
from support import close, example, findings, refusal, result

RULES = {
    "and": lambda on, _: all(on),
    "or": lambda on, _: any(on),
    "atleast": lambda on, least: sum(on) >= least,
    "not": lambda on, _: not on[0],
    "xor": lambda on, _: on[0] != on[1],
}


@st.composite
def trees(draw, most_gates=7):
    probability = st.floats(1e-6, 0.99) | st.sampled_from([0.0, 0.5, 1.0])
    events = {f"e{n}": draw(probability) for n in range(draw(st.integers(2, 6)))}
    gates = {}
    for n in range(draw(st.integers(1, most_gates))):
        kind = draw(st.sampled_from(["and", "or", "and", "or", "atleast", "not", "xor"]))
        fewest, most = {"not": (1, 1), "xor": (2, 2)}.get(kind, (1, 4))
        names = st.sampled_from([*reversed(gates), *events])
        inputs = draw(st.lists(names, min_size=fewest, max_size=most, unique=True))
        gates[f"g{n}"] = {"type": kind, "inputs": inputs}
        if kind == "atleast":
            gates[f"g{n}"]["min"] = draw(st.integers(1, len(inputs)))
    return {"method": "fault-tree", "top": f"g{n}", "gates": gates, "events": events}


def failing_sets(tree):
    """The truth table's rows on which the top occurs."""
    for row in product((False, True), repeat=len(tree["events"])):
        state = dict(zip(tree["events"], row, strict=True))
        for name, gate in tree["gates"].items():
            state[name] = RULES[gate["type"]]([state[i] for i in gate["inputs"]], gate.get("min"))
        if state[tree["top"]]:
            yield frozenset(name for name in tree["events"] if state[name])


def chance(rows, events):
    return sum(
        math.prod(Fraction(p) if name in row else 1 - Fraction(p) for name, p in events.items())
        for row in rows
    )


@settings(max_examples=300)
@given(trees())
def test_it_agrees_with_the_truth_table(tree):
    rows, events = list(failing_sets(tree)), tree["events"]
    found, top = result(tree, importance=True, cut_sets=100), chance(rows, events)
    assert found.probability == close(float(top))

    for measure in found.importance:
        certain, never = (chance(rows, events | {measure.event: p}) for p in (1, 0))
        assert measure.birnbaum == pytest.approx(float(certain - never), abs=1e-14)
        assert measure.raw == (close(float(certain / top)) if top else None)
        assert measure.rrw == (close(float(top / never)) if never else None)
        assert measure.rrw_infinite == (top > 0 and not never)
        if top:
            assert measure.fussell_vesely == pytest.approx(
                float(1 - never / top), rel=1e-7, abs=1e-12
            )

    minimal = {
        row: math.prod(events[e] for e in row) for row in rows if not any(r < row for r in rows)
    }
    assert {frozenset(cut.events): cut.probability for cut in found.cut_sets} == close(minimal)
    best = [cut.probability for cut in result(tree, cut_sets=2).cut_sets]
    assert best == close(sorted(minimal.values(), reverse=True)[:2], rel=1e-8)


@settings(max_examples=150)
@given(trees(), st.dictionaries(st.sampled_from(["e0", "e1", "e2", "e3"]), st.booleans()))
def test_a_house_event_is_an_event_that_is_settled(tree, houses):
    events = {name: p for name, p in tree["events"].items() if name not in houses}
    settled = tree | {"events": events | {name: float(on) for name, on in houses.items()}}
    rows = [r for r in failing_sets(settled) if all((h in r) == on for h, on in houses.items())]
    found = result(tree, events=events, house_events=houses, cut_sets=100, importance=True)
    assert found.probability == close(float(chance(rows, settled["events"])))
    minimal = {row - set(houses) for row in rows if not any(other < row for other in rows)}
    assert {frozenset(cut.events) for cut in found.cut_sets} == minimal


@settings(max_examples=300)
@given(trees(most_gates=14))
def test_simplifying_keeps_the_truth_table(tree):
    nodes = {n: Node(g["type"], g["inputs"], g.get("min", 0)) for n, g in tree["gates"].items()}
    simple = simplified(tree["top"], flatten(tree["top"], nodes))
    ordered = bottom_up([tree["top"]], inputs_in(simple))
    gates = {name: simple[name]._asdict() for name in ordered if name in simple}
    assert list(failing_sets(tree | {"gates": gates})) == list(failing_sets(tree))


def test_house_events_that_rule_out_the_top_are_warned_of():
    tree = with_gate("overfill", "and", "alarm fails", "trip fails", "filling")
    assert findings(tree, house_events={"filling": True}) == {}
    assert findings(tree, house_events={"filling": False})["zero_value"].pointer == "/house_events"


def voted(least, **group):
    """At least so many of three pumps, each with a probability of 0.1."""
    gates = {"t": {"type": "atleast", "min": least, "inputs": list("abc")}}
    groups = {"pumps": {"members": list("abc"), "probability": 0.1, **group}}
    return {
        "method": "fault-tree",
        "top": "t",
        "gates": gates,
        "events": {},
        "common_causes": groups,
    }


@pytest.mark.parametrize(
    ("group", "shares"),
    [
        ({"beta": 0.2}, [0.8, 0, 0.2]),
        ({"beta": 1.0}, [0, 0, 1]),
        ({"greek_letters": [0.2, 0.3]}, [0.8, 0.2 * 0.7 / 2, 0.2 * 0.3]),
        ({"alpha_factors": [0.7, 0.2, 0.1]}, [0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4]),
        ({"phi_factors": [0.7, 0.2, 0.1]}, [0.7, 0.2, 0.1]),
    ],
)
@pytest.mark.parametrize("least", [1, 2, 3])
def test_a_group_agrees_with_every_combination_of_its_causes(group, shares, least):
    causes = {s: 0.1 * shares[len(s) - 1] for s in ("a", "b", "c", "ab", "ac", "bc", "abc")}
    rows = [set(compress(causes, row)) for row in product((0, 1), repeat=7)]
    expected = chance([row for row in rows if len(set("".join(row))) >= least], causes)
    assert result(voted(least, **group)).probability == close(float(expected))


def test_a_cut_set_names_the_members_that_fail_together():
    cuts = result(voted(3, beta=0.2), cut_sets=5).cut_sets
    assert [cut.events for cut in cuts] == [
        ["pumps: a, b and c"],
        ["a alone", "b alone", "c alone"],
    ]


def test_a_group_draws_its_probability_once():
    tree = voted(3, beta=1e-12, probability={"method": "uniform", "min": 0.0, "max": 1.0})
    assert result(method="uncertainty", model=tree).mean == close(1 / 4, 0.05)  # Not 1/8.


def test_a_tree_deeper_than_the_recursion_limit():
    depth = 3000
    gates = {
        f"g{n}": {"type": "and" if n % 2 else "or", "inputs": [f"g{n + 1}", f"e{n}"]}
        for n in range(depth)
    }
    gates[f"g{depth}"] = {"type": "or", "inputs": ["e0"]}
    events = {f"e{n}": 0.5 for n in range(depth)}
    # p = 1/2 + (1/2)(1/2)p, in the limit.
    assert result(method="fault-tree", top="g0", gates=gates, events=events).probability == close(
        2 / 3
    )


def test_a_tiny_probability_survives_negation():
    gates = {"t": {"type": "not", "inputs": ["n"]}, "n": {"type": "not", "inputs": ["a"]}}
    assert (
        result(method="fault-tree", top="t", gates=gates, events={"a": 1e-30}).probability == 1e-30
    )


def test_a_diagram_past_the_cap_is_refused(monkeypatch):
    monkeypatch.setattr(building, "_ATTEMPTS", ((8, 1, False),))
    gates = {f"v{k}": {"type": "atleast", "min": k, "inputs": list("abcdef")} for k in (2, 4)}
    gates["t"] = {"type": "xor", "inputs": list(gates)}
    events = dict.fromkeys("abcdef", 0.1)
    assert refusal(method="fault-tree", top="t", gates=gates, events=events).pointer == "/gates"


def with_gate(name, kind, *inputs, **more):
    tree = example("fault-tree")
    tree["gates"][name] = {"type": kind, "inputs": list(inputs), **more}
    return tree


def test_what_does_not_reach_the_top_is_named():
    assert "stray" in findings(with_gate("stray", "or", "a"))["unused_input"].message


@pytest.mark.parametrize(
    ("tree", "pointer", "words"),
    [
        (
            with_gate("sensors", "or", "overfill"),
            "/gates/overfill",
            "trip fails → sensors → overfill",
        ),
        (with_gate("sensors", "or", "swich"), "/gates/sensors/inputs/0", "Did you mean 'switch'"),
        (with_gate("switch", "or", "a"), "/gates/switch", "both a gate and an event"),
        (with_gate("sensors", "atleast", "a", "a", min=2), "/gates/sensors/inputs", "twice"),
        (with_gate("sensors", "atleast", "a"), "/gates/sensors/min", "how many"),
        (with_gate("sensors", "not", "a", "b"), "/gates/sensors/inputs", "exactly 1"),
        (example("fault-tree", house_events={"a": True}), "/house_events/a", "twice"),
        (voted(2, beta=0.1) | {"events": {"b": 0.1}}, "/common_causes/pumps/members/1", "twice"),
        (voted(2), "/common_causes/pumps/beta", "Give one of"),
        (voted(2, greek_letters=[0.1]), "/common_causes/pumps/greek_letters", "Give 2"),
        (voted(2, phi_factors=[0.7, 0.02, 0.1]), "/common_causes/pumps/phi_factors", "0.82"),
        (example("fault-tree", top="overfil"), "/top", "'overfill'"),
    ],
)
def test_a_broken_structure_is_refused_by_name(tree, pointer, words):
    assert (refusal(tree).pointer, words in refusal(tree).message) == (pointer, True)
