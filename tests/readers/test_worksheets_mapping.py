import json

import pytest

from hepsil import InvalidInputError
from hepsil.readers.options import Options
from hepsil.readers.reading import read_contents
from sheets import LAYERS, as_csv, as_xlsx, errors_of, figures, mapped, typed
from support import EXAMPLES, FIXTURES, cli, close

POLISH = typed(
    "Scenariusz|Skutek|Przyczyna|Częstość|Zabezpieczenie|Rodzaj|PFD|Ważność",
    "Wyciek|C|Błąd pompy|0,1|Zawór|upust|0,01|2",
    "|B|Pożar|rzadko|Zawór|upust|0,01|3",
    "Łącznie|||0,2",
)
COLUMNS = {
    "Scenariusz": "Scenario",
    "Skutek": "Severity",
    "Przyczyna": "Cause",
    "częstość": "Frequency (per year)",
    "Zabezpieczenie": "Layer",
    "Rodzaj": "Kind",
    "Ważność": None,
}
MAPPING = {
    "columns": COLUMNS,
    "values": {"upust": "relief", "Częstość": {"rzadko": 0.01}},
    "targets": {"B": 1e-2, "C": 1e-3},
    "skip_rows": ["Łącznie"],
}
FILE = as_csv(POLISH, ";", "cp1250")


def test_a_firms_own_form_is_described_once():
    read = read_contents(FILE, mapped(**MAPPING))
    assert figures(FILE, mapped(**MAPPING)) == [close(0.0011)]
    assert read.calculations[0]["tolerable_frequency_per_year"] == 1e-3
    assert all(words in " ".join(read.notes) for words in ("cp1250", "H (Ważność)", "mapping: 4"))


@pytest.mark.parametrize(
    ("change", "place", "words"),
    [
        ({"columns": COLUMNS | {"Ważność": "?"}}, "/sheet/1/H", "undecided"),
        ({"columns": dict(list(COLUMNS.items())[:-1])}, "/sheet/1/H", "does not mention"),
        ({"columns": COLUMNS | {"Rodzaj": "Knid"}}, "/sheet/1/F", "Did you mean 'Kind'"),
        ({"targets": {"C": 1e-3}}, "/sheet/3/B", "no target for this"),
        ({"values": {"upust": "?"}}, "/sheet/2/F", "not valid here"),
    ],
)
def test_what_a_mapping_leaves_open_is_refused(change, place, words):
    assert words in errors_of(FILE, mapped(**MAPPING | change))[place]


@pytest.mark.parametrize(
    ("mapping", "place"),
    [
        ({"colums": {}}, "/colums"),
        ({"columns": {"Art": "Kind", "art": None}}, "/columns/art"),
        ({"values": {"x": None}}, "/values/x"),
        ({"targets": {"A": 0}}, "/targets/A"),
    ],
)
def test_a_mapping_is_checked_itself(mapping, place):
    with pytest.raises(InvalidInputError, match="In the mapping") as caught:
        mapped(**mapping)
    assert [error.pointer for error in caught.value.problem.errors] == [place]


def test_defaults_places_and_a_decimal_mark():
    rows = typed("Tag|Name|Role|Vote|DU (FIT)|Name", "T|valve|final element|1oo1|1.000|x")
    defaults = {"Target SIL": 2, "Proof test interval": "1 year"}
    options = mapped(columns={"!F": None}, defaults=defaults, decimal_mark=",")
    assert figures(as_csv(rows, ";"), options) == [close(1e-6 * (4380 + 8))]


def test_a_sheet_may_be_set_aside():
    def edit(sheet):
        sheet.parent.copy_worksheet(sheet).title = "Old"
        sheet.parent["Old"].sheet_state = "hidden"

    data = as_xlsx(typed(LAYERS, "S|1|a|0.1"), edit)
    assert "is hidden" in errors_of(data)["/Old"]
    assert figures(data, mapped(skip_sheets=["old"])) == [0.1]


@pytest.mark.parametrize(
    "data",
    [
        (FIXTURES / "sif-register.csv").read_bytes(),
        (FIXTURES / "lopa-worksheet.csv").read_bytes(),
        as_csv(
            typed(
                "Node|Impact event|TMEL (1/a)|Cause|IEF|Time at risk|Dikes, relief|IPL|PFD|IPL|PFD",
                "3|Fire|1e-5|a|1/10 yr|0.5|-|PSV|0.1|dike|0.01",
            )
        ).replace(b"Dikes, relief", b"Rev"),
        as_csv(typed("SIF|SIL|Sensor λDU (/h)|Sensor vote|TI (y)|FE PFD", "T|2|1e-7|1oo1|1|0.001")),
    ],
    ids=["register", "lopa", "across", "one row"],
)
def test_the_first_mapping_of_a_sheet_that_reads_changes_nothing(data):
    mapping = json.loads(cli("map", "-", input=data).stdout)
    assert read_contents(data, mapped(**mapping)).calculations == read_contents(data).calculations


def test_the_first_mapping_of_a_study_workbook_changes_nothing(tmp_path):
    book = tmp_path / "study.xlsx"
    cli("convert", EXAMPLES / "overfill-plant.json", "--format", "xlsx", "--output", book)
    mapping, data = json.loads(cli("map", book).stdout), book.read_bytes()
    assert read_contents(data, mapped(**mapping)).calculations == read_contents(data).calculations


def test_map_then_check(tmp_path):
    sheet, mapping = tmp_path / "lopa.csv", tmp_path / "mapping.json"
    sheet.write_bytes(FILE)
    assert cli("map", sheet, "--encoding", "cp1250", "--output", mapping).exit_code == 0
    first = json.loads(mapping.read_text("utf-8"))
    assert first["columns"] == dict.fromkeys(POLISH[0], "?")
    assert cli("check", sheet, "--mapping", mapping).exit_code == 2
    mapping.write_text(json.dumps({"columns": COLUMNS}))
    second = json.loads(cli("map", sheet, "--mapping", mapping).stdout)
    assert second["values"] == {"upust": "?", "rzadko": "?"}
    mapping.write_text(json.dumps(MAPPING))
    assert cli("check", sheet, "--mapping", mapping).exit_code == 1


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Kühlung fällt aus", "cp1252"),
        ("Отказ системы охлаждения", "cp1251"),
        ("冷却水ポンプが停止する", "cp932"),
        ("冷却水中断导致压力升高", "gbk"),
    ],
)
def test_a_code_page_is_guessed_and_shown(name, page):
    data = as_csv(typed(LAYERS, f"S|1|{name}|0.1"), encoding=page)
    guessed, told = read_contents(data), read_contents(data, Options(charset=page))
    assert guessed.calculations[0]["causes"][0]["name"] == name
    assert name.split()[0] in guessed.notes[0]
    assert (told.calculations, told.notes) == (guessed.calculations, [])


def test_a_charset_yields_to_the_file():
    data = as_csv(typed(LAYERS, "S|1|Kühlung|0.1"))
    (request,) = read_contents(data, Options(charset="iso-8859-1")).calculations
    assert request["causes"][0]["name"] == "Kühlung"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"%PDF-1.7\n\xe2\xe3", "a PDF"),
        (b"\x89PNG\r\n", "an image"),
        ("Süd,".encode() + "Süd".encode("cp1252"), "Save it all as UTF-8"),
        (b"<html><table>", "a web page"),
        (b"{\\rtf1 x}", "RTF"),
        (b"PK\x05\x06" + bytes(18), "binary"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_a_file_of_another_format_is_named(data, words):
    assert words in errors_of(data)[""]
