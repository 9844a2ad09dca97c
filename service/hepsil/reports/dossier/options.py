"""How a dossier is to look, and what its title block says."""

import datetime
import io
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from hepsil.core.errors import InvalidInputError

TITLE_BLOCK = {
    "title": "The document's title.",
    "company": "The company, at the head of each page.",
    "site": "The site or unit.",
    "project": "The project, if not the calculation's own.",
    "document_number": "The document's number.",
    "revision": "Its revision.",
    "prepared_by": "Who prepared it.",
    "checked_by": "Who checked it.",
    "approved_by": "Who approved it.",
}
MAX_TITLE_LENGTH = 200
MAX_LOGO_BYTES = 5 * 2**20
_MAX_LOGO_PIXELS = 25_000_000
_LOGO_SIZE = (900, 225)
_FONT_SIGNATURES = (b"\x00\x01\x00\x00", b"OTTO", b"true", b"ttcf")


def _today() -> datetime.date:
    return datetime.datetime.now(datetime.UTC).date()


@dataclass(frozen=True)
class Options:
    form: Literal["html", "pdf"] = "html"
    title_block: dict[str, str] = field(default_factory=dict)
    paper: Literal["a4", "letter"] = "a4"
    date: datetime.date = field(default_factory=_today)
    working: bool = True
    logo: bytes | None = None
    """As `plain_logo` gives it."""
    fonts: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        for name, text in self.title_block.items():
            if len(text) > MAX_TITLE_LENGTH:
                message = f"Keep the {name.replace('_', ' ')} to {MAX_TITLE_LENGTH} characters."
                raise InvalidInputError.at("", message)


def read_date(text: str | None) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text) if text else _today()
    except ValueError:
        raise InvalidInputError.at("", "Write the date as YYYY-MM-DD.") from None


def plain_logo(data: bytes) -> bytes:
    """The image's pixels as a new PNG, so that nothing else in the file reaches a reader."""
    from PIL import Image, ImageOps

    if len(data) > MAX_LOGO_BYTES:
        raise InvalidInputError.at("", "The logo is over 5 MiB. Give a smaller image.")
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
            if image.width * image.height > _MAX_LOGO_PIXELS:
                raise Image.DecompressionBombError
            pixels = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise InvalidInputError.at("", "The logo is over 25 megapixels. Shrink it.") from None
    except (OSError, SyntaxError, ValueError):
        message = "The logo is not a whole PNG or JPEG image. Save it as one of those."
        raise InvalidInputError.at("", message) from None
    pixels.thumbnail(_LOGO_SIZE)
    # Set flush right in a frame of one shape, so that neither rendering has to fit it.
    width = max(pixels.width, 4 * pixels.height)
    frame, output = Image.new("RGBA", (width, -(-width // 4)), (255, 255, 255, 0)), io.BytesIO()
    frame.paste(pixels, (width - pixels.width, 0))
    frame.save(output, "PNG")
    return output.getvalue()


def _font(path: Path) -> Path:
    """A file that is no font would otherwise be passed over in silence."""
    if not path.is_dir():
        with path.open("rb") as file:
            if file.read(4) not in _FONT_SIGNATURES:
                message = f"{path} is not a font. Give a .ttf, .otf or .ttc file, or a folder."
                raise InvalidInputError.at("", message)
    return path.resolve()


def house_style(logo: str | None, fonts: Iterable[str]) -> Options:
    """The options that come from files."""
    image = None
    if logo:
        with Path(logo).open("rb") as file:
            image = plain_logo(file.read(MAX_LOGO_BYTES + 1))
    return Options(logo=image, fonts=tuple(_font(Path(font)) for font in fonts))
