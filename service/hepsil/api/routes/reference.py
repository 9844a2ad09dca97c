"""The OpenAPI file as the page at /docs reads it.

That page writes out every nested calculation in every place that may take one, which for a study
freezes the browser. So here a nested calculation is only named; its own route lists its fields.
"""

from typing import Any

import msgspec
from fastapi import APIRouter, Request, Response

from hepsil.api.service import json_response
from hepsil.core.jsontext import Json

PATH = "/docs/openapi.json"

router = APIRouter(include_in_schema=False)


def _method_of(form: Json, schemas: Json) -> str | None:
    named = schemas.get(form.get("$ref", "").rpartition("/")[2], {})
    method: str | None = named.get("properties", {}).get("method", {}).get("const")
    return method


def _shallow(node: Any, schemas: Json) -> Any:
    if isinstance(node, list):
        return [_shallow(item, schemas) for item in node]
    if not isinstance(node, dict):
        return node
    forms = node.get("anyOf", ())
    methods = [method for form in forms if (method := _method_of(form, schemas))]
    if methods and any(form.get("type") == "number" for form in forms):
        nested = {"type": "object", "description": f"With a method: {', '.join(methods)}."}
        node = node | {"anyOf": [*(f for f in forms if not _method_of(f, schemas)), nested]}
    return {key: _shallow(value, schemas) for key, value in node.items()}


@router.get(PATH)
def for_the_reference(request: Request) -> Response:
    whole = request.app.openapi()
    spec = _shallow(whole, whole["components"]["schemas"])
    if root := request.app.root_path:
        spec["servers"] = [{"url": root}]
    return json_response(msgspec.json.encode(spec))
