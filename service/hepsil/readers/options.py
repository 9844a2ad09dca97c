"""What a caller may say about how a file is to be read."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hepsil.readers.worksheets.mapping import SheetMapping


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    """A CSV file's code page."""
    charset: str | None = None
    """The same from a content type. Clients add one unasked, so it yields to the file itself."""
    mapping: "SheetMapping | None" = None


def options_of(
    encoding: str | None, mapping: bytes | None = None, charset: str | None = None
) -> Options:
    """Raises `InvalidInputError` for a mapping that is not valid."""
    if mapping is None:
        return Options(encoding, charset)
    from hepsil.readers.worksheets.mapping import read_mapping

    return Options(encoding, charset, read_mapping(mapping))
