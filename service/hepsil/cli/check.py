"""`hepsil check`: hold files against their targets, and against each other."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, get_args

import click

from hepsil.cli.checking import connected, run_all, server_option
from hepsil.cli.console import FAILED, UNREADABLE, complain, emit, output_option, pretty, protect
from hepsil.cli.dossiers import FORMS, dossier_options
from hepsil.cli.reading import Reader, reading_options
from hepsil.core.display import printable
from hepsil.core.errors import HepsilError, InvalidInputError
from hepsil.reports.checked import Check, CheckedFile, as_cells, as_json, as_text, challenge_of
from hepsil.reports.dossier.options import Options
from hepsil.reports.junit import as_junit
from hepsil.reports.publish import render
from hepsil.reports.spreadsheets import to_csv, to_xlsx
from hepsil.reports.summary import FailOn

if TYPE_CHECKING:
    from hepsil.client import Client

_CHALLENGED = ("sif", "lopa", "study")


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--format",
    "form",
    default="text",
    type=click.Choice(["text", "json", "csv", "xlsx", "junit", *FORMS]),
)
@click.option(
    "--fail-on",
    default="violation",
    type=click.Choice(get_args(FailOn)),
    help="The mildest finding that fails the check.",
)
@click.option("--challenge", is_flag=True, help="Also show what each verdict rests on.")
@server_option
@reading_options
@dossier_options
@output_option
def check(
    files: tuple[str, ...],
    form: str,
    fail_on: FailOn,
    challenge: bool,
    server: str | None,
    read: Reader,
    dossier: Options | None,
    output: Path | None,
) -> None:
    """Check studies, worksheets and Open-PHA files against their targets, as one plant.

    Exit 0 when every target is met, 1 when one is missed or a violation is found, and 2 for a
    file that cannot be read or has nothing to check.
    """
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError("Give --output for a workbook.")
    protect(output, *files)
    # On a service the trace is always asked for, so that the audit record holds the working.
    trace = bool(server) or form in ("json", *FORMS)
    with connected(server) as client:
        runs = [_run(name, read, client, trace=trace, challenge=challenge) for name in files]
    checked = Check(runs, fail_on)
    if dossier:
        emit(render(dossier, *checked.with_challenges(), checked.notes, fail_on=fail_on), output)
    else:
        emit(_write(checked, form), output)
    if any(row.outcome == "refused" for row in checked.rows):
        sys.exit(UNREADABLE)
    sys.exit(0 if checked.passed else FAILED)


def _run(
    name: str, read: Reader, client: "Client | None", *, trace: bool, challenge: bool
) -> CheckedFile:
    checked = CheckedFile(printable(name))
    try:
        contents = read(name)
        checked.answers = run_all(
            contents.calculations, trace=trace, client=client, notes=contents.notes
        )
        checked.contents = contents
        if all(answer.get("outcome") == "no_target" for answer in checked.answers):
            raise InvalidInputError.at("", "Nothing in it has a target, so nothing was checked.")
        if challenge:
            _challenge(checked, client, trace=trace)
    except HepsilError as error:
        complain(error, checked.name)
        checked.refuse(error)
    return checked


def _challenge(checked: CheckedFile, client: "Client | None", *, trace: bool) -> None:
    """A challenge that was asked for and could not be made is no pass."""
    requests = {
        index: challenge_of(checked.contents.calculations[index])
        for index, answer in enumerate(checked.answers)
        if answer.get("method") in _CHALLENGED and answer["result"]["meets_target"] is not None
    }
    answers = run_all(list(requests.values()), trace=trace, client=client)
    for index, answer in zip(requests, answers, strict=True):
        if "result" not in answer:
            name = answer["tag"] or f"Calculation {index + 1}"
            raise InvalidInputError.at("", f"{name} could not be challenged. {answer['detail']}")
        checked.challenges[index] = answer


def _write(checked: Check, form: str) -> bytes | str:
    if form == "text":
        return as_text(checked)
    if form == "junit":
        return as_junit(checked)
    if form in ("csv", "xlsx"):
        return to_csv(as_cells(checked)) if form == "csv" else to_xlsx("Check", as_cells(checked))
    return pretty(as_json(checked))
