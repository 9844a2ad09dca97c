"""From a database URL to connections: to a SQLite file, or to one of some PostgreSQL hosts."""

import os
import re
import sqlite3
import time
from contextlib import closing
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DisconnectionError

from hepsil.core.errors import SetupError

TIMEOUT_SECONDS = 10
_IDLE_SECONDS = 0.2
_UNLOCKED = "win32-none" if os.name == "nt" else "unix-none"
_URL_HELP = (
    "The database URL must be sqlite:///PATH or postgresql://USER:PASSWORD@HOST/NAME, with any "
    "special character in the password percent-encoded."
)
_HOST = r"(?:\[([\da-fA-F:.]+)\]|([\w.-]+))(?::(\d+))?"
_HOSTS = re.compile(
    rf"(?P<start>postgres[\w+]*://(?:[^@]*@)?)(?P<hosts>{_HOST}(?:,{_HOST})+)(?P<end>[/?][^@]*|)"
)


def open_engine(url: str, *, read_only: bool) -> tuple[sa.Engine, Path | None, list[str]]:
    """The engine, its file if it has one, and the passwords that must stay out of the log."""
    try:
        parsed = _parse(url)
        backend, name = parsed.get_backend_name(), parsed.database
        if backend == "sqlite" and name and name != ":memory:" and not parsed.query:
            file = Path(name).absolute()
            return _sqlite(file, read_only), file, []
        # A second @ means that part of the password was read as the host, which errors would show.
        if backend in ("postgresql", "postgres") and url.count("@") <= 1:
            passwords = [str(p) for p in (parsed.password, parsed.query.get("password")) if p]
            return _postgresql(parsed, read_only), None, passwords
    except (ArgumentError, ValueError):
        pass
    raise SetupError(_URL_HELP)


def _parse(url: str) -> sa.URL:
    """SQLAlchemy takes libpq's list of hosts only in the query.

    >>> dict(_parse("postgresql://me@one:5433,[::1]/audit").query)
    {'host': 'one,::1', 'port': '5433,5432'}
    """
    if (several := _HOSTS.fullmatch(url)) is None:
        return sa.make_url(url)
    hosts = re.findall(_HOST, several["hosts"])
    names = ",".join(address or name for address, name, _ in hosts)
    ports = ",".join(port or "5432" for *_, port in hosts)
    rest = sa.make_url(several["start"] + several["end"])
    return rest.update_query_dict({"host": names, "port": ports})


def _sqlite(file: Path, read_only: bool) -> sa.Engine:
    def connect() -> sqlite3.Connection:
        frozen = _frozen(file) if read_only else ""
        connection = sqlite3.connect(
            f"{file.as_uri()}?{frozen}" if frozen else file,
            TIMEOUT_SECONDS,
            isolation_level=None,  # So that the driver leaves BEGIN to us.
            check_same_thread=False,
            uri=bool(frozen),
        )
        connection.text_factory = lambda data: data.decode(errors="replace")
        connection.execute(
            "PRAGMA locking_mode = EXCLUSIVE" if frozen else "PRAGMA synchronous = FULL"
        )
        return connection

    url = sa.URL.create("sqlite", database=str(file))
    return sa.create_engine(url, hide_parameters=True, creator=connect)


def _frozen(file: Path) -> str:
    """How to read a file beside which SQLite cannot make its index of the log, if it cannot."""
    try:
        with closing(sqlite3.connect(file, TIMEOUT_SECONDS)) as trial:
            trial.execute("PRAGMA schema_version")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY")):
            # `immutable` would pass over the records that are still in the log.
            logged = Path(f"{file.resolve()}-wal").exists()
            return f"mode=ro&vfs={_UNLOCKED}" if logged else "immutable=1"
        raise
    return ""


def _postgresql(url: sa.URL, read_only: bool) -> sa.Engine:
    defaults: dict[str, Any] = {"connect_timeout": 3, "tcp_user_timeout": 1000 * TIMEOUT_SECONDS}
    hosts = url.query.get("host", "")
    if not read_only and (isinstance(hosts, tuple) or "," in hosts):  # Pass over the standbys.
        defaults["target_session_attrs"] = "read-write"
    try:
        engine = sa.create_engine(
            url.set(drivername="postgresql+psycopg"),
            hide_parameters=True,
            pool_use_lifo=True,
            pool_timeout=TIMEOUT_SECONDS,
            # Each statement must see what the lock's previous holder committed.
            isolation_level="READ COMMITTED",
            # A pooler gives each transaction any connection, where nothing may have been prepared.
            connect_args={"client_encoding": "utf8", "prepare_threshold": None}
            | {name: value for name, value in defaults.items() if name not in url.query},
        )
    except ImportError:
        raise SetupError(
            'PostgreSQL needs a driver. In hepsil\'s folder, run: pip install ".[postgresql]"'
        ) from None

    @sa.event.listens_for(engine, "checkout")
    def ping_if_idle(connection: Any, record: Any, _: Any) -> None:
        """The server may have restarted since. Under load a ping would only slow each commit."""
        now = time.monotonic()
        if now - record.info.get("used", now) > _IDLE_SECONDS:
            try:
                engine.dialect.do_ping(connection)
            except engine.dialect.loaded_dbapi.Error:
                raise DisconnectionError from None
        record.info["used"] = now

    return engine
