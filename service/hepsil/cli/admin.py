"""Commands for whoever runs the service: serve, migrate and key."""

from contextlib import closing
from pathlib import Path
from typing import Any, get_args

import click

from hepsil.api.access import keys
from hepsil.api.settings import Settings
from hepsil.cli.console import audit_secret, database_option, say, setting
from hepsil.cli.dossiers import font_option, logo_option
from hepsil.reports.dossier.options import house_style

_AT_LEAST_ONE = click.IntRange(1)


@click.command()
@setting("--host", "The address to listen on.", default=Settings.host)
@setting("--port", "The port.", default=Settings.port, type=click.IntRange(0, 65535))
@setting("--workers", "Server processes.", default=Settings.workers, type=_AT_LEAST_ONE)
@setting("--root-path", "The prefix that a reverse proxy serves it under.", default="")
@setting(
    "--cors-origin", "An origin whose pages may call it.", names=["cors_origins"], multiple=True
)
@setting(
    "--job-workers",
    "Processes for long jobs, for each server process.",
    default=Settings.job_workers,
    type=_AT_LEAST_ONE,
)
@setting(
    "--job-queue", "Long jobs that may wait.", default=Settings.job_queue, type=click.IntRange(0)
)
@setting(
    "--job-seconds",
    "The deadline of a long job.",
    default=Settings.job_seconds,
    type=click.FloatRange(0.1, 86400),
)
@setting(
    "--job-memory-mb",
    "The memory bound of a long job.",
    default=Settings.job_memory_mb,
    type=click.IntRange(100),
)
@database_option(required=False)
@setting("--api-keys-file", "A file made by `hepsil key create`.", metavar="FILE")
@setting("--oidc-issuer", "The `iss` of the tokens to accept.")
@setting("--oidc-audience", "Their `aud`.")
@setting(
    "--oidc-jwks", "A key set's URL or file, or a discovery URL. By default, the issuer's own."
)
@setting("--oidc-ca-file", "A private authority to trust for the issuer, as PEM.", metavar="FILE")
@setting(
    "--allow-unauthenticated-audit",
    "Serve an audit store beyond loopback with no authentication.",
    is_flag=True,
)
@logo_option
@font_option
def serve(cors_origins: tuple[str, ...], **options: Any) -> None:
    """Run the HTTP service. HEPSIL_AUDIT_SECRET keys the audit chain."""
    from hepsil.api import server

    house_style(options["logo"], options["fonts"])  # A bad file stops the start, not a request.
    origins = tuple(o.rstrip("/") for given in cors_origins for o in given.split(",") if o)
    server.serve(Settings(cors_origins=origins, audit_secret=audit_secret(), **options))


@click.command()
@database_option(required=True)
def migrate(database_url: str) -> None:
    """Create or upgrade the audit store's schema."""
    from hepsil.audit import schema
    from hepsil.audit.store import Store

    with closing(Store(database_url, create=True)) as store:
        click.echo(f"The audit store is at revision {schema.migrate(store.database)}.")


@click.group()
def key() -> None:
    """Make, list and revoke API keys. A running service sees a change within a second."""


_file_option = setting(
    "--api-keys-file",
    "The key file.",
    names=["file"],
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
)


@key.command()
@click.argument("name")
@click.option(
    "--scope", multiple=True, default=["calculate"], type=click.Choice(get_args(keys.Scope))
)
@_file_option
def create(name: str, scope: tuple[keys.Scope, ...], file: Path) -> None:
    """Print a new key. NAME goes into its audit records."""
    click.echo(keys.create(file, name, list(scope)))
    say("Only its hash is kept, so it cannot be shown again.")


@key.command("list")
@_file_option
def list_keys(file: Path) -> None:
    """List the keys' names and scopes."""
    for entry in keys.load(file):
        click.echo(f"{entry.name}: {', '.join(entry.scopes)}")


@key.command()
@click.argument("name")
@_file_option
def revoke(name: str, file: Path) -> None:
    """Remove a key."""
    keys.revoke(file, name)
