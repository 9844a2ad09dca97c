"""The workbench at `/`: its files, what it builds its forms from, and its drafts."""

import inspect
from functools import cache
from hashlib import sha256
from pathlib import Path

import msgspec
from fastapi import APIRouter, Request, Response
from pydantic.json_schema import models_json_schema

from hepsil.answers import Task
from hepsil.api.problems import problem_body
from hepsil.api.requests import header, read_body
from hepsil.api.service import json_response, service_of
from hepsil.core.errors import NotFoundError
from hepsil.core.jsontext import Json, parse
from hepsil.core.limits import MAX_STUDY_BYTES
from hepsil.engine import read_request
from hepsil.methods import GROUPS, METHODS
from hepsil.reports.verdict import verdict

router = APIRouter(include_in_schema=False)

_PACKAGE = Path(__file__).parents[2]
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# Summing up more than this would hold up the event loop.
_MOST_BYTES_READ_BACK = 256 * 1024


@cache
def _files() -> dict[str, Path]:
    folder = _PACKAGE / "api/page"
    return {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if p.suffix in _TYPES}


def _file(request: Request, name: str) -> Response:
    if not (path := _files().get(name)):
        raise NotFoundError("The page has no such file.")
    content = path.read_bytes()
    tag = f'"{sha256(content).hexdigest()[:16]}"'
    headers = {"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache", "ETag": tag}
    if header(request, b"if-none-match") == tag.encode():
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=_TYPES[path.suffix])


def _examples() -> Json:
    shipped = _PACKAGE / "_examples"
    folder = shipped if shipped.is_dir() else _PACKAGE.parents[1] / "examples"
    read = {p.stem: msgspec.json.decode(p.read_bytes()) for p in sorted(folder.glob("*.json"))}
    return {name: example for name, example in read.items() if "method" in example}


@cache
def _setup() -> Json:
    """The schemas keep their defaults, which a form shows and the OpenAPI file leaves out."""
    refs, schemas = models_json_schema([(method, "validation") for method in METHODS.values()])
    methods = {
        name: {
            "group": group,
            "summary": (inspect.getdoc(METHODS[name]) or "").partition("\n\n")[0].rstrip("."),
            "schema": refs[METHODS[name], "validation"],
            "example": {"method": name, **METHODS[name].example},
        }
        for group, names in GROUPS.items()
        for name in names
    }
    return {"methods": methods, "schemas": schemas["$defs"], "examples": _examples()}


class _Draft(msgspec.Struct):
    """What a draft keeps of an envelope. A large result is passed on unread."""

    method: str
    outcome: str
    result: msgspec.Raw
    findings: msgspec.Raw
    verdict: str | None = None
    value: float | str | None = None


def _draft(data: bytes, body: bytes) -> bytes:
    draft = msgspec.json.decode(body, type=_Draft)
    if len(data) + len(body) <= _MOST_BYTES_READ_BACK:
        envelope = msgspec.json.decode(body)
        draft.verdict = verdict(envelope)
        if METHODS[draft.method].gives:
            draft.value = envelope["result"][read_request(parse(data)).measure()]
    return msgspec.json.encode({"draft": draft})


@router.get("/")
def get_page(request: Request) -> Response:
    return _file(request, "index.html")


@router.get("/page/setup")
def get_setup(request: Request) -> Response:
    audit = service_of(request).recorder is not None
    return json_response(msgspec.json.encode(_setup() | {"audit": audit}))


@router.post("/page/draft")
async def calculate_draft(request: Request) -> Response:
    """The one calculation that is not recorded.

    It has a route and a scope of its own, so no flag or header can turn an ordinary call into it.
    Its answer is no envelope: it has no hash, version, working or report to file as evidence.
    """
    service = service_of(request)
    await service.caller(request, "draft" if service.recorder else "calculate")
    data = await read_body(request, MAX_STUDY_BYTES)
    answer = await service.answer(data, Task(trace=False))
    if answer.status != 200:
        return problem_body(answer.status, answer.body)
    return json_response(_draft(data, answer.body))


@router.get("/page/{name:path}")
def get_file(request: Request, name: str) -> Response:
    return _file(request, name)
