"""The `hepsil` command in a process forked from one that has already done its imports.

Importing is most of what starting a server costs, and the tests start dozens.
"""

import multiprocessing
import os
import sys

from hepsil.cli import main
from hepsil.methods import GROUPS

_CONTEXT = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
_METHODS = [place.partition(":")[0] for group in GROUPS.values() for place in group.values()]
_CONTEXT.set_forkserver_preload(["hepsil.api.server", "alembic.command", "psycopg", *_METHODS])


class Forked(_CONTEXT.Process):
    """With as much of Popen as the tests use."""

    def __init__(self, arguments, env, log):
        super().__init__()
        self.arguments, self.env, self.log = arguments, env, log
        self.start()

    def run(self):
        os.environ.clear()
        os.environ.update(self.env)
        with self.log.open("ab") as log:
            os.dup2(log.fileno(), 2)
        sys.stdin = None  # Or uvicorn would name to its workers a descriptor that they lack.
        main(self.arguments)

    def poll(self):
        return self.exitcode

    def wait(self, timeout):
        self.join(timeout)
        assert self.exitcode is not None, "it did not end"
