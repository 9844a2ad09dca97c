"""The engine version that every answer and audit record carries."""

__version__ = "0.2.0"
