"""The dossier as PDF, read back by poppler."""

import base64
import io
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from PIL import Image

import hepsil
from support import EXAMPLES, Server, cli, example

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="it needs poppler-utils")

PLANT, TRIP = EXAMPLES / "overfill-plant.json", EXAMPLES / "sif-from-rates.json"
PDF = {"Accept": "application/pdf"}
DEJAVU = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def poppler(pdf, *command):
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


def pages(pdf):
    text = poppler(pdf, "pdftotext", "-layout", "-", "-").replace("×10", "e").translate(LOWERED)
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def made(file, *flags):
    run = cli("calc", file, "--format", "pdf", *flags)
    assert run.exit_code == 0, run.stderr
    return run.stdout_bytes


def picture(form):
    Image.new("RGB", (120, 40), "teal").save(file := io.BytesIO(), form)
    return file.getvalue()


@pytest.fixture(scope="module")
def plant():
    return made(
        PLANT,
        "--company",
        "Example Terminals",
        "--document-number",
        "SIS-7",
        "--revision",
        "B",
        "--date",
        "2030-02-03",
    )


def test_the_figures_can_be_read_back(plant):
    found, text = hepsil.calculate(example(PLANT.name)).result, pages(plant)
    trip, scenario = found.functions["LSHH-101"], found.scenarios["T-101 overfill"]

    def read(pattern, page):
        return pytest.approx([float(each) for each in re.search(pattern, page).groups()], rel=5e-3)

    assert read(r"LSHH-101 SIL 2 SIL 2, PFD (\S+)", text[1]) == [trip.pfd]
    assert read(r"T-101 overfill 1e-5 a year (\S+) a year", text[1]) == [
        scenario.frequency_per_year
    ]
    expected = [trip.pfd, trip.pfd_hardware, 1 / trip.spurious_trips_per_year]
    assert read(r"SIL 2 SIL 2 (\S+) (\S+) (\S+) years", text[2]) == expected
    assert read(r"XV-101A [a-z ]* (\d+) (\d+) (\d+) yearly", text[2]) == [1200, 0, 200]
    assert read(r"peaks at (\S+)\. ", " ".join(text[2:4])) == [trip.peak_pfd]
    expected = [scenario.frequency_as_claimed_per_year, scenario.frequency_per_year]
    assert read(r"All causes, a year (\S+) (\S+)", " ".join(text)) == expected


def test_every_page_has_its_record_and_the_contents_are_true(plant):
    text, answer = pages(plant), hepsil.calculate(example(PLANT.name))
    for number, page in enumerate(text, 1):
        marks = (
            f"Page {number} of {len(text)}",
            answer.input_sha256,
            "SIS-7 · Rev. B · 2030-02-03",
        )
        assert all(mark in page for mark in (*marks, f"hepsil {answer.engine_version}"))
    contents = re.findall(
        r"\b([1-9A]) (\S+)[A-Za-z ]*? (\d+)\b(?= [1-9A] | hepsil)", text[0].partition("Contents")[2]
    )
    assert len(contents) == 7
    assert all(f"{number} {title}" in text[int(page) - 1] for number, title, page in contents)
    assert "Requirements specification" in text[3], "the summary takes a page, and a trip two"


def test_it_is_archival_with_every_font_embedded(plant):
    assert "<pdfaid:part>2</pdfaid:part>" in poppler(plant, "pdfinfo", "-meta", "-")
    fonts = poppler(plant, "pdffonts", "-").splitlines()[2:]
    assert {line.split()[-5] for line in fonts} == {"yes"}


def test_the_same_input_and_date_give_the_same_bytes_here_and_on_a_service(server):
    here = made(TRIP, "--date", "2030-02-03", "--paper", "letter", "--no-working")
    query = {"date": "2030-02-03", "paper": "letter", "working": "false"}
    answer = server.calculate(example(TRIP.name), headers=PDF, params=query)
    assert (answer.headers["content-type"], answer.content == here) == ("application/pdf", True)
    assert "612 x 792" in poppler(here, "pdfinfo", "-")
    assert here != made(TRIP, "--date", "2030-02-04", "--paper", "letter", "--no-working")


def test_users_text_stays_text_and_on_the_page(tmp_path):
    markup, long = '#panic("x") $a_b$ *c* <d> @e ] \\', "Щ" * 300
    request = example("sif", tag="Защита резервуара", notes=f"{markup}\n{long}\x1b\u202e")
    request["human_errors"][1]["name"] = long[:200]
    (file := tmp_path / "sif.json").write_text(json.dumps(request))
    pdf = made(file, "--checked-by", markup, "--no-working")
    text = " ".join(pages(pdf))
    assert ("Защита резервуара" in text, text.count('#panic("x") $a_b$')) == (True, 2)
    edges = re.findall(r'xMax="([\d.]+)"', poppler(pdf, "pdftotext", "-bbox", "-", "-"))
    assert max(map(float, edges)) < 595 - 48


def test_a_glyph_that_no_font_has_is_an_error_until_one_is_added(tmp_path):
    (file := tmp_path / "band.json").write_text(json.dumps(example("sil-band", tag="ᚁᚂ")))
    run = cli("calc", file, "--format", "pdf", "-o", tmp_path / "out.pdf")
    assert (run.exit_code, "--font" in run.stderr, (tmp_path / "out.pdf").exists()) == (
        2,
        True,
        False,
    )
    assert "is not a font" in cli("calc", file, "--format", "pdf", "--font", file).stderr
    if DEJAVU.exists():
        assert "ᚁᚂ" in pages(made(file, "--font", DEJAVU))[0]


@pytest.mark.parametrize("form", ["PNG", "JPEG"])
def test_only_a_logos_pixels_are_taken(tmp_path, form):
    (logo := tmp_path / "logo").write_bytes(picture(form) + b"<script>hidden</script>")
    assert " image " in poppler(
        made(TRIP, "--logo", logo, "--no-working"), "pdfimages", "-list", "-"
    )
    html = cli("calc", TRIP, "--format", "html", "--logo", logo).stdout
    assert b"hidden" not in base64.b64decode(re.search('base64,(.*?)"', html)[1])


@pytest.mark.parametrize("data", [b"<svg onload='x'/>", b"", picture("GIF"), picture("PNG")[:60]])
def test_what_is_no_plain_image_is_refused(tmp_path, data):
    (logo := tmp_path / "logo.png").write_bytes(data)
    run = cli("calc", TRIP, "--format", "pdf", "--logo", logo)
    assert (run.exit_code, "PNG or JPEG" in run.stderr) == (2, True)


def test_the_dossiers_options_are_not_ignored_in_another_format():
    assert "need --format pdf" in cli("calc", TRIP, "--company", "x").stderr


def test_every_route_and_the_audit_command_give_a_pdf(tmp_path):
    (logo := tmp_path / "logo.png").write_bytes(picture("PNG"))
    url, band = f"sqlite:///{tmp_path}/audit.sqlite", example("sil-band")
    server = Server(tmp_path, "--database", url, "--logo", logo)
    try:
        for query in ({"date": "3 May"}, {"paper": "a3"}, {"logo": "!"}, {"site": "x" * 201}):
            assert server.calculate(band, headers=PDF, params=query).status_code == 422
        assert server.get("/v1/audit/records").json()["records"] == []
        record, asked = server.calculate(band).json()["audit_id"], {"headers": PDF}
        asked["params"] = {"site": "North quay"}
        pdfs = [
            server.get(f"/v1/audit/records/{record}", **asked).content,
            server.post("/v1/batch", json={"calculations": [band, {}]}, **asked).content,
            server.post("/v1/files/check", content=TRIP.read_bytes(), **asked).content,
        ]
    finally:
        server.stop()
    assert all(" image " in poppler(pdf, "pdfimages", "-list", "-") for pdf in pdfs)
    flags = ("--database", url, "--format", "pdf", "--site", "North quay")
    pdfs.append(cli("audit", "show", record, *flags).stdout_bytes)
    assert all("North quay" in pages(pdf)[0] for pdf in pdfs)
    assert all(f"Audit record {record}" in page for page in pages(pdfs[0]) + pages(pdfs[-1]))
