import csv
import io
import json
import re
import zipfile
from datetime import date

import openpyxl
import pytest
from openpyxl.styles import Font

from hepsil import InvalidInputError
from hepsil.readers.options import Options
from hepsil.readers.reading import read_contents
from hepsil.readers.worksheets import grid
from hepsil.readers.worksheets.numbers import CellError, read_number
from sheets import NUMBER, as_csv, as_xlsx, errors_of
from support import FIXTURES, cli, result

SIF, LOPA = "sif-register.csv", "lopa-worksheet.csv"
both = pytest.mark.parametrize("name", [SIF, LOPA])


def rows_of(name):
    return list(csv.reader((FIXTURES / name).read_text().splitlines()))


def numbers(rows, write, columns=""):
    def cell(header, text):
        wanted = NUMBER.fullmatch(text) and re.search(columns, header)
        return write(float(text)) if wanted else text

    return [
        rows[0],
        *([cell(*pair) for pair in zip(rows[0], row, strict=True)] for row in rows[1:]),
    ]


def headed(rows, **renames):
    header = ",".join(rows[0])
    for old, new in renames.items():
        header = header.replace(old.replace("_", " "), new)
    return [header.split(","), *rows[1:]]


def edited(name, row, column, text):
    rows = rows_of(name)
    rows[row - 1][ord(column) - ord("A")] = text
    return rows


def test_the_register_is_this_json():
    rates = {
        "lambda_du_per_hour": 3e-7,
        "lambda_dd_per_hour": 6e-7,
        "proof_test_interval_hours": 17520,
    }
    valve = rates | {"lambda_du_per_hour": 1.5e-6, "lambda_dd_per_hour": 0}
    assert read_contents(as_csv(rows_of(SIF))).calculations[1] == {
        "method": "sif",
        "tag": "PSHH-205",
        "target": {"sil": 1},
        "subsystems": [
            {"name": "pressure transmitter", "role": "sensor", "vote": "1oo1", **rates},
            {"name": "safety PLC", "role": "logic_solver", "pfd": 5e-5},
            {"name": "fuel gas valve", "role": "final_element", "vote": "1oo1", **valve},
        ],
        "human_errors": [
            {"name": "miscalibrated", "hep": 0.02},
            {"name": "left in bypass", "hep": 0.02},
        ],
    }


def test_the_lopa_worksheet_gives_the_products_by_hand():
    found = [
        result(request).frequency_per_year
        for request in read_contents(as_csv(rows_of(LOPA))).calculations
    ]
    assert found == pytest.approx([(0.1 + 24 * 0.002) * 0.3 * 0.1 * 0.006, 0.1 * 0.1 * 0.06 * 0.01])


def blank_repeats(rows):
    return [
        [("" if n and row[0] == rows[n - 1][0] else row[0]), *row[1:]] for n, row in enumerate(rows)
    ]


def in_cells(rows):
    rows = numbers(numbers(rows, "{:g} FIT".format, "FIT"), lambda x: f"{x / 12:g} years", "months")
    rows = numbers(rows, "{:g}/yr".format, "per year")
    return [[header.partition(" (")[0] for header in rows[0]], *rows[1:]]


def units_below(rows):
    names, _, units = zip(*(header.partition(" (") for header in rows[0]), strict=True)
    return [list(names), [unit and f"({unit}" for unit in units], *rows[1:]]


def in_other_units(rows):
    rows = numbers(
        numbers(rows, lambda x: f"{x:g}E-9", "FIT"), lambda x: f"{x * 730:.0f}", "months"
    )
    return headed(
        numbers(rows, lambda x: f"{x * 100:g}", "Beta"), FIT="1/h", months="h", Beta="β [%]"
    )


WAYS_OF_TYPING = {
    "as it is": lambda rows: rows,
    "under a title": lambda rows: [["Plant 4; safety, revision 2"], [], *rows],
    "blank rows": lambda rows: [line for row in rows for line in (row, [""] * len(row))],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "upper-case header": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "upper-case words": lambda rows: [
        [re.sub("oo(?=.$)|^sensor|^sif", lambda m: m[0].upper(), c) for c in r] for r in rows
    ],
    "synonyms": lambda rows: headed(
        rows, Tag="SIF", Vote="Voting", Lambda_="λ", Tolerable_frequency="TMEL", Layer="IPL"
    ),
    "blank repeated tags": blank_repeats,
    "padded cells": lambda rows: [[f" {cell}\N{NO-BREAK SPACE}" for cell in row] for row in rows],
    "exponents": lambda rows: numbers(rows, "{:.2E}".format),
    "exponents with commas": lambda rows: numbers(rows, lambda x: f"{x:.2E}".replace(".", ",")),
    "decimal commas": lambda rows: numbers(rows, lambda x: f"{x:.6f}".replace(".", ",")),
    "percentages": lambda rows: numbers(
        rows, lambda x: f"{x * 100:g}%", "Beta|HEP|PFD|probability"
    ),
    "units in cells": in_cells,
    "other units": in_other_units,
    "units under the header": units_below,
    "numbered rows": lambda rows: [[str(n or ""), *row] for n, row in enumerate(rows)],
    "a repeated header": lambda rows: [*rows[:3], rows[0], *rows[3:]],
}
WAYS_OF_SAVING = {
    "csv": as_csv,
    "semicolons with a mark": lambda rows: as_csv(rows, ";", "utf-8-sig"),
    "tabs in UTF-16": lambda rows: as_csv(rows, "\t", "utf-16"),
    "all quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL, lineterminator="\r"),
    "a sep line": lambda rows: b"sep=;\r\n" + as_csv(rows, ";"),
    "xlsx": as_xlsx,
}


@both
@pytest.mark.parametrize("typed", WAYS_OF_TYPING)
def test_every_way_of_typing_and_saving_gives_the_clean_result(name, typed):
    clean = read_contents((FIXTURES / name).read_bytes()).calculations
    for saved, save in WAYS_OF_SAVING.items():
        assert read_contents(save(WAYS_OF_TYPING[typed](rows_of(name)))).calculations == clean, (
            saved
        )


def test_merged_tags_and_percent_formats():
    def edit(sheet):
        sheet.merge_cells("A2:A6")
        sheet["I1"], sheet["I2"].number_format, sheet["I4"] = "Beta (%)", "0%", 10

    assert (
        read_contents(as_xlsx(rows_of(SIF), edit)).calculations
        == read_contents(as_csv(rows_of(SIF))).calculations
    )


def test_a_unit_in_a_cells_format_wins():
    def edit(sheet):
        sheet["J2"], sheet["J2"].number_format = 1, '0 "years"'
        sheet["I2"], sheet["I2"].number_format = 10, r"0\%"

    clean = read_contents(as_csv(rows_of(SIF))).calculations
    assert read_contents(as_xlsx(rows_of(SIF), edit)).calculations == clean


def test_a_header_merged_over_its_row_of_units_and_a_modifier_merged_down():
    def edit(sheet):
        sheet["L2"] = "[-]"
        for cells in ("A1:A2", "C1:C2", "H3:H4", "I3:I4"):
            sheet.merge_cells(cells)

    clean = read_contents(as_csv(rows_of(LOPA))).calculations
    assert read_contents(as_xlsx(units_below(rows_of(LOPA)), edit)).calculations == clean


def test_a_layer_that_is_struck_through_gets_no_credit():
    def edit(sheet):
        sheet["J3"].font = Font(strike=True)

    assert "struck" in errors_of(as_xlsx(rows_of(LOPA), edit))["/Sheet/3/J"]


def test_a_sif_split_over_two_sheets_is_refused():
    header, *rows = rows_of(SIF)

    def edit(sheet):
        second = sheet.parent.create_sheet("More")
        for row in (header, rows[0]):
            second.append(row)

    assert "row 2 of 'Sheet'" in errors_of(as_xlsx([header, *rows], edit))["/More/2/A"]


def test_tags_that_name_instruments_are_refused():
    text = "Tag,Target SIL,Name,Role,PFD\nPT-1,2,a,sensor,0.008\nXV-1,2,b,final element,0.008\n"
    assert "instruments" in errors_of(text.encode())["/sheet/2/A"]


def test_what_a_study_achieved_is_not_its_target():
    rows = headed(rows_of(SIF), Target_SIL="SIL (achieved)")
    assert "a target" in errors_of(as_csv(rows))["/sheet/2"]
    rows = [[*row, "Achieved RRF" if row[0] == "Tag" else "5"] for row in rows_of(SIF)]
    assert "O (Achieved RRF)" in read_contents(as_csv(rows)).notes[0]


def test_a_slip_in_one_numbered_header_is_not_hidden_by_its_siblings():
    header = "Scenario,TMEL (/yr),Cause,IPL 1 dependence,IPL 2 dependance"
    assert "Is this 'Dependence'" in errors_of(header.encode())["/sheet/1/E"]


def test_a_repeated_cause_is_noted():
    rows = rows_of(LOPA)
    rows[2][2:4] = rows[1][2:4]
    assert "one cause with all their layers: rows 2 to 3" in read_contents(as_csv(rows)).notes[0]


def test_a_code_page_is_noted_or_given():
    assumed = read_contents(as_csv(edited(SIF, 3, "C", "Kühler"), encoding="cp1252"))
    assert (assumed.calculations[0]["subsystems"][1]["name"], "1252" in assumed.notes[0]) == (
        "Kühler",
        True,
    )
    stated = read_contents(
        as_csv(edited(SIF, 3, "C", "Chłodnica"), encoding="cp1250"), Options("cp1250")
    )
    assert stated.calculations[0]["subsystems"][1]["name"] == "Chłodnica"


def test_layers_may_run_across():
    header = (
        "Scenario,TMEL (/yr),Cause,IEF (/yr),IPL 1,IPL 1 kind,IPL 1 PFD,IPL 2,IPL 2 kind,IPL 2 PFD"
    )
    text = f"{header}\nS,1e-4,a,0.1,loop,BPCS,0.1,PSV,relief,0.01\n,,b,1,loop,BPCS,0.1,,,\n"
    assert result(read_contents(text.encode()).calculations[0]).frequency_per_year == pytest.approx(
        0.1001
    )


@both
def test_no_blanked_cell_flatters(name):
    def figures(rows):
        results = [result(request) for request in read_contents(as_csv(rows)).calculations]
        assert all(found.meets_target is not None for found in results)
        return sum(getattr(found, "pfd", None) or found.frequency_per_year for found in results)

    clean, refused = figures(rows_of(name)), 0
    for number, row in enumerate(rows_of(name), 1):
        for column in (chr(ord("A") + index) for index, cell in enumerate(row) if cell):
            try:
                assert figures(edited(name, number, column, "")) >= clean * (1 - 1e-12), (
                    number,
                    column,
                )
            except InvalidInputError:
                refused += 1
    assert refused > 40


@pytest.mark.parametrize(
    ("name", "row", "column", "text", "words"),
    [
        (SIF, 2, "G", "1,000", "could mean 1000 or 1"),
        (SIF, 2, "G", "500 per fortnight", "not a unit"),
        (SIF, 2, "G", "", "its failure rates"),
        (SIF, 2, "H", "", "could flatter"),
        (SIF, 2, "I", "", "Give Beta"),
        (SIF, 2, "I", "10", "percentage"),
        (SIF, 2, "B", "1.2", "not valid"),
        (SIF, 3, "B", "3", "differs from row 2"),
        (SIF, 3, "F", "<0.001", "not a number"),
        (SIF, 3, "D", "logik solver", "'logic solver'"),
        (SIF, 3, "K", "0.02", "does not apply"),
        (SIF, 5, "L", "level transmiters", "'level transmitters'"),
        (SIF, 2, "A", "", "tag"),
        (SIF, 1, "F", "PFD (x 1E-3)", "not a unit"),
        (SIF, 1, "H", "Lamda DD (FIT)", "Is this 'Lambda DD"),
        (SIF, 1, "N", "HEP", "Column K holds this"),
        (SIF, 2, "G", "0.000003", "really in 'fit'"),
        (SIF, 3, "A", "LSHH 101", "There is also 'LSHH-101'"),
        (SIF, 1, "N", "Needed RRF", "Is this 'Target RRF"),
        (SIF, 1, "N", "PT cov.", "Is this 'Proof test coverage"),
        (SIF, 3, "F", "100", "If it is an RRF"),
        (LOPA, 2, "L", "", "Fill in PFD"),
        (LOPA, 2, "L", "0", "never fails"),
        (LOPA, 2, "D", "-1", "negative"),
        (LOPA, 2, "K", "interlock", "not valid"),
        (LOPA, 4, "C", "", "Name the cause"),
        (LOPA, 2, "M", "", "could flatter"),
        (LOPA, 2, "L", "1/10 yr", "not a unit"),
    ],
)
@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_refusal_names_sheet_row_and_column(name, row, column, text, words, save):
    errors = errors_of(save(edited(name, row, column, text)), name="Sheet")
    assert words in errors[f"/Sheet/{row}/{column}"]
    assert f"row {row}, column {column}" in errors[f"/Sheet/{row}/{column}"]


def test_a_rate_with_no_unit_is_refused_in_every_row_at_once():
    errors = errors_of(as_csv(headed(rows_of(SIF), **{"DU (FIT)": "DU"})))
    assert list(errors) == [f"/sheet/{row}/G" for row in (2, 4, 7, 9)]


@pytest.mark.parametrize(
    ("value", "words"),
    [("=1/50", "not calculated"), ("#REF!", "#REF!"), (date(2026, 1, 2), "date")],
)
def test_a_cell_with_no_usable_value_is_refused_even_where_a_blank_would_do(value, words):
    assert (
        words
        in errors_of(as_xlsx(rows_of(SIF), lambda sheet: sheet.__setitem__("N6", value)))[
            "/Sheet/6/N"
        ]
    )


def test_rows_that_have_slipped_are_refused():
    text = (FIXTURES / SIF).read_text()
    assert "15 cells" in errors_of(text.replace("0.00005", "0,00005", 1).encode())["/sheet/3"]
    assert "cut off" in errors_of(text.rstrip(",\n").removesuffix("2").encode())["/sheet/11"]
    assert "quotation" in errors_of(text.replace("miscal", '"miscal').encode())["/sheet/10"]


def test_what_is_ignored_is_named():
    rows = [[*row, "Owner" if row[0] == "Tag" else "x"] for row in rows_of(SIF)]
    notes = read_contents(
        as_xlsx(
            [*rows, [""] * 14 + ["all seen"]], lambda s: s.parent.create_sheet("Log").append(["x"])
        )
    ).notes
    assert all(words in " ".join(notes) for words in ("O (Owner)", "remarks: 12", "'Log'"))


def test_a_second_sheet_with_a_broken_header_is_not_ignored():
    def edit(sheet):
        second = sheet.parent.create_sheet("Unit 2")
        for row in headed(rows_of(SIF), Tag="Whichever"):
            second.append(row)

    assert "needs a column 'Tag'" in errors_of(as_xlsx(rows_of(SIF), edit))["/Unit 2/1"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("8 760", 8760),
        ("8,760.5", 8760.5),
        ("8.760,5", 8760.5),
        ("0,001", 0.001),
        ("1,000,000", 1e6),
        ("2×10⁻³", 0.002),
        ("10⁻²", 0.01),
        ("10^-2", 0.01),
        (".5", 0.5),
    ],
)
def test_numbers_that_can_mean_one_thing(text, value):
    assert read_number(text, "number", "", points_only=False) == value


@pytest.mark.parametrize(
    "text", ["8.760", "1,000", "1,2,3", "10-2", "0.1-0.2", "05", "1e9999", "nan", "2²"]
)
def test_numbers_that_could_mean_several(text):
    with pytest.raises(CellError):
        read_number(text, "number", "", points_only=False)


def test_size_is_bounded(monkeypatch):
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(201 * 2**20))
    assert "unpacks" in errors_of(bomb.getvalue())[""]
    assert "64 MiB" in errors_of(bytes(65 * 2**20))[""]
    assert "readable" in errors_of(as_xlsx(rows_of(SIF))[:2000])[""]
    monkeypatch.setattr(grid, "MAX_ROWS", 5)
    assert "rows" in errors_of(as_xlsx(rows_of(SIF)))["/Sheet/1"]


def test_the_template_has_drop_downs_and_reads_back_once_filled(tmp_path):
    file = tmp_path / "book.xlsx"
    assert [cli("template", file).exit_code for _ in range(2)] == [0, 2]
    assert (cli("check", file).exit_code, read_contents(file.read_bytes()).notes) == (2, [])
    book = openpyxl.load_workbook(file)
    for sheet, name in zip(book.worksheets[:2], (SIF, LOPA), strict=True):
        lists = [
            rule.formula1 for rule in sheet.data_validations.dataValidation if rule.type == "list"
        ]
        assert lists
        assert max(map(len, lists)) <= 255  # Excel's limit.
        header, *rows = rows_of(name)
        titles = [cell.value for cell in sheet[1]]
        for row in rows:
            sheet.append([dict(zip(header, row, strict=True)).get(title, "-") for title in titles])
    book.save(file)
    expected = json.loads(cli("check", FIXTURES / SIF, FIXTURES / LOPA, "--format", "json").stdout)[
        "results"
    ]
    assert json.loads(cli("check", file, "--format", "json").stdout)["results"] == expected
