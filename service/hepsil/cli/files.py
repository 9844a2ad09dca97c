"""Commands that work on files: calc, check, convert and template."""

import os
import sys
from contextlib import ExitStack
from pathlib import Path

import click
import msgspec

from hepsil.cli import checking
from hepsil.cli.console import UNREADABLE, complain, emit, output_option, pretty, protect, setting
from hepsil.core.errors import InvalidInputError, Problem, error_from
from hepsil.readers import reading
from hepsil.reports import spreadsheets
from hepsil.reports.html import render
from hepsil.reports.text import as_summary

_encoding_option = click.option("--encoding", help="A CSV file's code page, such as cp1250.")


@click.command()
@click.argument("file")
@click.option("--format", "form", default="text", type=click.Choice(["text", "json", "html"]))
@click.option("--trace/--no-trace", default=True, help="Whether to include the working.")
@_encoding_option
@output_option
def calc(file: str, form: str, trace: bool, encoding: str | None, output: Path | None) -> None:
    """Run the calculations in FILE, or - for standard input, with no server.

    Exit 0 whether or not a target is met, and 2 for input that is refused.
    """
    protect(output, file)
    contents = checking.read_file(file, encoding)
    if not contents.calculations:
        raise InvalidInputError.at("", "The file holds no calculation.")
    answers = checking.run_all(contents.calculations, trace=trace and form != "text")
    refused = [item for item in answers if "result" not in item]
    for item in refused:
        complain(error_from(msgspec.convert(item, Problem)), item["tag"] or "")
    if form == "html":
        emit(render(contents.calculations, answers, contents.notes).encode(), output)
    elif form == "json":
        results = [{"index": index, **item} for index, item in enumerate(answers)]
        emit(pretty(answers[0] if contents.single else {"results": results}), output)
    else:
        emit("\n".join(as_summary(item) for item in answers if "result" in item), output)
    sys.exit(UNREADABLE if refused else 0)


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--format",
    "form",
    default="text",
    type=click.Choice(["text", "json", "csv", "xlsx", "junit", "html"]),
)
@setting("--server", "Run on this service, with HEPSIL_TOKEN as the key or token.", metavar="URL")
@_encoding_option
@output_option
def check(
    files: tuple[str, ...], form: str, server: str | None, encoding: str | None, output: Path | None
) -> None:
    """Check JSON, CSV, xlsx and Open-PHA files against their targets.

    Exit 0 when every target is met, 1 when one is missed or a violation is found, and 2 for a
    file that cannot be read or has nothing to check.
    """
    if form == "xlsx" and output is None and sys.stdout.isatty():
        raise click.UsageError("Give --output for a workbook.")
    protect(output, *files)
    with ExitStack() as stack:
        client = None
        if server:
            from hepsil.client import Client

            client = stack.enter_context(Client(server, token=os.environ.get("HEPSIL_TOKEN")))
        # On a service the trace is always asked for, so that the audit record holds the working.
        trace = bool(server) or form in ("json", "html")
        checked = [checking.check_file(name, encoding, client, trace=trace) for name in files]
    emit(checking.write(checked, form), output)
    sys.exit(checking.exit_code(checked))


@click.command()
@click.argument("file")
@click.option("--format", "form", default="json", type=click.Choice(["json", "open-psa"]))
@_encoding_option
@output_option
def convert(file: str, form: str, encoding: str | None, output: Path | None) -> None:
    """Turn a worksheet or a study file into calculation JSON, or a fault tree into Open-PSA."""
    protect(output, file)
    emit(reading.convert(checking.read_file(file, encoding), form), output)


@click.command()
@click.argument("file", default="hepsil.xlsx", type=click.Path(dir_okay=False, path_type=Path))
def template(file: Path) -> None:
    """Write a workbook with an empty SIF register and LOPA worksheet. It never overwrites."""
    with file.open("xb") as output:
        output.write(spreadsheets.template())
    click.echo(f"Wrote {file}.")
