"""Opening a workbook or a CSV file as its sheets, and naming the formats that are neither."""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field

from hepsil.core.errors import InvalidInputError
from hepsil.core.inputs import fold
from hepsil.core.jsontext import unicode_encoding
from hepsil.readers.options import Options
from hepsil.readers.worksheets import csv_text
from hepsil.readers.worksheets.grid import Sheet
from hepsil.readers.worksheets.mapping import SheetMapping

MAX_UNPACKED_BYTES = 200 * 2**20

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BY_START = {
    rb"%PDF": "a PDF",
    rb"\{\\rtf": "an RTF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|\xfd7zXZ|BZh\d1AY": "a compressed archive",
    rb"SQLite format|\x00\x01\x00\x00Standard (Jet|ACE)": "a database",
    rb"(?is)\W*(<\?xml[^>]*>\s*)?<(!doctype html|html|table|meta)\b|MIME-Version": "a web page",
    rb"(?s)\W*<.*(schemas-microsoft-com:office:spreadsheet|opendocument)": "a workbook in flat XML",
}
_BY_PART = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint file",
    "xl/workbook.bin": "a binary workbook (xlsb)",
    "Index/Document.iwa": "an Apple Numbers or Pages file",
    "content.xml": "an OpenDocument file other than a spreadsheet",
}
_BY_STREAM = {"EncryptedPackage": "a workbook with a password", "WordDocument": "a Word document"}


@dataclass
class Book:
    sheets: list[Sheet]
    mapping: SheetMapping | None = None
    notes: list[str] = field(default_factory=list)


def refuse_other_formats(data: bytes) -> None:
    for start, what in _BY_START.items():
        if re.match(start, data[:2000]):
            raise _foreign(what)


def _foreign(what: str) -> InvalidInputError:
    message = f"This is {what}, which is not read. Give the table itself as xlsx, xls, ods or CSV."
    return InvalidInputError.at("", message)


def open_book(data: bytes, options: Options, name: str) -> Book:
    """Less the sheets that the mapping sets aside. `name` stands for a CSV file's sheet."""
    refuse_other_formats(data)
    mapping = options.mapping
    if not data.startswith((_ZIP, _COMPOUND)):
        if re.match(rb'(\xef\xbb\xbf)?\s*(<[?\w]|\[?\s*\{\s*")', data):
            raise InvalidInputError.at("", "This is JSON or XML. Give a workbook or CSV here.")
        if not unicode_encoding(data) and len(re.findall(rb"[\0-\x08]", data[:4096])) > 8:
            raise _foreign("a binary file of some other kind")
        sheet, notes = csv_text.read(data, options, name)
        return Book([sheet], mapping, notes)
    book, skipped = Book([], mapping), set(map(fold, mapping.skip_sheets if mapping else ()))
    for sheet in _workbook(data):
        if fold(sheet.name) in skipped:
            book.notes.append(f"The mapping sets the sheet '{sheet.name}' aside.")
        else:
            book.sheets.append(sheet)
    return book


def _workbook(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions it skips.
            return _zipped(data) if data.startswith(_ZIP) else _compound(data)
    except (InvalidInputError, MemoryError):
        raise
    except Exception:  # A damaged workbook can make its library raise almost anything.
        message = "This is not a readable workbook: it is damaged or has a password. Save it again."
        raise InvalidInputError.at("", message) from None


def _compound(data: bytes) -> list[Sheet]:
    from hepsil.readers.worksheets import xls

    for stream, what in _BY_STREAM.items():
        if stream.encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
            raise _foreign(what)
    return xls.read(data)


def _zipped(data: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile unpacks no more than an entry declares, so this bound holds.
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            message = f"The workbook unpacks to over {MAX_UNPACKED_BYTES // 2**20} MiB. Split it."
            raise InvalidInputError.at("", message, status=413)
        names = archive.namelist()
        if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            from hepsil.readers.worksheets import ods

            return ods.read(archive)
        what = next((what for part, what in _BY_PART.items() if part in names), None)
        if what or "[Content_Types].xml" not in names:
            raise _foreign(what or "a zip archive")
        from hepsil.readers.worksheets import xlsx

        return xlsx.read(archive)
