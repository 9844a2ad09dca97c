import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepsil
from hepsil.analysis.changes import Change, apply
from support import cli, close, example

VALVE = {"lambda_du_per_hour": 1e-6, "tests": {"yearly": 1}, "mttr_hours": 0}
CAUSE = {"name": "a", "frequency_per_year": 0.1, "layers": ["A"]}
PLANT = {
    "method": "study",
    "mission_time_hours": 6 * 8760,
    "tests": {"yearly": {"interval_hours": 8760}},
    "devices": {"XV-1": VALVE, "XV-2": VALVE | {"lambda_du_per_hour": 1e-5}, "PLC": {"pfd": 0.02}},
    "functions": {
        "B": {"kind": "sif", "target": {"sil": 1}, "final_element": "XV-2"},
        "A": {"kind": "sif", "target": {"sil": 2}, "final_element": "XV-1"},
        "C": {"kind": "sif", "target": {"sil": 1}, "logic_solver": "PLC"},
    },
    "scenarios": {"S": {"tolerable_frequency_per_year": 5e-4, "causes": [CAUSE]}},
}


def changed(study=PLANT, **changes):
    return apply(study, [Change(f"/{at.replace('__', '/')}", v) for at, v in changes.items()])


def diff(new, old=PLANT):
    return hepsil.calculate({"method": "study-diff", "old": old, "new": new}, trace=False)


def pfd(rate, hours):
    return 1 + math.expm1(-rate * hours) / (rate * hours)


def test_a_longer_interval_moves_what_it_touches_worst_first():
    answer = diff(changed(tests__yearly__interval_hours=3 * 8760))
    moves = answer.result.moves
    # S is 2.6 times over its target, A 1.3 times and B 1.2 times. C has no test.
    assert [(m.name, m.effect) for m in moves] == [(name, "newly_missed") for name in "SAB"]
    assert moves[1].old.value == close(pfd(1e-6, 8760), 1e-6)
    assert moves[1].factor == close(pfd(1e-6, 3 * 8760) / pfd(1e-6, 8760), 1e-6)
    (edit,) = answer.result.edits
    assert (edit.pointer, edit.old, edit.new) == ("/tests/yearly/interval_hours", 8760, 26280)
    assert (answer.outcome, answer.result.newly_missed) == ("misses_target", ["S", "A", "B"])


@given(st.sampled_from([2190, 4380, 8760, 17520]), st.sampled_from([2190, 4380, 8760, 17520]))
def test_a_diff_read_backwards_is_its_inverse(first, second):
    old, new = (changed(tests__yearly__interval_hours=hours) for hours in (first, second))
    forth, back = (
        {m.name: m.factor for m in diff(*p).result.moves} for p in ((new, old), (old, new))
    )
    assert forth == close({name: 1 / factor for name, factor in back.items()})
    assert bool(forth) == (first != second)


def test_the_same_study_has_no_edit_no_move_and_no_finding():
    study = example("study")
    answer = diff(json.loads(json.dumps(study, sort_keys=True)), study)
    assert (answer.result.edits, answer.result.moves, answer.findings) == ([], [], [])


def test_a_target_that_was_missed_before_is_not_newly_missed():
    old = changed(tests__yearly__interval_hours=17520)
    answer = diff(changed(old, scenarios__S__causes__0__frequency_per_year=0.2), old)
    assert (answer.outcome, answer.result.still_missed) == ("meets_target", ["S"])
    assert [(f.code, f.severity) for f in answer.findings] == [("target_missed", "warning")]


@pytest.mark.parametrize(
    "change",
    [
        {"functions__A__target": {"sil": 1}},
        {"functions__A__target": None},
        {"functions__C": None},
        {"scenarios__S__tolerable_frequency_per_year": 1e-3},
        {"scenarios__S": None},
    ],
)
def test_an_eased_or_dropped_target_is_warned_of_and_a_tighter_one_is_not(change):
    assert "target_relaxed" in {f.code for f in diff(changed(**change)).findings}
    assert "target_relaxed" not in {f.code for f in diff(PLANT, changed(**change)).findings}


def test_a_new_function_that_misses_is_newly_missed():
    weak = {"kind": "sif", "target": {"sil": 3}, "logic_solver": "PLC"}
    assert diff(changed(functions__D=weak)).result.newly_missed == ["D"]


def test_a_new_violation_stands_and_an_old_one_does_not():
    slow = {"response_time_seconds": 60, "process_safety_time_seconds": 30}
    new = changed(functions__A__requirements=slow)
    later = changed(new, functions__A__requirements__response_time_seconds=70)
    assert (diff(new).outcome, diff(later, new).outcome) == ("violation", "meets_target")


def test_causes_and_layers_are_matched_by_name():
    bund = {"name": "bund", "kind": "passive", "pfd": 0.1}
    old = changed(scenarios__S__causes=[CAUSE | {"layers": ["A", bund]}])
    causes = [CAUSE | {"name": "b"}, CAUSE | {"layers": [bund | {"pfd": 0.2}, "A"]}]
    edits = diff(changed(scenarios__S__causes=causes), old).result.edits
    assert [(edit.kind, edit.pointer.removeprefix("/scenarios/S/causes")) for edit in edits] == [
        ("changed", "/1/layers/0/pfd"),
        ("reordered", "/1/layers"),
        ("added", "/0"),
    ]


def test_one_id_may_stand_for_another_spread_in_each_study():
    def rated(mean):
        rate = {"method": "lognormal", "id": "valves", "mean": mean, "error_factor": 3}
        return changed(**{"devices__XV-1__lambda_du_per_hour": rate})

    assert diff(rated(5e-7), rated(1e-6)).result.moves[0].factor == close(0.5, 1e-2)


def test_the_command_exits_1_only_for_what_is_newly_missed(tmp_path, server):
    old, new, other = (tmp_path / name for name in ("old", "new", "other"))
    later = changed(tests__yearly__interval_hours=17520)
    for path, document in ((old, PLANT), (new, later), (other, example("sif"))):
        path.write_text(json.dumps(document))
    pairs = (old, new), (new, old), (new, new), (old, other)
    assert [cli("diff", *pair).exit_code for pair in pairs] == [1, 0, 0, 2]
    assert "Newly missed: 'S'." in cli("diff", old, new).stdout
    assert "newly" in cli("diff", old, new, "--format", "html").stdout.lower()
    posted = server.post("/v1/study-diff", json={"old": PLANT, "new": later}).json()
    assert json.loads(cli("diff", old, new, "--format", "json").stdout) == posted
