"""SIL verification, LOPA and human error probabilities, with the people included.

The names here and in `hepsil.client` are the public surface. All other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from hepsil.core.version import __version__

if TYPE_CHECKING:
    from hepsil.core.envelope import Envelope
    from hepsil.core.errors import (
        AccessDeniedError,
        HepsilError,
        InvalidInputError,
        NotFoundError,
        UnavailableError,
    )
    from hepsil.engine import calculate
else:

    def __getattr__(name: str) -> object:
        """Imported on first use, so that `hepsil --help` loads neither NumPy nor Pydantic."""
        if name not in __all__:
            raise AttributeError(f"module 'hepsil' has no attribute '{name}'")
        home = {"calculate": "engine", "Envelope": "core.envelope"}.get(name, "core.errors")
        globals()[name] = found = getattr(import_module(f"hepsil.{home}"), name)
        return found

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "AccessDeniedError",
    "Envelope",
    "HepsilError",
    "InvalidInputError",
    "NotFoundError",
    "UnavailableError",
    "__version__",
    "calculate",
]
