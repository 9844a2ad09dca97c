"""Telling files apart by their content, and reading any of them as a study."""

from typing import Any

import msgspec

from hepsil.core import jsontext
from hepsil.core.errors import InputError, InvalidInputError
from hepsil.readers import open_psa
from hepsil.readers.batch_json import split_batch
from hepsil.readers.contents import Contents
from hepsil.readers.options import Options

MAX_FILE_BYTES = 32 * 2**20


def check_size(data: bytes) -> None:
    if len(data) > MAX_FILE_BYTES:
        message = f"The file is larger than {MAX_FILE_BYTES // 2**20} MiB. Split it."
        raise InvalidInputError.at("", message, status=413)


def read_contents(data: bytes, options: Options | None = None, name: str = "sheet") -> Contents:
    """Raises `InvalidInputError` with every error found. `name` stands for a CSV file's sheet."""
    check_size(data)
    start = data[:4096].decode(jsontext.unicode_encoding(data) or "utf-8", "ignore").lstrip()
    if not start:
        raise InvalidInputError.at("", "The file is empty.")
    is_object = start.startswith("{") and not start.startswith("{\\rtf")
    if is_object or (start.startswith("[") and start[1:].lstrip().startswith(("{", "]"))):
        return _read_json(data).accepted()
    from hepsil.readers.worksheets.book import open_book, refuse_other_formats
    from hepsil.readers.worksheets.reading import read_book

    if start.startswith("<"):
        refuse_other_formats(data)
        return open_psa.read(data).accepted()
    return read_book(open_book(data, options or Options(), name)).accepted()


def convert(contents: Contents, form: str) -> bytes:
    """As a batch in JSON, or as Open-PSA."""
    if form == "open-psa":
        return open_psa.write(contents.calculations)
    batch = msgspec.json.encode({"calculations": contents.calculations, "notes": contents.notes})
    return msgspec.json.format(batch) + b"\n"


def _read_json(data: bytes) -> Contents:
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

        contents.add(item, locate)
    return contents
