"""What the commands share: reporting errors, writing output and common options."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import click
import msgspec

from hepsil.core.display import printable
from hepsil.core.errors import HepsilError

_F = TypeVar("_F", bound=Callable[..., Any])

FAILED, UNREADABLE = 1, 2


@contextmanager
def reporting_errors() -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):  # A Windows pipe cannot take every character.
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    try:
        yield
    except HepsilError as error:
        complain(error)
        sys.exit(UNREADABLE)
    except BrokenPipeError:
        raise
    except OSError as error:
        say(f"error: {error.filename or 'a file'}: {error.strerror}")
        sys.exit(UNREADABLE)


def say(text: str) -> None:
    """A line for the person, apart from the output."""
    click.echo(printable(text), err=True)


def complain(error: HepsilError, source: str = "") -> None:
    prefix, problem = f"error: {source}: " if source else "error: ", error.problem
    for item in problem.errors:
        placed = item.pointer and not item.message.startswith("Sheet '")
        say(f"{prefix}{item.pointer}: {item.message}" if placed else prefix + item.message)
    if not problem.errors:
        say(prefix + problem.detail)
    elif more := problem.detail.partition(problem.errors[0].message)[2].strip():
        say(more)


def emit(content: bytes | str, output: Path | None = None) -> None:
    data = content.encode() if isinstance(content, str) else content
    if output is not None:
        output.write_bytes(data)
    elif isinstance(content, str):
        click.echo(content, nl=False)
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def protect(output: Path | None, *sources: str | Path) -> None:
    """Refuse to write over a file that is being read."""
    for source in sources:
        with suppress(OSError):
            if output is not None and output.samefile(source):
                raise click.UsageError(f"--output would overwrite {source}. Name another file.")


def pretty(document: Any) -> bytes:
    return msgspec.json.format(msgspec.json.encode(document)) + b"\n"


def setting(flag: str, text: str, **more: Any) -> Callable[[_F], _F]:
    """An option that a HEPSIL_* variable can also set."""
    variable = more.pop("envvar", f"HEPSIL_{flag[2:].upper().replace('-', '_')}")
    names = (flag, *more.pop("names", ()))
    return click.option(*names, envvar=variable, show_envvar=True, help=text, **more)


def database_option(*, required: bool) -> Callable[[_F], _F]:
    return setting(
        "--database",
        "The audit store: sqlite:///PATH or postgresql://USER@HOST/NAME.",
        names=["database_url"],
        envvar="HEPSIL_DATABASE_URL",
        metavar="URL",
        required=required,
    )


def audit_secret() -> str | None:
    """Never a flag, which other users of the machine could read."""
    return os.environ.get("HEPSIL_AUDIT_SECRET") or None


output_option = click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file in place of standard output.",
)
