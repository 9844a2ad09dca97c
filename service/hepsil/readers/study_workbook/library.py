"""Reading a file of device types: JSON, or a Device types sheet in any format."""

from pydantic import ConfigDict

from hepsil.core import jsontext
from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.inputs import Input, Name
from hepsil.core.jsontext import Json
from hepsil.core.refusals import validate
from hepsil.plant.equipment import DeviceType
from hepsil.readers.options import Options
from hepsil.readers.study_workbook.reading import read_types_sheets
from hepsil.readers.worksheets.book import open_book


class _Library(Input):
    model_config = ConfigDict(extra="ignore")  # Another study may serve as one.

    device_types: dict[Name, DeviceType]


def read_device_types(data: bytes, options: Options) -> tuple[Json, list[str]]:
    """The types by name, and notes on how they were read."""
    try:
        return _read(data, options)
    except InvalidInputError as refusal:
        errors = refusal.problem.errors
        raise InvalidInputError.of(
            [InputError(e.pointer, f"In the file of device types: {e.message}") for e in errors]
        ) from None


def _read(data: bytes, options: Options) -> tuple[Json, list[str]]:
    if data[:64].decode(jsontext.unicode_encoding(data) or "utf-8", "ignore").lstrip()[:1] == "{":
        document = jsontext.parse(data)
        validate(_Library, document)
        return document["device_types"], []
    types, draft, contents = read_types_sheets(open_book(data, options, "Device types"))
    if not contents.accepted().errors and not types:
        message = "It has no Device types sheet with rows. `hepsil template` writes one."
        raise InvalidInputError.at("", message)
    try:
        validate(_Library, {"device_types": types})
    except InvalidInputError as refusal:
        raise InvalidInputError.of(list(map(draft.locate, refusal.problem.errors))) from None
    return types, contents.notes
