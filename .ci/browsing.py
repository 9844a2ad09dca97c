"""A real browser, and the workbench as a user sees it: by its labels."""

import json
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from support import ROOT
from tools import run

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def page_tools(tmp_path_factory):
    """The folder of the type checker, the linter and the accessibility checker."""
    folder = tmp_path_factory.mktemp("tools")
    for name in ("package.json", "package-lock.json"):
        shutil.copy(ROOT / ".ci/page" / name, folder)
    run("npm", "ci", "--no-audit", "--no-fund", "--ignore-scripts", cwd=folder)
    return folder / "node_modules"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    """Fails the test on a script error, a breach of the policy, or a request to the outside."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []
    page = context.new_page()
    page.on("pageerror", faults.append)
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    local = re.compile(r"http://127\.0\.0\.1|file:|blob:|data:")
    page.on("request", lambda request: local.match(request.url) or faults.append(request.url))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def user(page, live):
    return User(page, live.url)


class User:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.pane = page.get_by_role("complementary", name="Result")
        self.dialog = page.get_by_role("dialog").last

    def opens(self, example):
        self.page.goto(f"{self.url}/?example={example}")
        self.waits()

    def opens_file(self, name, content):
        self.page.goto(self.url)
        self.presses("Open")
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        self.page.get_by_label("Open a file").set_input_files(file)

    def waits(self):
        """Until the result is of the model as it stands."""
        expect(self.pane).to_have_attribute("data-fresh", "")

    def field(self, label):
        return self.page.get_by_label(label, exact=True).last

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=isinstance(name, str)).last

    def presses(self, *names):
        for name in names:
            self.button(name).click()

    def goes_to(self, tab):
        self.page.locator(".tabs").get_by_role("button", name=tab).click()

    def types(self, label, text):
        self.field(label).fill(text)

    def enters(self, label, text):
        self.types(label, text)
        self.page.keyboard.press("Enter")

    def picks(self, label, option):
        self.field(label).select_option(label=option)

    def pastes(self, label, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.field(label).focus()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def downloads(self, name):
        with self.page.expect_download() as download:
            self.presses(name)
        return download.value.path()

    def model(self):
        self.goes_to("JSON")
        return json.loads(self.field("The calculation, as JSON").input_value())
