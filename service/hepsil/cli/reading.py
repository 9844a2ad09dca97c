"""Reading the files that a command is given."""

from pathlib import Path

import click

from hepsil.cli.console import say
from hepsil.core.errors import InvalidInputError
from hepsil.readers.contents import Contents
from hepsil.readers.reading import MAX_FILE_BYTES, read_contents

encoding_option = click.option("--encoding", help="A CSV file's code page, such as cp1250.")


def read_file(name: str, encoding: str | None) -> Contents:
    try:
        with click.open_file(name, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InvalidInputError.at("", f"It cannot be read: {error.strerror}.") from None
    contents = read_contents(data, encoding, "input" if name == "-" else Path(name).stem)
    for note in contents.notes:
        say(f"note: {note}")
    return contents
