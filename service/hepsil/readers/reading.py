"""Telling files apart by their content, and reading any of them as a study."""

from typing import Any

import msgspec

from hepsil.core import jsontext
from hepsil.core.errors import InputError, InvalidInputError
from hepsil.readers import open_pha, open_psa
from hepsil.readers.batch_json import split_batch
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets.reading import read_csv, read_xlsx

MAX_FILE_BYTES = 32 * 2**20


def read_contents(data: bytes, encoding: str | None = None, name: str = "sheet") -> Contents:
    """Raises `InvalidInputError` with every error found. `name` stands for a CSV file's sheet."""
    if len(data) > MAX_FILE_BYTES:
        message = f"The file is larger than {MAX_FILE_BYTES // 2**20} MiB. Split it."
        raise InvalidInputError.at("", message, status=413)
    start = data[:4096].decode(jsontext.unicode_encoding(data) or "utf-8", "ignore").lstrip()
    if data.startswith(b"PK\x03\x04"):
        contents = read_xlsx(data)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InvalidInputError.at("", "This is an old or encrypted workbook. Save it as xlsx.")
    elif start.startswith("<"):
        contents = open_psa.read(data)
    elif start.startswith("{") or start.removeprefix("[").lstrip().startswith(("{", "]")):
        contents = _read_json(data)
    elif not start:
        raise InvalidInputError.at("", "The file is empty.")
    else:
        contents = read_csv(data, encoding, name)
    if contents.errors:
        error = InvalidInputError.of(contents.errors)
        error.problem.detail = " ".join([error.problem.detail, *contents.notes])
        raise error
    return contents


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
