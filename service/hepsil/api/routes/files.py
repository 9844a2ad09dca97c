"""Worksheets and study files, uploaded as the body."""

import re
from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, Query, Request, Response

from hepsil.api import openapi
from hepsil.api.dossiers import dossier_response, wanted_dossier
from hepsil.api.requests import header, read_body
from hepsil.api.routes.batch import answer_all, open_batch
from hepsil.api.service import json_response, service_of
from hepsil.readers.contents import Contents
from hepsil.readers.options import Options, options_of
from hepsil.readers.reading import MAX_FILE_BYTES, read_contents
from hepsil.readers.survey import survey
from hepsil.readers.worksheets.book import open_book
from hepsil.reports.checked import Check, CheckedFile, as_json
from hepsil.reports.converted import Form, convert
from hepsil.reports.dossier.options import Options as DossierOptions
from hepsil.reports.publish import render
from hepsil.reports.summary import FailOn

router = APIRouter(tags=["Batches and files"])

# Generated clients offer only the first, so it is the one that can carry a workbook.
_FILE = {
    "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
    "text/csv": {
        "schema": {"type": "string"},
        "example": "Tag,Target SIL,Name,Role,PFD,HEP\n"
        "LSHH-101,2,transmitter,sensor,0.0025,\n"
        "LSHH-101,,safety PLC,logic solver,0.003,\n"
        "LSHH-101,,motor relay,final element,0.0025,\n"
        "LSHH-101,,left in bypass,human error,,0.02\n",
    },
}
_MEDIA_TYPES = {
    "open-psa": "application/xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
Encoding = Annotated[
    str | None, Query(max_length=40, description="A CSV file's code page, such as `cp1250`.")
]
Mapping = Annotated[
    str | None,
    Query(description="What a sheet's own headers and words mean, as JSON: see `/v1/files/map`."),
]
DeviceTypes = Annotated[
    str | None,
    Query(description='Those that a study names and lacks, as JSON: `{"device_types": {...}}`.'),
]
MissionTime = Annotated[
    float | None, Query(description="That of an Open-PSA model; 8760 if omitted.")
]


def _options(
    request: Request,
    encoding: str | None,
    mapping: str | None,
    mission: float | None,
    device_types: str | None = None,
) -> Options:
    charset = re.search(rb'(?i)charset="?([\w.:-]{1,40})', header(request, b"content-type"))
    declared = charset[1].decode() if charset else None
    own, types = (text.encode() if text else None for text in (mapping, device_types))
    return options_of(encoding, own, declared, mission, types)


def _read(data: bytes, options: Options) -> tuple[list[bytes], list[str]]:
    contents = read_contents(data, options)
    return [msgspec.json.encode(request) for request in contents.calculations], contents.notes


def _convert(data: bytes, options: Options, form: Form) -> bytes:
    return convert(read_contents(data, options), form)[0]


def _check(items: list[bytes], results: list[bytes], notes: list[str], fail_on: FailOn) -> Check:
    requests, answers = (
        [msgspec.json.decode(text) for text in texts] for texts in (items, results)
    )
    return Check([CheckedFile("", Contents(requests, notes), answers)], fail_on)


def _survey(data: bytes, options: Options) -> bytes:
    return msgspec.json.encode(survey(open_book(data, options, "sheet")))


def _verdict(*checked: Any) -> bytes:
    return msgspec.json.encode(as_json(_check(*checked)))


def _dossier(options: DossierOptions, *checked: Any) -> bytes:
    check = _check(*checked)
    return render(options, check.requests, check.answers, check.notes, fail_on=check.fail_on)


@router.post(
    "/v1/files/check",
    operation_id="check_file",
    summary="Check a worksheet or a study file",
    openapi_extra=openapi.operation(
        "A row for each calculation, or a study's function or scenario, and the results in full.",
        openapi.as_json(openapi.ref("FileCheck")) | openapi.DOSSIER,
        *openapi.POSTED,
        body=_FILE,
        parameters=[openapi.TRACE, openapi.IDEMPOTENCY_KEY],
    ),
)
async def check_file(
    request: Request,
    encoding: Encoding = None,
    mapping: Mapping = None,
    mission_time_hours: MissionTime = None,
    device_types: DeviceTypes = None,
    fail_on: Annotated[FailOn, Query(description="The mildest finding that fails.")] = "violation",
) -> Response:
    """Takes JSON, CSV, xlsx, xls, ods, Open-PHA or Open-PSA, told apart by content, and runs it as
    a batch, whose calculations are held against each other as one plant. A worksheet's errors
    point at `/sheet/row/column`."""
    batch = await open_batch(request)
    data, pool = await read_body(request, MAX_FILE_BYTES), batch.service.pool
    options = _options(request, encoding, mapping, mission_time_hours, device_types)
    dossier = await wanted_dossier(request, batch.service)
    items, notes = await pool.run(_read, data, options)
    # An idempotency key is bound to these too, since they change what the file says.
    said = f"{mapping or ''}{mission_time_hours or ''}{device_types or ''}".encode()
    results = await answer_all(request, batch, data + said, items, notes)
    checked = items, results, notes, fail_on
    if dossier:
        return await dossier_response(batch.service, _dossier, dossier, *checked)
    return json_response(await pool.run(_verdict, *checked))


@router.post(
    "/v1/files/convert",
    operation_id="convert_file",
    summary="Turn a worksheet or a study file into calculations",
    openapi_extra=openapi.operation(
        "The calculations, or the study.",
        openapi.as_json({"oneOf": [openapi.ref("Batch"), openapi.ref("Study")]})
        | {_MEDIA_TYPES["open-psa"]: {"schema": {"type": "string"}}}
        | {_MEDIA_TYPES["xlsx"]: {"schema": {"type": "string", "format": "binary"}}},
        *openapi.POSTED,
        body=_FILE,
    ),
)
async def convert_file(
    request: Request,
    encoding: Encoding = None,
    mapping: Mapping = None,
    mission_time_hours: MissionTime = None,
    device_types: DeviceTypes = None,
    form: Annotated[Form, Query(alias="format")] = "json",
) -> Response:
    """The answer is a body for `/v1/batch`, to edit first if you wish; or, for a fault tree or a
    study with `format=open-psa`, its XML. `format=study` gives one study, whose `notes` list what
    you must still add, and `format=xlsx` gives that as a workbook. Nothing is recorded."""
    service = service_of(request)
    await service.caller(request, "calculate")
    data = await read_body(request, MAX_FILE_BYTES)
    options = _options(request, encoding, mapping, mission_time_hours, device_types)
    body = await service.pool.run(_convert, data, options, form)
    return Response(body, media_type=_MEDIA_TYPES.get(form, "application/json"))


@router.post(
    "/v1/files/map",
    operation_id="map_file",
    summary="List a sheet's columns, and begin a mapping for it",
    openapi_extra=openapi.operation(
        "The columns, our headers, and a mapping in which to replace each `?`.",
        openapi.as_json(openapi.ref("Survey")),
        *openapi.POSTED,
        body=_FILE,
    ),
)
async def map_file(
    request: Request, encoding: Encoding = None, mapping: Mapping = None
) -> Response:
    """A mapping holds `columns` (the sheet's header to ours, or to null to set it aside) and
    `values` (a cell's text to ours). Given one, the answer shows what it leaves open."""
    service = service_of(request)
    await service.caller(request, "calculate")
    data, options = (
        await read_body(request, MAX_FILE_BYTES),
        _options(request, encoding, mapping, None),
    )
    return json_response(await service.pool.run(_survey, data, options))
