"""Answering many calculations in order, a chunk at a time, across the workers."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterable, AsyncIterator, Sequence
from contextlib import aclosing
from dataclasses import dataclass

from hepsil.answers import Answer, Task, answer_short_ones, refusal
from hepsil.api.requests import too_large
from hepsil.api.service import INLINE_BYTES, INLINE_MICROSECONDS, Service, labels_of
from hepsil.audit.records import Idempotency
from hepsil.core.errors import HepsilError, InvalidInputError
from hepsil.core.limits import MAX_BODY_BYTES, MAX_STUDY_BYTES
from hepsil.methods import body_limit

CHUNK_ITEMS = 200
MAX_ANSWER_BYTES = 512 * 2**20
_INLINE_ITEMS = 8
_REFUSED = b'"outcome":"refused",'

Numbered = list[tuple[int | None, Answer]]


@dataclass
class Batch:
    service: Service
    caller: str
    task: Task
    idempotency: Idempotency | None = None

    async def _answer_chunk(self, items: list[bytes]) -> list[Answer]:
        small = [item for item in items if len(item) <= INLINE_BYTES]
        if len(small) <= _INLINE_ITEMS:
            quick = answer_short_ones(small, self.task, INLINE_MICROSECONDS / _INLINE_ITEMS)
        else:
            try:
                arguments = small, self.task, INLINE_MICROSECONDS
                quick = await self.service.pool.run(answer_short_ones, *arguments, admitted=True)
            except HepsilError:  # Then each goes alone, so that only the culprit fails.
                quick = [None] * len(small)
        done, answers = iter(quick), []
        for item in items:
            labels = labels_of(item) if len(item) > MAX_BODY_BYTES else {}
            if len(item) > (limit := body_limit(labels.get("method"))):
                # A line that was cut off has no labels, so its own limit is not known.
                limit = MAX_STUDY_BYTES if len(item) > MAX_STUDY_BYTES else limit
                answers.append(refusal(too_large(limit), labels, self.task))
            elif len(item) <= INLINE_BYTES and (ready := next(done)):
                answers.append(ready)
            else:  # A long item gets a deadline of its own.
                answers.append(await self.service.answer_in_worker(item, self.task, admitted=True))
        return answers

    async def answers(self, chunks: AsyncIterable[list[bytes]]) -> AsyncGenerator[Numbered, None]:
        """Each chunk's answers with their indices, while the next few are being worked on."""
        self.service.pool.admit()
        room = asyncio.Semaphore(self.service.pool.size + 1)
        started: asyncio.Queue[asyncio.Task[list[Answer]] | None] = asyncio.Queue()

        async def start() -> None:
            try:
                async for chunk in chunks:
                    await room.acquire()
                    started.put_nowait(asyncio.create_task(self._answer_chunk(chunk)))
            finally:
                started.put_nowait(None)

        starter, count = asyncio.create_task(start()), 0
        try:
            while working := await started.get():
                answers = await working
                room.release()
                yield list(enumerate(answers, count))
                count += len(answers)
            await starter
        finally:
            starter.cancel()
            while not started.empty():
                if working := started.get_nowait():
                    working.cancel()

    async def settle(self, answers: Numbered) -> list[bytes]:
        """Record a chunk, and give its items as they are sent."""
        return indexed(answers, await self.service.settle(self.caller, answers, self.idempotency))

    async def results(self, items: Sequence[bytes]) -> list[bytes]:
        """Every item's result, for an answer that is sent in one piece."""

        async def chunks() -> AsyncIterator[list[bytes]]:
            for first in range(0, len(items), CHUNK_ITEMS):
                yield list(items[first : first + CHUNK_ITEMS])

        results, size = [], 0
        async with aclosing(self.answers(chunks())) as answered:
            async for answers in answered:
                if (size := size + sum(len(a.body) for _, a in answers)) > MAX_ANSWER_BYTES:
                    message = "The answer would pass 512 MiB. Use NDJSON, or ?trace=false."
                    raise InvalidInputError.at("", message, status=413)
                results += await self.settle(answers)
        return results


def indexed(answers: Numbered, bodies: list[bytes]) -> list[bytes]:
    """Each body as a batch's item, which has an `index`, and an `outcome` even if refused."""
    return [
        b'{"index":%d,%s%s' % (index or 0, b"" if a.status == 200 else _REFUSED, body[1:])
        for (index, a), body in zip(answers, bodies, strict=True)
    ]
