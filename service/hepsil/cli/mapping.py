"""`hepsil map`: begin a mapping for a firm's own sheet."""

from pathlib import Path

import click

from hepsil.cli.console import emit, output_option, pretty, protect, say
from hepsil.cli.reading import Reader, load, reading_options, sheet_name
from hepsil.readers.survey import survey
from hepsil.readers.worksheets.book import open_book


@click.command("map")
@click.argument("sheet")
@reading_options
@output_option
def map(sheet: str, read: Reader, output: Path | None) -> None:  # noqa: A001
    """Write a first mapping for SHEET, in which to replace each "?".

    A column maps to one of our headers, or to null to set it aside. Given the edited --mapping, it
    goes on to list the words in the cells that still need a meaning.
    """
    protect(output, sheet)
    found = survey(open_book(load(sheet), read.options, sheet_name(sheet)))
    for note in found.notes:
        say(f"note: {note}")
    kinds = set()
    for each in found.sheets:
        for column in each.columns:
            if column.status == "undecided":
                kinds.add(each.kind)
                held = ", ".join(text[:30] for text in column.samples[:3]) or "nothing"
                place = f"'{each.name}', column {column.letter} ({column.header})"
                say(f"{place} holds {held}. {column.reason}")
    for kind, fields in found.fields.items():
        if kinds & {kind, None}:
            say(f"A {kind} takes: {'; '.join(field.header for field in fields)}.")
    emit(pretty(found.mapping), output)
