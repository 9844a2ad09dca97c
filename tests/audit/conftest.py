"""Store tests run on SQLite, and on PostgreSQL where HEPSIL_TEST_POSTGRESQL names its folder."""

import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg
import pytest

from support import cli, free_port


class Cluster:
    """A private PostgreSQL server, which tests are free to stop."""

    def __init__(self, programs):
        self.programs, self.port, self.folder = (
            Path(programs),
            free_port(),
            Path(tempfile.mkdtemp()),
        )
        self.user = "postgres" if os.geteuid() == 0 else None  # It will not run as root.
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-sync")

    def _run(self, program, *arguments):
        command = [self.programs / program, "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True, capture_output=True)

    def start(self):
        options = f"-p {self.port} -k {self.folder} -c listen_addresses=127.0.0.1"
        self._run("pg_ctl", "start", "-o", options, "-l", self.folder / "log")

    def crash(self):
        self._run("pg_ctl", "stop", "--mode=immediate")

    def new_database(self, options=""):
        name, server = (
            f"t{uuid.uuid4().hex}",
            f"postgresql://postgres:pass-w0rd@127.0.0.1:{self.port}",
        )
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} {options}")
        return f"{server}/{name}"


@pytest.fixture(scope="session")
def cluster():
    if not (programs := os.environ.get("HEPSIL_TEST_POSTGRESQL")):
        pytest.skip(
            "the PostgreSQL tests need HEPSIL_TEST_POSTGRESQL, the folder that holds initdb"
        )
    running = Cluster(programs)
    running.start()
    yield running
    running.crash()
    shutil.rmtree(running.folder)


@pytest.fixture(params=["sqlite", "postgresql"])
def blank_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/audit.db"
    return request.getfixturevalue("cluster").new_database()


@pytest.fixture
def url(blank_url):
    """A migrated, empty store."""
    assert cli("migrate", "--database", blank_url).exit_code == 0
    return blank_url
