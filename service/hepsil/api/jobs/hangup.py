"""Knowing that the caller has hung up, so that nobody goes on working for them."""

import asyncio
from contextvars import ContextVar

from starlette.types import Receive

_receive: ContextVar[Receive | None] = ContextVar("receive", default=None)


def watch(receive: Receive | None) -> None:
    """From here on this request's jobs end with its connection. No more of its body is read."""
    _receive.set(receive)


async def happened() -> None:
    """Returns when the watched caller has gone, and never if none is watched."""
    if (receive := _receive.get()) is None:
        await asyncio.Event().wait()
    else:
        while (await receive())["type"] != "http.disconnect":
            pass
