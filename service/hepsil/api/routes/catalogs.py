"""The tables that the calculations use."""

from typing import Annotated

import msgspec
from fastapi import APIRouter, Depends, Path, Request, Response

from hepsil.api import openapi
from hepsil.api.service import json_response, service_of
from hepsil.core.catalog import CatalogEntry
from hepsil.core.errors import NotFoundError, suggest
from hepsil.methods import catalogs


async def _may_calculate(request: Request) -> None:
    await service_of(request).caller(request, "calculate")


router = APIRouter(tags=["Catalogs"], dependencies=[Depends(_may_calculate)])

_LIST = {
    "type": "object",
    "required": ["catalogs"],
    "properties": {"catalogs": {"type": "array", "items": openapi.ref("CatalogEntry")}},
}


@router.get(
    "/v1/catalogs",
    operation_id="list_catalogs",
    openapi_extra=openapi.operation("Every table, without its rows.", openapi.as_json(_LIST)),
)
async def list_catalogs() -> Response:
    """Every table, with its source and how far it was checked."""
    entries = [CatalogEntry(c.name, c.title, c.source, c.status) for c in catalogs().values()]
    return json_response(msgspec.json.encode({"catalogs": entries}))


@router.get(
    "/v1/catalogs/{name}",
    operation_id="get_catalog",
    openapi_extra=openapi.operation(
        "The table.", openapi.as_json(openapi.ref("Catalog")), 404, 422
    ),
)
async def get_catalog(
    name: Annotated[str, Path(openapi_examples={"levels": {"value": "spar-h-factors"}})],
) -> Response:
    """One table's rows, from the very data that the calculations read."""
    if name not in catalogs():
        raise NotFoundError(f"There is no such catalog. {suggest(name, catalogs())}")
    return json_response(msgspec.json.encode(catalogs()[name]))
