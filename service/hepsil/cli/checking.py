"""Running the calculations of files, here or on a service."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

import click
import msgspec

from hepsil.answers import Task, answer
from hepsil.cli.console import setting
from hepsil.core.errors import HepsilError
from hepsil.core.jsontext import Json

if TYPE_CHECKING:
    from hepsil.client import Client

_SENT_AT_ONCE = 200
_SHOW_PROGRESS_FROM = 200

server_option = setting(
    "--server", "Run on this service, with HEPSIL_TOKEN as the key or token.", metavar="URL"
)


def connected(server: str | None) -> "AbstractContextManager[Client | None]":
    if not server:
        return nullcontext()
    from hepsil.client import Client

    return Client(server, token=os.environ.get("HEPSIL_TOKEN"))


def run_all(
    requests: list[Json], *, trace: bool, client: "Client | None" = None, notes: Sequence[str] = ()
) -> list[Json]:
    """Each request's envelope or problem, with a progress bar if there are many."""

    def answers() -> Iterator[Json]:
        if client is None:
            for request in requests:
                yield msgspec.json.decode(
                    answer(msgspec.json.encode(request), Task(trace=trace)).body
                )
            return
        for first in range(0, len(requests), _SENT_AT_ONCE):
            some = requests[first : first + _SENT_AT_ONCE]
            for item in client.batch(some, trace=trace, notes=notes):
                yield (
                    msgspec.to_builtins(item.problem)
                    if isinstance(item, HepsilError)
                    else item.to_dict()
                )

    hidden = len(requests) < _SHOW_PROGRESS_FROM or not sys.stderr.isatty()
    with click.progressbar(answers(), len(requests), "Calculating", hidden, file=sys.stderr) as bar:
        return list(bar)
