"""Keeping Python's cycle collector out of work that builds many objects and frees few."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """It would walk the growing heap again and again, so that ten times the input took seventeen
    times as long. Use it only on work whose memory is bounded by its input. It also decorates."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()
