"""Checking OIDC bearer tokens against the issuer's key set."""

import asyncio
import logging
import math
import time
from pathlib import Path
from typing import Any

import httpx
import jwt

from hepsil.core.errors import AccessDeniedError, UnavailableError

logger = logging.getLogger(__name__)

# Asymmetric only: with a shared-secret algorithm the public key set would let anyone sign.
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]
_REFRESH_SECONDS = 300.0
_RETRY_SECONDS = 5.0  # Tokens with made-up key ids must not turn into a flood of fetches.
_CLOCK_SKEW_SECONDS = 30
_SCOPE_PREFIX = "hepsil:"


class Issuer:
    """`jwks` is the key set's URL, or a file for a site that cannot reach its issuer."""

    def __init__(self, issuer: str, audience: str, jwks: str) -> None:
        self.issuer, self.audience, self.jwks = issuer, audience, jwks
        self._keys: dict[str | None, jwt.PyJWK] = {}
        self._tried = -math.inf
        self._fetching = asyncio.Lock()

    def _fetch(self) -> dict[str | None, jwt.PyJWK]:
        if self.jwks.startswith(("https://", "http://")):
            text = httpx.get(self.jwks, timeout=5).raise_for_status().text
        else:
            text = Path(self.jwks).read_text("utf-8-sig")
        keys = jwt.PyJWKSet.from_json(text).keys
        return {key.key_id: key for key in keys if key.public_key_use in (None, "sig")}

    async def _key(self, key_id: str | None) -> jwt.PyJWK | None:
        async with self._fetching:
            wait = _REFRESH_SECONDS if key_id in self._keys else _RETRY_SECONDS
            if time.monotonic() - self._tried > wait:
                try:
                    self._keys = await asyncio.to_thread(self._fetch)
                except (httpx.HTTPError, OSError, ValueError, jwt.PyJWTError) as error:
                    logger.error("The OIDC key set could not be read: %s", type(error).__name__)
                self._tried = time.monotonic()
        if not self._keys:
            raise UnavailableError("The token issuer's keys cannot be read. Try again shortly.")
        return self._keys.get(key_id)

    async def identify(self, token: str) -> tuple[str, list[str]]:
        """The token's subject and its hepsil scopes."""
        try:
            key = await self._key(jwt.get_unverified_header(token).get("kid"))
            if key is None:
                raise jwt.InvalidKeyError
            claims = jwt.decode(
                token,
                key.key,
                _ALGORITHMS,
                {"require": ["exp", "sub"]},
                audience=self.audience,
                issuer=self.issuer,
                leeway=_CLOCK_SKEW_SECONDS,
            )
        except (jwt.PyJWTError, TypeError, ValueError) as error:
            raise AccessDeniedError(f"The token is not valid ({type(error).__name__}).") from None
        if not claims["sub"].isprintable():
            raise AccessDeniedError("The token's subject is not printable text.")
        granted = [word for name in ("scope", "scp", "roles") for word in _words(claims.get(name))]
        ours = [w.removeprefix(_SCOPE_PREFIX) for w in granted if w.startswith(_SCOPE_PREFIX)]
        return claims["sub"], ours


def _words(claim: Any) -> list[str]:
    if isinstance(claim, list):
        return [word for word in claim if isinstance(word, str)]
    return claim.split() if isinstance(claim, str) else []
