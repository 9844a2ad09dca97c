"""Running a recorded request under today's engine."""

import math
from collections.abc import Iterator
from typing import Any

import msgspec

from hepsil.audit.records import Record
from hepsil.core import jsontext
from hepsil.core.documents import Difference, Replay
from hepsil.core.errors import InvalidInputError
from hepsil.core.pointers import escape
from hepsil.core.version import __version__
from hepsil.engine import calculate


def replay(record: Record) -> Replay:
    recorded = jsontext.parse(record.response.encode())
    try:
        today = calculate(jsontext.parse(record.request.encode()), trace=False).to_dict()
    except InvalidInputError as error:
        differences = [Difference("", "a result", msgspec.to_builtins(error.problem))]
    else:
        then, now = _essence(recorded), _essence(today)
        # A remark that a later release adds is no difference. A new warning is one.
        now["findings"] = [
            f for f in now["findings"] if f in then["findings"] or not f.startswith("info ")
        ]
        differences = list(_differences("", then, now))
    return Replay(not differences, record.engine_version, __version__, differences)


def _essence(response: dict[str, Any]) -> dict[str, Any]:
    """What must not change. Wording and the trace may."""
    findings = sorted(
        f"{f['severity']} {f['code']} at {f['pointer']}" for f in response["findings"]
    )
    return {"outcome": response["outcome"], "result": response["result"], "findings": findings}


def _differences(at: str, old: Any, new: Any) -> Iterator[Difference]:
    if isinstance(old, dict) and isinstance(new, dict):
        # A field that a later release adds is no difference.
        for key, value in old.items():
            yield from _differences(f"{at}/{escape(key)}", value, new.get(key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences(f"{at}/{index}", *pair)
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=1e-12):
            yield Difference(at, old, new)
    elif old != new:
        yield Difference(at, old, new)
