"""Answers as text for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from hepsil.core.display import listed, printable, show
from hepsil.core.findings import Finding
from hepsil.core.jsontext import Json
from hepsil.reports import tables
from hepsil.reports.text_tables import TABLES
from hepsil.reports.verdict import counted, verdict

_GRAVEST_FIRST = ("violation", "warning", "info")


def wrapped(text: str) -> str:
    return f"{textwrap.fill(text, 100, break_on_hyphens=False)}\n"


def as_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    cells = [list(header), *([show(value) for value in row] for row in rows)]
    widths = [max(len(row[index]) for row in cells) for index in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)


def finding_lines(findings: Iterable[tuple[str, Finding]]) -> list[str]:
    """The gravest first, and each said once, after the names of all that it concerns."""
    said: dict[tuple[str, str, str], list[tuple[str, str]]] = {}
    for name, f in sorted(findings, key=lambda pair: _GRAVEST_FIRST.index(pair[1].severity)):
        said.setdefault((f.severity, f.message, f.code), []).append((name, f.pointer))
    lines = []
    for (severity, message, code), places in said.items():
        names = listed(dict.fromkeys(name for name, _ in places if name), most=8)
        pointers = listed(dict.fromkeys(pointer for _, pointer in places if pointer), most=2)
        line = f"{severity}: {message} [{code}{pointers and f' at {pointers}'}]"
        lines.append(printable(f"{names}: {line}" if names else line))
    return lines


def not_printed(assumptions: int) -> str:
    return f"Not printed: {counted(assumptions, 'assumption')}. --format json or html has them."


def as_tables(method: str, result: Json) -> list[str]:
    if method in TABLES:
        parts, found = [], TABLES[method](result)
    else:
        figures, found = tables.result_figures(result), tables.result_tables(result)
        width = max(len(name) for name, _ in figures)
        parts = ["".join(f"{name:<{width}}  {value}\n" for name, value in figures)]
    return parts + [f"{printable(t.title)}\n{as_table(t.header, t.rows)}" for t in found if t.rows]


def as_summary(envelope: Json) -> str:
    """The verdict, the result's figures and tables, and the findings."""
    title = " ".join(filter(None, [envelope["tag"], f"({envelope['method']})"]))
    findings, result = [Finding(**finding) for finding in envelope["findings"]], envelope["result"]
    shown = findings
    if envelope["method"] == "impairment":  # A control room needs this case, not the whole study.
        shown = [f for f in findings if f.severity != "info" or not f.pointer.startswith("/model")]
    lines = finding_lines(("", finding) for finding in shown)
    if unprinted := len(findings) - len(shown):
        lines.append(not_printed(unprinted))
    parts = (
        f"{printable(title)}\n{wrapped(verdict(envelope))}",
        *as_tables(envelope["method"], result),
        "".join(f"{line}\n" for line in lines),
        wrapped(result["caveat"]) if "caveat" in result else "",
    )
    return "\n".join(filter(None, parts))
