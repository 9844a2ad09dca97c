"""What a workbook hides. `.ci/test_workbooks.py` saves the same cases as xls and ods."""

import io
import zipfile

import pytest

from hepsil.readers.reading import read_contents
from sheets import HIDING, TWO_LAYERS, as_xlsx, errors_of, figures
from support import close


def rewritten(data, *changes):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as copy:
        for name in source.namelist():
            content = source.read(name)
            for old, new in changes:
                content = content.replace(old, new)
            copy.writestr(name, content)
    return output.getvalue()


@pytest.mark.parametrize("case", HIDING)
def test_what_is_hidden_or_struck_earns_no_pass(case):
    edit, expected = HIDING[case]
    data = as_xlsx(TWO_LAYERS, edit)
    if isinstance(expected, str):
        assert expected in " ".join(errors_of(data).values())
    else:
        assert figures(data) == [close(expected)]


def test_a_filtered_cause_is_read_and_noted():
    def edit(sheet):
        sheet.row_dimensions[2].hidden = sheet.row_dimensions[3].hidden = True

    assert "hidden, and were read: 2 and 3" in read_contents(as_xlsx(TWO_LAYERS, edit)).notes[0]


def test_a_zero_that_no_program_calculated_is_refused():
    def edit(sheet):
        sheet["H1"], sheet["H2"] = "BPCS is initiator", "=1-1"

    saved = rewritten(as_xlsx(TWO_LAYERS, edit), (b"<v />", b"<v>0</v>"), (b"<v></v>", b"<v>0</v>"))
    assert "not calculated" in errors_of(saved)["/Sheet/2/H"]
    unmarked = rewritten(saved, (b'fullCalcOnLoad="1"', b""))
    assert "not calculated" in errors_of(unmarked)["/Sheet/2/H"]
    assert figures(rewritten(unmarked, (b"Microsoft Excel", b"LibreOffice"))) == [close(1e-4)]


def test_strict_xlsx():
    usual, strict = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    parts = (b"spreadsheetml/", b"officeDocument/", b"drawingml/")
    data = rewritten(as_xlsx(TWO_LAYERS), *((usual + p + b"2006/", strict + p) for p in parts))
    assert figures(data) == [close(1e-4)]
