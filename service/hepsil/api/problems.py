"""Every failure as an RFC 9457 problem document."""

import msgspec
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from hepsil.core.errors import HepsilError, InputError, InvalidInputError, suggest
from hepsil.methods import METHODS

MEDIA_TYPE = "application/problem+json"

HANDLED = (HepsilError, RequestValidationError, HTTPException, ClientDisconnect)

_CALLER_GONE = 499  # Seen only in the log and the metrics. The number is nginx's.
_HEADERS = {503: {"Retry-After": "2"}, 401: {"WWW-Authenticate": "Bearer"}}


def problem_body(status: int, body: bytes) -> Response:
    return Response(body, status, _HEADERS.get(status), MEDIA_TYPE)


def problem_response(error: HepsilError) -> Response:
    return problem_body(error.problem.status, msgspec.json.encode(error.problem))


async def handle(request: Request, error: Exception) -> Response:
    if isinstance(error, HepsilError):
        return problem_response(error)
    if isinstance(error, RequestValidationError):
        errors = [
            InputError("", f"{e['loc'][0]} {e['loc'][1]}: {e['msg']}.") for e in error.errors()
        ]
        return problem_response(InvalidInputError.of(errors))
    if isinstance(error, HTTPException):
        detail = f"{error.detail}. The routes are listed at /docs."
        if error.status_code == 404 and request.method == "POST":
            name = request.scope["path"].rstrip("/").rpartition("/")[2]
            detail = f"There is no such route under /v1. {suggest(name, METHODS)}"
        response = problem_response(HepsilError(detail, status=error.status_code))
        response.headers.update(error.headers or {})
        if response.headers.get("Allow") == "GET":
            response.headers["Allow"] = "GET, HEAD"
        return response
    return Response(status_code=_CALLER_GONE)


def install(app: FastAPI) -> None:
    for kind in HANDLED:
        app.add_exception_handler(kind, handle)
