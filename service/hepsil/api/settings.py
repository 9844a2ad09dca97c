"""How one service is set up. `hepsil serve` fills this from flags and HEPSIL_* variables."""

import re
from dataclasses import dataclass, field
from ipaddress import ip_address

from hepsil.core.errors import SetupError


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    workers: int = 1
    root_path: str = ""
    cors_origins: tuple[str, ...] = ()
    job_workers: int = 2
    job_queue: int = 16
    job_seconds: float = 25.0
    job_memory_mb: int = 1900
    database_url: str | None = field(default=None, repr=False)
    audit_secret: str | None = field(default=None, repr=False)
    api_keys_file: str | None = None
    oidc_issuer: str | None = None
    oidc_audience: str | None = None
    oidc_jwks: str | None = None
    oidc_ca_file: str | None = None
    allow_unauthenticated_audit: bool = False
    logo: str | None = None
    fonts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        oidc = (self.oidc_issuer, self.oidc_audience, self.oidc_jwks, self.oidc_ca_file)
        if any(oidc) and not (self.oidc_issuer and self.oidc_audience):
            raise SetupError("OIDC needs both --oidc-issuer and --oidc-audience.")
        if self.oidc_issuer and not (self.oidc_jwks or re.match("https?://", self.oidc_issuer)):
            raise SetupError("Give --oidc-jwks: the issuer is not a URL to find its keys at.")
        if self.root_path and (self.root_path[0] != "/" or self.root_path[-1] == "/"):
            raise SetupError("--root-path starts with a slash and ends without, as in /hepsil.")
        protected = self.api_keys_file or self.oidc_issuer or self.allow_unauthenticated_audit
        if self.database_url and not protected and not is_loopback(self.host):
            raise SetupError(
                f"On {self.host} anyone could read and add to the audit trail. Set up "
                "--api-keys-file or OIDC, or pass --allow-unauthenticated-audit."
            )


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
