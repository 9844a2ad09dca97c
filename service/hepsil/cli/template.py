"""`hepsil template`: write an empty workbook."""

from pathlib import Path

import click

from hepsil.reports import spreadsheets


@click.command()
@click.argument("file", default="hepsil.xlsx", type=click.Path(dir_okay=False, path_type=Path))
def template(file: Path) -> None:
    """Write a workbook with an empty SIF register, LOPA worksheet and study. It never overwrites.

    Fill in the sheets that you need, and leave or delete the rest.
    """
    with file.open("xb") as output:
        output.write(spreadsheets.template())
    click.echo(f"Wrote {file}.")
