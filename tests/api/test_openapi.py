"""What generated clients need of the description. .ci/test_clients.py runs the clients."""

import json

import pytest

import hepsil
from hepsil.core.inputs import Input
from hepsil.engine import read_request
from hepsil.methods import METHODS
from support import example


@pytest.fixture(scope="module")
def schemas(server):
    return server.get("/openapi.json").json()["components"]["schemas"]


def test_no_schema_has_a_default_to_send_or_is_built_with_all_of(schemas):
    text = json.dumps(schemas)
    assert ('"allOf":' in text, '"default":' in text) == (False, False)
    mode = schemas["SifRequest"]["properties"]["mode"]
    assert (mode["x-default"], '`"low_demand"`' in mode["description"]) == ("low_demand", True)


def test_a_generated_calculation_keeps_its_two_optional_arguments(server):
    paths = server.get("/openapi.json").json()["paths"]
    for name in (*METHODS, "batch"):
        listed = [each["name"] for each in paths[f"/v1/{name}"]["post"]["parameters"]]
        assert listed == ["trace", "Idempotency-Key"], name


def test_a_batchs_items_have_the_fields_that_their_schemas_require(server, schemas):
    body = {"calculations": [example("sif"), {"method": "sif"}]}
    good, bad = server.post("/v1/batch?trace=false", json=body).json()["results"]
    assert set(good) == set(schemas["SifBatchItem"]["required"])
    assert set(bad) == set(schemas["RefusedBatchItem"]["properties"])
    assert (good["outcome"], bad["outcome"]) == ("misses_target", "refused")


def with_nulls(given, read):
    """As some clients send it: with a null for every omitted field that may be null."""
    if isinstance(read, Input) and isinstance(given, dict):
        fields = type(read).model_fields
        nulls = {
            field.alias or name: None for name, field in fields.items() if field.default is None
        }
        return nulls | {k: with_nulls(v, getattr(read, k, None)) for k, v in given.items()}
    if isinstance(read, dict):
        return {key: with_nulls(value, read.get(key)) for key, value in given.items()}
    return list(map(with_nulls, given, read)) if isinstance(read, list) else given


@pytest.mark.parametrize("method", METHODS)
def test_a_null_is_the_same_as_an_omission(method):
    request = example(method)
    padded = with_nulls(request, read_request(request))
    assert padded != request
    assert hepsil.calculate(padded).to_dict() == hepsil.calculate(request).to_dict()
