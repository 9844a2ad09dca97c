"""Who is calling, and whether they may."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from hepsil.api.access import keys
from hepsil.api.access.keys import Key, Scope
from hepsil.api.access.oidc import Issuer
from hepsil.api.settings import Settings
from hepsil.core.errors import AccessDeniedError, SetupError
from hepsil.core.inputs import present

_RELOAD_SECONDS = 1.0


class Access:
    def __init__(self, settings: Settings) -> None:
        self._origins = settings.cors_origins
        self._file = Path(settings.api_keys_file) if settings.api_keys_file else None
        self._issuer = None
        if settings.oidc_issuer:
            audience, jwks = present(settings.oidc_audience), present(settings.oidc_jwks)
            self._issuer = Issuer(settings.oidc_issuer, audience, jwks)
        self._load()

    def _load(self) -> None:
        self._keys = {key.sha256: key for key in keys.load(self._file)} if self._file else {}
        self._loaded = time.monotonic()

    def _key(self, secret: str) -> Key | None:
        if time.monotonic() - self._loaded > _RELOAD_SECONDS:
            try:
                self._load()  # A revoked key stops working with no restart.
            except SetupError:
                raise SetupError("The service cannot read its API keys.") from None
        return self._keys.get(keys.digest(secret))

    async def caller(self, headers: Mapping[bytes, bytes], scope: Scope) -> str:
        """The name that goes into the audit record."""
        if not self._file and not self._issuer:
            self._refuse_other_sites(headers)
            return "anonymous"
        scheme, _, token = headers.get(b"authorization", b"").decode("latin-1").partition(" ")
        if scheme.lower() != "bearer":
            token = headers.get(b"x-api-key", b"").decode("latin-1")
        scopes: Sequence[str]
        if not (token := token.strip()):
            raise AccessDeniedError("Send an API key or a token as 'Authorization: Bearer ...'.")
        if self._issuer and not token.startswith(keys.PREFIX):
            subject, scopes = await self._issuer.identify(token)
            name = f"oidc:{subject}"
        elif key := self._key(token):
            name, scopes = f"key:{key.name}", key.scopes
        else:
            raise AccessDeniedError("The API key is not valid.")
        if scope not in scopes:
            raise AccessDeniedError(f"This needs the scope '{scope}'.", status=403)
        return name

    def _refuse_other_sites(self, headers: Mapping[bytes, bytes]) -> None:
        """With no credentials to ask for, any web page could otherwise write to the audit trail."""
        origin = headers.get(b"origin")
        foreign = origin and headers.get(b"sec-fetch-site") in (b"cross-site", b"same-site")
        if origin and foreign and {origin.decode("latin-1"), "*"}.isdisjoint(self._origins):
            raise AccessDeniedError("This origin is not among --cors-origin.", status=403)
