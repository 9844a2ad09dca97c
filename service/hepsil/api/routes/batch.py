"""Many calculations in one request."""

from hashlib import sha256
from itertools import accumulate

import msgspec
from fastapi import APIRouter, Request, Response

from hepsil.api import openapi
from hepsil.api.dossiers import dossier_response, wanted_dossier
from hepsil.api.jobs import streaming
from hepsil.api.jobs.chunks import Batch
from hepsil.api.requests import header, idempotency_key, read_body, wanted_report, wants_trace
from hepsil.api.service import INLINE_BYTES, json_response, service_of
from hepsil.audit.records import Idempotency
from hepsil.core.limits import MAX_BATCH_BYTES
from hepsil.readers.batch_json import split_batch
from hepsil.reports.publish import check_size, render_json

router = APIRouter(tags=["Batches and files"])

_EXAMPLE = [
    {"method": "sil-band", "tag": "PSHH-7", "pfd": 0.008},
    {"method": "slim", "tag": "line-up", "sli": 0.59},
]
_NOTES_SIZE = 20_000
_LINES = {"type": "string", "description": "A JSON object on each line."}


async def open_batch(request: Request) -> Batch:
    service = service_of(request)
    caller = await service.caller(request, "calculate")
    return Batch(service, caller, service.task(trace=wants_trace(request)))


def _to_record(notes: list[str]) -> list[str]:
    """Every record of a batch repeats them, so their size is bounded."""
    fitting = sum(size <= _NOTES_SIZE for size in accumulate(len(note) + 3 for note in notes))
    more = (
        [f"{len(notes) - fitting} more notes were too long to record."] if notes[fitting:] else []
    )
    return notes[:fitting] + more


async def answer_all(
    request: Request, batch: Batch, data: bytes, items: list[bytes], notes: list[str]
) -> list[bytes]:
    """The results of the items that were read from `data`, with these notes on the reading."""
    if notes and batch.service.recorder:
        batch.task = batch.task._replace(reading_notes=_to_record(notes))
    if key := idempotency_key(request):
        batch.idempotency = Idempotency(key, sha256(data).hexdigest())
    if wanted_report(request):
        check_size(len(items))
    return await batch.results(items)


@router.post(
    "/v1/batch",
    operation_id="calculate_batch",
    summary="Many calculations at once",
    openapi_extra=openapi.operation(
        "For each calculation in order, its envelope or its problem.",
        openapi.as_json(openapi.ref("BatchResults"))
        | {streaming.MEDIA_TYPE: {"schema": _LINES}}
        | openapi.DOSSIER,
        *openapi.POSTED,
        body=openapi.as_json(openapi.ref("Batch"), example={"calculations": _EXAMPLE})
        | {
            streaming.MEDIA_TYPE: {
                "schema": _LINES,
                "example": msgspec.json.Encoder().encode_lines(_EXAMPLE).decode(),
            }
        },
        parameters=[openapi.TRACE, openapi.IDEMPOTENCY_KEY],
    ),
)
async def calculate_batch(request: Request) -> Response:
    """One bad item never spoils the rest, and each answer carries its `index` and `tag`. Sent as
    `application/x-ndjson`, the batch streams a line each way."""
    batch = await open_batch(request)
    if b"ndjson" in header(request, b"content-type").lower():
        return streaming.StreamedBatch(request, batch, idempotency_key(request))
    data, pool = await read_body(request, MAX_BATCH_BYTES), batch.service.pool
    small = len(data) <= INLINE_BYTES
    items, notes = split_batch(data) if small else await pool.run(split_batch, data)
    dossier = await wanted_dossier(request, batch.service)
    results = await answer_all(request, batch, data, items, notes)
    if dossier:
        return await dossier_response(batch.service, render_json, dossier, items, results, notes)
    return json_response(b'{"results":[%s]}' % b",".join(results))
