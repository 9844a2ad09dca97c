"""What the tests share: short ways to calculate, and a real server on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import pytest
from click.testing import CliRunner
from hypothesis import strategies as st

import hepsil
from forked import Forked
from hepsil.cli import main
from hepsil.methods import METHODS

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
FIXTURES = ROOT / "tests" / "fixtures"

BETA = {"zero": 0, "low": 1 / 20, "moderate": 1 / 7, "high": 1 / 2, "complete": 1}
levels = st.sampled_from(list(BETA))
chances = st.floats(1e-9, 1)


def close(expected, rel=1e-9):
    """With no absolute tolerance, which would let any small probability pass."""
    return pytest.approx(expected, rel=rel, abs=1e-300)


def example(name, **changes):
    """A method's own example, or a file of examples/."""
    if name in METHODS:
        return json.loads(json.dumps({"method": name, **METHODS[name].example})) | changes
    return json.loads((EXAMPLES / name).read_text("utf-8")) | changes


def result(request=(), **fields):
    return hepsil.calculate(dict(request, **fields)).result


def findings(request=(), **fields):
    return {f.code: f for f in hepsil.calculate(dict(request, **fields)).findings}


def refusal(request=(), **fields):
    with pytest.raises(hepsil.InvalidInputError) as caught:
        hepsil.calculate(dict(request, **fields))
    return caught.value.problem.errors[0]


def cli(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return outcome


class Server:
    """`hepsil serve` in a process of its own."""

    def __init__(self, folder, *flags, env=None, forked=False):
        port = free_port()
        self.url, self.log = f"http://127.0.0.1:{port}", folder / f"server-{port}.log"
        clean = {k: v for k, v in os.environ.items() if not k.startswith("HEPSIL_")}
        arguments = ["serve", *map(str, flags)]
        env = clean | {"HEPSIL_PORT": str(port)} | (env or {})
        with self.log.open("wb") as log:
            if forked:
                self.process = Forked(arguments, env, self.log)
            else:
                command = [sys.executable, "-m", "hepsil", *arguments]
                self.process = subprocess.Popen(command, env=env, stderr=log)
        # There is no TLS here, and loading the authorities takes time.
        self.http = httpx.Client(base_url=self.url, timeout=60, trust_env=False, verify=False)
        self.get, self.post = self.http.get, self.http.post
        try:
            eventually(self._answers, 60)
        except BaseException:
            self.stop()
            raise

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(httpx.TransportError):
            return self.get("/healthz").is_success

    def calculate(self, request, **options):
        return self.post(f"/v1/{request['method']}", json=request, **options)

    def job_workers(self):
        with suppress(psutil.Error):
            children = psutil.Process(self.process.pid).children()
            return [child for child in children if "spawn_main" in " ".join(child.cmdline())]
        return []

    def stop(self):
        self.http.close()
        self.process.terminate()
        self.process.wait(60)
