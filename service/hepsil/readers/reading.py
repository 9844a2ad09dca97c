"""Telling files apart by their content, and reading any of them as a study."""

from collections.abc import Mapping
from typing import Any

from hepsil.core import jsontext
from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.garbage import collector_paused
from hepsil.core.jsontext import Json
from hepsil.core.limits import MAX_STUDY_BYTES
from hepsil.readers.batch_json import split_batch
from hepsil.readers.contents import Contents
from hepsil.readers.device_types import with_device_types
from hepsil.readers.options import Options

MAX_FILE_BYTES = MAX_STUDY_BYTES


def check_size(data: bytes) -> None:
    if len(data) > MAX_FILE_BYTES:
        message = f"The file is larger than {MAX_FILE_BYTES // 2**20} MiB. Split it."
        raise InvalidInputError.at("", message, status=413)


def _start(data: bytes) -> str:
    return data[:4096].decode(jsontext.unicode_encoding(data) or "utf-8", "ignore").lstrip()


@collector_paused()
def read_contents(data: bytes, options: Options | None = None, name: str = "sheet") -> Contents:
    """Raises `InvalidInputError` with every error found. `name` stands for a CSV file's sheet."""
    check_size(data)
    start, options = _start(data), options or Options()
    if not start:
        raise InvalidInputError.at("", "The file is empty.")
    if start.startswith("<"):
        return read_model({name: data}, options)
    if options.mission_time_hours is not None:
        message = "Only Open-PSA takes its mission time from outside. State it in this file."
        raise InvalidInputError.at("", message)
    types, notes = _device_types(options)
    is_object = start.startswith("{") and not start.startswith("{\\rtf")
    if is_object or (start.startswith("[") and start[1:].lstrip().startswith(("{", "]"))):
        contents = _read_json(data, types)
    else:
        contents = _read_sheets(data, options, name, types)
    contents.notes += notes
    return contents.accepted()


def _device_types(options: Options) -> tuple[Json, list[str]]:
    if options.device_types is None:
        return {}, []
    from hepsil.readers.study_workbook.library import read_device_types

    return read_device_types(options.device_types, options)


def _read_sheets(data: bytes, options: Options, name: str, device_types: Json) -> Contents:
    from hepsil.readers.study_workbook.reading import holds_study, read_study
    from hepsil.readers.worksheets.book import open_book
    from hepsil.readers.worksheets.reading import read_book

    book = open_book(data, options, name)
    return read_study(book, device_types) if holds_study(book) else read_book(book)


def read_model(files: Mapping[str, bytes], options: Options) -> Contents:
    """One Open-PSA model, from its files by name."""
    from hepsil.readers.open_psa.reading import read
    from hepsil.readers.worksheets.book import refuse_other_formats

    for name, data in files.items():
        if not _start(data).startswith("<"):
            message = f"{name} is not Open-PSA. Only such a model may come in several files."
            raise InvalidInputError.at("", message)
        refuse_other_formats(data)
    return read(files, options.mission_time_hours).accepted()


def _read_json(data: bytes, device_types: Json) -> Contents:
    """One calculation, a batch, a list, a calculation on each line, or an Open-PHA study."""
    lines = jsontext.decode(data).split("\n")
    filled = [number for number, line in enumerate(lines) if line.strip()]
    each_opens = all(lines[number].startswith("{") for number in filled)
    if len(filled) > 1 and each_opens and lines[filled[0]].rstrip().endswith("}"):
        for number in filled[:-1]:  # Lines keep their numbers, for the errors.
            lines[number] += ","
        data = b"[%s]" % "\n".join(lines).encode()
    document: Any = jsontext.parse(data)
    if isinstance(document, dict) and "Nodes" in document:
        from hepsil.readers import open_pha

        return open_pha.read(document)
    if isinstance(document, list):
        items = {f"/{index}": item for index, item in enumerate(document)}
    elif "calculations" in document:
        count = len(split_batch(data)[0])
        items = {f"/calculations/{i}": document["calculations"][i] for i in range(count)}
    else:
        items = {"": document}
    contents = Contents(single="" in items)
    if isinstance(document, dict) and not contents.single:
        contents.notes = document.get("notes", [])
    for at, item in items.items():

        def locate(error: InputError, at: str = at) -> InputError:
            return InputError(at + error.pointer, error.message)

        contents.add(with_device_types(item, device_types), locate)
    return contents
