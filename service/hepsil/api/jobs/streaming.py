"""A batch as NDJSON: a line each way, in flat memory.

Most HTTP clients read nothing until they have sent everything. Were the upload read only as fast
as answers leave, both sides would wait for ever. So it is taken in at full speed, to a temporary
file, and answered from there.
"""

import asyncio
import codecs
from collections.abc import AsyncIterator
from contextlib import aclosing
from hashlib import sha256
from tempfile import SpooledTemporaryFile
from typing import IO

import msgspec
from fastapi import Request, Response
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from hepsil.answers import refusal
from hepsil.api.jobs import hangup
from hepsil.api.jobs.chunks import CHUNK_ITEMS, Batch, Numbered, indexed
from hepsil.api.requests import read_body
from hepsil.audit.records import Idempotency
from hepsil.core.errors import HepsilError, error_from
from hepsil.core.jsontext import unicode_encoding
from hepsil.core.limits import MAX_STREAM_BYTES, MAX_STUDY_BYTES

MEDIA_TYPE = "application/x-ndjson"

_READ_BYTES = 256 * 1024


class _Spool:
    """An upload that is written and read at once."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.digest, self.grew = file, sha256(), asyncio.Event()
        self.written = 0

    def _write(self, piece: bytes) -> None:
        self.file.seek(self.written)
        self.written += self.file.write(piece)
        self.digest.update(piece)
        self.grew.set()

    async def fill(self, request: Request) -> None:
        try:
            await read_body(request, MAX_STREAM_BYTES, self._write)
        finally:
            self.grew.set()

    async def pieces(self, filling: asyncio.Task[None]) -> AsyncIterator[bytes]:
        """As UTF-8, whatever the upload's encoding."""
        position, decoder = 0, None
        while True:
            self.grew.clear()
            if position == self.written or (self.written < 4 and not filling.done()):
                if filling.done():
                    filling.result()
                    return
                await self.grew.wait()
                continue
            self.file.seek(position)
            piece = self.file.read(_READ_BYTES)
            if position == 0 and (encoding := unicode_encoding(piece)):
                decoder = codecs.getincrementaldecoder(encoding)("replace")
            position += len(piece)
            yield decoder.decode(piece).encode() if decoder else piece


async def _chunks(pieces: AsyncIterator[bytes]) -> AsyncIterator[list[bytes]]:
    rest = bytearray()
    async for piece in pieces:
        ending, *lines = piece.split(b"\n")
        rest += ending[: MAX_STUDY_BYTES + 1 - len(rest)]  # Enough to be refused as too large.
        if lines:
            lines, rest = [bytes(rest), *lines[:-1]], bytearray(lines[-1])
        lines = [line for line in lines if line.strip()]
        for first in range(0, len(lines), CHUNK_ITEMS):
            yield lines[first : first + CHUNK_ITEMS]
    if rest.strip():
        yield [bytes(rest)]


class StreamedBatch(Response):
    """A failure before the first line is an ordinary problem; after it, a line of its own."""

    def __init__(self, request: Request, batch: Batch, key: str | None) -> None:
        super().__init__()
        self.request, self.batch, self.key, self.started = request, batch, key, False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with SpooledTemporaryFile(_READ_BYTES) as file:
            spool = _Spool(file)
            filling = asyncio.create_task(spool.fill(self.request))
            answering = asyncio.create_task(self._answer(spool, filling, send))
            watching = asyncio.create_task(_until_gone(filling, receive))
            try:
                await asyncio.wait([answering, watching], return_when=asyncio.FIRST_COMPLETED)
                if answering.done():
                    answering.result()
                elif not self.started:
                    raise ClientDisconnect
            finally:
                for task in (filling, answering, watching):
                    task.cancel()
                await asyncio.gather(filling, answering, watching, return_exceptions=True)

    async def _send(self, send: Send, lines: list[bytes], *, more: bool = True) -> None:
        if not self.started:
            headers = [(b"content-type", MEDIA_TYPE.encode())]
            await send({"type": "http.response.start", "status": 200, "headers": headers})
            self.started = True
        body = b"\n".join([*lines, b""])
        await send({"type": "http.response.body", "body": body, "more_body": more})

    async def _answer(self, spool: _Spool, filling: asyncio.Task[None], send: Send) -> None:
        if self.key and self.batch.service.recorder:  # The key is bound to the whole body.
            await filling
            self.batch.idempotency = Idempotency(self.key, spool.digest.hexdigest())
        last = []
        try:
            async with aclosing(self.batch.answers(_chunks(spool.pieces(filling)))) as answered:
                async for answers in answered:
                    await self._send(send, await self._settle(answers))
        except HepsilError as error:
            if not self.started:
                raise
            last = [msgspec.json.encode(error.problem)]
        await self._send(send, last, more=False)

    async def _settle(self, answers: Numbered) -> list[bytes]:
        try:
            return await self.batch.settle(answers)
        except HepsilError as error:
            if not self.started:
                raise
            # A result that could not be recorded is withheld.
            failure, task = error_from(error.problem), self.batch.task
            withheld = [
                (index, refusal(failure, {"tag": a.tag}, task) if a.status == 200 else a)
                for index, a in answers
            ]
            return indexed(withheld, [a.body for _, a in withheld])


async def _until_gone(filling: asyncio.Task[None], receive: Receive) -> None:
    await asyncio.wait([filling])
    hangup.watch(receive)
    await hangup.happened()
