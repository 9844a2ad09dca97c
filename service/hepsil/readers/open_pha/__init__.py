"""Open-PHA study files, by the vendor's format notes for revision 42."""

from hepsil.readers.open_pha.scenarios import read

__all__ = ["read"]
