"""On a study built from the vendor's format notes. No filled-in real one was available."""

import json

import pytest

from hepsil import InvalidInputError
from hepsil.readers.reading import read_contents
from support import close, findings, result


def study(cause=(), consequence=(), alarm=(), node=(), settings=(), twice=False):
    outcome = {
        "ID": "q",
        "Consequence": "Tank overflows",
        "Tmel": "1E-5",
        "Mel": "2.5E-6",
        "Lopa_Required": "true",
        "Consequence_Severity_ID": "severe",
        "Conditional_Modifiers": [
            {"ID": "m", "CM_Description": "Ignition", "CM_Probability": "0.5", "CM_Credit": "1"}
        ],
        "Safeguard_IDs": [{"ID": name} for name in ("alarm", "trip", "round", "empty")],
    } | dict(consequence)
    first = {
        "ID": "c",
        "Cause": "Level loop LIC-1 fails",
        "Cause_Type": "Equipment",
        "Frequency": "0.1",
        "Likelihood_ID": "often",
        "Enabling_Events": [{"ID": "e", "EE_Description": "Filling", "EE_Probability": "0.5"}],
        "Consequences": [outcome, {"ID": "other", "Lopa_Required": "false"}],
    } | dict(cause)
    layer = {"Is_Ipl": "true", "Disabled": ""}
    document = {
        "Overview": {"Study_Name": "Tank farm"},
        "Nodes": [
            {"ID": "n", "Deviations": [{"ID": "d", "Causes": [first] * (1 + twice)}]} | dict(node)
        ],
        "Safeguards": [
            layer
            | {"ID": "alarm", "Safeguard": "High alarm", "Safeguard_Type": "Operator"}
            | {"Ipl_Tag": "LAH-1", "Pfd": "0.1", "Ipl_Credit": "1"}
            | dict(alarm),
            layer
            | {
                "ID": "trip",
                "Safeguard": "Trip",
                "Safeguard_Type": "SIF",
                "Pfd": "1E-3",
                "Ipl_Credit": "2",
            },
            {"ID": "round", "Safeguard": "Rounds", "Is_Ipl": "null", "Pfd": "0.1"},
        ],
        "Risk_Criteria": {
            "Severities": [{"ID": "severe", "RM_Tmel": "1E-6"}],
            "Likelihoods": [{"ID": "often", "Frequency": "1E+0"}],
        },
        "Settings": dict(settings),
    }
    return read_contents(json.dumps(document).encode())


@pytest.mark.parametrize(
    ("alarm", "words"),
    [
        ({"Safeguard": "High alarm (removed 2023)"}, "no credit"),
        ({"Pfd": "100"}, "RRF, write 0.01"),
    ],
)
def test_an_ipl_in_doubt_is_refused(alarm, words):
    with pytest.raises(InvalidInputError) as caught:
        study(alarm=alarm)
    assert words in caught.value.problem.errors[0].message


def test_a_scenario_is_recomputed_and_the_rest_is_noted():
    read = study()
    (request,) = read.calculations
    assert (request["tag"], request["project"]) == ("1.1.1.1 Tank overflows", "Tank farm")
    assert (result(request).frequency_per_year, findings(request)) == (close(2.5e-6), {})
    assert "1.1.1.2" in read.notes[0]


@pytest.mark.parametrize(
    ("change", "frequency", "code"),
    [
        ({"alarm": {"Pfd": "0.01"}, "consequence": {"Mel": "2.5E-7"}}, 2.5e-6, "credit_limited"),
        (
            {
                "alarm": {"Pfd": "0.01", "Safeguard_Type": ""},
                "consequence": {"Mel": "", "Rrf": "0.025"},
            },
            2.5e-6,
            "credit_limited",
        ),
        ({"alarm": {"Ipl_Tag": "LIC-1"}}, 2.5e-5, "not_independent"),
        ({"alarm": {"Ipl_Tag": "LAH-1, LIC-1"}}, 2.5e-5, "not_independent"),
        ({"alarm": {"Safeguard_Effective": "false"}}, 2.5e-5, "target_missed"),
        (
            {
                "alarm": {"Pfd": "0.01", "Safeguard_Type": "Interlock", "Safeguard": "DCS trip"},
                "consequence": {"Mel": "2.5E-7"},
            },
            2.5e-6,
            "credit_limited",
        ),
        ({"alarm": {"Disabled": "true"}}, 2.5e-5, "target_missed"),
    ],
)
def test_a_difference_from_the_files_figure_is_a_finding(change, frequency, code):
    (request,) = study(**change).calculations
    assert result(request).frequency_per_year == close(frequency)
    assert findings(request).keys() >= {"differs_from_stated", code}


def test_the_severity_supplies_a_missing_target():
    assert (
        study(consequence={"Tmel": "null"}).calculations[0]["tolerable_frequency_per_year"] == 1e-6
    )


def test_a_cause_with_no_consequence_is_noted():
    assert "1.1.1." in study(cause={"Consequences": [{"ID": "empty"}]}).notes[0]


@pytest.mark.parametrize("stated", ["BPCS Failure", ""])
def test_the_causes_type_or_its_words_mark_a_failure_of_the_control_system(stated):
    (request,) = study(cause={"Cause_Type": stated}).calculations
    assert "independence_not_shown" in findings(request)


def showing(cause=(), consequence=(), safeguard=()):
    causes = dict(cause) | {"Consequences_Children": dict(consequence)}
    nodes = {"Deviations_Children": {"Causes_Children": causes}}
    return {"Column_Visibility": {"Nodes_Children": nodes, "Safeguards_Children": dict(safeguard)}}


@pytest.mark.parametrize(
    ("settings", "frequency"),
    [
        (showing(cause={"Enabling_Events": False}), 5e-6),
        (showing(cause={"Enabling_Events_Children": {"EE_Probability": False}}), 5e-6),
        (showing(cause={"Enabling_Events_Children": {"EE_Description": False}}), 2.5e-6),
        (showing(consequence={"Conditional_Modifiers": False}), 5e-6),
        (showing(consequence={"Safeguard_IDs": False}), 0.025),
        (showing(safeguard={"Pfd": False}), 0.025),
        ({"Lopa_Mode": "Implicit"}, 1 * 0.1 * 0.1 * 0.01),
        ({"Lopa_Mode": "Implicit"} | showing(safeguard={"Pfd": False}), 1e-4),
    ],
)
def test_the_settings_say_what_counts(settings, frequency):
    assert result(study(settings=settings).calculations[0]).frequency_per_year == close(frequency)


def test_an_unset_mel_is_not_compared_and_puts_no_row_on_the_worksheet():
    assert findings(study(consequence={"Mel": "0"}).calculations[0]) == {}
    assert study(consequence={"Mel": "0", "Lopa_Required": "false"}).calculations == []


@pytest.mark.parametrize(("target", "warned"), [("3E-6", True), ("5E-6", False)])
def test_causes_that_pass_singly_and_fail_together_are_warned_of(target, warned):
    for request in study(consequence={"Tmel": target}, twice=True).calculations:
        assert result(request).meets_target
        assert ("missed_with_other_causes" in findings(request)) == warned


def test_a_consequence_first_study_is_summed_for_each_category():
    cause = {"ID": "c", "Cause": "a", "Frequency": "0.1", "Safeguard_IDs": [{"ID": "s"}]}
    consequence = {
        "ID": "q",
        "Consequence": "Spill",
        "Lopa_Required": "true",
        "Tmel_Safety": "1E-3",
        "Environment_Severity_ID": "e",
        "Conditional_Modifiers_Safety": [{"ID": "m", "CM_S_Probability": "0.1"}],
        "Causes": [cause, cause | {"Cause": "b", "Safeguard_IDs": []}, {"ID": "empty"}],
    }
    blank = {"ID": "empty", "Lopa_Required": "false", "Causes": [{"ID": "empty"}]}
    document = {
        "Nodes": [{"Deviations": [{"Consequences": [consequence, blank]}]}],
        "Safeguards": [{"ID": "s", "Safeguard_Type": "PSV", "Is_Ipl": "true", "Pfd": "0.01"}],
        "Risk_Criteria": {"Severities": [{"ID": "e", "RM_Tmel": "1E-2"}]},
    }
    read = read_contents(json.dumps(document).encode())
    assert [
        (r["tag"], r["tolerable_frequency_per_year"], result(r).frequency_per_year)
        for r in read.calculations
    ] == [
        ("1.1.1 Spill (safety)", 1e-3, close(0.0101)),
        ("1.1.1 Spill (environment)", 1e-2, close(0.101)),
    ]
    assert read.notes == []


def test_a_disabled_node_is_noted():
    read = study(node={"Disabled": "true"})
    assert (read.calculations, "disabled" in read.notes[0]) == ([], True)


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"cause": {"Frequency": ""}}, "/Causes/0/Frequency"),
        ({"alarm": {"Pfd": ""}}, "/Safeguards/0/Pfd"),
        ({"alarm": {"Pfd": "10"}}, "/Safeguards/0/Pfd"),
        ({"consequence": {"Tmel": "", "Consequence_Severity_ID": None}}, "/Tmel"),
        ({"consequence": {"Safeguard_IDs": [{"ID": "gone"}]}}, "/Safeguard_IDs/0/ID"),
        ({"node": {"Deviations": "x"}}, "/Nodes/0/Deviations"),
    ],
)
def test_a_gap_is_refused_at_its_place_in_the_file(change, place):
    with pytest.raises(InvalidInputError) as caught:
        study(**change)
    assert caught.value.problem.errors[0].pointer.endswith(place)
