"""`hepsil review`: hold a study against the plant's own records."""

import re
import sys
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import get_args

import click

from hepsil.cli.console import UNREADABLE, complain, pretty, protect, say
from hepsil.cli.reading import Reader, load, reading_options, sheet_name
from hepsil.cli.studies import Answering, answering_options, labels_of, read_study
from hepsil.core.errors import HepsilError, InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.readers.worksheets.book import open_book
from hepsil.readers.worksheets.mapping import DateOrder
from hepsil.readers.worksheets.records import Records, read_records

_DAY = click.DateTime(["%Y-%m-%d"])


@click.command()
@click.argument("study")
@click.argument("records")
@click.option(
    "--start-date",
    type=_DAY,
    help="From when the records are complete.  [default: the first record's]",
)
@click.option("--end-date", type=_DAY, help="The day of the review.  [default: today]")
@click.option(
    "--date-order", type=click.Choice(get_args(DateOrder)), help="For dates such as 03/04/2024."
)
@click.option(
    "--errors-recorded",
    is_flag=True,
    help="Every error found is recorded, so that finding none may lower a HEP.",
)
@click.option(
    "--write-study",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the updated study to this file, as JSON, for `hepsil diff`.",
)
@answering_options
@reading_options
def review(
    study: str,
    records: str,
    start_date: datetime | None,
    end_date: datetime | None,
    date_order: DateOrder | None,
    errors_recorded: bool,
    write_study: Path | None,
    answering: Answering,
    read: Reader,
) -> None:
    """Hold STUDY against RECORDS of tests, demands, bypasses and errors found.

    RECORDS is CSV or a workbook, and --mapping describes it. Exit 1 if a target is now missed or a
    violation stands, and 2 for input that is refused.
    """
    for output in (answering.output, write_study):
        protect(output, study, records)
    notes: list[str] = []
    model = read_study(replace(read, mapping=None), study, notes)
    try:
        found = read_records(
            open_book(load(records), read.options, sheet_name(records)), date_order
        )
        found.respell(model)
        period = _period(found, start_date, end_date)
        request = {"method": "study-review", **labels_of(model), "model": model, **period}
        request |= {"records": found.items} | ({"errors_recorded": True} if errors_recorded else {})
        for note in found.notes:
            say(f"note: {note}")
        notes += found.notes
        answer = _ask(answering, request, notes, found)
    except HepsilError as error:
        complain(error, records)
        sys.exit(UNREADABLE)
    if write_study:
        write_study.write_bytes(pretty(answer["result"]["study"]))
    answering.finish(request, answer, notes)


def _period(found: Records, start: datetime | None, end: datetime | None) -> Json:
    """Ending at the last record would hide that the tests have stopped, so it ends today."""
    if start is None and not found.items:
        raise InvalidInputError.at("", "It holds no record. If there are none, give --start-date.")
    first = f"{start:%Y-%m-%d}" if start else min(record["date"] for record in found.items)
    last = f"{end or datetime.now(UTC).astimezone():%Y-%m-%d}"
    if last <= first:
        message = f"The period from {first} to {last} is empty. Give --start-date and --end-date."
        raise InvalidInputError.at("", message)
    if start is None:
        found.notes.append(f"The records are taken as complete from the first, on {first}.")
    if end is None:
        found.notes.append(f"The period ends today, {last}.")
    return {"start_date": first, "end_date": last}


def _ask(answering: Answering, request: Json, notes: list[str], found: Records) -> Json:
    """Whatever is said of a record is said of its row."""
    try:
        answer = answering.ask(request, notes)
    except InvalidInputError as refusal:
        errors = [found.locate(error.pointer, error.message) for error in refusal.problem.errors]
        refusal.problem.detail = refusal.problem.detail.replace(
            refusal.problem.errors[0].message, errors[0].message
        )
        refusal.problem.errors = errors
        raise
    for finding in answer["findings"]:
        if (finding["code"], finding["pointer"]) == ("record_questioned", "/records"):
            finding["message"] = re.sub(r"\d+", lambda n: found.row(int(n[0])), finding["message"])
        else:
            finding["message"] = found.locate(finding["pointer"], finding["message"]).message
    return answer
