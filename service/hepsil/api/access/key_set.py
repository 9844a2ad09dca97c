"""The issuer's signing keys, kept fresh in the background so that no valid caller waits."""

import asyncio
import json
import logging
import math
import ssl
import time
from pathlib import Path
from typing import Any

import httpx
import jwt

from hepsil.core.errors import SetupError

logger = logging.getLogger(__name__)

_REFRESH_SECONDS = 300.0
_RETRY_SECONDS = 5.0  # Tokens with made-up key ids must not turn into a flood of fetches.
_FETCH_SECONDS = 10.0
_MAX_REDIRECTS = 5


class KeySet:
    """`source` is a file, or the URL of a key set or of a discovery document that names one."""

    def __init__(self, issuer: str, source: str | None, ca_file: str | None) -> None:
        self.issuer = issuer
        self.source = source or f"{issuer.rstrip('/')}/.well-known/openid-configuration"
        self.keys: list[jwt.PyJWK] = []
        self._trust = _trust(ca_file)
        self._tried = -math.inf
        self._reading: asyncio.Task[None] | None = None

    async def keep_fresh(self) -> None:
        while True:
            await self.refresh()
            await asyncio.sleep(_REFRESH_SECONDS if self.keys else _RETRY_SECONDS)

    async def refresh(self) -> None:
        """Callers share one reading. After a failure the keys last read stay in use."""
        if self._reading is None:
            if time.monotonic() - self._tried < _RETRY_SECONDS:
                return
            self._reading = asyncio.create_task(self._read())
        await asyncio.shield(self._reading)

    async def _read(self) -> None:
        try:
            async with asyncio.timeout(_FETCH_SECONDS):
                self.keys = _signing_keys(await self._document())
        except Exception as error:  # Whatever the issuer sends, the next reading must happen.
            logger.error("The OIDC key set could not be read: %s", _cause(error))
        finally:
            self._tried, self._reading = time.monotonic(), None

    async def _document(self) -> Any:
        if not self.source.startswith(("https://", "http://")):
            return _parsed(await asyncio.to_thread(Path(self.source).read_bytes), self.source)
        async with httpx.AsyncClient(verify=self._trust, timeout=None) as http:
            document, url = await _fetch(http, httpx.URL(self.source))
            if "jwks_uri" not in document:
                return document
            if (named := document.get("issuer")) != self.issuer:
                raise ValueError(f"{_shown(url)} is for {named!r}. Check --oidc-issuer.")
            return (await _fetch(http, _next(url, document["jwks_uri"])))[0]


def _trust(ca_file: str | None) -> ssl.SSLContext:
    """The public authorities, the system's own, and those of the file."""
    context = httpx.create_ssl_context()
    context.load_default_certs()
    if ca_file:
        try:
            context.load_verify_locations(ca_file)
        except OSError:
            raise SetupError(f"{ca_file} is not a readable PEM file of certificates.") from None
    return context


async def _fetch(http: httpx.AsyncClient, url: httpx.URL) -> tuple[dict[str, Any], httpx.URL]:
    for _ in range(_MAX_REDIRECTS + 1):
        try:
            response = await http.get(url)
        except httpx.HTTPError as error:
            hint = " Give --oidc-ca-file." if "CERTIFICATE_VERIFY_FAILED" in str(error) else ""
            raise ValueError(f"{_shown(url)} was not reached: {_cause(error)}.{hint}") from None
        if response.is_success:
            return _parsed(response.content, _shown(url)), url
        if not response.has_redirect_location:
            raise ValueError(f"{_shown(url)} answered {response.status_code}.")
        url = _next(url, response.headers["location"])
    raise ValueError(f"{_shown(url)} redirects more than {_MAX_REDIRECTS} times.")


def _next(url: httpx.URL, reference: str) -> httpx.URL:
    following = url.join(reference)
    if following.scheme not in ("https", url.scheme):
        raise ValueError(f"{_shown(url)} points to {_shown(following)}, which is not HTTPS.")
    return following


def _parsed(data: bytes, source: str) -> dict[str, Any]:
    try:
        document = json.loads(data)
    except ValueError:
        document = None
    if not isinstance(document, dict) or document.keys().isdisjoint({"keys", "jwks_uri"}):
        raise ValueError(f"{source} is neither a key set nor a discovery document.")
    return document


def _signing_keys(document: dict[str, Any]) -> list[jwt.PyJWK]:
    keys = [k for k in jwt.PyJWKSet.from_dict(document).keys if k.public_key_use in (None, "sig")]
    if not keys:
        raise ValueError("It holds no signing key.")
    return keys


def _shown(url: httpx.URL) -> str:
    """Without what may be a secret."""
    return str(url.copy_with(userinfo=b"", query=None, fragment=None))


def _cause(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return f"The issuer did not answer within {_FETCH_SECONDS:g} s."
    return str(error) or type(error).__name__
