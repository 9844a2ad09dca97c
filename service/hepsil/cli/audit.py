"""`hepsil audit`: the audit trail, straight from its database."""

import re
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click
import msgspec

from hepsil.cli.console import (
    FAILED,
    audit_secret,
    database_option,
    emit,
    output_option,
    pretty,
    protect,
    say,
)
from hepsil.cli.dossiers import FORMS, dossier_options
from hepsil.core.envelope import Outcome
from hepsil.reports.dossier.options import Options
from hepsil.reports.text import as_table

if TYPE_CHECKING:
    from hepsil.audit.store import Store


@contextmanager
def _opened(url: str, output: Path | None = None) -> Iterator["Store"]:
    from hepsil.audit.store import Store

    with closing(Store(url, audit_secret(), read_only=True)) as store:
        store.check_schema()
        if file := store.database.file:
            protect(output, file, f"{file}-wal", f"{file}-shm")
        yield store


def _head(text: str) -> str:
    """A slip in typing it must not read as a broken chain."""
    if not re.fullmatch("[0-9a-f]{64}", head := text.strip().lower()):
        raise ValueError("A head is 64 hexadecimal digits.")
    return head


@click.group()
def audit() -> None:
    """Read, replay, verify and export the audit trail."""


@audit.command("list")
@database_option(required=True)
@click.option("--project")
@click.option("--tag")
@click.option("--method")
@click.option("--outcome", type=click.Choice(get_args(Outcome)))
@click.option(
    "--since", type=datetime.fromisoformat, metavar="TIME", help="ISO 8601; UTC if no zone."
)
@click.option("--until", type=datetime.fromisoformat, metavar="TIME", help="Before this time.")
@click.option("--cursor", help="Go on from an earlier page.")
@click.option("--limit", default=50, type=click.IntRange(1, 1000))
@click.option("--format", "form", default="text", type=click.Choice(["text", "json"]))
def list_records(
    database_url: str, cursor: str | None, limit: int, form: str, **given: Any
) -> None:
    """List records, the newest first."""
    from hepsil.audit.store import Filters

    with _opened(database_url) as store:
        page = store.page(Filters(**given), cursor, limit)
    if form == "json":
        emit(pretty(page))
        return
    rows = [
        [r.id, r.recorded_at, r.caller, r.method, r.project, r.tag, r.outcome] for r in page.records
    ]
    emit(as_table(["Id", "Recorded", "Caller", "Method", "Project", "Tag", "Outcome"], rows))
    if page.next_cursor:
        say(f"There are more: add --cursor {page.next_cursor}")


@audit.command()
@click.argument("audit_id")
@database_option(required=True)
@click.option("--format", "form", default="json", type=click.Choice(["json", *FORMS]))
@dossier_options
@output_option
def show(
    audit_id: str, database_url: str, form: str, dossier: Options | None, output: Path | None
) -> None:
    """Print one record, or its dossier."""
    from hepsil.reports.publish import render_record

    with _opened(database_url, output) as store:
        record = store.get(audit_id).to_json()
    emit(render_record(dossier, record) if dossier else pretty(msgspec.Raw(record)), output)


@audit.command()
@click.argument("audit_id")
@database_option(required=True)
def replay(audit_id: str, database_url: str) -> None:
    """Run a record's request again. Exit 1 if the answer differs."""
    from hepsil.audit.replay import replay as run_again

    with _opened(database_url) as store:
        comparison = run_again(store.get(audit_id))
    emit(pretty(comparison))
    sys.exit(0 if comparison.matches else FAILED)


@audit.command()
@database_option(required=False)
@click.option(
    "--file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="An export to verify, with no database.",
)
@click.option(
    "--head", type=_head, metavar="HASH", help="A head noted earlier, to detect a cut tail."
)
def verify(database_url: str | None, file: Path | None, head: str | None) -> None:
    """Check the chain. Exit 1 if it is broken. A keyed one needs HEPSIL_AUDIT_SECRET."""
    from hepsil.audit import verify as chain

    if file is not None:
        secret = audit_secret()
        found = chain.verify(chain.read_export(file), secret.encode() if secret else None, head)
    elif database_url is not None:
        with _opened(database_url) as store:
            found = chain.verify(store.scan(), store.secret, head)
    else:
        raise click.UsageError("Give --database or --file.")
    emit(pretty(found))
    sys.exit(0 if found.intact else FAILED)


@audit.command()
@database_option(required=True)
@output_option
def export(database_url: str, output: Path | None) -> None:
    """Write the whole chain as NDJSON."""
    with (
        _opened(database_url, output) as store,
        output.open("wb") if output else nullcontext(sys.stdout.buffer) as file,
    ):
        file.writelines(record.to_json() + b"\n" for record in store.scan())
