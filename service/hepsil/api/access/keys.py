"""API keys. The file holds only their hashes; a key is random, so a plain SHA-256 is enough."""

import secrets
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Literal

import msgspec

from hepsil.core.errors import SetupError

Scope = Literal["calculate", "draft", "audit"]

PREFIX = "hepsil_"


@dataclass
class Key:
    name: str
    sha256: str
    scopes: list[Scope]


def digest(key: str) -> str:
    return sha256(key.encode()).hexdigest()


def load(path: Path) -> list[Key]:
    try:
        return msgspec.json.decode(path.read_text("utf-8-sig"), type=list[Key])
    except (OSError, ValueError, msgspec.DecodeError):
        raise SetupError(f"{path} is not a readable key file. See `hepsil key create`.") from None


def _save(path: Path, keys: list[Key]) -> None:
    # By rename, so that a running service never reads half a file.
    draft = path.with_name(f"{path.name}.new")
    draft.write_bytes(msgspec.json.format(msgspec.json.encode(keys)) + b"\n")
    draft.replace(path)


def create(path: Path, name: str, scopes: list[Scope]) -> str:
    keys = load(path) if path.exists() else []
    if not name.strip() or not name.isprintable() or len(name) > 100:
        raise SetupError("Give the key a printable name of up to 100 characters.")
    if any(key.name == name for key in keys):
        raise SetupError(
            f"There is a key named '{name}' already. Revoke it, or choose another name."
        )
    secret = PREFIX + secrets.token_urlsafe(32)
    _save(path, [*keys, Key(name, digest(secret), scopes)])
    return secret


def revoke(path: Path, name: str) -> None:
    keys = load(path)
    if all(key.name != name for key in keys):
        raise SetupError(f"There is no key named '{name}'.")
    _save(path, [key for key in keys if key.name != name])
