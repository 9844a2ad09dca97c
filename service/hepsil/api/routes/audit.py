"""Reading, replaying, verifying and exporting the audit trail."""

import asyncio
from collections.abc import Iterator
from datetime import datetime
from itertools import chain, islice
from typing import Annotated

import msgspec
from fastapi import APIRouter, Depends, Path, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BeforeValidator

from hepsil.api import openapi
from hepsil.api.dossiers import PARAMETERS, dossier_response, wanted_dossier
from hepsil.api.jobs import hangup, streaming
from hepsil.api.service import json_response, service_of
from hepsil.audit.replay import replay
from hepsil.audit.store import Filters, Store
from hepsil.audit.verify import verify
from hepsil.core.envelope import Outcome
from hepsil.core.errors import InvalidInputError, suggest
from hepsil.reports.publish import render_record

router = APIRouter(tags=["Audit trail"])


async def _store(request: Request) -> Store:
    service = service_of(request)
    await service.caller(request, "audit")
    # A misspelt head or filter, if ignored, would give an answer that looks complete.
    route = request.scope["route"]
    known = [field.alias for field in route.dependant.query_params]
    known += [parameter["name"] for parameter in route.openapi_extra.get("parameters", ())]
    for name in request.query_params:
        if name not in known:
            hint = suggest(name, known) if known else "Remove it."
            raise InvalidInputError.at("", f"There is no query parameter '{name[:50]}'. {hint}")
    hangup.watch(request.receive)
    return service.store


TheStore = Annotated[Store, Depends(_store)]
RecordId = Annotated[str, Path(description="The `audit_id` of an answer.")]
Exact = Annotated[str | None, Query(max_length=500, pattern=r"^[^\x00]*$")]
# Pydantic alone would read 20261221 as seconds since 1970.
Time = Annotated[datetime, BeforeValidator(datetime.fromisoformat)]
_PROBLEMS = (404, 422, 503)


def _described(answer: str, schema: str, **more: openapi.Json) -> openapi.Json:
    return openapi.operation(answer, openapi.as_json(openapi.ref(schema)) | more, *_PROBLEMS)


@router.get(
    "/v1/audit/records",
    operation_id="list_records",
    openapi_extra=_described("A page of records.", "AuditPage"),
)
def list_records(
    store: TheStore,
    project: Exact = None,
    tag: Exact = None,
    method: Exact = None,
    outcome: Outcome | None = None,
    since: Annotated[Time | None, Query(description="From this time on.")] = None,
    until: Annotated[Time | None, Query(description="Before this time.")] = None,
    cursor: Annotated[str | None, Query(description="A page's `next_cursor`.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
) -> Response:
    """Records that match every filter given, the newest first. A time with no zone is UTC."""
    page = store.page(Filters(project, tag, method, outcome, since, until), cursor, limit)
    return json_response(msgspec.json.encode(page))


@router.get(
    "/v1/audit/records/{record_id}",
    operation_id="get_record",
    openapi_extra=_described("The record.", "AuditRecord", **openapi.DOSSIER)
    | {"parameters": PARAMETERS},
)
async def get_record(request: Request, store: TheStore, record_id: RecordId) -> Response:
    """One record, with its request and its response as they were."""
    record = (await asyncio.to_thread(store.get, record_id)).to_json()
    if dossier := await wanted_dossier(request, service := service_of(request)):
        return await dossier_response(service, render_record, dossier, record)
    return json_response(record)


@router.post(
    "/v1/audit/records/{record_id}/replay",
    operation_id="replay_record",
    openapi_extra=_described("The comparison.", "Replay"),
)
async def replay_record(request: Request, store: TheStore, record_id: RecordId) -> Response:
    """Run a recorded request under today's engine and list the differences. It adds no record."""
    record = await asyncio.to_thread(store.get, record_id)
    return json_response(msgspec.json.encode(await service_of(request).pool.run(replay, record)))


@router.get(
    "/v1/audit/verify",
    operation_id="verify_chain",
    openapi_extra=_described("Whether the chain is intact.", "Verification"),
)
def verify_chain(
    store: TheStore,
    head: Annotated[
        str | None,
        Query(pattern="^[0-9a-f]{64}$", description="A head noted earlier, to detect a cut tail."),
    ] = None,
) -> Response:
    """Walk the whole chain, and report the first record that was edited, removed or moved."""
    return json_response(msgspec.json.encode(verify(store.scan(), store.secret, head)))


@router.get(
    "/v1/audit/export",
    operation_id="export_chain",
    response_class=StreamingResponse,
    openapi_extra=openapi.operation(
        "A record on each line.", {streaming.MEDIA_TYPE: {"schema": {"type": "string"}}}, *_PROBLEMS
    ),
)
def export_chain(store: TheStore) -> Response:
    """The whole chain as NDJSON, which `hepsil audit verify --file` checks with no database."""
    lines = (record.to_json() + b"\n" for record in store.scan())
    blocks: Iterator[bytes] = iter(lambda: b"".join(islice(lines, 100)), b"")
    first = next(blocks, b"")  # So that a store that is down gives 503, not an empty export.
    return StreamingResponse(chain([first], blocks), media_type=streaming.MEDIA_TYPE)
