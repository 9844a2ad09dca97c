"""Starting uvicorn, with one worker or several."""

import logging
import os
from contextlib import ExitStack, closing
from tempfile import TemporaryDirectory
from typing import Any

import msgspec
import uvicorn
from starlette.types import ASGIApp

from hepsil.api import logs
from hepsil.api.access.callers import Access
from hepsil.api.app import create_app
from hepsil.api.protocol import DecliningUpgrades
from hepsil.api.settings import Settings
from hepsil.audit.store import Store
from hepsil.core.errors import SetupError, UnavailableError
from hepsil.core.inputs import read_fields_directly

logger = logging.getLogger(__name__)

# uvicorn's workers are new processes, and only the environment reaches them.
_HANDOVER = "_HEPSIL_SETTINGS"
UVICORN: dict[str, Any] = {
    "http": DecliningUpgrades,
    "ws": "none",
    "log_config": None,
    "access_log": False,
    "server_header": False,
    "proxy_headers": False,
}


def app_for_worker() -> ASGIApp:
    logs.configure()
    read_fields_directly()
    return create_app(msgspec.json.decode(os.environ[_HANDOVER], type=Settings))


def _check(settings: Settings) -> None:
    """Refuse to start on what will not mend itself. A database server that is down may."""
    Access(settings)
    if settings.database_url:
        with closing(Store(settings.database_url, settings.audit_secret, create=True)) as store:
            try:
                store.check_writable()
            except UnavailableError:
                if store.database.file:
                    raise SetupError(f"{store.database.file} cannot be used as a store.") from None
                logger.warning("Calculations are answered with 503 until the audit store is up")


def serve(settings: Settings) -> None:
    logs.configure()
    _check(settings)
    os.environ[_HANDOVER] = msgspec.json.encode(settings).decode()
    with ExitStack() as stack:
        if settings.workers > 1:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = stack.enter_context(TemporaryDirectory())
        uvicorn.run(
            f"{__name__}:{app_for_worker.__name__}",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            timeout_graceful_shutdown=int(settings.job_seconds) + 5,
            timeout_worker_healthcheck=30,
            **UVICORN,
        )
