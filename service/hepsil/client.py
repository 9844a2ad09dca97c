"""A client for a running service. Importing it loads nothing of the server."""

import json
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import is_dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from types import NoneType, TracebackType
from typing import Any, Self, TypeVar, get_args, get_origin, get_type_hints
from urllib.parse import quote

import httpx
import msgspec

from hepsil.analysis.challenge import ChallengeResult
from hepsil.analysis.improve import ImproveResult
from hepsil.analysis.study_diff.comparison import StudyDiffResult
from hepsil.analysis.uncertainty import UncertaintyResult
from hepsil.core.catalog import Catalog
from hepsil.core.documents import AuditEntry, AuditPage, AuditRecord, Replay, Verification
from hepsil.core.envelope import Envelope
from hepsil.core.errors import HepsilError, InvalidInputError, Problem, UnavailableError, error_from
from hepsil.core.site_rate import SiteRateResult
from hepsil.hardware.subsystem import SubsystemResult
from hepsil.human.site_hep import SiteHepResult
from hepsil.methods import METHODS
from hepsil.plant.operation.impairment import ImpairmentResult
from hepsil.plant.operation.review import StudyReviewResult
from hepsil.plant.result import StudyResult
from hepsil.protection.alarm_layer import AlarmLayerResult
from hepsil.protection.fault_tree.top_event import FaultTreeResult
from hepsil.protection.lopa.scenario import LopaResult
from hepsil.protection.sif.result import SifResult

__all__ = ["Client"]

_T = TypeVar("_T")
Request = Mapping[str, Any]

_LONGEST_WAIT_SECONDS = 60.0


class Client:
    """Every failure raises a `hepsil.HepsilError`, whose `problem` is the problem document.

    A busy or unreachable service is tried again up to `retries` times, after its `Retry-After`.
    Retries reuse one idempotency key, so a calculation is never recorded twice.
    """

    def __init__(
        self, url: str, *, token: str | None = None, timeout: float = 60.0, retries: int = 3
    ) -> None:
        """`token` is an API key or an OIDC token. `timeout` is in seconds."""
        headers = {"Authorization": f"Bearer {_header('token', token.strip())}"} if token else {}
        bad_url = InvalidInputError.at("", "Give the service's URL, as in http://127.0.0.1:8000.")
        if not url.lower().startswith(("http://", "https://")):
            raise bad_url
        try:
            self._http = httpx.Client(base_url=url, headers=headers, timeout=timeout)
        except (httpx.InvalidURL, UnicodeError):
            raise bad_url from None
        self._retries = retries

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        at: TracebackType | None,
    ) -> None:
        self.close()

    def calculate(
        self, request: Request, *, trace: bool = True, idempotency_key: str | None = None
    ) -> Envelope[Any]:
        """Any calculation. Its `result` has the type that its `method` gives."""
        if not isinstance(method := request.get("method"), str):
            raise InvalidInputError.at("/method", "Give a method.")
        return _envelope(self._post(f"v1/{quote(method, '')}", request, trace, idempotency_key))

    def sif(self, request: Request, *, trace: bool = True) -> Envelope[SifResult]:
        return self.calculate({**request, "method": "sif"}, trace=trace)

    def subsystem(self, request: Request, *, trace: bool = True) -> Envelope[SubsystemResult]:
        return self.calculate({**request, "method": "subsystem"}, trace=trace)

    def alarm_layer(self, request: Request, *, trace: bool = True) -> Envelope[AlarmLayerResult]:
        return self.calculate({**request, "method": "alarm-layer"}, trace=trace)

    def lopa(self, request: Request, *, trace: bool = True) -> Envelope[LopaResult]:
        return self.calculate({**request, "method": "lopa"}, trace=trace)

    def fault_tree(self, request: Request, *, trace: bool = True) -> Envelope[FaultTreeResult]:
        return self.calculate({**request, "method": "fault-tree"}, trace=trace)

    def uncertainty(self, request: Request, *, trace: bool = True) -> Envelope[UncertaintyResult]:
        return self.calculate({**request, "method": "uncertainty"}, trace=trace)

    def improve(self, request: Request, *, trace: bool = True) -> Envelope[ImproveResult]:
        return self.calculate({**request, "method": "improve"}, trace=trace)

    def study(self, request: Request, *, trace: bool = True) -> Envelope[StudyResult]:
        return self.calculate({**request, "method": "study"}, trace=trace)

    def impairment(self, request: Request, *, trace: bool = True) -> Envelope[ImpairmentResult]:
        return self.calculate({**request, "method": "impairment"}, trace=trace)

    def study_review(self, request: Request, *, trace: bool = True) -> Envelope[StudyReviewResult]:
        return self.calculate({**request, "method": "study-review"}, trace=trace)

    def study_diff(self, request: Request, *, trace: bool = True) -> Envelope[StudyDiffResult]:
        return self.calculate({**request, "method": "study-diff"}, trace=trace)

    def challenge(self, request: Request, *, trace: bool = True) -> Envelope[ChallengeResult]:
        return self.calculate({**request, "method": "challenge"}, trace=trace)

    def site_rate(self, request: Request, *, trace: bool = True) -> Envelope[SiteRateResult]:
        return self.calculate({**request, "method": "site-rate"}, trace=trace)

    def site_hep(self, request: Request, *, trace: bool = True) -> Envelope[SiteHepResult]:
        return self.calculate({**request, "method": "site-hep"}, trace=trace)

    def batch(
        self,
        requests: Iterable[Request],
        *,
        trace: bool = True,
        idempotency_key: str | None = None,
        notes: Iterable[str] = (),
    ) -> list[Envelope[Any] | HepsilError]:
        """In order, each item's envelope, or the error that it would have raised alone. `notes`
        on how they were read go into their audit records."""
        body: dict[str, Any] = {"calculations": [dict(request) for request in requests]}
        if listed := list(notes):
            body["notes"] = listed
        return [
            _envelope(item) if "result" in item else error_from(_typed(item, Problem))
            for item in self._post("v1/batch", body, trace, idempotency_key)["results"]
        ]

    def catalog(self, name: str) -> Catalog:
        return _typed(self._json("GET", f"v1/catalogs/{quote(name, '')}"), Catalog)

    def records(
        self,
        *,
        project: str | None = None,
        tag: str | None = None,
        method: str | None = None,
        outcome: str | None = None,
        since: datetime | None = None,
        until: datetime | None = None,
    ) -> Iterator[AuditEntry]:
        """Audit records, the newest first, fetched a page at a time."""
        query = {"project": project, "tag": tag, "method": method, "outcome": outcome}
        query |= {name: t.isoformat() for name, t in (("since", since), ("until", until)) if t}
        while True:
            page = _typed(self._json("GET", "v1/audit/records", **query, limit=200), AuditPage)
            yield from page.records
            if page.next_cursor is None:
                return
            query["cursor"] = page.next_cursor

    def record(self, audit_id: str) -> AuditRecord:
        return _typed(self._json("GET", f"v1/audit/records/{quote(audit_id, '')}"), AuditRecord)

    def replay(self, audit_id: str) -> Replay:
        return _typed(self._json("POST", f"v1/audit/records/{quote(audit_id, '')}/replay"), Replay)

    def verify(self, *, head: str | None = None) -> Verification:
        return _typed(self._json("GET", "v1/audit/verify", head=head), Verification)

    def export(self) -> Iterator[bytes]:
        """The audit trail as NDJSON, in pieces to write to a file."""
        request = self._http.build_request("GET", "v1/audit/export")
        with closing(self._send(request, stream=True)) as response, _reaching():
            yield from response.iter_bytes()

    def _post(self, path: str, body: Request, trace: bool, key: str | None) -> Any:
        key = _header("idempotency key", key or str(uuid.uuid4()))
        headers = {"Content-Type": "application/json", "Idempotency-Key": key}
        try:
            # This encoder keeps a NaN for the service to refuse; a null would read as "omitted".
            content = json.dumps(dict(body))
        except (TypeError, ValueError) as error:
            raise InvalidInputError.at("", f"The request is not JSON: {error}.") from None
        request = self._http.build_request(
            "POST", path, content=content, headers=headers, params={"trace": trace}
        )
        return _decoded(self._send(request))

    def _json(self, verb: str, path: str, **query: Any) -> Any:
        given = {name: value for name, value in query.items() if value is not None}
        return _decoded(self._send(self._http.build_request(verb, path, params=given)))

    def _send(self, request: httpx.Request, *, stream: bool = False) -> httpx.Response:
        attempt = 0
        while True:
            wait = 0.25 * 2**attempt
            try:
                with _reaching():
                    response = self._http.send(request, stream=stream)
                    if response.is_success:
                        return response
                    response.read()
                wait = _retry_after(response, wait)
                raise error_from(_problem(response))
            except UnavailableError:
                if attempt >= self._retries or wait > _LONGEST_WAIT_SECONDS:
                    raise
            attempt += 1
            time.sleep(wait)


def _header(name: str, value: str) -> str:
    """Checked here, since httpx's own error would quote the value."""
    if not (value.isascii() and value.isprintable()):
        raise InvalidInputError.at("", f"The {name} may hold only visible ASCII characters.")
    return value


@contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except httpx.HTTPError as error:
        raise UnavailableError(f"The service did not answer ({type(error).__name__}).") from error


def _retry_after(response: httpx.Response, otherwise: float) -> float:
    value = response.headers.get("Retry-After", "")
    with suppress(TypeError, ValueError):
        if value.isdigit():
            return float(value)
        return max(0.0, (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds())
    return otherwise


def _problem(response: httpx.Response) -> Problem:
    try:
        return msgspec.json.decode(response.content, type=Problem)
    except (ValueError, msgspec.DecodeError):  # A proxy's own error page.
        status = response.status_code
        return Problem("about:blank", response.reason_phrase, status, f"HTTP status {status}.", [])


def _decoded(response: httpx.Response) -> Any:
    try:
        return msgspec.json.decode(response.content)
    except (ValueError, msgspec.DecodeError):
        raise HepsilError("The answer is not JSON. Is this URL a hepsil service?") from None


def _typed(document: Any, kind: type[_T]) -> _T:
    try:
        return msgspec.convert(document, kind)
    except msgspec.ValidationError as error:
        raise HepsilError(f"The answer was not understood ({error}). Upgrade hepsil.") from None


def _result(document: Any, kind: Any) -> Any:
    """A field that is newer than the answer is None: a retry gives the answer as first recorded."""
    with suppress(msgspec.ValidationError):
        return msgspec.convert(document, kind)
    inner = get_args(kind)
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(document, dict):
        hints = get_type_hints(kind)
        known = {name: _result(v, hints[name]) for name, v in document.items() if name in hints}
        return kind(**dict.fromkeys(hints) | known)
    if get_origin(kind) is list and isinstance(document, list):
        return [_result(item, inner[0]) for item in document]
    if inner[1:] == (NoneType,):
        return _result(document, inner[0])
    return _typed(document, kind)


def _envelope(document: Any) -> Envelope[Any]:
    envelope = _typed(document, Envelope[Any])
    if envelope.method in METHODS:  # A newer service's method keeps its result as a dict.
        envelope.result = _result(envelope.result, METHODS[envelope.method].result_type())
    return envelope
