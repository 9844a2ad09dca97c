"""Running the calculations of files, here or on a service, and writing what came of them."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click
import msgspec

from hepsil.answers import Task, answer
from hepsil.cli.console import FAILED, UNREADABLE, complain, pretty
from hepsil.cli.reading import Reader
from hepsil.core.display import printable
from hepsil.core.errors import HepsilError, InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.reports.checked import CheckedFile, as_cells, as_text
from hepsil.reports.html import render
from hepsil.reports.junit import as_junit
from hepsil.reports.spreadsheets import to_csv, to_xlsx
from hepsil.reports.summary import passed, summarise

if TYPE_CHECKING:
    from hepsil.client import Client

_SENT_AT_ONCE = 200
_SHOW_PROGRESS_FROM = 200


def run_all(requests: list[Json], *, trace: bool, client: "Client | None" = None) -> list[Json]:
    """Each request's envelope or problem, with a progress bar if there are many."""

    def answers() -> Iterator[Json]:
        if client is None:
            for request in requests:
                yield msgspec.json.decode(
                    answer(msgspec.json.encode(request), Task(trace=trace)).body
                )
            return
        for first in range(0, len(requests), _SENT_AT_ONCE):
            for item in client.batch(requests[first : first + _SENT_AT_ONCE], trace=trace):
                yield (
                    msgspec.to_builtins(item.problem)
                    if isinstance(item, HepsilError)
                    else item.to_dict()
                )

    hidden = len(requests) < _SHOW_PROGRESS_FROM or not sys.stderr.isatty()
    with click.progressbar(answers(), len(requests), "Calculating", hidden, file=sys.stderr) as bar:
        return list(bar)


def _refuse(checked: CheckedFile, error: HepsilError) -> None:
    complain(error, checked.name)
    checked.refuse(error)


def check_file(name: str, read: Reader, client: "Client | None", *, trace: bool) -> CheckedFile:
    checked = CheckedFile(printable(name))
    try:
        contents = read(name)
        checked.answers = run_all(contents.calculations, trace=trace, client=client)
    except HepsilError as error:
        _refuse(checked, error)
        return checked
    checked.contents, checked.rows = contents, [summarise(item) for item in checked.answers]
    if all(row.outcome == "no_target" for row in checked.rows):
        _refuse(
            checked, InvalidInputError.at("", "Nothing in it has a target, so nothing was checked.")
        )
    return checked


def exit_code(files: list[CheckedFile]) -> int:
    rows = [row for file in files for row in file.rows]
    if any(row.outcome == "refused" for row in rows):
        return UNREADABLE
    return 0 if passed(rows) else FAILED


def write(files: list[CheckedFile], form: str) -> bytes | str:
    if form == "text":
        return as_text(files)
    if form == "junit":
        return as_junit(files)
    if form in ("csv", "xlsx"):
        return to_csv(as_cells(files)) if form == "csv" else to_xlsx("Check", as_cells(files))
    answers = [item for file in files for item in file.answers]
    notes = [note for file in files for note in file.contents.notes]
    if form == "html":
        return render(
            [r for file in files for r in file.contents.calculations], answers, notes
        ).encode()
    rows = [{"file": file.name, **vars(row)} for file in files for row in file.rows]
    return pretty(
        {"passed": not exit_code(files), "rows": rows, "notes": notes, "results": answers}
    )
