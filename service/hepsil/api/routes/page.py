"""The page at `/`, to try the service on."""

from importlib.resources import files

from fastapi import APIRouter, Response

from hepsil.core.errors import NotFoundError
from hepsil.reports.html import STYLE_SOURCE

router = APIRouter(include_in_schema=False)

_ASSETS = {"page.js": "text/javascript", "page.css": "text/css", "icon.svg": "image/svg+xml"}
# The report is shown in a frame that inherits this policy, so its one style sheet is let in.
_POLICY = (
    f"default-src 'none'; script-src 'self'; style-src 'self' {STYLE_SOURCE}; connect-src 'self'; "
    "img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def _asset(name: str, media_type: str) -> Response:
    content = files("hepsil.api").joinpath("page", name).read_bytes()
    headers = {"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"}
    return Response(content, headers=headers, media_type=media_type)


@router.get("/")
def get_page() -> Response:
    return _asset("index.html", "text/html")


@router.get("/page/{name}")
def get_asset(name: str) -> Response:
    if name not in _ASSETS:
        raise NotFoundError("The page has no such file.")
    return _asset(name, _ASSETS[name])
