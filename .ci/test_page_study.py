"""A study built, edited, questioned and taken away, in a real browser."""

import json

import pytest
from playwright.sync_api import expect

from support import EXAMPLES, close, example, result
from tools import run

# The tutorial's trip, as examples/overfill-trip.json has it.
SWITCH = {"lambda_du_per_hour": 5e-7, "tests": {"yearly": 1}}
VALVE = {"lambda_du_per_hour": 1.2e-6, "tests": {"yearly": 0.9}}
SITE = {
    "method": "baseline-hep",
    "factors": {"fitness": "slight_fatigue", "procedures": "poor_format"},
    "tasks_per_year": 365,
}
TRIP = {
    "method": "study",
    "mission_time_hours": 43800,
    "tests": {"yearly": {"interval_hours": 8760}},
    "devices": {
        "LS-1A": SWITCH,
        "LS-1B": SWITCH,
        "PLC-1": {"pfd": 5e-5},
        "XV-1A": VALVE,
        "XV-1B": VALVE,
    },
    "common_causes": {
        "LS-1A, LS-1B": {"devices": ["LS-1A", "LS-1B"], "beta": 0.1},
        "XV-1A, XV-1B": {"devices": ["XV-1A", "XV-1B"], "beta": 0.1},
    },
    "human_errors": {
        "left in bypass": {"defeats": ["LSHH-101"], "hep": SITE},
        "left isolated": {"defeats": ["LS-1A", "LS-1B"], "hep": 0.00478, "dependence": "high"},
    },
    "functions": {
        "LSHH-101": {
            "kind": "sif",
            "target": {"rrf": 530},
            "sensor": {"vote": "1oo2", "of": ["LS-1A", "LS-1B"]},
            "logic_solver": "PLC-1",
            "final_element": {"vote": "1oo2", "of": ["XV-1A", "XV-1B"]},
        }
    },
}


def add_voted_pair(user, role, tag, fit, coverage):
    user.presses(f"Add a {role}")
    user.enters("Tag", f"{tag}A")
    user.page.keyboard.type(fit)  # The focus has gone to the new device's rate.
    user.picks(f"Add to Tests and coverage of {tag}A", "yearly")
    user.page.keyboard.type(coverage)
    user.presses(f"Add a channel beside {tag}A", "Add", f"Add a common cause of {tag}A, {tag}B")
    user.page.keyboard.type("10%")


def test_the_tutorials_trip_from_an_empty_study_to_its_pdf(user):
    user.page.goto(user.url)
    user.page.get_by_role("button", name="Start an empty study").click()
    user.presses("Add a function")
    user.enters("Tag of the function", "LSHH-101")
    user.types("or target RRF", "530")
    add_voted_pair(user, "sensor", "LS-1", "500", "1")
    user.presses("Add a logic solver")
    user.enters("Tag", "PLC-1")
    user.types("PFD of PLC-1", "5e-5")
    add_voted_pair(user, "final element", "XV-1", "1200", "90%")

    user.enters("Add a human error", "left in bypass")
    user.presses("Work out HEP of left in bypass")
    user.dialog.get_by_label("Method").select_option(label="Baseline HEP")
    user.presses("Add Factors")
    user.picks("Fitness", "slight fatigue (×2)")
    user.picks("Procedures", "poor format (×3)")
    user.types("Tasks (per year)", "365")
    expect(user.dialog.locator("output")).to_have_text("HEP: 0.00478")
    user.presses("Done")
    user.pastes("Add a human error", "left isolated\tLS-1A, LS-1B\t0.00478\tHigh\r\n")
    user.goes_to("Study")
    user.types("Mission time (years)", "5")

    user.waits()
    # What the simplified equations give for it.
    assert result(TRIP).functions["LSHH-101"].pfd == close(0.00825, rel=0.02)
    expect(user.pane.locator(".tile").first).to_contain_text("With peopleSIL 2PFD 0.008")
    expect(user.pane.locator(".tile").last).to_contain_text("Hardware aloneSIL 2PFD 0.001")
    expect(user.pane.get_by_role("status")).to_contain_text("Misses target")
    expect(user.pane.get_by_role("img", name="PFD over time")).to_be_visible()
    assert user.model() == TRIP

    user.goes_to("Take away")
    user.types("Company", "Østre & <Sons>")
    text = run("pdftotext", user.downloads("Download PDF"), "-")
    assert all(words in text for words in ("LSHH-101", "Østre & <Sons>", "left in bypass"))


@pytest.fixture
def trip(user):
    user.opens_file("trip.json", TRIP)
    user.waits()
    return user


def test_renaming_follows_every_use_and_is_undone_in_one_step(user):
    user.opens("overfill-plant")
    plant = example("overfill-plant.json")
    hostile = "<img src=x onerror=alert(1)>/~ Ж"
    renames = [
        ("Devices", "Tag", "LS-101A", hostile),
        ("Devices", "Tag", "LT-100", "__proto__"),
        ("Tests", "Name", "yearly", "annual"),
        ("Tests", "Name", "monthly round", "walk"),
        ("Types", "Name", "radar", "guided wave"),
    ]
    expected = json.dumps(plant).replace('"LSHH-101"', '"trip 7"')
    user.enters("Tag of the function", "trip 7")
    for tab, column, old, new in renames:
        user.goes_to(tab)
        user.enters(f"{column} of {old}", new)
        expected = expected.replace(json.dumps(old), json.dumps(new))
    user.waits()
    assert user.model() == json.loads(expected)
    user.goes_to("Functions")
    expect(user.page.locator(".block").first).to_contain_text(hostile)
    user.enters("Tag of LS-101B", "plc 1")
    expect(user.page.get_by_role("alert")).to_contain_text("There is a “PLC-1” already.")
    user.presses(*["Undo"] * 6)
    expect(user.page.get_by_text("already.")).to_have_count(0)
    user.presses("Delete LSHH-101", "Undo")
    expect(user.field("Tag of the function")).to_have_value("LSHH-101")
    assert user.model() == plant


def test_a_cause_that_names_a_device_in_another_spelling_follows_its_renaming(user):
    cause = {"name": "leak", "frequency_per_year": 0.1, "uses": ["xv 1a"], "layers": ["LSHH-101"]}
    user.opens_file("trip.json", TRIP | {"scenarios": {"spill": {"causes": [cause]}}})
    user.enters("Tag of XV-1A", "XV-7")
    assert user.model()["scenarios"]["spill"]["causes"][0]["uses"] == ["XV-7"]


def test_a_new_channel_joins_its_twins_common_cause_and_errors(trip):
    trip.presses("Add a channel to LS-1A, LS-1B", "Add")
    trip.picks("Vote of LS-1A, LS-1B, LS-1C", "2oo3")
    three, study = ["LS-1A", "LS-1B", "LS-1C"], trip.model()
    assert study["functions"]["LSHH-101"]["sensor"] == {"vote": "2oo3", "of": three}
    assert study["common_causes"]["LS-1A, LS-1B"]["devices"] == three
    assert study["human_errors"]["left isolated"]["defeats"] == three

    trip.goes_to("Functions")
    trip.presses("Take LS-1C out")
    trip.picks("Vote of LS-1A, LS-1B", "1oo2")
    assert trip.model() == TRIP


def test_a_channel_of_devices_in_series_is_twinned_whole(user):
    user.opens("overfill-plant")
    user.presses("Add a channel to SOV-101A, XV-101A, SOV-101B, XV-101B", "Add")
    study = user.model()
    assert study["functions"]["LSHH-101"]["final_element"]["of"][2] == ["SOV-101C", "XV-101C"]
    assert study["common_causes"]["valves"]["devices"][2] == "XV-101C"


def test_a_function_under_a_violation_is_not_shown_as_meeting_its_target(trip):
    trip.types("or target RRF", "10")
    function = trip.pane.get_by_role("region", name="Result of LSHH-101")
    expect(function).to_contain_text("Meets target")
    trip.presses("Delete XV-1A, XV-1B")
    expect(function).to_contain_text("Violation")
    expect(trip.page.get_by_role("region", name="Block diagram")).to_contain_text("common cause")


def test_a_device_is_shared_by_giving_its_tag(trip):
    trip.presses("Add a function", "Add a final element")
    trip.enters("Tag", "xv 1a")
    expect(trip.page.locator(".block")).to_contain_text("XV-1Ashared with LSHH-101")
    trip.presses("Take XV-1A out")
    assert trip.model()["devices"] == TRIP["devices"]


def test_pasted_rows_update_by_name_or_are_added_and_no_cell_is_dropped(trip):
    trip.goes_to("Devices")
    rows = 'Tag\tTests and coverage\tλDU (FIT)\nXV-1B\t"yearly 80%"\t2e-6\nPT-9\tnever\tlow\n'
    trip.pastes("Tag of LS-1A", rows)
    expect(trip.page.locator("tr.noted")).to_contain_text("“low” is not a clear number")
    trip.pastes("λDU (FIT) of LS-1A", "0,02\n1.200\n")
    expect(trip.pane).to_contain_text("Give its unit: 0,02/yr, or 0,02 FIT.")
    expect(trip.pane).to_contain_text("“1.200” can be read two ways.")
    trip.pastes("λDU (FIT) of LS-1A", "600\n700\n")
    trip.pastes("PFD of PT-9", "0.1\n0.2")
    expect(trip.page.get_by_role("alert")).to_contain_text("Nothing was pasted")
    devices = trip.model()["devices"]
    assert [devices[tag]["lambda_du_per_hour"] for tag in ("LS-1A", "LS-1B")] == [6e-7, 7e-7]
    assert devices["XV-1B"] == {"lambda_du_per_hour": 2e-6, "tests": {"yearly": 0.8}}
    assert devices["PT-9"] == {"lambda_du_per_hour": "low", "tests": {}}


def test_a_pasted_header_gives_its_unit_or_stops_the_paste(trip):
    said = trip.page.get_by_role("alert")
    trip.goes_to("Tests")
    for row, wrong in [("Name\tInterval (shifts)", "Interval (shifts)"), ("Was\tJahre", "Was")]:
        trip.pastes("Add a test", f"{row}\nwrong\t4")
        expect(said).to_contain_text(f"“{wrong}” is not understood")
    trip.pastes("Add a test", "Test\tInterval [years]\nturnaround\t4\nyearly\t6 mo")
    expect(said).to_contain_text("Pasted 2 rows, over yearly.")
    trip.goes_to("Devices")
    trip.pastes("Add a device", "lambda DU (1/yr)\tTag\tPFD %\n0,0876\tXV-1A\t\n\tPLC-1\t0.5")
    study = trip.model()
    hours = {name: test["interval_hours"] for name, test in study["tests"].items()}
    assert hours == {"yearly": 4380, "turnaround": 35040}
    assert study["devices"]["XV-1A"]["lambda_du_per_hour"] == 1e-5
    assert study["devices"]["PLC-1"] == {"pfd": 0.005}


def test_typed_units_and_what_must_not_pass_as_a_number(user):
    user.page.goto(user.url)
    cases = [
        ("lambda_du_per_hour", "500", 5e-7),
        ("lambda_du_per_hour", "5e-7", 5e-7),  # As FIT it would flatter by nine orders.
        ("lambda_du_per_hour", "0.0876/yr", 1e-5),
        ("lambda_du_per_hour", "1,200", "1,200"),
        ("lambda_du_per_hour", "1.200", "1.200"),  # As 1.2 it would flatter by three.
        ("lambda_du_per_hour", "0,02", "0,02"),  # Most likely per year.
        ("lambda_du_per_hour", "0.5 FIT", 5e-10),
        ("interval_hours", "8.760 h", "8.760 h"),
        ("rrf", "1.000", "1.000"),
        ("mttr_hours", "1.1250", 1.125),
        ("beta", "1.000", 1),
        ("lambda_du_per_hour", "5 months", "5 months"),
        ("interval_hours", "18", 13140),
        ("interval_hours", "2 Y", 17520),
        ("interval_hours", "1w", 168),
        ("mission_time_hours", "2,5", 21900),
        ("beta", "0,050", 0.05),
        ("beta", "7%", 0.07),
        ("beta", "1e-999", "1e-999"),
        ("beta", "1e-", "1e-"),
        ("beta", "0.1 0.2", "0.1 0.2"),
    ]
    script = """async (cases) => {
      const { read, write, unitOf } = await import("./page/base/units.js");
      return cases.map(([field, text]) => {
        const value = read(text, unitOf(field));
        return [value, read(write(value, unitOf(field)), unitOf(field))];
      });
    }"""
    assert user.page.evaluate(script, cases) == [[value, value] for _, _, value in cases]


def test_a_scenario_takes_a_function_and_a_plain_layer(trip):
    trip.goes_to("Scenarios")
    trip.enters("Add a scenario", "overfill")
    trip.page.keyboard.type("1e-5")
    trip.enters("Add a cause", "loop fails")
    trip.page.keyboard.type("0.1")
    trip.enters("Add to Layers of loop fails", "LSHH-101")
    trip.enters("Add to Layers of loop fails", "bund")
    trip.picks("Kind", "passive")
    trip.types("PFD", "0.01")
    trip.presses("Done")
    trip.waits()
    shown = float(trip.pane.locator(".tile strong").first.inner_text())
    assert shown == close(0.1 * result(TRIP).functions["LSHH-101"].pfd * 0.01, rel=2e-3)


def test_a_function_that_meets_its_own_target_says_when_its_scenarios_need_more(user):
    user.opens("overfill-plant")
    expect(user.pane).not_to_contain_text("not enough")
    user.types("PFD of PLC-1", "0.002")
    expect(user.pane).to_contain_text("That is not enough: its scenarios need PFD")


def test_a_bypass_gets_its_budget(user):
    user.opens("overfill-plant")
    user.goes_to("Ask")
    user.enters("Bypassed", "LS-101A")
    asked = result(method="impairment", model=example("overfill-plant.json"), bypassed=["LS-101A"])
    hours = int(asked.allowed_hours_per_year)
    expect(user.page.locator(".headline")).to_contain_text(f"allows it {hours} hours a year")
    expect(user.page.get_by_role("row", name="LSHH-101")).to_be_visible()


def test_the_cheapest_fix_is_applied_with_one_click_and_then_questioned(trip):
    trip.goes_to("Ask")
    trip.presses("What is the cheapest fix?", "Apply")
    expect(trip.pane.get_by_role("status")).to_contain_text("Meets target")
    trip.presses("What does the verdict rest on?")
    expect(trip.page.locator(".headline")).to_contain_text("rests on an optimistic assumption")
    trip.page.get_by_role("group", name="Margins").get_by_role("button").first.click()
    expect(trip.page.locator("[data-at]:focus")).to_have_count(1)


def test_the_users_costs_decide_the_cheapest_fix(trip):
    trip.types("or target RRF", "125")  # So near that several remedies are enough alone.
    trip.goes_to("Ask")
    trip.presses("What is the cheapest fix?")
    headline, remedies = trip.page.locator(".headline"), trip.page.get_by_label("Remedies")
    expect(headline).to_contain_text("The smallest set")
    enough = remedies.get_by_role("row").filter(has_text="Meets target").get_by_role("textbox")
    enough.nth(0).fill("9,000")
    expect(trip.button("Find the cheapest at these costs")).to_be_disabled()
    enough.nth(0).fill("9000")
    enough.nth(1).fill("250")
    cheaper = enough.nth(1).get_attribute("aria-label").removeprefix("Cost of ")
    trip.presses("Find the cheapest at these costs")
    expect(headline).to_contain_text("at a cost of 250:")
    expect(trip.page.locator(".asked li")).to_have_text([cheaper])
    enough.nth(1).fill("25000")
    expect(headline).to_contain_text("The costs have changed")


def test_the_json_and_the_workbook_both_open_again(trip):
    trip.goes_to("Take away")
    files = [trip.downloads(name).read_bytes() for name in ("Download JSON", "Download workbook")]
    for content in files:
        trip.opens_file("again", content)
        trip.waits()
        assert trip.model()["functions"] == TRIP["functions"]


FOREIGN = (
    "Szenario;Zulässige Häufigkeit;Auslöser;Häufigkeit;Schutzebene;Art;Versagen;Priorität\n"
    "Überdruck;0,0001;Kühlung fällt aus;0,1;Sicherheitsventil;Druckentlastung;0,01;2\n"
)
MEANINGS = {
    "Szenario": "Scenario",
    "Zulässige Häufigkeit": "Tolerable frequency (per year)",
    "Auslöser": "Cause",
    "Häufigkeit": "Frequency (per year)",
    "Schutzebene": "Layer",
    "Art": "Kind",
    "Versagen": "PFD",
}


def test_a_foreign_sheet_is_mapped_and_the_mapping_saved(user):
    user.opens_file("lopa.csv", FOREIGN.encode())
    expect(user.dialog.get_by_role("row", name="Auslöser")).to_contain_text("Kühlung fällt aus")
    for theirs, ours in MEANINGS.items():
        user.picks(f"Meaning of {theirs}", "Type another…")
        user.enters(f"Meaning of {theirs}", ours)
    user.field("Meaning of Druckentlastung").select_option("relief")
    user.presses("Open")
    expect(user.dialog.get_by_role("alert")).to_contain_text("Priorität")
    user.picks("Meaning of Priorität", "Set aside")
    saved = json.loads(user.downloads("Save the mapping").read_bytes())
    assert saved["columns"] == MEANINGS | {"Priorität": None}
    user.presses("Open")
    user.waits()
    expect(user.pane.locator(".tile").first).to_contain_text("0.001")  # 0.1 × 0.01
    for conversion in (False, True):
        if conversion:
            user.goes_to("Inputs")
            user.presses("Open as a study")
        expect(user.page.locator(".tabs")).to_contain_text("Devices" if conversion else "Inputs")
        user.goes_to("Take away")
        dossier = user.downloads("Download HTML").read_text("utf-8")
        assert "(Priorität)" in dossier
        assert "Carry over the notes" not in dossier

    user.opens_file("next month.csv", FOREIGN.replace("0,01", "0,1").encode())
    expect(user.field("Meaning of Versagen")).to_have_value("PFD")


def test_a_dropped_register_opens_as_one_study(user):
    user.opens("sil-band")
    make = "t => { const d = new DataTransfer(); d.items.add(new File([t], 'r.csv')); return d }"
    dropped = user.page.evaluate_handle(make, (EXAMPLES / "sif-register.csv").read_text())
    user.page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    user.presses("Open as one study")
    expect(user.field("Function")).to_contain_text("PSHH-205")
