"""The running service: where a calculation is done, and that it is recorded before it is sent."""

from collections.abc import Sequence
from contextlib import suppress

import msgspec
from fastapi import Request, Response

from hepsil.answers import Answer, Task, answer, refusal
from hepsil.api.access.callers import Access
from hepsil.api.access.keys import Scope
from hepsil.api.jobs.pool import Pool
from hepsil.api.metrics import Metrics
from hepsil.api.settings import Settings
from hepsil.audit.recorder import Recorder
from hepsil.audit.records import Idempotency
from hepsil.audit.store import Store, Submission
from hepsil.core.errors import HepsilError, NotFoundError
from hepsil.core.run import OverBudgetError
from hepsil.reports.dossier.options import house_style

# What may be done on the event loop: a body this small, and this much work beyond reading it.
INLINE_BYTES = 32 * 1024
INLINE_MICROSECONDS = 10_000.0


class Service:
    def __init__(self, settings: Settings) -> None:
        self.house_style = house_style(settings.logo, settings.fonts)
        self.access, self.metrics, self.pool = Access(settings), Metrics(), Pool(settings)
        self.recorder = None
        if settings.database_url:
            self.recorder = Recorder(
                Store(settings.database_url, settings.audit_secret, create=True)
            )

    def close(self) -> None:
        self.pool.close()
        if self.recorder:
            self.recorder.close()

    @property
    def store(self) -> Store:
        if self.recorder is None:
            raise NotFoundError("The audit store is off. Start the service with --database.")
        return self.recorder.store

    async def caller(self, request: Request, scope: Scope) -> str:
        request.scope["caller"] = name = await self.access.caller(
            request.scope["header_map"], scope
        )
        return name

    def task(self, *, trace: bool, method: str | None = None) -> Task:
        return Task(method, trace, keep_request=self.recorder is not None)

    async def answer(self, data: bytes, task: Task) -> Answer:
        """Inline if it is small; otherwise in a worker."""
        if len(data) <= INLINE_BYTES:
            try:
                return answer(data, task, INLINE_MICROSECONDS)
            except OverBudgetError:
                pass
        return await self.answer_in_worker(data, task)

    async def answer_in_worker(self, data: bytes, task: Task, *, admitted: bool = False) -> Answer:
        try:
            return await self.pool.run(answer, data, task, admitted=admitted)
        except HepsilError as error:
            return refusal(error, labels_of(data), task)

    async def settle(
        self,
        caller: str,
        answers: Sequence[tuple[int | None, Answer]],
        idempotency: Idempotency | None,
    ) -> list[bytes]:
        """Record the results among these answers, count them all, and give the bodies to send."""
        bodies = [given.body for _, given in answers]
        if self.recorder and (results := [pair for pair in answers if pair[1].status == 200]):
            stored = iter(await self.recorder.record(Submission(caller, results, idempotency)))
            bodies = [next(stored) if a.status == 200 else a.body for _, a in answers]
        for _, given in answers:
            self.metrics.count_calculation(given.method, given.outcome)
        return bodies


class _Labels(msgspec.Struct):
    """Read without building the rest of a large request."""

    method: str | None = None
    tag: str | None = None


def labels_of(data: bytes) -> dict[str, str | None]:
    with suppress(ValueError, RecursionError, msgspec.DecodeError):
        return msgspec.structs.asdict(msgspec.json.decode(data, type=_Labels))
    return {}


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


def json_response(body: bytes) -> Response:
    return Response(body, media_type="application/json")
