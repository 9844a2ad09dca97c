"""The options that every command with a dossier shares."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from hepsil.cli.console import protect, setting
from hepsil.reports.dossier.options import TITLE_BLOCK, Options, house_style, read_date

FORMS = ("html", "pdf")

logo_option = setting("--logo", "A PNG or JPEG for the dossier.", type=click.Path(dir_okay=False))
font_option = setting(
    "--font",
    "A font file or folder, for a PDF in other scripts than Latin, Greek and Cyrillic.",
    names=["fonts"],
    multiple=True,
    type=click.Path(exists=True),
)
_OPTIONS = (
    *(click.option(f"--{name.replace('_', '-')}", help=text) for name, text in TITLE_BLOCK.items()),
    click.option("--date", metavar="YYYY-MM-DD", help="The dossier's date, if not today."),
    setting("--paper", "Its size.", default="a4", type=click.Choice(["a4", "letter"], False)),
    click.option("--working/--no-working", default=True, help="Whether to append the working."),
    logo_option,
    font_option,
)
_NAMES = (*TITLE_BLOCK, "date", "paper", "working", "logo", "fonts")


def _read(form: Any, output: Path | None, given: dict[str, Any]) -> Options | None:
    if form not in FORMS:
        source = click.get_current_context().get_parameter_source
        if any(source(name) is ParameterSource.COMMANDLINE for name in given):
            raise click.UsageError("The dossier's options need --format pdf or --format html.")
        return None
    if form == "pdf" and output is None and sys.stdout.isatty():
        raise click.UsageError("Give --output for a PDF.")
    protect(output, *filter(None, [given["logo"]]), *given["fonts"])
    return replace(
        house_style(given["logo"], given["fonts"]),
        form=form,
        title_block={name: given[name] for name in TITLE_BLOCK if given[name]},
        paper=given["paper"],
        date=read_date(given["date"]),
        working=given["working"],
    )


def dossier_options(command: Callable[..., None]) -> Callable[..., None]:
    """Hand a command the `Options` of its dossier as `dossier`, or None for another format."""

    @wraps(command)
    def with_options(**given: Any) -> None:
        own = {name: given.pop(name) for name in _NAMES}
        command(dossier=_read(given["form"], given["output"], own), **given)

    decorated: Callable[..., None] = with_options
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
