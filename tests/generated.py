"""What is written from the code: the OpenAPI file and some tables of the manual.

`make generate` runs this file to rewrite them, and a test fails when one is stale.
"""

import json
import re

from hepsil.api.app import create_app
from hepsil.api.settings import Settings
from hepsil.cli.admin import serve
from hepsil.core.findings import CODES
from hepsil.methods import catalogs
from hepsil.readers.worksheets import lopa_worksheet, records, sif_register
from hepsil.validation.record import as_table, run_validation
from support import ROOT


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def columns(layout):
    rows = ([c.header + (" †" if c.strict else ""), c.about] for c in layout.columns)
    return table(["Column", "Holds"], rows)


def settings():
    def default(option):
        return option.default if type(option.default) in (int, float, str) else ""

    rows = ([f"`{o.opts[0]}`", f"`{o.envvar}`", default(o), o.help] for o in serve.params)
    return table(["Flag", "Variable", "Default", "Meaning"], rows)


TABLES = {
    "findings": lambda: table(
        ["Code", "Severity", "Meaning"], ([f"`{c}`", *CODES[c]] for c in CODES)
    ),
    "catalogs": lambda: table(
        ["Catalog", "Checked", "Source"],
        (
            [f"`{c.name}`", f"`{c.status}`", c.source]
            for c in sorted(catalogs().values(), key=lambda c: c.status, reverse=True)
        ),
    ),
    "validation": lambda: as_table(run_validation().lines),
    "sif-register": lambda: columns(sif_register.LAYOUT),
    "lopa-worksheet": lambda: columns(lopa_worksheet.LAYOUT),
    "records": lambda: columns(records.LAYOUT),
    "settings": settings,
}


def openapi():
    app = create_app(Settings())
    while not hasattr(app, "openapi"):
        app = app.app
    return json.dumps(app.openapi(), indent=1, ensure_ascii=False) + "\n"


def current():
    """Each file with the text that it should have."""
    yield ROOT / "openapi/hepsil.json", openapi()
    for page in sorted((ROOT / "docs").rglob("*.md")):
        marked = re.compile(r"(<!-- generated: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
        yield page, marked.sub(lambda m: m[1] + TABLES[m[2]]() + m[3], page.read_text("utf-8"))


if __name__ == "__main__":
    for path, text in current():
        path.write_text(text, "utf-8", newline="\n")
