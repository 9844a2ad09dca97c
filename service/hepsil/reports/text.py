"""Answers as text for a terminal."""

import textwrap
from collections.abc import Sequence
from typing import Any

from hepsil.core.display import printable, show
from hepsil.core.jsontext import Json
from hepsil.reports import tables
from hepsil.reports.verdict import verdict


def as_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    cells = [list(header), *([show(value) for value in row] for row in rows)]
    widths = [max(len(row[index]) for row in cells) for index in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)


def finding_line(finding: Json) -> str:
    place = f" at {finding['pointer']}" if finding["pointer"] else ""
    return printable(f"{finding['severity']}: {finding['message']} [{finding['code']}{place}]")


def as_summary(envelope: Json) -> str:
    """The verdict, the result's figures and tables, and the findings."""
    title = " ".join(filter(None, [envelope["tag"], f"({envelope['method']})"]))
    parts = [f"{printable(title)}\n{textwrap.fill(verdict(envelope), 100)}\n"]
    figures = tables.result_figures(envelope["result"])
    width = max(len(name) for name, _ in figures)
    parts.append("".join(f"{name:<{width}}  {value}\n" for name, value in figures))
    parts += [
        f"{printable(table.title)}\n{as_table(table.header, table.rows)}"
        for table in tables.result_tables(envelope["result"])
    ]
    if envelope["findings"]:
        parts.append("".join(f"{finding_line(finding)}\n" for finding in envelope["findings"]))
    return "\n".join(parts)
