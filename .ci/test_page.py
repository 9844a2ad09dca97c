"""The workbench around its editors, the API reference and printed sheets, in a real browser."""

import pytest
from playwright.sync_api import expect

from browsing import User
from hepsil.methods import METHODS
from support import EXAMPLES, Server, cli, example


def test_every_method_has_a_form_that_shows_all_its_fields_and_a_result(user):
    user.page.goto(user.url)
    examples = user.page.locator(".methods button")
    expect(examples).to_have_count(len(METHODS))
    for index, (name, method) in enumerate(METHODS.items()):
        examples.nth(index).click()
        user.waits()
        places = user.page.locator("main [data-at]").evaluate_all("s => s.map(e => e.dataset.at)")
        if name != "study":
            shown = {place.split("/")[1] for place in places}
            assert shown == set(method.model_fields) - {"method"}, name
        user.presses("Open")


def test_an_error_stands_at_its_field_and_the_old_result_is_marked(user):
    user.opens("overfill-trip")
    user.types("PFD of safety PLC", "3")
    expect(user.field("PFD of safety PLC")).to_have_attribute("aria-invalid", "true")
    expect(user.page.locator("tr.noted")).to_contain_text("at most 1")
    expect(user.pane.get_by_role("status")).to_contain_text("Out of date")
    user.goes_to("Take away")
    expect(user.button("Download PDF")).to_be_disabled()
    user.presses("safety PLC \u203a PFD")
    expect(user.field("PFD of safety PLC")).to_be_focused()
    user.page.keyboard.press("Control+z")
    expect(user.field("PFD of safety PLC")).to_have_value("5e-5")
    user.waits()


@pytest.mark.parametrize("comes_at_last", [True, False])
def test_a_slow_answer_never_stands_for_a_newer_input(user, comes_at_last):
    user.opens("sil-band")
    held = []
    user.page.route("**/page/draft", lambda route: held.append(route), times=1)
    with user.page.expect_request("**/page/draft"):
        user.types("PFD", "0.0002")
    expect(user.pane.get_by_role("status")).to_contain_text("Out of date")
    user.types("PFD", "0.02")
    if comes_at_last:
        held[0].continue_()
    user.waits()
    expect(user.pane).to_contain_text("reaches SIL 1")


def test_a_draft_survives_a_reload_and_the_opening_of_another(user):
    user.opens("overfill-trip")
    user.types("PFD of safety PLC", "7e-5")
    expect(user.page.get_by_role("banner")).to_contain_text("Draft kept in this browser")
    user.page.reload()
    expect(user.field("PFD of safety PLC")).to_have_value("7e-5")
    user.opens("overfill-trip")
    expect(user.field("PFD of safety PLC")).to_have_value("5e-5")
    user.presses("Open")
    user.page.get_by_role("main").get_by_role("button", name="LSHH-101", exact=True).click()
    expect(user.field("PFD of safety PLC")).to_have_value("7e-5")


def test_a_browser_that_cannot_keep_the_draft_says_so(user):
    user.page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full') }")
    user.opens("sil-band")
    expect(user.page.get_by_role("banner")).to_contain_text("cannot keep the draft")


def test_an_unfinished_file_opens_but_not_one_with_a_repeated_key(user):
    user.opens_file("half.json", {"method": "sil-band", "pfd": 2})
    expect(user.field("PFD")).to_have_attribute("aria-invalid", "true")
    user.opens_file("twice.json", b'{"method": "sil-band", "pfd": 0.5, "pfd": 0.0001}')
    expect(user.dialog).to_contain_text("given 2 times")


def test_an_odd_file_neither_draws_elements_nor_stops_the_page(user):
    element = {"tag": "marquee", "props": {}, "children": []}
    vote = {"vote": element, "of": ["A", "B"]}
    user.opens_file("odd.json", {"method": "study", "functions": {"F": {"sensor": vote}}})
    expect(user.field("Vote of A, B")).to_have_attribute("aria-invalid", "true")
    expect(user.page.locator("marquee")).to_have_count(0)
    user.opens_file("odd.json", {"method": "sil-band", "notes": {"toString": 1}})
    expect(user.page.get_by_role("main")).to_contain_text("/notes")


def test_typing_records_nothing_and_a_record_is_found_replayed_and_verified(user, live):
    before = live.get("/v1/audit/verify").json()["records"]
    user.opens_file("trip.json", example("overfill-trip.json", tag="on record"))
    user.types("PFD of safety PLC", "6e-5")
    user.waits()
    assert live.get("/v1/audit/verify").json()["records"] == before
    user.goes_to("Take away")
    user.presses("Record this result")
    expect(user.page.get_by_role("alert")).to_contain_text("Recorded as")
    live.calculate(example("sil-band", tag="another"))

    user.presses("Audit trail")
    expect(user.page.get_by_role("cell", name="another")).to_be_visible()
    user.enters("Tag", "on record")
    expect(user.page.get_by_role("row")).to_have_count(2)
    user.presses("Verify")
    expect(user.page.get_by_role("status")).to_contain_text(f"{before + 2} records is intact")
    user.presses("Search")
    expect(user.page.get_by_role("status")).to_be_empty()
    user.presses(f"Record {before + 1}", "Replay")
    expect(user.dialog).to_contain_text("gives the same result")
    user.presses("Open a copy to edit")
    expect(user.field("PFD of safety PLC")).to_have_value("6e-5")


def test_by_keyboard_behind_a_root_path_and_with_a_key(page, tmp_path):
    file = tmp_path / "keys.json"
    scopes = {"program": ["calculate", "audit"], "person": ["calculate", "draft"]}
    keys = {
        name: cli(
            "key", "create", name, *(f"--scope={s}" for s in granted), "--api-keys-file", file
        )
        for name, granted in scopes.items()
    }
    program, person = (made.stdout.strip() for made in keys.values())
    flags = ["--root-path", "/sil", "--api-keys-file", file]
    server = Server(tmp_path, *flags, "--database", f"sqlite:///{tmp_path}/audit.db")
    user = User(page, f"{server.url}/sil")

    def press(name):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == name:
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab never reached {name}")

    def sign_in(key):
        expect(user.field("API key or token")).to_be_focused()
        page.keyboard.type(key)
        page.keyboard.press("Enter")

    try:
        page.goto(f"{user.url}?example=sil-band")
        sign_in(program)
        expect(user.pane).to_contain_text("none is made as you type")
        press("Calculate and record")
        user.waits()
        press("Change key")
        sign_in(person)
        user.types("PFD", "0.02")
        expect(user.pane).to_contain_text("reaches SIL 1")
        assert server.get("/v1/audit/verify", headers={"X-API-Key": program}).json()["records"] == 1
    finally:
        server.stop()


@pytest.mark.parametrize(
    ("summary", "answer"),
    [
        ("Verify a SIF, with its human errors counted", "sil_lost_to_human_error"),
        ("One model of a plant", "frequency_if_independent_per_year"),
        ("May I bypass this", "allowed_hours_per_year"),
    ],
)
def test_try_it_out_works_in_the_api_reference(page, live, summary, answer):
    page.goto(f"{live.url}/docs")
    page.get_by_text(summary).first.click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text(answer)


@pytest.mark.parametrize(
    "name", ["overfill-trip.json", "overfill-study.json", "overfill-improve.json"]
)
def test_a_sheet_fits_the_width_of_a4_and_letter(page, tmp_path, name):
    cli("calc", EXAMPLES / name, "--format", "html", "-o", tmp_path / "sheet.html")
    page.set_viewport_size(
        {"width": int((210 - 32) / 25.4 * 96), "height": 900}
    )  # A4 is the narrower.
    page.emulate_media(media="print")
    page.goto((tmp_path / "sheet.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.pdf(format="Letter").startswith(b"%PDF")
