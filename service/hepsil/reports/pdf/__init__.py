"""The dossier as PDF/A, set by typst. The model goes in as data, so users' text stays text."""

import calendar
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import msgspec
import typst

from hepsil.core.errors import InvalidInputError
from hepsil.reports.dossier.model import Dossier
from hepsil.reports.dossier.options import Options

_TEMPLATE = (files("hepsil.reports") / "pdf" / "dossier.typ").read_bytes()
_NO_GLYPH = re.compile(r'the text `"(.*?)"` (could not be displayed|contains)', re.DOTALL)


@contextmanager
def _fonts(paths: tuple[Path, ...]) -> Iterator[typst.Fonts]:
    """Never the system's own, so that the bytes do not depend on the machine."""
    with ExitStack() as stack:
        folders: list[Any] = []
        for path in paths:  # typst takes only folders.
            folders.append(path if path.is_dir() else stack.enter_context(TemporaryDirectory()))
            if not path.is_dir():
                shutil.copyfile(path, Path(folders[-1], "font.ttf"))
        yield typst.Fonts(include_system_fonts=False, font_paths=folders)


def as_pdf(dossier: Dossier, options: Options) -> bytes:
    # typst takes only text from memory, so the logo goes as a list of its bytes.
    data = {"dossier": dossier, "paper": options.paper, "logo": list(options.logo or b"")}
    sources: Any = {"main.typ": _TEMPLATE, "data.json": msgspec.json.encode(data)}
    try:
        with _fonts(options.fonts) as fonts:
            pdf: bytes = typst.compile(
                sources,
                font_paths=fonts,
                pdf_standards="a-2b",
                pdf_tags=False,  # Tags make the file nearly five times the size.
                timestamp=calendar.timegm(options.date.timetuple()),
            )
    except typst.TypstError as error:
        if found := _NO_GLYPH.search(error.message):
            message = (
                f"No font here can print '{found[1]}'. Add one that can: give its .ttf or .otf "
                "file to --font, or name it in HEPSIL_FONT; on a service, those of `hepsil serve`."
            )
            raise InvalidInputError.at("", message) from None
        raise
    return pdf
