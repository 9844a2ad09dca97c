"""The layouts and the spellings that firms use, each against a product made by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hepsil.readers.reading import read_contents
from hepsil.readers.worksheets.numbers import CellError, read_number
from sheets import LAYERS, LOPA, answers, as_csv, as_xlsx, errors_of, figures, typed
from support import close

CAUSE = "S1|1e-4|outlet blocked|0.1"
RATES = "Tag|Target SIL|Name|Role|Vote|Proof test interval (h)|MTTR (h)"
VALVE = "T-1|2|valve|final element|1oo1|8760|8"


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    ("header", "cells", "product"),
    [
        ("General process design|BPCS|Alarms, etc.|Dikes, pressure relief", "1|0.1|-|0.01", 1e-3),
        ("BPCS|Alarm|SIS|PSV", "0.01|none|0.01|", 1e-3),
        ("BPCS description|BPCS PFD|Relief description|Relief PFD", "LIC-1|0.1|PSV-1|0.01", 1e-3),
        ("BPCS|PFD|Relief|PFD", "LIC-1|0.1|PSV-1|0.01", 1e-3),
        ("BPCS credits|Relief credits|SIF RRF", "0|2|200", 5e-5),
        ("Probability of ignition|Occupancy factor|Time at risk (%)|PSV", "0.5|10%|20|0.1", 1e-3),
        ("Enabling condition|Conditional modifier", "0.5|0.2", 0.1),
        ("CM1|CM2|IPL 1|PFD 1|IPL 2|PFD 2", "0.5|0.2|LAH-1|0.01|rupture disc|0.01", 1e-4),
        ("IPL|PFD|IPL|PFD", "DCS trip|0.001|SIL 2 trip|0.01", 1e-3),
        ("IPL #1|RRF|Credited|IPL #2|RRF|Credited", "PSV|100|yes|dike|10|no", 1e-2),
        ("PSV|Design pressure|Intermediate likelihood|SIF PFD", "0.1|0.5|0.01|0.01", 0.1),
        ("Alarm limit|Layer|PFD", "0.01|high alarm|0.001", 1e-2),
        ("Layer|Kind|PFD", "LAH-1|Alarm + operator|1 in 100 demands", 0.1),
        ("Safeguard|Type|Credits", "PSV|relief|2", 1e-2),
        ("Cause count|Layer|PFD|RRF", "3|PSV|1 in 100|100", 3e-2),
    ],
)
def test_layers_and_modifiers_side_by_side(header, cells, product, save):
    assert figures(save(typed(f"{LOPA}|{header}", f"{CAUSE}|{cells}"))) == [close(0.1 * product)]


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("IPL 1|PFD 1", "high level trip|0.001", "What kind of layer"),
        ("IPL 1|IPL 2", "0.1|0.01", "What kind of layer"),
        ("BPCS|PSV", "0|0.01", "never fails"),
        ("BPCS|PSV", "1|2", "if it is credits, 0.01"),
        ("Layer|Credits", "PSV|100", "Is it a PFD, an RRF or credits"),
        ("Layer|PFD|RRF", "PSV|0.001|100", "Make them agree"),
        ("Layer|PFD|Alarm", "PSV|0.01|0.8", "not known"),
        ("PSV|Probability of fatality", "0.1|1e-5", "too small"),
        ("IPL 1|PFD 1|IPL 2|PFD 2|Independent", "PSV|0.1|dike|0.1|No", "Is this 'Credited'"),
    ],
)
def test_credit_is_never_guessed(header, cells, words):
    errors = errors_of(as_csv(typed(f"{LOPA}|{header}", f"{CAUSE}|{cells}")))
    assert words in " ".join(errors.values())


def test_a_kind_from_the_words_is_noted_and_an_enabling_column_is_marked():
    read = read_contents(
        as_csv(typed(f"{LOPA}|Time at risk|IPL 1|PFD 1", f"{CAUSE}|0.5|operator opens PSV|0.01"))
    )
    (cause,) = read.calculations[0]["causes"]
    assert (cause["modifiers"][0]["kind"], cause["layers"][0]["kind"]) == ("enabling", "alarm")
    assert "'operator opens PSV' as alarm" in read.notes[0]


TWO_ROWS = typed(
    "Plant 4",
    "Impact event|TMEL|Initiating event||Conditional modifiers||Protection layers||Proposed",
    "|(/yr)|Description|Frequency (/yr)|Ignition|Occupancy|BPCS|Relief|SIF",
    "1|2|3|4|5|6|7|8|9",
    "Fire|1e-5|a|0.1|0.5|0.2|0.1|0.01",
    "Fire|1e-5|b|1|0.5|0.2||0.01",
)


def test_a_header_of_two_rows():
    def merge(sheet):
        for cells in ("A2:A3", "C2:D2", "E2:F2", "G2:H2"):
            sheet.merge_cells(cells)

    assert figures(as_csv(TWO_ROWS)) == figures(as_xlsx(TWO_ROWS, merge)) == [close(1.01e-3)]
    proposed = [*TWO_ROWS[:-1], [*TWO_ROWS[-1][:-1], "0.01"]]
    assert list(errors_of(as_csv(proposed))) == ["/sheet/6/I"]


@pytest.mark.parametrize(
    "header",
    [
        "Layer A|PFD A|Layer B|PFD B",
        "IPL I|IPL I PFD|IPL II|IPL II PFD",
        "1st IPL|1st IPL PFD|Second IPL|Second IPL PFD",
    ],
)
def test_layers_may_be_lettered_or_ranked(header):
    rows = typed(f"{LOPA}|{header}", "S1|1|a|0.1|relief valve|0.01|alarm|0.1")
    assert figures(as_csv(rows)) == [close(1e-4)]


@pytest.mark.parametrize(
    "lines",
    [
        [f"{LOPA}|IPL|PFD|MEF|IPL|PFD", "S1|1|a|0.1|PSV|0.01|1e-3|dike|0.1"],
        [f"{LOPA}|Before||After", "||||IPL|PFD|IPL|PFD", "S1|1|a|0.1|PSV|0.01|new PSV|0.01"],
    ],
)
def test_what_a_study_asks_for_is_not_credited(lines):
    assert "may bear on the figure" in " ".join(errors_of(as_csv(typed(*lines))).values())


def test_a_sif_to_the_right_of_the_result_earns_nothing():
    rows = typed(f"{LOPA}|Relief|MEF|SIF", "S1|1|a|0.1|0.01|1e-3|0.2")
    assert figures(as_csv(rows)) == [close(1e-3)]


def test_a_target_is_not_the_sheets_result_and_its_unit_may_be_repeated():
    header = "Scenario|Target mitigated event likelihood (/yr)|Cause|IEF|Relief"
    assert figures(as_csv(typed(header, "|per year||per year", "S|1|a|0.1|0.01"))) == [close(1e-3)]


def test_a_header_of_three_rows():
    def rows(top):
        return typed(
            f"Scenario|TMEL|Initiating event||{top}",
            "||||BPCS||Relief",
            "||Description|Frequency|Description|PFD|Description|PFD",
            "S1|1|a|0.1|PIC-1|0.1|PSV-1|0.01",
        )

    assert figures(as_csv(rows("Protection layers"))) == [close(1e-4)]
    assert "may bear" in errors_of(as_csv(rows("Proposed layers")))["/sheet/4/F"]


def test_a_target_with_no_unit_is_per_year_beside_a_yearly_frequency():
    (request,) = read_contents(
        as_csv(typed("Scenario|TMEL|Cause|IEF (/yr)", "S|1e-4|a|1"))
    ).calculations
    assert request["tolerable_frequency_per_year"] == 1e-4
    hourly = typed("Scenario|TMEL|Cause|IEF (/h)", "S|1e-4|a|1e-5")
    assert "no unit" in errors_of(as_csv(hourly))["/sheet/2/B"]


def test_scenarios_may_head_their_rows():
    rows = typed(LAYERS, "S1", "|1|a|0.1", "||b|0.2", "S2", "|1|c|0.4", "S3|1", "||d|0.5")
    assert figures(as_csv(rows)) == [close(0.3), 0.4, 0.5]


def test_frequencies_with_no_unit_are_per_year_only_if_both_lack_one():
    assert figures(as_csv(typed("Scenario|TMEL|Cause|IEF", CAUSE))) == [0.1]
    assert (
        "no unit" in errors_of(as_csv(typed("Scenario|TMEL (/yr)|Cause|IEF", CAUSE)))["/sheet/2/D"]
    )


def by_hand(du, dd=0.0):
    return du * (8760 / 2 + 8) + dd * 8


@pytest.mark.parametrize(
    ("header", "cells", "pfd"),
    [
        ("λD (/h)|DC", "2.5e-6|60%", by_hand(1e-6, 1.5e-6)),
        ("λDU (FIT)|λD (FIT)|DC", "1000|2500|0.6", by_hand(1e-6, 1.5e-6)),
        ("λDU (FIT)|Diagnostic coverage", "1000|0.6", by_hand(1e-6, 1.5e-6)),
        ("λDU (per million hours)", "1", by_hand(1e-6)),
        ("λDU [10⁻⁶/h]|λSU|SFF|Qty", "1|300|0.9|1", by_hand(1e-6)),
        ("λDU (FIT)|Bypass time (h)", "1000|24", by_hand(1e-6) + 24 / 8760),
        ("RRF", "250", 0.004),
        ("PFD", "0.004", 0.004),
    ],
)
def test_a_subsystem_by_any_of_its_figures(header, cells, pfd):
    found = figures(as_csv(typed(f"{RATES}|{header}", f"{VALVE}|{cells}")))
    assert found == [close(pfd, 0.005 if "Bypass" in header else 1e-9)]


def test_the_rarer_fields_have_columns():
    rows = typed(
        f"{RATES}|λDU (FIT)|λS (FIT)|β|Switchover coverage|Trips on detected failure"
        "|HEP|Defeats|Dependence|Comparison checking|Comparison failure",
        "T-1|2|PLC|logic solver|1oo2D|8760|8|100|100|2%|98%|yes",
        "||left forced|human error|||||||||0.01|PLC|low|yes|0.1",
    )
    (request,) = read_contents(as_csv(rows)).calculations
    (plc,), (error,) = request["subsystems"], request["human_errors"]
    assert (plc["vote"], plc["switchover_coverage"]) == ("1oo2D", 0.98)
    assert (plc["trips_on_detected_failure"], error["comparison_failure"]) == (True, 0.1)


@pytest.mark.parametrize(("stated", "differs"), [("0.0044", False), ("0.001", True)])
def test_a_pfd_beside_rates_is_recomputed_and_compared(stated, differs):
    (answer,) = answers(as_csv(typed(f"{RATES}|λDU (FIT)|PFDavg", f"{VALVE}|1000|{stated}")))
    assert answer.result.pfd == close(by_hand(1e-6))
    assert ("differs_from_stated" in [finding.code for finding in answer.findings]) == differs


@pytest.mark.parametrize(
    ("lines", "pfd"),
    [
        (
            [
                "SIF|Required SIL|Sensor PFD|Logic solver PFD|Final element PFD|HEP|Total PFD",
                "T-1|2|0.001|0.0002|0.004|0.002|0.0072",
            ],
            0.0072,
        ),
        (
            [
                "SIF|Target SIL|Sensor|||Logic solver|Final element||TI (months)",
                "||Tag|Vote|λDU (FIT)|PFD|Vote|λDU (FIT)",
                "T-1|2|PT-1|1oo1|200|0.0001|1oo1|800|12",
            ],
            by_hand(1e-6) + 1e-4,
        ),
        (
            [
                "Tag|SIL||Name|Role|Vote|Failure rates (FIT)||TI (months)",
                "|Target|Achieved||||DU|DD",
                "T|2|3|valve|final element|1oo1|1000|0|12",
            ],
            by_hand(1e-6),
        ),
        (["SIF|Description|Required SIL|Achieved PFDavg", "SIF-1|overfill|2|0.02"], 0.02),
        (["SIF|Target SIL|Subsystem|Tag|PFD", "T|2|Sensor|PT-1|0.001", "||Logic|PLC|0.002"], 0.003),
    ],
)
def test_other_registers(lines, pfd):
    assert figures(as_csv(typed(*lines))) == [close(pfd)]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["SIF|Target SIL|Sensor PFD|Valve PFD", "T-1|2|0.001|"], "write - if"),
        (["Tag|Target SIL|PFD", "PT-1|2|0.008", "XV-1|2|0.008"], "part of a SIF"),
        ([f"{RATES}|λDU (FIT)|RRF", f"{VALVE}|1000|500"], "Is this 'Target RRF'"),
        ([f"{RATES}|λDU (FIT)|λD (FIT)|DC", f"{VALVE}|100|2500|0.6"], "higher Lambda DU"),
        ([f"{RATES}|λDU (10^-6/h)", f"{VALVE}|2e-6"], "really in"),
    ],
)
def test_a_register_in_doubt_is_refused(lines, words):
    assert words in " ".join(errors_of(as_csv(typed(*lines))).values())


@pytest.mark.parametrize(
    ("text", "measure", "value"),
    [
        ("1/10 yr", "per_year", 0.1),
        ("1 in 1,000 years", "per_year", 0.001),
        ("once every 20 years", "per_year", 0.05),
        ("twice a year", "per_year", 2),
        ("2/yr", "per_year", 2),
        ("0.1 per year", "per_year", 0.1),
        ("Monthly", "per_year", 12),
        ("1 in 100", "fraction", 0.01),
        ("1:10", "fraction", 0.1),
        ("Annual", "interval", 8760),
        ("semi-annual", "interval", 4380),
        ("12M", "interval", 8760),
        ("6 monthly", "interval", 4380),
        ("2Y", "interval", 17520),
        ("every 3 years", "interval", 26280),
        ("2 per year", "interval", 4380),
        ("2.5 per million hours", "per_hour", 2.5e-6),
        ("2.5 /10⁶ h", "per_hour", 2.5e-6),
        ("2.5 × 10⁻⁶/h", "per_hour", 2.5e-6),
        ("10⁻⁶/h", "per_hour", 1e-6),
        ("3e-7 h⁻¹", "per_hour", 3e-7),
    ],
)
def test_values_in_words(text, measure, value):
    assert read_number(text, measure, "", points_only=False) == close(value)


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        ("biannual", "interval"),
        ("1/2 yr", "interval"),
        ("30m", "hours"),
        ("10 yr", "per_year"),
        ("1/0", "fraction"),
        ("0.1²", "fraction"),
        ("1 in 10²", "fraction"),
        ("12ᵃ", "interval"),
        ("Annual", "fraction"),
    ],
)
def test_words_that_could_mean_several_things(text, measure):
    with pytest.raises(CellError):
        read_number(text, measure, "", points_only=False)


@given(
    st.text("0123456789 /.,:e-x^%inperyarM²⁻", max_size=12),
    st.sampled_from(["fraction", "hours", "interval", "per_hour", "per_year"]),
)
def test_any_text_is_a_number_or_a_refusal(text, measure):
    try:
        assert abs(read_number(text, measure, "", points_only=False)) < 1e200
    except CellError as error:
        assert str(error).endswith((".", "?"))  # noqa: PT017
