"""A route for each method."""

import asyncio
import inspect
from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute
from starlette.types import Receive, Scope, Send

from hepsil.api import openapi, problems
from hepsil.api.dossiers import dossier_response, wanted_dossier
from hepsil.api.requests import idempotency_key, read_body, wants_trace
from hepsil.api.service import Service, json_response
from hepsil.audit.records import Idempotency
from hepsil.methods import GROUPS, METHODS, body_limit
from hepsil.reports.publish import render_json


class Shortcut:
    """Hands a method's request straight to its route.

    FastAPI's own layers and its search of the routes cost about as much as a small calculation.
    All else goes through them as usual.
    """

    def __init__(self, app: FastAPI, routes: dict[str, APIRoute]) -> None:
        self.app, self.routes = app, routes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        route = self.routes.get(scope["path"]) if scope.get("method") == "POST" else None
        if route is None:
            await self.app(scope, receive, send)
            return
        scope["route"], request = route, Request(scope, receive)
        try:
            response = await route.endpoint(request)
        except problems.HANDLED as error:
            response = await problems.handle(request, error)
        # Callers that wait together are calculated in a row and then answered in a row. A write
        # to a socket between two calculations leaves the second to start on cold CPU caches.
        await asyncio.sleep(0)
        await response(scope, receive, send)


def _endpoint(service: Service, method: str) -> Callable[[Request], Awaitable[Response]]:
    async def calculate(request: Request) -> Response:
        caller, key = await service.caller(request, "calculate"), idempotency_key(request)
        task = service.task(trace=wants_trace(request), method=method)
        data = await read_body(request, body_limit(method))
        dossier = await wanted_dossier(request, service)
        await asyncio.sleep(0)  # Waiting callers are read in a row too: see `Shortcut`.
        answer = await service.answer(data, task)
        idempotency = Idempotency(key, answer.input_sha256) if key else None
        (body,) = await service.settle(caller, [(None, answer)], idempotency)
        if answer.status != 200:
            return problems.problem_body(answer.status, body)
        if dossier:
            return await dossier_response(service, render_json, dossier, [data], [body])
        return json_response(body)

    return calculate


def install(app: FastAPI, service: Service) -> Shortcut:
    """Add the routes, and give the app with the short way to them in front."""
    routes = {}
    for group, names in GROUPS.items():
        for name in names:
            method = METHODS[name]
            title = method.__name__
            summary, _, description = (inspect.getdoc(method) or "").partition("\n\n")
            routes[f"{app.root_path}/v1/{name}"] = APIRoute(
                f"/v1/{name}",
                _endpoint(service, name),
                methods=["POST"],
                operation_id=f"calculate_{name.replace('-', '_')}",
                summary=summary.rstrip("."),
                description=description,
                tags=[group],
                openapi_extra=openapi.operation(
                    "The result, its findings and its working.",
                    openapi.as_json(openapi.ref(f"{title}Envelope")) | openapi.DOSSIER,
                    *openapi.POSTED,
                    body=openapi.as_json(
                        openapi.ref(f"{title}Request"), example={"method": name, **method.example}
                    ),
                    parameters=[openapi.TRACE, openapi.IDEMPOTENCY_KEY],
                ),
            )
    app.router.routes.extend(routes.values())
    return Shortcut(app, routes)
