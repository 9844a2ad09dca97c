"""The store where companies put it: behind a pooler, beside other applications, on a full disk."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import pytest

from hepsil import UnavailableError
from hepsil.answers import Task, answer
from hepsil.audit.database import Database
from hepsil.audit.records import Idempotency
from hepsil.audit.store import Store, Submission
from hepsil.audit.verify import verify
from hepsil.core.errors import SetupError
from support import FIXTURES, cli, eventually, example, free_port

ANSWER = answer(json.dumps(example("sil-band", tag="λ")).encode(), Task(keep_request=True))


def add(store, key=None):
    store.append([Submission("tester", [(None, ANSWER)], key and Idempotency(key, "body"))])


def count_after_adding(url):
    with closing(Store(url)) as store:
        add(store)
        found = verify(store.scan(), None)
    assert found.intact
    return found.records


def execute(url, *statements):
    """The first value of the last statement, if it has one."""
    database = Database(url)
    try:
        with database.writing() as connection:
            *_, last = map(connection.exec_driver_sql, statements)
            return last.scalar() if last.returns_rows else None
    finally:
        database.engine.dispose()


@contextmanager
def pgbouncer(cluster, url):
    """The URL of a pooler in transaction mode, which has fewer connections than it has callers."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    if program is None:
        pytest.skip("it needs pgbouncer")
    port, config = free_port(), cluster.folder / "pgbouncer.ini"
    config.write_text(
        f"[databases]\n* = host=127.0.0.1 port={cluster.port} user=postgres\n[pgbouncer]\n"
        f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
        "pool_mode = transaction\ndefault_pool_size = 2\nserver_round_robin = 1\n"
    )
    pooled = url.replace(f":{cluster.port}/", f":{port}/")

    def listens():
        with suppress(psycopg.OperationalError), psycopg.connect(pooled):
            return True

    with subprocess.Popen([program, "--quiet", config], user=cluster.user) as process:
        try:
            eventually(listens)
            yield pooled
        finally:
            process.kill()


def test_behind_pgbouncer_in_transaction_mode(cluster):
    with pgbouncer(cluster, cluster.new_database()) as url:
        assert cli("migrate", "--database", url).exit_code == 0

        def replica(name):
            with closing(Store(url)) as store:
                for number in range(20):
                    add(store, f"{name}{number}")
                store.check_writable()

        with ThreadPoolExecutor() as threads:
            list(threads.map(replica, "abcd"))
        assert count_after_adding(url) == 81


@pytest.mark.parametrize("theirs", ["0001", "ae1027a6acf"])
def test_another_applications_migrations_are_left_alone(blank_url, theirs):
    table = "alembic_version"
    execute(
        blank_url,
        f"CREATE TABLE {table} (version_num text)",
        f"INSERT INTO {table} VALUES ('{theirs}')",
    )
    assert "hepsil migrate" in cli("audit", "list", "--database", blank_url).stderr
    assert cli("migrate", "--database", blank_url).exit_code == 0
    assert (count_after_adding(blank_url), execute(blank_url, f"SELECT * FROM {table}")) == (
        1,
        theirs,
    )


def test_another_applications_audit_records_are_not_taken_for_ours(blank_url):
    execute(blank_url, "CREATE TABLE audit_records (id integer)")
    run = cli("migrate", "--database", blank_url)
    assert (run.exit_code, "Another application" in run.stderr) == (2, True)


def test_a_store_that_keeps_its_revision_under_alembics_name_opens_unchanged(url):
    execute(url, "ALTER TABLE hepsil_version RENAME TO alembic_version")
    assert count_after_adding(url) == 1
    assert cli("migrate", "--database", url).exit_code == 0
    assert count_after_adding(url) == 2
    with pytest.raises(UnavailableError):
        execute(url, "SELECT * FROM hepsil_version")


def test_a_latin1_database_is_refused_at_the_start_but_can_still_be_read(cluster, monkeypatch):
    url = cluster.new_database("ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    run = cli("migrate", "--database", url)
    assert (run.exit_code, "LATIN1" in run.stderr) == (2, True)
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(Database, "check_encoding", lambda *_: None)
        assert cli("migrate", "--database", url).exit_code == 0
    with closing(Store(url)) as store, pytest.raises(SetupError, match="UTF8"):
        store.check_writable()
    assert cli("audit", "verify", "--database", url).exit_code == 0


def test_of_several_hosts_the_one_that_is_up_is_used(cluster):
    host = f"127.0.0.1:{cluster.port}"
    url = cluster.new_database().replace(host, f"127.0.0.1:{free_port()},{host}")
    assert cli("migrate", "--database", url).exit_code == 0
    assert count_after_adding(f"{url}?sslmode=disable") == 1
    execute(url, f"ALTER DATABASE {url.rpartition('/')[2]} SET default_transaction_read_only = on")
    with pytest.raises(UnavailableError):  # As a standby is, it is now passed over by a writer.
        execute(url, "SELECT 1")
    assert cli("audit", "verify", "--database", url).exit_code == 0


def test_postgresql_is_not_writable_until_a_row_fits_again(cluster):
    cli("migrate", "--database", url := cluster.new_database())
    with closing(Store(url)) as store:
        add(store)
        execute(
            url,
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN RAISE disk_full; END $$",
            "CREATE TRIGGER no_room BEFORE INSERT ON audit_records FOR EACH ROW "
            "EXECUTE FUNCTION no_room()",
        )
        for attempt in (lambda: add(store), store.check_writable, store.check_writable):
            with pytest.raises(UnavailableError):
                attempt()
        execute(url, "DROP TRIGGER no_room ON audit_records")
        store.check_writable()
    assert count_after_adding(url) == 2


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="it needs a limit on file size")
def test_it_is_not_ready_while_sqlite_is_full_or_gone_and_never_shows_where(serve, tmp_path):
    url = f"sqlite:///{tmp_path}/audit.db"
    server, unlimited = serve("--database", url), psutil.RLIM_INFINITY
    assert server.calculate(example("sif")).is_success
    process = psutil.Process(server.process.pid)
    process.rlimit(psutil.RLIMIT_FSIZE, (20_000, unlimited))
    refused = [server.get("/readyz"), server.calculate(example("sif"))]
    process.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))
    assert server.get("/readyz").is_success
    assert server.http.head("/v1/audit/export").is_success
    assert count_after_adding(url) == 2
    (tmp_path / "audit.db").unlink()
    refused.append(server.get("/readyz"))
    assert [(a.status_code, tmp_path.name in a.text) for a in refused] == [(503, False)] * 3


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's permissions")
@pytest.mark.parametrize("copied", [[""], ["", "-wal"], ["", "-wal", "-shm"]], ids=str)
def test_a_backup_verifies_whole_in_a_read_only_folder(tmp_path, copied):
    file, backups = Path(shutil.copy(FIXTURES / "audit-0001.sqlite", tmp_path)), tmp_path / "b #1"
    backups.mkdir()
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    with closing(Store(f"sqlite:///{file}", "fixture")) as store:
        add(store)  # The fourth record, which is in the log for as long as the store is open.
        for suffix in copied:
            Path(shutil.copy(f"{file}{suffix}", backups)).chmod(0o444)
    backups.chmod(0o555)
    like_anyone = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [sys.executable, "-m", "hepsil", "audit", "verify"]
    env = {
        "HEPSIL_DATABASE_URL": f"sqlite:///{backups / file.name}",
        "HEPSIL_AUDIT_SECRET": "fixture",
    }
    done = subprocess.run([*like_anyone, *command], env=os.environ | env, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["records"] == (4 if "-wal" in copied else 3)
    assert len(list(backups.iterdir())) == len(copied)
