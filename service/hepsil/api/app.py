"""The app factory."""

import asyncio
import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline
from starlette.types import ASGIApp

from hepsil.api import openapi, problems
from hepsil.api.middleware import Observed
from hepsil.api.routes import audit, batch, calculations, catalogs, files, health, page, reference
from hepsil.api.service import Service
from hepsil.api.settings import Settings
from hepsil.core.version import __version__
from hepsil.methods import METHODS

_DESCRIPTION = """SIL verification, LOPA and human error probabilities, with the people included.

A calculation is a JSON object with a `method`. Wherever it takes a probability, that may be a
number, a distribution or another calculation. Ask for `text/html` to get a dossier to sign.

hepsil is not certified, and does not replace a competent assessor."""


def create_app(settings: Settings) -> ASGIApp:
    service = Service(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        for method in METHODS.values():  # So that no caller waits for a validator to be built.
            method.model_rebuild()
        gc.freeze()  # Full collections would otherwise walk all that was imported, mid-request.
        refreshing = asyncio.create_task(service.access.keep_fresh())
        yield
        refreshing.cancel()
        service.close()

    app = FastAPIOffline(
        title="hepsil",
        version=__version__,
        description=_DESCRIPTION,
        license_info={"name": "Apache-2.0", "identifier": "Apache-2.0"},
        lifespan=lifespan,
        root_path=settings.root_path,
        redirect_slashes=False,
        redoc_url=None,  # It fetches a logo from the internet.
        swagger_ui_parameters={
            "url": settings.root_path + reference.PATH,
            "validatorUrl": None,
            "defaultModelsExpandDepth": 0,
        },
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.service = service
    outer: ASGIApp = calculations.install(app, service)
    for module in (batch, files, catalogs, audit, health, page, reference):
        app.include_router(module.router)
    problems.install(app)
    if settings.cors_origins:
        outer = CORSMiddleware(
            outer,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "HEAD", "POST"],
            allow_headers=["Authorization", "X-API-Key", "Idempotency-Key", "X-Request-ID"],
            expose_headers=["X-Request-ID", "Retry-After"],
        )
    app.openapi = partial(openapi.describe, app)  # type: ignore[method-assign]
    return Observed(outer, service.metrics, settings.root_path)
