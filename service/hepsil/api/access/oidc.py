"""Checking OIDC bearer tokens against the issuer's key set."""

from contextlib import suppress
from typing import Any

import jwt

from hepsil.api.access.key_set import KeySet
from hepsil.core.errors import AccessDeniedError, UnavailableError

SCOPE_PREFIX = "hepsil:"

# Asymmetric only: with a shared-secret algorithm the public key set would let anyone sign.
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]
_CLOCK_SKEW_SECONDS = 30


class Issuer:
    def __init__(self, key_set: KeySet, audience: str) -> None:
        self.key_set, self.audience = key_set, audience

    def check_ready(self) -> None:
        if not self.key_set.keys:
            raise UnavailableError("The token issuer's keys have not been read. Try again shortly.")

    def _claims(self, token: str) -> dict[str, Any] | None:
        """None if no key in hand signed it. Either side may leave out the key's id."""
        key_id = jwt.get_unverified_header(token).get("kid")
        for key in self.key_set.keys:
            if key_id is None or key.key_id in (key_id, None):
                # The last two are raised by a key of another family than the token's.
                with suppress(jwt.InvalidSignatureError, jwt.InvalidKeyError, TypeError):
                    return jwt.decode(
                        token,
                        key.key,
                        _ALGORITHMS,
                        {"require": ["exp", "sub"]},
                        audience=self.audience,
                        issuer=self.key_set.issuer,
                        leeway=_CLOCK_SKEW_SECONDS,
                    )
        return None

    async def identify(self, token: str) -> tuple[str, list[str]]:
        """The token's subject and its hepsil scopes."""
        try:
            if (claims := self._claims(token)) is None:
                await self.key_set.refresh()  # The issuer may have a new key.
                self.check_ready()
                if (claims := self._claims(token)) is None:
                    raise jwt.InvalidSignatureError
        except (jwt.PyJWTError, ValueError) as error:
            raise AccessDeniedError(f"The token is not valid ({type(error).__name__}).") from None
        if not claims["sub"].isprintable():
            raise AccessDeniedError("The token's subject is not printable text.")
        places = (
            ("scope",),
            ("scp",),
            ("roles",),
            ("realm_access", "roles"),
            ("resource_access", self.audience, "roles"),  # Another client's roles are not ours.
        )
        granted = [word for place in places for word in _words(claims, place)]
        ours = [w.removeprefix(SCOPE_PREFIX) for w in granted if w.startswith(SCOPE_PREFIX)]
        return claims["sub"], ours


def _words(claim: Any, place: tuple[str, ...]) -> list[str]:
    for name in place:
        claim = claim.get(name) if isinstance(claim, dict) else None
    if isinstance(claim, list):
        return [word for word in claim if isinstance(word, str)]
    return claim.split() if isinstance(claim, str) else []
