"""Reading JSON as people send it, and refusing what would be read in more than one way."""

import codecs
import json
import math
import re
from collections import Counter
from typing import Any

import msgspec

from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.limits import MAX_DEPTH
from hepsil.core.pointers import escape

Json = dict[str, Any]

_TOO_DEEP = f"The JSON is nested more than {MAX_DEPTH} levels deep. Flatten it."
_SURROGATE = re.compile("[\ud800-\udfff]")


def unicode_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None


def decode(data: bytes) -> str:
    """Text from UTF-8, with or without a byte-order mark, or from UTF-16."""
    try:
        return data.decode(unicode_encoding(data) or "utf-8")
    except UnicodeDecodeError as error:
        message = f"Byte {error.start} is not valid {error.encoding}. Save the text as UTF-8."
        raise InvalidInputError.at("", message, status=400) from None


def parse(data: bytes) -> Any:
    """Decode JSON; refuse duplicate keys, NaN, infinities and deep nesting by their pointers."""
    try:
        document = msgspec.json.decode(data)
        # A dropped duplicate takes a colon with it, and only this escape could add one.
        whole = msgspec.json.encode(document).count(b":") == data.count(b":")
        if whole and b"\\u003" not in data:
            if data.count(b"{") + data.count(b"[") > MAX_DEPTH:
                check_depth(document)
            return document
    except (ValueError, msgspec.DecodeError, RecursionError):
        pass
    return _parse_carefully(decode(data))


def check_depth(document: Any) -> None:
    level = [document]
    for _ in range(MAX_DEPTH + 1):
        containers = [node for node in level if isinstance(node, dict | list)]
        if not containers:
            return
        level = [v for c in containers for v in (c.values() if isinstance(c, dict) else c)]
    raise InvalidInputError.at("", _TOO_DEEP)


class _Object(dict[str, Any]):
    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.keys_given = [key for key, _ in pairs]


def _parse_carefully(text: str) -> Any:
    try:
        document = json.loads(
            text,
            object_pairs_hook=_Object,
            parse_int=lambda digits: int(digits) if len(digits) < 19 else float(digits),
        )
    except RecursionError:
        raise InvalidInputError.at("", _TOO_DEEP) from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        message = f"This is not JSON: {error.msg} at {where}."
        empty = "The input is empty. Send a JSON object."
        raise InvalidInputError.at("", message if text.strip() else empty, status=400) from None
    check_depth(document)
    errors: list[InputError] = []
    document = _inspect(document, "", errors)
    if errors:
        raise InvalidInputError.of(errors)
    return document


def _inspect(node: Any, at: str, errors: list[InputError]) -> Any:
    if isinstance(node, _Object):
        if any(_SURROGATE.search(key) for key in node):
            errors.append(InputError(at, "A key holds half of a Unicode character. Retype it."))
            return None
        errors.extend(
            InputError(f"{at}/{escape(key)}", f"'{key}' is given {count} times. Keep one.")
            for key, count in Counter(node.keys_given).items()
            if count > 1
        )
        return {key: _inspect(v, f"{at}/{escape(key)}", errors) for key, v in node.items()}
    if isinstance(node, list):
        return [_inspect(item, f"{at}/{index}", errors) for index, item in enumerate(node)]
    if isinstance(node, float) and not math.isfinite(node):
        errors.append(InputError(at, "Give a finite number, not NaN or infinity."))
    elif isinstance(node, str) and _SURROGATE.search(node):
        errors.append(InputError(at, "The text holds half of a Unicode character. Retype it."))
    return node
