import io
import json
import math

import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

import hepsil
from hepsil.core.inputs import fold_tag
from hepsil.plant.equipment import CommonCause, StudyDevice, StudyError, StudyTest
from hepsil.plant.function import StudyFunction
from hepsil.readers.reading import read_contents
from hepsil.readers.study_workbook import notation
from hepsil.readers.study_workbook.layouts import SECTIONS
from hepsil.reports.spreadsheets import study_workbook, template
from support import EXAMPLES, cli, close, example

PLANT = example("overfill-plant.json")
WORKBOOK = study_workbook(PLANT)


def read(data):
    (study,) = read_contents(data).calculations
    return study


def edited(edit, data=WORKBOOK):
    book, output = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    edit(book)
    book.save(output)
    return output.getvalue()


def cell(book, sheet, name, header):
    """In the first row that holds this name."""
    rows = list(book[sheet].iter_rows())
    column = next(c.column for c in rows[0] if c.value.partition(" (")[0] == header)
    return next(row for row in rows if name in (c.value for c in row))[column - 1]


def typed(sheet, name, header, value):
    return edited(lambda book: setattr(cell(book, sheet, name, header), "value", value))


def refusal(data):
    with pytest.raises(hepsil.InvalidInputError) as caught:
        read_contents(data)
    return " ".join(error.message for error in caught.value.problem.errors)


def test_the_example_comes_back_whole_with_no_json_in_any_cell():
    contents = read_contents(WORKBOOK)
    assert (contents.calculations, contents.notes, contents.single) == ([PLANT], [], True)
    book = openpyxl.load_workbook(io.BytesIO(WORKBOOK))
    assert not [v for sheet in book for row in sheet.values for v in row if "{" in str(v)]
    valves = "1oo2(SOV-101A + XV-101A; SOV-101B + XV-101B)"
    assert cell(book, "Functions", "LSHH-101", "Final element").value == valves
    assert cell(book, "Device types", "radar", "Lambda DU").value == 400


def test_each_field_of_a_study_has_a_column():
    models = StudyTest, StudyDevice, CommonCause, StudyError, StudyFunction
    sections = "tests", "devices", "common_causes", "human_errors", "functions"
    for model, section in zip(models, sections, strict=True):
        columns = {column.field.partition("/")[0] for column in SECTIONS[section].columns}
        assert set(model.model_fields) - columns <= {"curve"}


AWKWARD = ["-", '"', "Total", "Note 1", "none", "never", "id", "[a]", "=1+1", "a; b", "1oo2", "007"]
AWKWARD += ["yes", "x (cont.)", "a\nb", " a", "a  b", "_x000D_", "1/2", "a: b", "(a)", "deleted"]
names = st.sampled_from(AWKWARD) | st.text(st.characters(codec="utf-8"), min_size=1, max_size=8)
names = names.filter(fold_tag)
numbers = st.floats(1e-18, 1e-3) | st.sampled_from([0.1e-3 + 0.2e-3, 1e-7, 0])
spreads = st.builds(
    lambda mean, name: {"method": "lognormal", "mean": mean, "error_factor": 3, "id": name},
    st.floats(1e-9, 1e-5),
    names,
)


@st.composite
def studies(draw):
    one, two, trip, other = draw(st.lists(names, min_size=4, max_size=4, unique_by=fold_tag))
    test, kind, text = draw(st.tuples(names, names, names))
    hep = {"method": "heart", "task_type": "D", "conditions": [{"epc": 2, "proportion": 0.3}]}
    layer = {"name": other, "kind": "relief", "pfd": draw(numbers), "uses": [text]}
    cause = {"name": text, "frequency_per_year": draw(numbers), "fails": [one]}
    return {
        "method": "study",
        "tag": trip.replace("\0", ""),
        "notes": text,
        "curve": False,
        "mission_time_hours": 87600,
        "tests": {test: {"interval_hours": draw(st.floats(1, 87600))}},
        "device_types": {
            kind: {"lambda_du_per_hour": draw(numbers | spreads), "tests": {}, "source": text}
        },
        "devices": {one: {"type": kind, "tests": {test: draw(numbers)}}, two: {"type": kind}},
        "common_causes": {text: {"devices": [one, two], "beta": draw(numbers)}},
        "human_errors": {kind: {"defeats": [trip], "hep": hep}},
        "functions": {
            trip: {"kind": "sif", "sensor": {"vote": "1oo2", "of": [[one], two]}, "support": [two]}
        },
        "scenarios": {
            name: {
                "years": 20,
                "causes": [cause | {"layers": [trip, layer]}, cause | {"layers": []}],
            }
            for name in ({test, f"{test}-"} if test.isalnum() else [test])
        },
    }


@settings(max_examples=15, phases=[Phase.generate])
@given(studies())
def test_any_names_and_numbers_come_back_exactly(study):
    assert read(study_workbook(study)) == study


parts = st.recursive(
    names,
    lambda inner: st.lists(inner, min_size=1, max_size=3).flatmap(
        lambda each: st.sampled_from([each, {"vote": f"1oo{len(each)}", "of": each}])
    ),
)


@given(parts)
def test_any_wiring_comes_back_exactly(part):
    assert notation.read_part(notation.write_part(part)) == part


def test_a_template_filled_in_by_hand_gives_the_closed_form():
    rows = {
        "Study": {"Study": "Unit 1", "Mission time": "10 years"},
        "Tests": {"Test": "yearly", "Interval": "12 months"},
        "Devices": {"Device": "XV-1", "Lambda DU": "1e-6 per hour", "Tests": "yearly: 100%"},
        "Functions": {"Function": "LSHH-1", "Kind": "SIF", "Final element": "XV-1"},
    }
    rows["Devices"]["MTTR"] = 0

    def fill(book):
        for title, row in rows.items():
            book[title].append([row.get(c.value.partition(" (")[0], "-") for c in book[title][1]])

    found = hepsil.calculate(read(edited(fill, template()))).result.functions["LSHH-1"]
    assert found.pfd == close(1 + math.expm1(-0.00876) / 0.00876, 1e-6)


@pytest.mark.parametrize(
    ("sheet", "name", "header", "value", "said"),
    [
        ("Device types", "radar", "Lambda DD", None, "could flatter"),
        ("Device types", "radar", "Lambda DU", 4e-7, "really in 'fit'"),
        ("Device types", "radar", "Tests", "yearly", "its coverage"),
        ("Device types", "radar", "Tests", "yearly: 95", "(Tests)"),
        ("Device types", "radar", "Tests", None, "write never"),
        ("Device types", "radar", "Tests", "yearli: 0.9", "Did you mean 'yearly'"),
        ("Device types", "radar", "Tests", "yearly: 90", "write 90%"),
        ("Devices", "LT-102", "Device", "LT-100", "has this name too"),
        ("Devices", "LT-102", "Device", None, "Give this row a name"),
        ("Functions", "LSHH-101", "Sensor", "1oo2(LS-101A; LS-101B", "not clear at its end"),
        ("Functions", "LSHH-101", "Sensor", "1oo2(LS-101A + LS-101B)", "needs 2 parts"),
        ("Functions", "Function", "Sensor", "Transmitters", "may be part of the study"),
        ("Functions", "Function", "Final element", "Equipment", "may be part of the study"),
        ("Functions", "LSHH-101", "Sensor", None, "could flatter"),
        ("Functions", "LSHH-101", "Target SIL", None, "could flatter"),
        ("Human errors", "left isolated", "HEP", 0.001, "No cell holds [left isolated: HEP]"),
        ("Human errors", "left isolated", "HEP", "[left isolated]", "has nothing named"),
        ("Devices", "LS-101B", "Device", "Revision 2", "as a total or"),
        ("Scenarios", "level loop reads low", "Fails", None, "could flatter"),
        ("Scenarios", "level loop reads low", "Cause", None, "begins this cause"),
        ("Scenarios", "LSHH-101", "Layer", "LSHH-110", "Did you mean 'LSHH-101'"),
        ("Details", "factors / fitness", "Value", "tired", "Sheet 'Details', row"),
        ("Details", "factors / fitness", "Value", None, "Give a value"),
        ("Details", "factors / fitness", "Field", "factors / procedures", "gives this field too"),
        ("Details", "steps / #1 / id", "Field", "steps / #9 / id", "Number a list"),
    ],
)
def test_a_slip_is_refused_at_its_cell(sheet, name, header, value, said):
    assert said in refusal(typed(sheet, name, header, value))


def hide(book):
    book["Scenarios"].row_dimensions[3].hidden = True


def strike(book):
    cell(book, "Scenarios", "LSHH-101", "Layer").font = Font(strike=True)


def add_column(title, header, value):
    def edit(book):
        column = book[title].max_column + 1
        book[title].cell(1, column, header)
        book[title].cell(3, column, value)

    return edit


def hide_sheet(book):
    book["Common causes"].sheet_state = "hidden"


def lose_header(book):
    book["Human errors"].delete_rows(1)


def lose_study_sheet(book):
    del book["Study"]


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (hide, "hidden"),
        (hide_sheet, "hidden"),
        (strike, "struck through"),
        (add_column("Scenarios", "Status", "Deleted"), "should not count"),
        (add_column("Devices", "Qty", 3), "may bear on the figure"),
        (lose_header, "'Human errors' has no header"),
        (lose_study_sheet, "a sheet called 'Study'"),
    ],
)
def test_what_a_workbook_hides_cannot_flatter(edit, said):
    assert said in refusal(edited(edit))


def rearrange(book):
    book["Human errors"].title = "People"
    book["Devices"].row_dimensions[4].hidden = True
    book["Tests"].insert_rows(1, 2)
    book["Tests"]["A1"] = "Tank farm, test plan"
    book.create_sheet("Cover", 0)["A1"] = "Issued for review"
    add_column("Devices", "Location", "tank top")(book)
    add_column("Functions", "Remarks", "see the cause and effect chart")(book)


def test_a_renamed_sheet_or_a_hidden_device_still_counts():
    assert read(edited(rearrange)) == PLANT


def test_a_firms_own_sheet_called_scenarios_is_no_study():
    def edit(book):
        book.active.title = "Scenarios"
        book.active.append(["Scenario", "TMEL (/yr)", "Cause", "Frequency (/yr)"])
        book.active.append(["S1", 0.001, "leak", 0.1])
        book.create_sheet("Devices").append(["Device", "Type", "Make"])

    empty = io.BytesIO()
    openpyxl.Workbook().save(empty)
    assert read(edited(edit, empty.getvalue()))["method"] == "lopa"


def test_device_types_may_stand_in_a_file_beside_the_study(tmp_path, server):
    types = {"device_types": PLANT["device_types"] | {"idle": {"pfd": 0.1}}}
    bare = {name: value for name, value in PLANT.items() if name != "device_types"}
    files = {"types.json": json.dumps(types).encode(), "types.xlsx": WORKBOOK}
    files["bare.json"] = json.dumps(bare).encode()
    files["bare.xlsx"] = edited(lambda book: book["Device types"].delete_rows(2, 10))
    files["types.csv"] = b"Device type,Lambda DU (FIT),Tests\nradar,500,yearly: 95%\n"
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)

    def convert(study, library):
        return cli("convert", study, "--device-types", tmp_path / library, "--format", "study")

    for study, library in (("bare.json", "types.xlsx"), ("bare.xlsx", "types.json")):
        assert json.loads(convert(tmp_path / study, library).stdout) == PLANT
    assert "differ on 'radar'" in convert(EXAMPLES / "overfill-plant.json", "types.csv").stderr
    assert "no device type 'radar'" in cli("check", tmp_path / "bare.xlsx").stderr
    query = {"device_types": json.dumps(types)}
    assert server.post("/v1/files/check", content=files["bare.xlsx"], params=query).json()["passed"]


def test_the_route_turns_a_study_into_a_workbook_and_back(server):
    workbook = server.post("/v1/files/convert?format=xlsx", json=PLANT)
    assert "spreadsheetml" in workbook.headers["content-type"]
    assert server.post("/v1/files/convert?format=study", content=workbook.content).json() == PLANT
