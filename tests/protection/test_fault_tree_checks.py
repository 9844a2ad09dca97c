import pytest

from support import findings

SLIP = {"method": "spar-h", "action": {}}  # SPAR-H's nominal action, 0.001.


def tree(events, groups=None, **gates):
    """A gate is its type, or the number that it needs, and then its inputs."""
    built = {
        name: {"inputs": inputs}
        | ({"type": kind} if isinstance(kind, str) else {"type": "atleast", "min": kind})
        for name, (kind, *inputs) in gates.items()
    }
    request = {"method": "fault-tree", "top": "top", "gates": built, "events": events}
    return request | ({"common_causes": groups} if groups else {})


PEOPLE = {"a": SLIP, "b": SLIP, "c": SLIP, "valve": 0.01}


@pytest.mark.parametrize(
    ("gates", "gate", "joint"),
    [
        ({"top": ("and", "a", "b")}, "top", "1e-06"),
        ({"top": ("and", "a", "valve", "b")}, "top", "1e-06"),
        ({"top": ("or", "valve", "c", "g"), "g": ("and", "a", "b")}, "g", "1e-06"),
        ({"top": ("and", "c", "g"), "g": ("and", "a", "b")}, "g", "1e-06"),
        ({"top": ("and", "a", "g"), "g": ("or", "b", "c", "valve")}, "top", "2e-06"),
        ({"top": (2, "a", "b", "c")}, "top", "3e-06"),
    ],
)
def test_people_multiplied_below_the_floor_are_questioned(gates, gate, joint):
    found = findings(tree(PEOPLE, **gates))["low_joint_hep"]
    assert found.pointer == f"/gates/{gate}"
    assert f"fail with {joint}." in found.message


@pytest.mark.parametrize(
    "gates",
    [
        {"top": ("and", "a", "valve", "rare")},
        {"top": ("or", "a", "b")},
        {"top": ("and", "g", "h"), "g": ("or", "a", "b"), "h": ("or", "a", "c")},
        {"top": ("and", "a", "g"), "g": ("not", "b")},
    ],
)
def test_one_person_is_not_questioned_however_rare_the_top(gates):
    assert "low_joint_hep" not in findings(tree(PEOPLE | {"rare": 1e-6}, **gates))


@pytest.mark.parametrize(
    ("events", "questioned"),
    [
        ({"Operator slips": 1e-3, "supervisor_misses": 1e-3}, True),
        ({"operator slips": 1e-6, "valve": 0.1}, True),
        ({"operator slips": 1e-3, "supervisor misses": 1e-2}, False),
        ({"operator slips": 1e-3, "operator's console dark": 1e-3}, False),
    ],
)
def test_a_plain_figure_is_a_person_by_its_name(events, questioned):
    assert ("low_joint_hep" in findings(tree(events, top=("and", *events)))) == questioned


@pytest.mark.parametrize(("beta", "questioned"), [(0.005, True), (0.05, False)])
def test_people_in_a_group_count_with_their_common_cause(beta, questioned):
    group = {"crew": {"members": ["a", "b"], "probability": SLIP, "beta": beta}}
    assert ("low_joint_hep" in findings(tree({}, group, top=("and", "a", "b")))) == questioned


def valves(*members, beta=0.1):
    return {"make": {"members": list(members), "probability": 0.01, "beta": beta}}


@pytest.mark.parametrize(
    "members", [("XV-1", "xv2"), ("XV-1", "XV-22"), ("XV-1", "XV2", "XV-3")], ids=str
)
def test_a_misspelt_member_does_not_drop_its_common_cause_unseen(members):
    request = tree({"XV-2": 0.01}, valves(*members), top=("and", "XV-2", *members[::2]))
    found = findings(request)["common_cause_incomplete"]
    assert found.pointer == "/common_causes/make/members/1"
    assert "'XV-2'" in found.message


def test_a_member_may_lie_outside_the_tree():
    assert not findings(tree({"PT-7": 0.1}, valves("XV-1", "XV-2"), top=("and", "XV-1", "PT-7")))
    one_train = valves("pump A starts", "pump B starts")
    assert not findings(
        tree({"pump A stops": 0.1}, one_train, top=("or", "pump A starts", "pump A stops"))
    )
    group = valves("XV-11", "XV-12", "XV-13")
    assert not findings(tree({"XV-14": 0.1}, group, top=("and", "XV-11", "XV-12", "XV-14")))


@pytest.mark.parametrize(
    ("names", "said"),
    [(("XV-1", "xv1"), ["not_independent"]), (("XV-1", "XV-1A"), []), (("a", "A"), [])],
)
def test_two_spellings_of_one_tag_are_questioned(names, said):
    assert list(findings(tree(dict.fromkeys(names, 0.01), top=("and", *names)))) == said


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"interval_hours": 365}, "interval_hours"),
        ({"failure_rate_per_hour": 1e-15}, "failure_rate_per_hour"),
        ({"interval_hours": 24}, None),
        ({"interval_hours": 730}, None),
    ],
)
def test_slips_of_unit_in_a_law(change, field):
    law = {"method": "periodic-test", "failure_rate_per_hour": 1e-6, "interval_hours": 8760}
    request = tree({"a": law | change}, top=("or", "a")) | {"mission_time_hours": 8760}
    found = findings(request).get("implausible_value")
    assert (found and found.pointer) == (field and f"/events/a/{field}")


def test_a_beta_divided_twice_is_questioned():
    request = tree({}, valves("a", "b", beta=0.001), top=("and", "a", "b"))
    assert findings(request)["implausible_value"].pointer == "/common_causes/make/beta"
