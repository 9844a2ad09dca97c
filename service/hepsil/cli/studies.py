"""What the commands that ask one question of a study share."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn

import click
import msgspec

from hepsil.cli.checking import connected, run_all, server_option
from hepsil.cli.console import FAILED, emit, output_option, pretty
from hepsil.cli.dossiers import FORMS, dossier_options
from hepsil.cli.reading import Reader
from hepsil.core.errors import InvalidInputError, Problem, error_from
from hepsil.core.jsontext import Json
from hepsil.reports.dossier.options import Options
from hepsil.reports.text import as_summary


def read_study(read: Reader, name: str, notes: list[str]) -> Json:
    """The one study of a file. The notes on its reading are added to `notes`."""
    contents = read.or_exit(name)
    if [request["method"] for request in contents.calculations] != ["study"]:
        message = f"{name} is not one study. `hepsil convert --format study` makes one of it."
        raise InvalidInputError.at("", message)
    notes += contents.notes
    return contents.calculations[0]


def labels_of(study: Json) -> Json:
    """So that an audit record is found under the study's own tag and project."""
    return {name: study[name] for name in ("tag", "project") if name in study}


@dataclass
class Answering:
    """Where a calculation is run, and how its answer is written."""

    form: str
    server: str | None
    dossier: Options | None
    output: Path | None

    def ask(self, request: Json, notes: Sequence[str] = ()) -> Json:
        with connected(self.server) as client:
            trace = bool(self.server) or self.form != "text"
            (answer,) = run_all([request], trace=trace, client=client, notes=notes)
        if "result" not in answer:
            raise error_from(msgspec.convert(answer, Problem))
        return answer

    def write(self, request: Json, answer: Json, notes: Sequence[str]) -> None:
        if self.dossier:
            from hepsil.reports.publish import render

            emit(render(self.dossier, [request], [answer], notes), self.output)
        else:
            emit(pretty(answer) if self.form == "json" else as_summary(answer), self.output)

    def finish(self, request: Json, answer: Json, notes: Sequence[str]) -> NoReturn:
        """Write the answer, and exit 1 if it misses a target or a violation stands."""
        self.write(request, answer, notes)
        sys.exit(FAILED if answer["outcome"] in ("misses_target", "violation") else 0)


def answering_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command --format, --server and --output, and hand it their `Answering`."""

    @click.option("--format", "form", default="text", type=click.Choice(["text", "json", *FORMS]))
    @server_option
    @dossier_options
    @output_option
    @wraps(command)
    def with_answering(**given: Any) -> None:
        own = (given.pop(name) for name in ("form", "server", "dossier", "output"))
        answering = Answering(*own)
        command(answering=answering, **given)

    return with_answering
