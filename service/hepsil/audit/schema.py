"""The store's table, and bringing a database to it."""

from pathlib import Path

import sqlalchemy as sa

from hepsil.audit.database import Database
from hepsil.audit.records import Record
from hepsil.core.errors import SetupError

# Every revision under migrations/, oldest first.
REVISIONS = ("0001",)

RECORDS = sa.table("audit_records", *map(sa.column, Record._fields))

_VERSIONS = "hepsil_version"
_MARKS = {"input_sha256", "previous_hash"}


def _version_table(connection: sa.Connection) -> str:
    """Early stores use Alembic's default name, which another application's table may also have."""
    inspector = sa.inspect(connection)
    if inspector.has_table(_VERSIONS) or not inspector.has_table(RECORDS.name):
        return _VERSIONS
    if not {column["name"] for column in inspector.get_columns(RECORDS.name)} >= _MARKS:
        raise SetupError(
            f"Another application has a table {RECORDS.name} here. Give hepsil a database or a "
            "schema of its own."
        )
    return "alembic_version"


def revision_of(connection: sa.Connection) -> str | None:
    """Raises if the schema is newer than this program."""
    if not sa.inspect(connection).has_table(table := _version_table(connection)):
        return None
    revision: str | None = connection.scalar(sa.text(f"SELECT version_num FROM {table}"))
    if revision is not None and revision not in REVISIONS:
        raise SetupError(
            f"The audit store's schema ({revision}) is newer than this program knows "
            f"({REVISIONS[-1]}). Upgrade hepsil."
        )
    return revision


def migrate(database: Database) -> str:
    """Bring the schema up to date, and give its revision. Safe to run from several places."""
    from alembic import command
    from alembic.config import Config

    package = Path(__file__).parents[1]
    shipped = package / "_migrations"
    folder = shipped if shipped.is_dir() else package.parents[1] / "migrations"
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    with database.writing() as connection:
        database.check_encoding(connection)
        revision_of(connection)
        config.attributes.update(connection=connection, version_table=_version_table(connection))
        command.upgrade(config, "head")
    if database.file:
        with database.reading() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    return REVISIONS[-1]
