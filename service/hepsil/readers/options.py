"""What a caller may say about how a file is to be read."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from hepsil.core.errors import InvalidInputError

if TYPE_CHECKING:
    from hepsil.readers.worksheets.mapping import SheetMapping


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    """A CSV file's code page."""
    charset: str | None = None
    """The same from a content type. Clients add one unasked, so it yields to the file itself."""
    mapping: "SheetMapping | None" = None
    mission_time_hours: float | None = None
    """That of an Open-PSA model, which holds none."""
    device_types: bytes | None = None
    """A file of them, for a study whose devices name types that it does not hold."""


def options_of(
    encoding: str | None,
    mapping: bytes | None = None,
    charset: str | None = None,
    mission_time_hours: float | None = None,
    device_types: bytes | None = None,
) -> Options:
    """Raises `InvalidInputError` for a mapping or a mission that is not valid."""
    if mission_time_hours is not None and not 0.01 <= mission_time_hours <= 1e6:
        raise InvalidInputError.at("", "Give a mission time from 0.01 to 1000000 hours.")
    if mapping is None:
        return Options(encoding, charset, None, mission_time_hours, device_types)
    from hepsil.readers.worksheets.mapping import read_mapping

    return Options(encoding, charset, read_mapping(mapping), mission_time_hours, device_types)
