"""`hepsil convert`: turn a file into another format."""

import sys
from pathlib import Path
from typing import get_args

import click

from hepsil.cli.console import emit, output_option, protect, say
from hepsil.cli.reading import Reader, reading_options
from hepsil.readers.contents import Contents
from hepsil.reports import converted


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--format", "form", default="json", type=click.Choice(get_args(converted.Form)))
@reading_options
@output_option
def convert(
    files: tuple[str, ...], form: converted.Form, read: Reader, output: Path | None
) -> None:
    """Turn a file into calculation JSON, or a fault tree or a study into Open-PSA.

    With --format study, or xlsx for a workbook, join registers, LOPA sheets and Open-PHA files into
    one study, and list what you must still add.
    """
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError("Give --output for a workbook.")
    protect(output, *files)
    as_study = form in ("study", "xlsx")
    data, notes = converted.convert(_read_each(read, files) if as_study else read(*files), form)
    emit(data, output)
    for note in notes:
        say(f"{'to do' if as_study else 'note'}: {note}")


def _read_each(read: Reader, names: tuple[str, ...]) -> Contents:
    joined = Contents()
    for name in names:
        contents = read.or_exit(name)
        joined.calculations += contents.calculations
        joined.notes += contents.notes
    return joined
