"""The OpenAPI description. Routes read their own bodies, so their schemas are gathered here."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from hepsil.api.problems import MEDIA_TYPE
from hepsil.api.schemas import REF_TEMPLATE, schemas_of
from hepsil.core import documents
from hepsil.core.catalog import Catalog, CatalogEntry
from hepsil.core.envelope import Envelope
from hepsil.core.errors import Problem
from hepsil.core.limits import MAX_BATCH_ITEMS
from hepsil.methods import GROUPS, METHODS
from hepsil.readers.survey import Survey
from hepsil.reports.summary import Row

Json = dict[str, Any]

_SHARED = (
    *(Envelope, Problem, Catalog, CatalogEntry, Row, Survey),
    *(documents.AuditRecord, documents.AuditPage, documents.Verification, documents.Replay),
)
_PROBLEMS = {
    400: "The body cannot be read.",
    401: "The credentials are missing or not valid.",
    403: "The credentials lack the scope.",
    404: "There is no such thing, or the audit store is off.",
    413: "The body is too large.",
    415: "The body is multipart or compressed.",
    422: "The input is not valid, or needs more time or memory than the service allows.",
    503: "The service is busy or its store is down. Retry after `Retry-After` seconds.",
}
_INDEX = {"index": {"type": "integer", "description": "Its calculation's place, from 0."}}
TRACE = {
    "name": "trace",
    "in": "query",
    "description": "Whether to give the working, step by step.",
    "schema": {"type": "boolean", "default": True},
}
IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "With the audit store on, a retry under the same key gives the same record.",
    "schema": {"type": "string", "pattern": "^[!-~]{0,255}$"},
}
_DOSSIER = "The dossier, in one file. It takes the query parameters listed under `get_record`."
DOSSIER = {
    "text/html": {"schema": {"type": "string", "description": _DOSSIER}},
    "application/pdf": {"schema": {"type": "string", "format": "binary"}},
}
POSTED = (400, 413, 415, 422, 503)


def ref(name: str) -> Json:
    return {"$ref": REF_TEMPLATE.format(model=name)}


def as_json(schema: Json, **more: Any) -> Json:
    return {"application/json": {"schema": schema, **more}}


def operation(
    answer: str, content: Json, *problems: int, body: Json | None = None, **more: Any
) -> Json:
    """The parts of a protected route's description that FastAPI cannot infer."""
    responses = {"200": {"description": answer, "content": content}} | {
        str(status): {"$ref": f"#/components/responses/Problem{status}"}
        for status in sorted({401, 403, *problems})
    }
    described = {"responses": responses, "security": [{"bearer": []}, {}], **more}
    return described | ({"requestBody": {"required": True, "content": body}} if body else {})


def _object(required: Json, optional: Json | None = None) -> Json:
    return {"type": "object", "required": list(required), "properties": required | (optional or {})}


def _array(items: Json, **more: Any) -> Json:
    return {"type": "array", "items": items, **more}


def _schemas() -> Json:
    kinds = [*METHODS.values(), *{m.result_type(): None for m in METHODS.values()}, *_SHARED]
    schemas = schemas_of(kinds)

    def extend(base: str, title: str, properties: Json) -> None:
        """A flat copy, since some generators drop a schema that is built with `allOf`."""
        schema = schemas[base]
        schemas[title] = schema | {
            "title": title,
            "properties": schema["properties"] | properties,
            "required": list(dict.fromkeys([*schema["required"], *properties])),
        }

    # `outcome` tells a problem from an envelope for clients that do not check required fields.
    extend(
        "Problem", "RefusedBatchItem", _INDEX | {"outcome": {"type": "string", "const": "refused"}}
    )
    for method in METHODS.values():
        title, whole = method.__name__, schemas[method.__name__]
        required = [field for field in whole["required"] if field != "method"]
        schemas[f"{title}Request"] = whole | {"title": f"{title}Request", "required": required}
        typed = {
            "method": whole["properties"]["method"],
            "result": ref(method.result_type().__name__),
        }
        extend("Envelope", f"{title}Envelope", typed)
        extend(f"{title}Envelope", f"{title}BatchItem", _INDEX)

    # One Python generator fails when it tries a list, such as a SIF's errors, as a study's map.
    titles = [METHODS[n].__name__ for n in sorted(METHODS, key=GROUPS["The plant"].__contains__)]
    notes = _array({"type": "string"}, description="What was ignored or assumed in reading a file.")
    calculations = _array(ref("Calculation"), maxItems=MAX_BATCH_ITEMS)
    answers = [*(ref(f"{title}BatchItem") for title in titles), ref("RefusedBatchItem")]
    results = _array(ref("BatchItem"))
    return schemas | {
        "Calculation": {"anyOf": [ref(title) for title in titles]},
        "Batch": _object({"calculations": calculations}, {"notes": notes}),
        "BatchItem": {"anyOf": answers},
        "BatchResults": _object({"results": results}),
        "FileCheck": _object(
            {
                "passed": {"type": "boolean", "description": "False too with nothing to check."},
                "rows": _array(ref("Row")),
                "notes": notes,
                "results": results,
            }
        ),
    }


def describe(app: FastAPI) -> Json:
    if app.openapi_schema is None:
        spec = get_openapi(
            title=app.title,
            version=app.version,
            description=app.description,
            license_info=app.license_info,
            routes=app.routes,
        )
        for path in spec["paths"].values():
            for described in path.values():
                responses = described["responses"]
                for status, response in responses.items():
                    if "$ref" in response:  # Drop FastAPI's own form of 422.
                        responses[status] = {"$ref": response["$ref"]}
        problem = {MEDIA_TYPE: {"schema": ref("Problem")}}
        bearer = {"type": "http", "scheme": "bearer", "description": "An API key or an OIDC token."}
        spec["components"] = {
            "schemas": dict(sorted(_schemas().items())),
            "responses": {
                f"Problem{status}": {"description": text, "content": problem}
                for status, text in _PROBLEMS.items()
            },
            "securitySchemes": {"bearer": bearer},
        }
        app.openapi_schema = spec
    return app.openapi_schema
