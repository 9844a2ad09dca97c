"""`hepsil check`: hold files against their targets."""

import os
import sys
from contextlib import ExitStack
from pathlib import Path

import click

from hepsil.cli import checking
from hepsil.cli.console import emit, output_option, protect, setting
from hepsil.cli.reading import Reader, reading_options


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--format",
    "form",
    default="text",
    type=click.Choice(["text", "json", "csv", "xlsx", "junit", "html"]),
)
@setting("--server", "Run on this service, with HEPSIL_TOKEN as the key or token.", metavar="URL")
@reading_options
@output_option
def check(
    files: tuple[str, ...], form: str, server: str | None, read: Reader, output: Path | None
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
        checked = [checking.check_file(name, read, client, trace=trace) for name in files]
    emit(checking.write(checked, form), output)
    sys.exit(checking.exit_code(checked))
