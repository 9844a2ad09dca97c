"""Transactions on SQLite or PostgreSQL, the write lock, and errors that hold no password."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import SQLAlchemyError

from hepsil.audit.engines import TIMEOUT_SECONDS, open_engine
from hepsil.core.errors import SetupError, UnavailableError

logger = logging.getLogger(__name__)

# One lock orders the chain across workers and replicas. The settings last for the transaction.
_POSTGRESQL_LOCK = (
    "SELECT set_config('synchronous_commit', 'on', true),"
    f" set_config('lock_timeout', '{TIMEOUT_SECONDS}s', true),"
    f" set_config('idle_in_transaction_session_timeout', '{TIMEOUT_SECONDS}s', true),"
    " pg_advisory_xact_lock(114784920496492)"
)


class Database:
    def __init__(self, url: str, *, read_only: bool = False) -> None:
        self.engine, self.file, self._passwords = open_engine(url, read_only=read_only)
        self._opened: os.stat_result | None = None

    def _check_file(self) -> None:
        """Open connections would go on writing to a file that was deleted or replaced."""
        if self.file is None or self._opened is None:
            return
        with suppress(OSError):
            if os.path.samestat(self._opened, self.file.stat()):
                return
        message = "The audit store's file is gone or was replaced. Put it back, or restart."
        logger.error(message)
        raise UnavailableError(message)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        self._check_file()
        try:
            with self.engine.connect() as connection:
                if self.file and self._opened is None:
                    self._opened = self.file.stat()
                yield connection
        except (SQLAlchemyError, self.engine.dialect.loaded_dbapi.Error) as error:
            cause = str(getattr(error, "orig", None) or error).partition("\n")[0]
            for password in self._passwords:
                cause = cause.replace(password, "***")
            logger.error("The audit store failed: %s", cause)
            raise UnavailableError("The audit store is unavailable. Try again shortly.") from None

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that holds the store's one write lock, and is durable once it ends."""
        with self.reading() as connection, connection.begin():
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self.file else _POSTGRESQL_LOCK)
            yield connection
        self._check_file()

    def check_encoding(self, connection: sa.Connection) -> None:
        """SQL_ASCII keeps whatever bytes it is given, so it holds UTF-8 too."""
        encoding = "UTF8" if self.file else connection.scalar(sa.text("SHOW server_encoding"))
        if encoding not in ("UTF8", "SQL_ASCII"):
            raise SetupError(
                f"The database's encoding is {encoding}, which cannot hold every record. Create "
                "one with ENCODING 'UTF8' TEMPLATE template0, and move any records with pg_dump."
            )

    def rehearse(self, table: sa.TableClause, row: Sequence[Any]) -> None:
        """Write a row as far as the disk, and take it back."""
        with self.writing() as connection:
            if self.file:  # Its cache would otherwise hold the row until a commit.
                connection.exec_driver_sql("PRAGMA cache_size = 1")
            try:
                self.insert(connection, table, [row])
            finally:
                if self.file:
                    connection.exec_driver_sql("PRAGMA cache_size = -2000")  # SQLite's default.
            connection.rollback()

    def insert(self, connection: sa.Connection, table: sa.TableClause, rows: Sequence[Any]) -> None:
        """Rows as tuples in the table's column order, by each driver's quickest way."""
        target = f"{table.name} ({', '.join(table.c.keys())})"
        if self.file:
            marks = ", ".join("?" * len(table.c))
            connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({marks})", list(rows))
            return
        cursor: Any = connection.connection.cursor()
        with cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
