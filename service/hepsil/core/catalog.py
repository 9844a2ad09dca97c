"""A table that a calculation uses, with its source and how far it was checked."""

from dataclasses import dataclass
from typing import Any, Literal

from hepsil.core.result import Result

Status = Literal["paper", "two_sources", "one_source", "unchecked"]


@dataclass
class CatalogEntry(Result):
    """What a table is and where it comes from."""

    name: str
    title: str
    source: str
    status: Status
    """`paper`: read in the paper cited. `two_sources`, `one_source`: agrees with that many
    secondary transcriptions. `unchecked`: compared with none. No standard was opened."""


@dataclass
class Catalog(CatalogEntry):
    """A table, built from the very data that the calculations read."""

    rows: list[dict[str, Any]]
