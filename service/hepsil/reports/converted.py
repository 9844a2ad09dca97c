"""A file's calculations in another format."""

from typing import Any, Literal

import msgspec

from hepsil.readers.contents import Contents

Form = Literal["json", "open-psa", "study", "xlsx"]


def convert(contents: Contents, form: Form) -> tuple[bytes, list[str]]:
    """With notes on what the format cannot carry, or on what a study must still be given."""
    if form == "open-psa":
        from hepsil.reports.open_psa.export import write

        return write(contents.calculations)
    if form == "json":
        return _pretty({"calculations": contents.calculations, "notes": contents.notes}), []
    from hepsil.readers.as_study.joining import as_study
    from hepsil.reports.spreadsheets import study_workbook

    study, to_do = as_study(contents.calculations, contents.notes)
    return _pretty(study) if form == "study" else study_workbook(study), to_do


def _pretty(document: Any) -> bytes:
    return msgspec.json.format(msgspec.json.encode(document)) + b"\n"
