"""Validating a request, with errors that name the place and the mend."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from hepsil.core.errors import InputError, InvalidInputError, RuleError, RuleErrors, suggest
from hepsil.core.inputs import Input
from hepsil.core.limits import MAX_ERRORS_LISTED
from hepsil.core.pointers import escape
from hepsil.core.quantities import MAX_RATE_PER_HOUR
from hepsil.core.unions import BRANCH

_M = TypeVar("_M", bound=Input)
Schema = dict[str, Any]

_WANTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
}
_BOUNDS = {
    "less_than_equal": ("le", "at most"),
    "less_than": ("lt", "less than"),
    "greater_than_equal": ("ge", "at least"),
    "greater_than": ("gt", "more than"),
}


def validate(model: type[_M], document: Any) -> _M:
    try:
        valid: _M = model.__pydantic_validator__.validate_python(document)
        return valid
    except ValidationError as failure:
        details = list(_each(failure))
    # A misspelt field is also a missing one, and the misspelling is the more useful news.
    details.sort(key=lambda detail: detail["type"] != "extra_forbidden")
    errors = [_explain(model, document, detail) for detail in details[:MAX_ERRORS_LISTED]]
    unlisted = [InputError("", "")] * (len(details) - len(errors))
    raise InvalidInputError.of(errors + unlisted)


def _each(failure: ValidationError, above: tuple[int | str, ...] = ()) -> Iterator[ErrorDetails]:
    for detail in failure.errors(include_url=False):
        detail["loc"] = above + detail["loc"]
        several = detail.get("ctx", {}).get("error")
        if not isinstance(several, RuleErrors):
            yield detail
            continue
        if several.failure is not None:
            yield from _each(several.failure, detail["loc"])
        for rule in several.rules:
            yield {**detail, "ctx": {"error": rule}}


def _explain(model: type[Input], document: Any, detail: ErrorDetails) -> InputError:
    path = [key for key in detail["loc"] if not str(key).startswith(BRANCH) and key != "[key]"]
    pointer = "".join(f"/{escape(str(key))}" for key in path)
    kind, given, context = detail["type"], detail["input"], detail.get("ctx", {})

    if isinstance(rule := context.get("error"), RuleError):
        return InputError(f"{pointer}/{rule.field}" if rule.field else pointer, str(rule))
    if kind == "union_tag_invalid":
        return _explain_method(pointer, given, _forms(model, document, path))
    if kind == "extra_forbidden":
        fields = [k for f in _forms(model, document, path[:-1]) for k in f.get("properties", ())]
        message = f"There is no field {_shown(path[-1])} here. {suggest(str(path[-1]), fields)}"
    elif kind == "missing":
        about = [f["description"] for f in _forms(model, document, path) if "description" in f]
        message = " ".join([f"Give {path[-1]}.", *about[:1]]).replace("\n", " ")
    elif kind == "literal_error":
        valid = [word for form in _forms(model, document, path) for word in _words(form)]
        message = f"{_shown(given)} is not valid here. {suggest(str(given), valid)}"
    elif kind in _WANTED:
        message = f"Give {_WANTED[kind]}, not {_shown(given)}."
        if isinstance(given, str) and kind in ("float_type", "int_type", "bool_type"):
            message += " Write it without quotes or units, with a point for decimals."
    elif kind in _BOUNDS:
        key, words = _BOUNDS[kind]
        message = f"Give a value of {words} {context[key]:g}, not {_shown(given)}."
        message += _unit_hint(given, context[key]) if key == "le" else ""
    elif kind.startswith("recursion"):
        message = "This is nested too deeply. Flatten it."
    elif kind == "too_long":
        message = f"The limit here is {context['max_length']} items. Split the study."
    elif kind == "string_pattern_mismatch":
        message = f"{_shown(given)} does not have the form {context['pattern']}."
    else:
        message = f"{detail['msg']}."
    return InputError(pointer, message)


def _explain_method(pointer: str, given: Any, forms: list[Schema]) -> InputError:
    methods = [f["properties"]["method"]["const"] for f in forms if "properties" in f]
    listed = ", ".join(methods)
    if not isinstance(given, dict):
        return InputError(pointer, f"Give an object whose method is one of: {listed}.")
    if "method" not in given:
        return InputError(f"{pointer}/method", f"Give method, one of: {listed}.")
    name = given["method"]
    message = f"{_shown(name)} cannot stand here. {suggest(str(name), methods)}"
    return InputError(f"{pointer}/method", message)


def _unit_hint(given: float, limit: float) -> str:
    if limit == 1 and given <= 100:
        return f" If that is a percentage, write {given / 100:g}."
    if limit == MAX_RATE_PER_HOUR:
        return " Rates are per hour: multiply FIT by 1e-9, or divide a rate per year by 8760."
    return ""


def _shown(given: Any) -> str:
    if isinstance(given, dict | list):
        return "an object" if isinstance(given, dict) else "a list"
    if given is None or isinstance(given, bool):
        return {None: "null", True: "true", False: "false"}[given]
    text = repr(given)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _words(form: Schema) -> list[str]:
    return [str(word) for word in form.get("enum", [form["const"]] if "const" in form else [])]


@cache
def _schema(model: type[Input]) -> Schema:
    return model.model_json_schema()


def _forms(model: type[Input], document: Any, path: list[Any]) -> list[Schema]:
    """The schemas that the value at `path` may follow, given the methods named on the way."""
    root = _schema(model)

    def expand(schema: Schema) -> list[Schema]:
        if "$ref" in schema:
            return [schema, *expand(root["$defs"][schema["$ref"].rpartition("/")[2]])]
        choices = schema.get("anyOf", []) + schema.get("oneOf", [])
        return [schema, *(form for choice in choices for form in expand(choice))]

    def named(forms: list[Schema], node: Any) -> list[Schema]:
        method = [node.get("method")] if isinstance(node, dict) else None
        return [f for f in forms if _words(f.get("properties", {}).get("method", {})) == method]

    forms, node = expand(root), document
    for key in path:
        children = [
            form.get("properties", {}).get(key, form.get("items", form.get("additionalProperties")))
            for form in named(forms, node) or forms
        ]
        forms = [form for child in children if isinstance(child, dict) for form in expand(child)]
        node = node[key] if isinstance(node, list) else isinstance(node, dict) and node.get(key)
    return named(forms, node) or forms
