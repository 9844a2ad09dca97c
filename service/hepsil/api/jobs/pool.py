"""Worker processes for long jobs, under a deadline and a memory bound, behind a short queue."""

import asyncio
import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import psutil
from starlette.requests import ClientDisconnect

from hepsil.api import logs
from hepsil.api.jobs import hangup
from hepsil.api.settings import Settings
from hepsil.core.errors import HepsilError, InvalidInputError, UnavailableError
from hepsil.core.inputs import read_fields_directly
from hepsil.methods import METHODS

logger = logging.getLogger(__name__)

_T = TypeVar("_T")
_POLL_SECONDS = 0.02
_START_SECONDS = 60.0
# A job that nobody waits for may run this long, since a new worker would cost more.
_GRACE_SECONDS = 0.25
_BUSY = "The service is busy with long calculations. Try again shortly."
_ADVICE = "Split it, use fewer samples, or run it with `hepsil calc`, which has no such limit."


def _work(pipe: Any) -> None:
    """A worker's whole life."""
    for number in (signal.SIGINT, signal.SIGTERM):  # The server decides when, after its last job.
        signal.signal(number, signal.SIG_IGN)
    logs.configure()
    read_fields_directly()
    gc.set_threshold(500_000)  # A large study holds about as many objects, and few are garbage.
    list(METHODS.values())  # Imported now, so that no job's deadline pays for it.
    with suppress(psutil.Error):  # Small calculations in the server come first.
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            function, arguments = pipe.recv()
            try:
                outcome = function(*arguments)
            except HepsilError as error:
                outcome = error
            except Exception:
                logger.exception("A job failed")
                outcome = HepsilError("The engine failed on this input. Report it.")
            pipe.send(outcome)
            del outcome, arguments


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()
        self.usage = psutil.Process(self.process.pid)
        if not self.pipe.poll(_START_SECONDS):
            self.stop()
        self.pipe.recv()

    def megabytes(self) -> float:
        return float(self.usage.memory_info().rss) / 2**20

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Pool:
    """Workers start when first needed. One that dies or is stopped is replaced the same way."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.size = settings, settings.job_workers
        self._threads = ThreadPoolExecutor(self.size, "job")
        self._idle: list[_Worker] = []
        self._jobs, self._closing = 0, False

    def admit(self) -> None:
        if self._jobs >= self.size + self.settings.job_queue:
            raise UnavailableError(_BUSY)

    async def run(self, function: Callable[..., _T], *arguments: Any, admitted: bool = False) -> _T:
        """`admitted` is for the later jobs of a batch, which wait rather than be turned away.

        The job is ended if this call is cancelled, or if the request's caller hangs up.
        """
        if not admitted:
            self.admit()
        abandoned = threading.Event()
        job = self._threads.submit(self._supervise, function, arguments, abandoned)
        done, gone = asyncio.wrap_future(job), asyncio.create_task(hangup.happened())
        either = partial(asyncio.wait, [done, gone], return_when=asyncio.FIRST_COMPLETED)
        self._jobs += 1
        try:
            await either(timeout=None if admitted else self.settings.job_seconds)
            if not gone.done() and job.cancel():  # Still queued after a whole deadline.
                raise UnavailableError(_BUSY)
            await either()
            if gone.done():
                raise ClientDisconnect
            outcome: _T = done.result()
            return outcome
        finally:
            self._jobs -= 1
            abandoned.set()
            done.cancel()
            gone.cancel()

    def _take(self) -> _Worker:
        with suppress(IndexError):
            while not (worker := self._idle.pop()).process.is_alive():
                worker.stop()
            return worker
        return _Worker()

    def _supervise(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], abandoned: threading.Event
    ) -> Any:
        seconds, memory = self.settings.job_seconds, self.settings.job_memory_mb
        worker = None
        try:
            worker = self._take()
            started = time.monotonic()
            worker.pipe.send((function, arguments))
            while not worker.pipe.poll(_POLL_SECONDS):
                if self._closing:
                    raise UnavailableError("The service is shutting down.")
                elapsed = time.monotonic() - started
                if abandoned.is_set() and elapsed > _GRACE_SECONDS:
                    return None
                if elapsed > seconds:
                    raise InvalidInputError.at("", f"This takes more than {seconds:g} s. {_ADVICE}")
                if worker.megabytes() > memory:
                    raise InvalidInputError.at("", f"This needs more than {memory} MB. {_ADVICE}")
            outcome = worker.pipe.recv()
            if worker.megabytes() < memory / 2:  # Otherwise the next job would pay for this one.
                self._idle.append(worker)
                worker = None
        except (EOFError, OSError, psutil.Error):
            logger.error("A worker process died")
            raise UnavailableError("The calculation's worker stopped. Try again.") from None
        finally:
            if worker is not None:
                worker.stop()
        if isinstance(outcome, HepsilError):
            raise outcome
        return outcome

    def close(self) -> None:
        self._closing = True
        self._threads.shutdown(cancel_futures=True)
        for worker in self._idle:
            worker.stop()
