"""From an edit in the workbench to the new figure on the screen, against the bare request."""

import json
import shutil
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from harness import HERE, report, serving

FUNCTIONS, ROUNDS = 200, 11

# Both are timed in the browser: one until the frame with the figure is painted, the other until
# the answer's bytes have come.
_EDIT = """async ([label, text]) => {
  const [pane, started] = [document.querySelector(".pane"), performance.now()];
  const figure = () => pane.querySelector(".tile .figure").textContent;
  const [input, before] = [document.querySelector(`[aria-label="${label}"]`), figure()];
  input.focus();
  input.value = text;
  input.dispatchEvent(new InputEvent("input", {bubbles: true}));
  await new Promise((done) => new MutationObserver((_, observer) => {
    if (figure() !== before && pane.hasAttribute("data-fresh")) done(observer.disconnect());
  }).observe(pane, {subtree: true, attributes: true, characterData: true}));
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - started;
}"""
_BARE = """async (body) => {
  const started = performance.now();
  const response = await fetch("v1/study?trace=false", {method: "POST", body});
  await response.arrayBuffer();
  if (!response.ok) throw new Error("The bare request was refused.");
  return performance.now() - started;
}"""


def plant() -> dict[str, Any]:
    """The tutorial's trip many times over, each with its own devices, common causes and errors."""
    tank: dict[str, Any] = json.loads((HERE.parent / "examples/overfill-plant.json").read_text())
    del tank["scenarios"], tank["functions"]["LAH-102"]
    for part in ("devices", "common_causes", "human_errors", "functions"):
        own = {name: item for name, item in tank[part].items() if "101" in json.dumps([name, item])}
        tank[part] = {"PLC-1": tank[part]["PLC-1"]} if part == "devices" else {}
        for number in range(1000, 1000 + FUNCTIONS):
            copy = json.loads(json.dumps(own).replace("-101", f"-{number}"))
            tank[part] |= {n if str(number) in n else f"{n} {number}": v for n, v in copy.items()}
    return tank


def main() -> None:
    body = json.dumps(plant(), separators=(",", ":"))
    with serving() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.get_by_label("Open a file").set_input_files(
            {"name": "plant.json", "mimeType": "application/json", "buffer": body.encode()}
        )
        page.wait_for_selector(".pane[data-fresh]", timeout=60_000)
        for tab, fit in (("Functions", 1000), ("Devices", 1200)):
            page.locator(".tabs").get_by_role("button", name=tab).click()
            edits, bare = [], []
            for turn in range(ROUNDS):
                edit = ["λDU (FIT) of XV-1000A", str(fit + 500 * (turn + 1))]
                edits.append(page.evaluate(_EDIT, edit))
                page.wait_for_timeout(350)  # The draft is saved meanwhile, and slows neither.
                bare.append(page.evaluate(_BARE, body))
            report(
                f"An edit under {tab}, in a study of {FUNCTIONS} functions, to the bare request",
                median(edits) / median(bare),
                "at most 2",
                f"{median(edits):.0f} ms against {median(bare):.0f} ms, medians of {ROUNDS}",
            )


if __name__ == "__main__":
    main()
