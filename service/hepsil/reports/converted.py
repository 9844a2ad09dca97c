"""A file's calculations in another format."""

import msgspec

from hepsil.readers.contents import Contents


def convert(contents: Contents, form: str) -> tuple[bytes, list[str]]:
    """As a batch in JSON, or as Open-PSA; with notes on what the format cannot carry."""
    if form == "open-psa":
        from hepsil.reports.open_psa.export import write

        return write(contents.calculations)
    batch = msgspec.json.encode({"calculations": contents.calculations, "notes": contents.notes})
    return msgspec.json.format(batch) + b"\n", []
