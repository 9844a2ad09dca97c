"""From requests and their answers to the bytes of a dossier."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import msgspec

from hepsil.core import jsontext
from hepsil.core.errors import InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.reports.dossier.options import Options
from hepsil.reports.html import as_html
from hepsil.reports.summary import FailOn

MAX_CALCULATIONS = 1000


def check_size(count: int) -> None:
    if count > MAX_CALCULATIONS:
        message = f"A report holds up to {MAX_CALCULATIONS} calculations. Split the batch."
        raise InvalidInputError.at("", message)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The model is many small lists that all live to the end, so collecting only costs time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def render(
    options: Options,
    requests: Sequence[Json],
    answers: Sequence[Json],
    notes: Sequence[str] = (),
    record: Json | None = None,
    fail_on: FailOn = "violation",
) -> bytes:
    """The dossier of these requests and their envelopes or problems."""
    from hepsil.reports.dossier.compose import compose

    check_size(len(answers))
    with _collector_paused():
        if options.form == "html":  # The model is gone before the collector wakes to walk it.
            return as_html(compose(options, requests, answers, notes, record, fail_on), options)
        dossier = compose(options, requests, answers, notes, record, fail_on)
    from hepsil.reports.pdf import as_pdf

    return as_pdf(dossier, options)


def render_json(
    options: Options, requests: Sequence[bytes], answers: Sequence[bytes], notes: Sequence[str] = ()
) -> bytes:
    def parsed(request: bytes) -> Any:
        with suppress(InvalidInputError):  # Its answer is a problem, which needs no request.
            return jsontext.parse(request)
        return {}

    decoded = list(map(msgspec.json.decode, answers))
    return render(options, list(map(parsed, requests)), decoded, notes)


def render_record(options: Options, record: bytes) -> bytes:
    fields = msgspec.json.decode(record)
    answer = fields["response"]
    return render(options, [fields["request"]], [answer], answer.get("reading_notes") or (), fields)
