"""What surrounds every request: its id, the root path, HEAD, the log line and the metrics."""

import logging
import re
from random import getrandbits
from time import perf_counter

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hepsil.api import logs
from hepsil.api.jobs import hangup
from hepsil.api.metrics import Metrics
from hepsil.api.problems import problem_response
from hepsil.core.errors import HepsilError

logger = logging.getLogger(__name__)

_USABLE_ID = re.compile(rb"[\w.:-]{1,128}")


def _headers_only(send: Send) -> Send:
    """Ends the answer with its headers, which also stops one that is being streamed."""

    async def send_start(message: Message) -> None:
        if message["type"] == "http.response.start":
            await send(message)
            await send({"type": "http.response.body"})

    return send_start


class Observed:
    """Plain ASGI, since Starlette's BaseHTTPMiddleware would cost most of the throughput."""

    def __init__(self, app: ASGIApp, metrics: Metrics, root_path: str) -> None:
        self.app, self.metrics, self.root_path = app, metrics, root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        started, status = perf_counter(), 0
        scope["header_map"] = headers = dict(scope["headers"])
        given = headers.get(b"x-request-id")
        request_id = (
            given.decode() if given and _USABLE_ID.fullmatch(given) else f"{getrandbits(64):016x}"
        )
        logs.request_id.set(request_id)
        hangup.watch(None)  # A request can inherit the context of the last on its connection.
        app, verb = self.app, scope["method"]
        if root := self.root_path:  # Some proxies strip the prefix, and some do not.
            scope["root_path"] = root
            if scope["path"] == root:  # The page's links are relative, so it needs the slash.
                query = scope["query_string"].decode("latin-1")
                app = RedirectResponse(f"{root}/?{query}".removesuffix("?"))
            elif not scope["path"].startswith(f"{root}/"):
                scope["path"] = root + scope["path"]
        if verb == "HEAD":
            scope, send = {**scope, "method": "GET"}, _headers_only(send)

        async def send_marked(message: Message) -> None:
            nonlocal status
            if not status:
                status = message["status"]
                message["headers"] = [
                    *message["headers"],
                    (b"x-request-id", request_id.encode()),
                    (b"x-content-type-options", b"nosniff"),
                    (b"vary", b"Accept"),
                ]
            await send(message)

        try:
            await app(scope, receive, send_marked)
        except Exception:
            if status:  # Too late for a problem document; the cut connection tells the caller.
                raise
            logger.exception("A request failed")
            failure = HepsilError(f"The service failed. Report request {request_id}.")
            await problem_response(failure)(scope, receive, send_marked)
        finally:
            seconds = perf_counter() - started
            route = getattr(scope.get("route"), "path", "other")
            self.metrics.count_request(verb, route, status, seconds)
            logs.log_request(
                {
                    "request_id": request_id,
                    "verb": verb,
                    "path": scope["path"][:200],
                    "status": status,
                    "milliseconds": int(seconds * 1e5) / 100,
                    "caller": scope.get("caller"),
                }
            )
