"""Each view of the workbench passes axe-core, and fits a laptop's width."""

from playwright.sync_api import expect

from support import example

SERIOUS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
  .filter(({impact}) => impact === "serious" || impact === "critical")
  .map(({id, nodes}) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)"""
TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll("main, aside, dialog")]
  .filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.tagName)"""


def test_no_view_has_a_serious_fault(user, live, page_tools):
    page, faults = user.page, {}
    page.add_init_script(path=page_tools / "axe-core/axe.min.js")

    def check(view):
        if found := page.evaluate(SERIOUS) + page.evaluate(TOO_WIDE):
            faults[view] = found

    user.opens("overfill-plant")
    for tab in page.locator(".tabs button").all():
        tab.click()
        check(tab.inner_text())
    user.goes_to("Ask")
    user.enters("Bypassed", "XV-101A")
    for question in page.locator(".questions button").all():
        question.click()
        expect(page.locator(".headline")).to_be_visible()
        check(question.inner_text())
    user.goes_to("Human errors")
    user.types("HEP of left in bypass", "often")
    expect(user.pane).to_contain_text("not a clear number")
    check("an error, and a result that is out of date")
    page.get_by_role("button", name="HEP of left isolated").click()
    check("a HEP being worked out")
    user.presses("Done", "Open")
    check("open")
    user.opens("overfill-study")
    check("a form")
    user.opens_file("lopa.csv", b"Szenario;Ursache;Wert\nDruck;Ausfall;0,1\n")
    expect(user.field("Meaning of Wert")).to_be_visible()
    check("mapping")
    live.calculate(example("overfill-plant.json"))
    user.presses("Close", "Audit trail")
    expect(user.button("Record 1")).to_be_visible()
    check("audit trail")
    user.presses("Record 1", "Replay")
    check("a record")
    assert faults == {}

    page.evaluate("document.querySelector('dialog').append(document.createElement('input'))")
    assert any(fault.startswith("label:") for fault in page.evaluate(SERIOUS))
