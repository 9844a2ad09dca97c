"""`hepsil calc`: run the calculations of a file."""

import sys
from dataclasses import replace
from pathlib import Path

import click
import msgspec

from hepsil.cli import checking
from hepsil.cli.console import UNREADABLE, complain, emit, output_option, pretty, protect
from hepsil.cli.dossiers import FORMS, dossier_options
from hepsil.cli.reading import Reader, reading_options
from hepsil.core.errors import InvalidInputError, Problem, error_from
from hepsil.reports.dossier.options import Options
from hepsil.reports.text import as_summary


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--format", "form", default="text", type=click.Choice(["text", "json", *FORMS]))
@click.option("--trace/--no-trace", default=True, help="Whether to include the working.")
@reading_options
@dossier_options
@output_option
def calc(
    files: tuple[str, ...],
    form: str,
    trace: bool,
    read: Reader,
    dossier: Options | None,
    output: Path | None,
) -> None:
    """Run the calculations in FILE, or - for standard input, with no server.

    An Open-PSA model may come in several files.

    Exit 0 whether or not a target is met, and 2 for input that is refused.
    """
    protect(output, *files)
    contents = read(*files)
    if not contents.calculations:
        raise InvalidInputError.at("", "The file holds no calculation.")
    answers = checking.run_all(
        contents.calculations, trace=bool(dossier) or (trace and form == "json")
    )
    refused = [item for item in answers if "result" not in item]
    for item in refused:
        complain(error_from(msgspec.convert(item, Problem)), item["tag"] or "")
    if dossier:
        from hepsil.reports.publish import render

        dossier = replace(dossier, working=dossier.working and trace)
        emit(render(dossier, contents.calculations, answers, contents.notes), output)
    elif form == "json":
        results = [{"index": index, **item} for index, item in enumerate(answers)]
        emit(pretty(answers[0] if contents.single else {"results": results}), output)
    else:
        emit("\n".join(as_summary(item) for item in answers if "result" in item), output)
    sys.exit(UNREADABLE if refused else 0)
