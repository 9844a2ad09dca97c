"""`hepsil convert`: turn a file into another format."""

from pathlib import Path

import click

from hepsil.cli.console import emit, output_option, protect
from hepsil.cli.reading import Reader, reading_options
from hepsil.readers import reading


@click.command()
@click.argument("file")
@click.option("--format", "form", default="json", type=click.Choice(["json", "open-psa"]))
@reading_options
@output_option
def convert(file: str, form: str, read: Reader, output: Path | None) -> None:
    """Turn a worksheet or a study file into calculation JSON, or a fault tree into Open-PSA."""
    protect(output, file)
    emit(reading.convert(read(file), form), output)
