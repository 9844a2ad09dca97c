"""Reading the files that a command is given."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from hepsil.cli.console import say
from hepsil.core.errors import InvalidInputError
from hepsil.readers.contents import Contents
from hepsil.readers.reading import MAX_FILE_BYTES, read_contents

_OPTIONS = (click.option("--encoding", help="A CSV file's code page, such as cp1250."),)


@dataclass
class Reader:
    """Reads files as the command's options say. Each field is one of those options."""

    encoding: str | None

    def __call__(self, name: str) -> Contents:
        try:
            with click.open_file(name, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InvalidInputError.at("", f"It cannot be read: {error.strerror}.") from None
        contents = read_contents(data, self.encoding, "input" if name == "-" else Path(name).stem)
        for note in contents.notes:
            say(f"note: {note}")
        return contents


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
