"""Who is calling, and whether they may."""

import logging
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from hepsil.api.access import keys
from hepsil.api.access.key_set import KeySet
from hepsil.api.access.keys import Key, Scope
from hepsil.api.access.oidc import SCOPE_PREFIX, Issuer
from hepsil.api.settings import Settings
from hepsil.core.errors import AccessDeniedError, SetupError
from hepsil.core.inputs import present

logger = logging.getLogger(__name__)

_RELOAD_SECONDS = 1.0


class Access:
    def __init__(self, settings: Settings) -> None:
        self._origins = settings.cors_origins
        self._file = Path(settings.api_keys_file) if settings.api_keys_file else None
        self._issuer = None
        if settings.oidc_issuer:
            key_set = KeySet(settings.oidc_issuer, settings.oidc_jwks, settings.oidc_ca_file)
            self._issuer = Issuer(key_set, present(settings.oidc_audience))
        self._keys: dict[str, Key] | None = self._load()
        self._loaded = time.monotonic()

    def _load(self) -> dict[str, Key]:
        return {key.sha256: key for key in keys.load(self._file)} if self._file else {}

    def _current_keys(self) -> dict[str, Key]:
        if time.monotonic() - self._loaded > _RELOAD_SECONDS:
            self._loaded = time.monotonic()
            try:
                self._keys = self._load()  # A revoked key stops working with no restart.
            except SetupError as error:
                self._keys = None
                logger.error(error)
        if self._keys is None:
            raise SetupError("The service cannot read its API keys.")
        return self._keys

    async def keep_fresh(self) -> None:
        """Runs for as long as the service does."""
        if self._issuer:
            await self._issuer.key_set.keep_fresh()

    def check_ready(self) -> None:
        """Raises if some kind of credentials cannot be checked."""
        self._current_keys()
        if self._issuer:
            self._issuer.check_ready()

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
            name, needed = (
                f"oidc:{subject}",
                f"a token with the scope or role '{SCOPE_PREFIX}{scope}'",
            )
        elif key := self._current_keys().get(keys.digest(token)):
            name, scopes, needed = f"key:{key.name}", key.scopes, f"a key with the scope '{scope}'"
        else:
            raise AccessDeniedError("The API key is not valid.")
        if scope not in scopes:
            raise AccessDeniedError(f"This needs {needed}.", status=403)
        return name

    def _refuse_other_sites(self, headers: Mapping[bytes, bytes]) -> None:
        """With no credentials to ask for, any web page could otherwise write to the audit trail."""
        origin = headers.get(b"origin")
        foreign = origin and headers.get(b"sec-fetch-site") in (b"cross-site", b"same-site")
        if origin and foreign and {origin.decode("latin-1"), "*"}.isdisjoint(self._origins):
            raise AccessDeniedError("This origin is not among --cors-origin.", status=403)
