"""Reading what a request asks for: its body, its flags and the format that it accepts."""

import re
from collections.abc import Callable
from functools import lru_cache

from fastapi import Request
from starlette.requests import ClientDisconnect

from hepsil.api.jobs import hangup
from hepsil.core.errors import InvalidInputError

# What a result can be had as besides JSON, by media type. The first wins a tie.
REPORTS = {"text/html": "html", "application/pdf": "pdf"}

# Java's HttpURLConnection sends this for a program that has asked for nothing.
_JAVA_DEFAULT = b"text/html, image/gif, image/jpeg"
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
_USABLE_KEY = re.compile(rb"[!-~]{1,255}")
_QUALITY = re.compile(rb";\s*q=([01]?\.?\d*\d)")


def header(request: Request, name: bytes) -> bytes:
    value: bytes = request.scope["header_map"].get(name, b"")
    return value


def too_large(limit: int) -> InvalidInputError:
    message = f"The limit here is {limit // 2**20} MiB. Split it, or stream a batch as NDJSON."
    return InvalidInputError.at("", message, status=413)


def _check_headers(request: Request, limit: int) -> None:
    """Refuse at once what the headers already show to be unusable."""
    if int(header(request, b"content-length") or 0) > limit:
        raise too_large(limit)
    if header(request, b"content-type").startswith(b"multipart/"):
        message = "Send the content itself as the body, as with curl --data-binary @FILE."
        raise InvalidInputError.at("", message, status=415)
    if header(request, b"content-encoding") not in (b"", b"identity"):
        raise InvalidInputError.at("", "Send the body uncompressed.", status=415)


async def read_body(
    request: Request, limit: int, sink: Callable[[bytes], None] | None = None
) -> bytes:
    """The body; or, with a sink to take its pieces as they come, nothing."""
    _check_headers(request, limit)
    pieces: list[bytes] = []
    size, more = 0, True
    while more:
        message = await request.receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        piece, more = message.get("body", b""), message.get("more_body", False)
        if (size := size + len(piece)) > limit:
            raise too_large(limit)
        (sink or pieces.append)(piece)
    hangup.watch(request.receive)
    return b"".join(pieces)


def flag(request: Request, name: str) -> bool:
    """A query parameter that is true if omitted."""
    if not request.scope["query_string"]:
        return True
    given = request.query_params.get(name, "true").lower()
    if given not in _FLAGS:
        raise InvalidInputError.at("", f"The query parameter {name} is true or false.")
    return _FLAGS[given]


def wants_trace(request: Request) -> bool:
    """A dossier takes its assumptions from the trace, even where it leaves the working out."""
    return flag(request, "trace") or wanted_report(request) is not None


def wanted_report(request: Request) -> str | None:
    """The form of report that the caller prefers to JSON, if any."""
    return _preferred_report(header(request, b"accept"))


@lru_cache(maxsize=64)
def _preferred_report(accept: bytes) -> str | None:
    """A report must be asked for by name, and JSON wins a tie with it if named too.

    >>> _preferred_report(b"text/html, */*"), _preferred_report(b"text/html, application/json")
    ('html', None)
    """
    if accept.startswith(_JAVA_DEFAULT):
        return None
    quality = {}
    for item in accept.lower().split(b","):
        found = _QUALITY.search(item)
        quality[item.partition(b";")[0].strip().decode("latin-1")] = float(found[1]) if found else 1
    best = max(REPORTS, key=lambda media_type: quality.get(media_type, 0))
    wish = quality.get(best, 0)
    if "application/json" in quality:
        preferred = wish > quality["application/json"]
    else:
        preferred = wish > 0 and wish >= quality.get("application/*", quality.get("*/*", 0))
    return REPORTS[best] if preferred else None


def idempotency_key(request: Request) -> str | None:
    key = header(request, b"idempotency-key")
    if key and not _USABLE_KEY.fullmatch(key):
        raise InvalidInputError.at("", "An Idempotency-Key is up to 255 visible ASCII characters.")
    return key.decode() or None
