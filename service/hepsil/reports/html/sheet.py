"""Putting the sheet together."""

import base64
import inspect
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any

import msgspec

from hepsil.core import jsontext
from hepsil.core.display import label, printable, show
from hepsil.core.errors import InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.core.pointers import name_at
from hepsil.core.run import DEFAULTS_LABEL
from hepsil.core.sources import TITLES
from hepsil.methods import METHODS
from hepsil.reports import tables
from hepsil.reports.summary import passed, summarise

MAX_CALCULATIONS = 1000
MAX_WITH_CHARTS = 40

_FOLDER = files("hepsil.reports") / "html"
_STYLE = (_FOLDER / "sheet.css").read_text("utf-8")
STYLE_SOURCE = f"'sha256-{base64.b64encode(sha256(_STYLE.encode()).digest()).decode()}'"
CONTENT_SECURITY_POLICY = f"default-src 'none'; style-src {STYLE_SOURCE}"

_OUTCOMES = {
    "meets_target": "Target met",
    "misses_target": "Target missed",
    "violation": "Violation",
    "no_target": "No target set",
    "refused": "Refused",
}
_SEVERITIES = ("violation", "warning", "info")
# Methods whose charts are drawn; for the others matplotlib is never loaded.
_DRAWN = {"sif", "subsystem", "lopa", "uncertainty", "dependence-chain"}


def check_size(count: int) -> None:
    if count > MAX_CALCULATIONS:
        message = f"A report holds up to {MAX_CALCULATIONS} calculations. Split the batch."
        raise InvalidInputError.at("", message)


@cache
def _template() -> Any:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"show": show, "label": label, "printable": printable}
    return environment.from_string((_FOLDER / "sheet.html").read_text("utf-8"))


def _figures(number: int, answer: Json) -> list[tuple[str, str]]:
    if answer["method"] not in _DRAWN or number > MAX_WITH_CHARTS:
        return []
    from hepsil.reports.html import charts, svg

    return [
        (chart.title, svg.draw(chart.paint, chart.height, chart.title, f"{number}.{index}"))
        for index, chart in enumerate(charts.charts_for(answer["method"], answer["result"]))
    ]


def _findings(answer: Json) -> dict[tuple[str, str, str], list[str]]:
    """The gravest first, each said once with all its places, so that repeats bury no other."""
    places: dict[tuple[str, str, str], list[str]] = {}
    for f in sorted(answer["findings"], key=lambda f: _SEVERITIES.index(f["severity"])):
        places.setdefault((f["severity"], f["code"], f["message"]), []).append(f["pointer"])
    return places


def _section(number: int, request: Json, answer: Json) -> Json:
    section = {"number": number, "answer": answer, "row": summarise(answer)}
    if "result" not in answer:
        return section
    trace = answer.get("trace") or []
    method = METHODS.get(answer["method"])
    return section | {
        "about": ((method and inspect.getdoc(method)) or "").partition("\n")[0].rstrip("."),
        "notes": request.get("notes"),
        "findings": _findings(answer),
        "charts": _figures(number, answer),
        "figures": tables.result_figures(answer["result"]),
        "tables": list(tables.result_tables(answer["result"])),
        "inputs": tables.input_rows(request, trace),
        "steps": [
            step | {"owner": name_at(request, step["pointer"])}
            for step in trace
            if step["label"] != DEFAULTS_LABEL
        ],
    }


def render(
    requests: Sequence[Json],
    answers: Sequence[Json],
    notes: Sequence[str] = (),
    record: Json | None = None,
) -> str:
    """The sheet for these requests and their envelopes or problems."""
    check_size(len(answers))
    pairs = enumerate(zip(requests, answers, strict=True), 1)
    sections = [_section(number, request, answer) for number, (request, answer) in pairs]
    cited = " ".join({step["source"] for s in sections for step in s.get("steps", ())})
    html: str = _template().render(
        style=_STYLE,
        policy=CONTENT_SECURITY_POLICY,
        sections=sections,
        passed=passed([section["row"] for section in sections]),
        outcomes=_OUTCOMES,
        notes=notes,
        record=record,
        charts_limit=MAX_WITH_CHARTS,
        references={authors: title for authors, title in TITLES.items() if authors in cited},
        made=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
    )
    return html


def render_json(
    requests: Sequence[bytes], answers: Sequence[bytes], notes: Sequence[str] = ()
) -> str:
    def parsed(request: bytes) -> Any:
        with suppress(InvalidInputError):  # Its answer is a problem, which needs no request.
            return jsontext.parse(request)
        return {}

    return render(list(map(parsed, requests)), list(map(msgspec.json.decode, answers)), notes)


def render_record(record: bytes) -> str:
    fields = msgspec.json.decode(record)
    return render([fields["request"]], [fields["response"]], record=fields)
