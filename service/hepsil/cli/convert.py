"""`hepsil convert`: turn a file into another format."""

from pathlib import Path

import click

from hepsil.cli.console import emit, output_option, protect, say
from hepsil.cli.reading import Reader, reading_options
from hepsil.reports import converted


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--format", "form", default="json", type=click.Choice(["json", "open-psa"]))
@reading_options
@output_option
def convert(files: tuple[str, ...], form: str, read: Reader, output: Path | None) -> None:
    """Turn a file into calculation JSON, or a fault tree or a study into Open-PSA."""
    protect(output, *files)
    data, notes = converted.convert(read(*files), form)
    emit(data, output)
    for note in notes:
        say(f"note: {note}")
