"""`hepsil diff`: management of change."""

import click

from hepsil.cli.console import protect
from hepsil.cli.reading import Reader, reading_options
from hepsil.cli.studies import Answering, answering_options, labels_of, read_study


@click.command()
@click.argument("old")
@click.argument("new")
@answering_options
@reading_options
def diff(old: str, new: str, answering: Answering, read: Reader) -> None:
    """List what changed from the study OLD to the study NEW, and all that it moved, worst first.

    Exit 1 if a target is newly missed or a new violation stands, and 2 for input that is refused.
    """
    protect(answering.output, old, new)
    notes: list[str] = []
    studies = {"old": read_study(read, old, notes), "new": read_study(read, new, notes)}
    request = {"method": "study-diff", **labels_of(studies["new"]), **studies}
    answering.finish(request, answering.ask(request, notes), notes)
