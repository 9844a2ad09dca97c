"""Reading the files that a command is given."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from pathlib import Path
from typing import Any

import click

from hepsil.cli.console import UNREADABLE, complain, say
from hepsil.core.errors import HepsilError, InvalidInputError
from hepsil.readers.contents import Contents
from hepsil.readers.options import Options, options_of
from hepsil.readers.reading import MAX_FILE_BYTES, check_size, read_contents, read_model

_OPTIONS = (
    click.option("--encoding", help="A CSV file's code page, such as cp1250."),
    click.option("--mapping", metavar="FILE", help="What a sheet's own headers and words mean."),
    click.option("--device-types", metavar="FILE", help="Those that a study names and lacks."),
    click.option("--mission-time-hours", type=float, help="That of an Open-PSA model; 8760."),
)


def load(name: str) -> bytes:
    try:
        with click.open_file(name, "rb") as file:
            data: bytes = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InvalidInputError.at("", f"{name} cannot be read: {error.strerror}.") from None
    check_size(data)
    return data


def sheet_name(name: str) -> str:
    """What a CSV file's one sheet is called."""
    return "input" if name == "-" else Path(name).stem


@dataclass
class Reader:
    """Reads files as the command's options say. Each field is one of those options."""

    encoding: str | None
    mapping: str | None
    device_types: str | None
    mission_time_hours: float | None

    @cached_property
    def options(self) -> Options:
        mapping = load(self.mapping) if self.mapping else None
        types = load(self.device_types) if self.device_types else None
        return options_of(self.encoding, mapping, None, self.mission_time_hours, types)

    def __call__(self, name: str, *more: str) -> Contents:
        """Several files are the parts of one Open-PSA model."""
        if more:
            contents = read_model({part: load(part) for part in (name, *more)}, self.options)
        else:
            contents = read_contents(load(name), self.options, sheet_name(name))
        for note in contents.notes:
            say(f"note: {note}")
        return contents

    def or_exit(self, name: str) -> Contents:
        """For one of several files, so that its errors bear its name."""
        try:
            return self(name)
        except HepsilError as error:
            complain(error, name)
            raise SystemExit(UNREADABLE) from None


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options for reading files, and hand it their `Reader` as `read`."""

    @wraps(command)
    def with_reader(**given: Any) -> None:
        read = Reader(**{field.name: given.pop(field.name) for field in fields(Reader)})
        command(read=read, **given)

    decorated: Callable[..., None] = with_reader
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
