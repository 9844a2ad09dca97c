"""Probes and metrics. They need no credentials, and show nothing of any study."""

import asyncio

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from hepsil.api import openapi
from hepsil.api.service import json_response, service_of
from hepsil.core.errors import UnavailableError

router = APIRouter(tags=["Operations"])

_OK = b'{"status":"ok"}'
_STATUS = {"type": "object", "required": ["status"], "properties": {"status": {"const": "ok"}}}
_ANSWERS = {"200": {"content": openapi.as_json(_STATUS)}}
_READY_SECONDS = 4


@router.get("/healthz", operation_id="get_health", openapi_extra={"responses": _ANSWERS})
async def get_health() -> Response:
    """Whether the process is alive."""
    return json_response(_OK)


@router.get(
    "/readyz",
    operation_id="get_readiness",
    openapi_extra={"responses": _ANSWERS | {"503": {"$ref": "#/components/responses/Problem503"}}},
)
async def get_readiness(request: Request) -> Response:
    """Whether calculations can be answered: credentials can be checked, and records stored."""
    service = service_of(request)
    service.access.check_ready()
    if recorder := service.recorder:
        try:
            await asyncio.wait_for(asyncio.to_thread(recorder.store.check_writable), _READY_SECONDS)
        except TimeoutError:
            raise UnavailableError("The audit store does not answer.") from None
    return json_response(_OK)


@router.get("/metrics", operation_id="get_metrics", response_class=PlainTextResponse)
def get_metrics(request: Request) -> Response:
    """Requests, latency, and calculations by method and outcome, over all workers."""
    return Response(service_of(request).metrics.exposition(), media_type=CONTENT_TYPE_LATEST)
