"""Asking for a dossier over HTTP: its options in the query, and its response."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fastapi import Request, Response

from hepsil.api.requests import REPORTS, flag, wanted_report
from hepsil.api.service import Service
from hepsil.core.errors import InvalidInputError
from hepsil.reports.dossier.options import TITLE_BLOCK, Options, plain_logo, read_date
from hepsil.reports.html import CONTENT_SECURITY_POLICY

_MEDIA_TYPES = {form: media_type for media_type, form in REPORTS.items()}
_LOGO = "A PNG or JPEG of up to 32 KB in base64url, in place of the service's own."
_SCHEMAS: dict[str, tuple[str, dict[str, Any]]] = {
    **{name: (text, {"type": "string"}) for name, text in TITLE_BLOCK.items()},
    "date": ("Its date, if not today.", {"type": "string", "format": "date"}),
    "paper": ("Its size; `a4` if omitted.", {"type": "string", "enum": ["a4", "letter"]}),
    "working": ("Whether to append the working.", {"type": "boolean"}),
    "logo": (_LOGO, {"type": "string"}),
}
# Listed on a record's route alone. Each would be one more positional argument of every calculation
# in a generated client, which asks for JSON and has no use for them.
PARAMETERS = [
    {"name": name, "in": "query", "description": f"For a dossier. {text}", "schema": schema}
    for name, (text, schema) in _SCHEMAS.items()
]


def _logo(text: str) -> bytes:
    try:
        data = base64.urlsafe_b64decode(text.replace(" ", "+") + "==")
    except ValueError:
        raise InvalidInputError.at(
            "", "The query parameter logo is an image in base64url."
        ) from None
    return plain_logo(data)


async def wanted_dossier(request: Request, service: Service) -> Options | None:
    """None where JSON is wanted. Read before calculating, so that a slip leaves no record."""
    form: Any = wanted_report(request)
    if form is None:
        return None
    given = request.query_params
    paper: Any = given.get("paper", "a4").lower()
    if paper not in ("a4", "letter"):
        raise InvalidInputError.at("", "The query parameter paper is a4 or letter.")
    options = replace(
        service.house_style,
        form=form,
        title_block={name: given[name] for name in TITLE_BLOCK if given.get(name)},
        paper=paper,
        date=read_date(given.get("date")),
        working=flag(request, "working") and flag(request, "trace"),
    )
    if logo := given.get("logo"):
        options = replace(options, logo=await service.pool.run(_logo, logo))
    return options


async def dossier_response(
    service: Service, render: Callable[..., bytes], options: Options, *arguments: Any
) -> Response:
    body = await service.pool.run(render, options, *arguments)
    headers = {"Content-Security-Policy": CONTENT_SECURITY_POLICY}
    if options.form == "pdf":
        headers = {"Content-Disposition": 'inline; filename="dossier.pdf"'}
    return Response(body, headers=headers, media_type=_MEDIA_TYPES[options.form])
