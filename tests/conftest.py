import compileall

import pytest
from hypothesis import HealthCheck, settings

from support import ROOT, Server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Where Python is told to write no bytecode, each server and command would compile it all again.
compileall.compile_dir(ROOT / "service", quiet=2)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A service with default settings, for tests that leave it as they found it."""
    running = Server(tmp_path_factory.mktemp("server"))
    yield running
    running.stop()


@pytest.fixture
def serve(tmp_path):
    """Starts services that end with the test."""
    started = []

    def start(*flags, env=None):
        started.append(Server(tmp_path, *flags, env=env, forked=True))
        return started[-1]

    yield start
    for running in started:
        running.stop()
