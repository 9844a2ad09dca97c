"""From the bytes of a request to the bytes of its answer, in a form that crosses processes."""

import logging
import math
from typing import Any, NamedTuple

import msgspec

from hepsil.core import jsontext
from hepsil.core.errors import HepsilError
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.core.run import OverBudgetError
from hepsil.engine import evaluate, read_request
from hepsil.methods import METHODS

logger = logging.getLogger(__name__)


class Answer(NamedTuple):
    """An envelope or a problem document, with what the metrics and the audit store need of it."""

    status: int
    body: bytes
    method: str
    outcome: str = "refused"
    tag: str | None = None
    project: str | None = None
    input_sha256: str = ""
    request: bytes = b""

    def with_audit_id(self, audit_id: str) -> bytes:
        """The key is matched with its quotes, which users' text can only hold escaped."""
        slot = b'"input_sha256":"%s","audit_id":' % self.input_sha256.encode()
        return self.body.replace(slot + b"null", b'%s"%s"' % (slot, audit_id.encode()), 1)


class Task(NamedTuple):
    """How to answer. `method` is the one that a route implies."""

    method: str | None = None
    trace: bool = True
    keep_request: bool = False
    reading_notes: list[str] | None = None


def answer(data: bytes, task: Task, budget: float = math.inf) -> Answer:
    """Raises only `OverBudgetError`; every other failure is an answer."""
    document: Any = None
    try:
        document = jsontext.parse(data)
        request = read_request(document, task.method)
        envelope = evaluate(request, trace=task.trace, budget=budget)
        envelope.reading_notes = task.reading_notes
        kept = (
            msgspec.json.encode({"method": request.method, **document})
            if task.keep_request
            else b""
        )
        details = envelope.outcome, request.tag, request.project, envelope.input_sha256
        return Answer(200, envelope.to_json(), request.method, *details, kept)
    except OverBudgetError:
        raise
    except HepsilError as error:
        return refusal(error, document, task)
    except Exception:  # One item's fault must not spoil a batch.
        logger.exception("A calculation failed")
        return refusal(HepsilError("The engine failed on this input. Report it."), document, task)


def refusal(error: HepsilError, document: Any, task: Task) -> Answer:
    fields = document if isinstance(document, dict) else {}
    tag, method = fields.get("tag"), task.method or fields.get("method")
    error.problem.tag = tag[:MAX_TEXT_LENGTH] if isinstance(tag, str) else None
    method = method if isinstance(method, str) and method in METHODS else "unknown"
    return Answer(error.problem.status, msgspec.json.encode(error.problem), method)


def answer_short_ones(items: list[bytes], task: Task, budget: float) -> list[Answer | None]:
    """None stands for an item that needs more than the budget."""
    answers: list[Answer | None] = []
    for item in items:
        try:
            answers.append(answer(item, task, budget))
        except OverBudgetError:
            answers.append(None)
    return answers
