"""Committing in groups: whatever arrives during one commit shares the next."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from hepsil.audit.engines import TIMEOUT_SECONDS
from hepsil.audit.store import Store, Submission
from hepsil.core.errors import UnavailableError

_MAX_GROUP = 64
_LINGER_SECONDS = 0.001


class Recorder:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._thread = ThreadPoolExecutor(1, "audit")
        self._waiting: list[tuple[Submission, asyncio.Future[list[bytes]]]] = []
        self._writer: asyncio.Task[None] | None = None

    async def record(self, submission: Submission) -> list[bytes]:
        """The responses as stored. It returns only once they are durable."""
        stored: asyncio.Future[list[bytes]] = asyncio.get_running_loop().create_future()
        self._waiting.append((submission, stored))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._write())
        try:
            async with asyncio.timeout(2 * TIMEOUT_SECONDS):
                return await stored
        except TimeoutError:
            self._waiting = [pair for pair in self._waiting if not pair[1].done()]
            raise UnavailableError("The audit store does not answer. Try again shortly.") from None

    async def _write(self) -> None:
        while group := self._waiting[:_MAX_GROUP]:
            del self._waiting[:_MAX_GROUP]
            appending = self._thread.submit(self.store.append, [s for s, _ in group])
            try:
                outcomes: list[list[bytes] | Exception] = [*await asyncio.wrap_future(appending)]
            except Exception as error:  # Whatever it was, nobody may go on waiting.
                outcomes = [error] * len(group)
            for (_, stored), outcome in zip(group, outcomes, strict=True):
                if stored.done():
                    continue
                if isinstance(outcome, Exception):
                    stored.set_exception(outcome)
                else:
                    stored.set_result(outcome)
            if len(group) > 1:  # Those just answered are about to call again; let them join.
                await asyncio.sleep(_LINGER_SECONDS)

    def close(self) -> None:
        self._thread.shutdown()
        self.store.close()
