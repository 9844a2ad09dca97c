"""Cells that could flatter a result: each is used, set aside, or stops the pass."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hepsil.readers.reading import read_contents
from sheets import LAYERS, LOPA, as_csv, as_xlsx, errors_of, figures, typed
from support import close

ALARM, RELIEF = "S1|1e-4|outlet blocked|0.1|high alarm|alarm|0.1", "||||PSV-101|relief|0.01"
VALVE = "Tag|Target SIL|Name|Role|Vote|Lambda DU (FIT)|Proof test interval (months)"
ONE_VALVE = "TRIP-1|2|valve|final element|1oo1|2000|12"


def with_column(header, first, second):
    return as_csv(typed(f"{LAYERS}|{header}", f"{ALARM}|{first}", f"{RELIEF}|{second}"))


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Status", "Existing", "Deleted"),
        ("Status", "In service", "stillgelegt"),
        ("Take it?", "Yes", "No"),
        ("Zählt", "ja", "nein"),
        ("Meets all criteria", "x", ""),
        ("Fit for use", "✓", "X"),
        ("Bypassed", "No", "Yes"),
        ("Shared with BPCS", "", "Y"),
        ("Remarks", "", "Removed by MOC 112"),
        ("Remarks", "", "Not an IPL: undersized"),
        ("Drawing", "P-1", "DELETED"),
        ("Phase", "now", "Proposed"),
        ("Qty", "", "12"),
        ("No. of tanks", "1", "3"),
        ("Number", "12", ""),
        ("Units", "4", ""),
        ("Unit availability", "", "0.9"),
        ("Site limit", "1e-6", ""),
        ("Date removed", "", "2024-01-01"),
        ("Existing / New", "Existing", "New"),
        ("Verified PFD", "0.1", "0.05"),
        ("Notes", "", "Credit not taken"),
        ("Anzahl", "", "4"),
        ("TMEL Environment", "", "1e-6"),
        ("Availability", "", "90%"),
        ("Out for", "", "300 h"),
        ("Performed by", "", "board operator"),
        ("Instrument", "LT-7", "LT-7"),
        ("Equipment", "LT-7", "via 21-LT-7"),
        ("", "", "N"),
        ("Remarks", "", "alarm is permanently shelved"),
        ("Remarks", "", "safeguard only"),
        ("Bemerkung", "", "seit 2023 nicht anrechenbar"),
        ("Observaciones", "", "válvula retirada en 2023"),
        ("Notes", "", "barrière supprimée"),
        ("备注", "", "已取消"),
        ("Estado", "existente", "de baja"),
        ("Käytössä", "on", "ei"),
        ("Trains", "four", ""),
        ("Verified", "Pass", "Fail"),
        ("Enabled", "on", "off"),
    ],
)
def test_an_unknown_column_that_may_matter_stops_the_pass(header, first, second):
    ((place, message),) = errors_of(with_column(header, first, second)).items()
    assert (place.endswith("/H"), "mapping" in message) == (True, True)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("No.", "1", "2"),
        ("#", "7", "9"),
        ("Node", "3", "3"),
        ("P&ID", "PID-0042", "PID-0042"),
        ("Drawing no.", "1042", "1042"),
        ("Rev", "N", "0.1"),
        ("Date", "01/03/2026", "2026-03-01"),
        ("Last test date", "45000", "45001"),
        ("Cost (EUR)", "1200", "0.5"),
        ("Manufacturer", "3M", "ABB"),
        ("Model", "3051", "441"),
        ("Remarks", "No change since 2019", "removed for overhaul each year"),
        ("Comments", "no credit taken for the dike", "see LT-7"),
        ("PFD source", "CCPS 2015", "maker"),
        ("Equipment", "V-101", "V-101"),
        ("Status", "Existing", "Installed"),
        ("Action required?", "No", "Yes"),
        ("Bypassed", "No", "No"),
        ("Qty", "1", "1"),
        ("Mitigated frequency", "", "1e-4"),
        ("Required SIL", "1", ""),
        ("Set point", "85%", "12 barg"),
        ("Severity", "4", ""),
        ("Guide word", "No", ""),
        ("Test interval", "Annual", "24"),
        ("Verified PFD", "0.1", "0.005"),
        ("Whatever", "", ""),
        ("SAP no", "10002231", "10002250"),
        ("Year installed", "1998", "2004"),
        ("I/O channel", "3", "12"),
        ("Risk acceptable?", "Yes", ""),
        ("Safe state", "on", "off"),
        ("Action status", "Open", "Overdue"),
        ("Comments", "", "Replaced in 2019 (old valve removed)"),
        ("Bemerkung", "", "Rückfrage beim Hersteller"),
        ("备注", "", "见图纸"),
        ("Facilitator", "Søren", ""),
    ],
)
def test_a_column_that_cannot_matter_passes(header, first, second):
    assert figures(with_column(header, first, second)) == [close(1e-4)]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("IPL Y/N", "Y", "N"),
        ("IPL?", "yes", "no"),
        ("Credit", "Yes", "No"),
        ("Safeguard independent", "TRUE", "FALSE"),
        ("Effective (Y/N)", "✓", "x"),
        ("Credited", "x", "-"),
    ],
)
def test_a_no_takes_the_credit_away(header, first, second):
    data = with_column(header, first, second)
    assert figures(data) == [close(0.01)]
    assert "no credit: 'PSV-101' in row 3" in read_contents(data).notes[0]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Wirksamkeit", "70%"), ("Qty", "3"), ("Environmental SIL", "SIL 3"), ("Tested", "No")],
)
def test_a_register_has_its_own_such_columns(header, cell):
    assert list(errors_of(as_csv(typed(f"{VALVE}|{header}", f"{ONE_VALVE}|{cell}")))) == [
        "/sheet/2/H"
    ]


def test_a_model_is_no_slip_for_a_mode():
    rows = typed(f"{VALVE}|Model", f"{ONE_VALVE}|3051")
    assert figures(as_csv(rows)) == [close(2e-6 * (4380 + 8))]


@pytest.mark.parametrize(
    "tag",
    [
        *('"', "''", "〃", "ditto", "As above", "-do-", "…"),
        *("S1 (cont'd)", "S1 - continued", "(cont.)", "S1 (page 2)"),
    ],
)
def test_a_tag_that_carries_on_adds_up(tag):
    rows = typed(LAYERS, "S1|1e-3|a|0.1|PSV|relief|0.01", f"{tag}|1e-3|b|0.1|PSV|relief|0.01")
    assert figures(as_csv(rows)) == [close(0.002)]


def test_a_ditto_in_uses_is_shared():
    assert figures(with_column("Layer uses", "LT-7", '"')) == [close(0.01)]


MODIFIED = (
    f"{LOPA}|Modifier|Probability|Layer|Kind|PFD",
    "S1|1e-6|a|0.1|ignition|0.1|PSV|relief|0.01",
    "||||occupancy|0.1|dike|passive|0.1",
)


@pytest.mark.parametrize(
    "line",
    [
        "||||Total|0.01",
        "||||Combined modifiers|0.01|Total IPL PFD||0.001",
        "||||||Product|other|0.001",
        "Subtotal S1|||0.1",
        "||Total|0.1",
        "Node 2: the reactor",
        "Prepared by:|J|Date:|2026-01-03",
        "Rev|2",
    ],
)
def test_a_row_that_is_no_data_is_set_aside(line):
    data = as_csv(typed(*MODIFIED, line, "S2|1|Total loss of power|0.5"))
    assert figures(data) == [close(1e-6), 0.5]
    assert any(note.endswith("4.") for note in read_contents(data).notes)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["||||Produkt|0.01"], "product of the modifiers"),
        (["S1 (2)|1|b|0.1"], "carry on from 'S1'"),
        (["S2"], "has no rows"),
        (["||valve left open"], "Frequency"),
        (["Reactor", "||b|0.1"], "a title or a tag"),
        (["Proposed safeguards", "S1||||||HIPPS|sif|0.001"], "take the credit"),
        (["||||||PSV-2|relief|0.1", "Note 1: PSV-2 was removed in 2024"], "credit from PSV-2"),
        (["||||||PSV-2 (future)|relief|0.1"], "earns no credit"),
        (["||||||Proposed SIF|sif|0.01"], "earns no credit"),
        (["||||||Required SIF PFD|sif|0.2"], "earns no credit"),
        (["||||||None|other|0.1"], "earns no credit"),
        (["||||||PSV-2|relief|0.1", "Hinweis: PSV-2 wurde ausgebaut"], "credit from PSV-2"),
        (["S01|1|b|0.1"], "There is also 'S1'"),
    ],
)
def test_a_row_in_doubt_is_refused(lines, words):
    assert words in " ".join(errors_of(as_csv(typed(*MODIFIED, *lines))).values())


@pytest.mark.parametrize(
    "line",
    [
        "||Approved by mistake|0.5",
        "||End of life|0.5",
        "||same model|0.5",
        "||a (2 of 2)|0.5",
        "Total 2|1|a|0.5",
    ],
)
def test_a_cause_that_only_sounds_like_a_footer_or_a_total_counts(line):
    assert sum(figures(as_csv(typed(LOPA, "S1|1|a|0.25", line)))) == 0.75


def test_a_ditto_takes_no_credit_from_beyond_a_blank():
    rows = typed(f"{LOPA}|PSV", "S1|1|a|0.1|0.01", "||b|0.1|", '||c|"|"')
    assert list(errors_of(as_xlsx(rows))) == ["/Sheet/4/E"]


def test_a_registers_totals_are_not_counted_again_and_its_target_may_stand_there():
    rows = typed(
        "Tag|Target SIL|Name|Role|PFD",
        "T-1||PT|sensor|0.001",
        "||Combined sensor|sensor|0.002",
        "||Subtotal|sensor|0.003",
        "||Final element total|final element|0.004",
        "|2|Total||0.007",
    )
    (request,) = read_contents(as_csv(rows)).calculations
    assert (figures(as_csv(rows)), request["stated_pfd"]) == ([close(0.007)], 0.007)


def uses(cause, layer):
    header = f"{LOPA}|Cause uses|Layer|Kind|PFD|Layer uses"
    return figures(as_csv(typed(header, f"S|1|a|0.1|{cause}|alarm|alarm|0.1|{layer}")))[0]


@pytest.mark.parametrize(
    ("cause", "layer"),
    [
        ("LT-100+LIC-100", "LT-100"),
        ("LT-100 LIC-100", "lic100"),
        ("LT 100 und LIC 100", "LIC-100"),
        ("21-LT-100/21-LIC-100", "21-LT-100"),
        ("21-LT-100", "LT-100"),
        ("21LT0100", "LT-100"),
        ("U21-LT-100", "LT-100"),
        ("10HAD10CL001/10HAD10AA101", "10HAD10AA101 10HAD10AA102"),
        ("100-LT 100-LIC", "100-LT"),
        ("not redundant LT-100", "LT-100"),
        ("LT/LIC-100", "LT-100"),
        ("LT-100/101", "LT-101"),
        ("LT-100A/B", "LT-100B"),
        ("LT-100A/B", "LT-100"),
        ("LT-100 A/B/C", "LT-100B"),
        ("LT-100(A,B)", "LT-100B"),
        ("LT-100A-C", "LT-100B"),
        ("LT-101..103", "LT-102"),
        ("21-LT-101 to 21-LT-103", "LT-102"),
        ("LT-100 (shared)", "sensor: LT-100"),
        ("LT-100¹", "LT\N{EN DASH}100"),
        ("液位计LT-100、LIC-100", "LT-100"),
        ("ДУ-1 и ДД-2", "дд-2"),
        ("\u0420\u0422-5", "PT-5"),
        ("board operator (nights)", "Board Operator"),
        ("LT-100 board operator", "board operator"),
        ("LT-100_x000D_\nLIC-100", "LT-100"),
    ],
)
def test_what_is_shared_is_seen_however_it_is_written(cause, layer):
    assert (uses(cause, layer), uses(layer, cause)) == (0.1, 0.1)


@pytest.mark.parametrize(
    ("cause", "layer"),
    [
        ("21-LT-100", "22-LT-100"),
        ("LT-100A", "LT-100B"),
        ("LT-100A/B", "LT-100C"),
        ("LT-101..103", "LT-104"),
        ("P-101 to P-105", "P-103"),
        ("AB12-LT-100", "AB12-PT-5"),
        ("10HAD10CL001", "10HAD10CL002"),
        ("LT-100", "LT-1001"),
        ("LT-100 (spare)", "LT-200 (spare)"),
        ("board operator 1", "field operator 1"),
        ("operator (field)", "operator (board)"),
        ("LT-100", "LT-200 (independent of LT-100)"),
        ("PLC-1 (SIL 2)", "PLC-2 (SIL 2)"),
    ],
)
def test_what_only_looks_alike_is_not_shared(cause, layer):
    assert uses(cause, layer) == close(0.01)


@given(
    st.lists(st.from_regex(r"(2\d-)?[LPT](T|IC|SHH)-[1-9]\d\d", fullmatch=True), min_size=1),
    st.sampled_from([" ", "+", "/", " & ", ", ", "\n", " > ", " et ", "\\", " (main) ", "\uff0c"]),
    st.data(),
)
def test_any_listed_tag_is_shared_however_they_are_parted(tags, mark, data):
    assert uses(mark.join(tags[:8]), data.draw(st.sampled_from(tags[:8]))) == 0.1


def test_a_long_run_of_digits_is_no_tag():
    assert uses("9" * 400, "1-" * 200) == close(0.01)


def test_a_tag_in_two_names_is_shared_but_a_vessel_is_not():
    def frequency(cause, layer):
        return figures(as_csv(typed(LAYERS, f"S|1|{cause}|0.1|{layer}|alarm|0.1")))

    assert frequency("LT-7 reads low", "alarm on LT-7") == [0.1]
    assert frequency("V-7 outlet blocked", "V-7 high alarm") == [close(0.01)]


@pytest.mark.parametrize("header", ["IPL tag", "Tag"])
def test_a_layers_tag_reaches_its_uses(header):
    (request,) = read_contents(with_column(header, "LAH-1", "PSV-101")).calculations
    assert [layer["uses"] for layer in request["causes"][0]["layers"]] == [["LAH-1"], ["PSV-101"]]
    assert figures(with_column(header, "LT-7", "LT-7")) == [close(0.01)]


def test_a_vote_merged_over_devices_puts_them_in_series():
    def rows(*names):
        first, second = (
            f"{n}|final element|1oo2|{du}" for n, du in zip(names, (1000, 3000), strict=True)
        )
        return typed(f"{VALVE}|Beta", f"T|2|{first}|12|0.1", f"||{second}|12|0.1")

    def merge(sheet):
        sheet.merge_cells("E2:E3")

    whole = typed(f"{VALVE}|Beta", "T|2|both|final element|1oo2|4000|12|0.1")
    assert figures(as_xlsx(rows("solenoid", "valve"), merge)) == close(figures(as_csv(whole)))
    assert "the channels" in errors_of(as_xlsx(rows("XV-1A", "XV-1B"), merge))["/Sheet/2/E"]


def test_one_pfd_merged_over_two_layers_is_refused():
    data = as_xlsx(typed(LAYERS, ALARM, RELIEF), lambda sheet: sheet.merge_cells("G2:G3"))
    assert "One merged figure" in errors_of(data)["/Sheet/3/G"]


def test_a_sheet_in_another_language_is_not_passed_over_but_a_list_is():
    def edit(name, *rows):
        def add(sheet):
            second = sheet.parent.create_sheet(name)
            for row in rows:
                second.append(row)

        return as_xlsx(typed(LAYERS, ALARM), add)

    foreign = edit("Anlage 2", list("abcdefg"), ["S9", 1e-5, "Brand", 0.1, "SV", "Druck", 0.01])
    assert "looks like part of the study" in errors_of(foreign)["/Anlage 2"]
    narrow = edit(
        "Unit 2", ["Szenario", "Ziel", "Ursache", "Häufigkeit"], ["S9", 1e-5, "Brand", 0.1]
    )
    assert "looks like part of the study" in errors_of(narrow)["/Unit 2"]
    index = edit("Index", ["Tag", "Name", "Type"], ["LT-1", "level", "radar"])
    assert figures(index) == figures(edit("Wide", list(range(400)))) == [close(0.01)]
