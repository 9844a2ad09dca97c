"""JSON schemas of our types, in the forms that client generators can use."""

import json
from collections.abc import Iterable
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from hepsil.core.jsontext import Json

REF_TEMPLATE = "#/components/schemas/{model}"


def schemas_of(kinds: Iterable[type]) -> Json:
    """By name, with those of all the types that they hold."""
    _, found = TypeAdapter.json_schemas(
        [(kind, "validation", TypeAdapter(kind)) for kind in kinds],
        ref_template=REF_TEMPLATE,
        schema_generator=_Generator,
    )
    schemas: Json = found["$defs"]
    veiled = {REF_TEMPLATE.format(model=name) for name in schemas if "if" in schemas[name]}
    for schema in schemas.values():
        for field in schema.get("properties", {}).values():
            if any(choice.get("$ref") in veiled for choice in field.get("anyOf", ())):
                field |= _veiled({"anyOf": field.pop("anyOf")})
            if "x-default" in field:
                default = f"Default: `{json.dumps(field['x-default'])}`."
                field["description"] = f"{field.get('description', '')} {default}".lstrip()
    return schemas


def _veiled(schema: Json) -> Json:
    """The same rule to a validator, but any value to a generator."""
    return {"if": schema, "else": {"not": {}}}


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def tagged_union_schema(self, schema: Any) -> Json:
        """The choices exclude each other, so `anyOf` says as much as `oneOf`. With it a client
        stops at the first that fits, and does not stumble on the later ones."""
        choices = super().tagged_union_schema(schema)["oneOf"]
        # For a list in a union, generators write code that does not compile, or drop the schema.
        listed = any(choice.get("type") == "array" for choice in choices)
        return _veiled({"anyOf": choices}) if listed else {"anyOf": choices}

    def default_schema(self, schema: Any) -> Json:
        """Generated clients send every `default` as if it had been given, which changes the
        findings and breaks the rules between fields. So it goes under a name that they ignore."""
        described = super().default_schema(schema)
        if (default := described.pop("default", None)) is not None:
            described["x-default"] = default
        return described
