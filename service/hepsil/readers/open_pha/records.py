"""The objects of a study file, and the settings that decide which of their fields count."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.readers.contents import Contents
from hepsil.readers.worksheets.numbers import CellError, read_number

_CHILDREN = ("Deviations", "Causes", "Consequences")


@dataclass
class Record:
    """An object of the file. Its numbers and booleans are text, and unset has three spellings."""

    contents: Contents
    fields: Json
    at: str
    columns: Json
    """The part of `Column_Visibility` for objects in this place."""

    def refuse(self, name: str, message: str) -> None:
        self.contents.errors.append(InputError(f"{self.at}/{name}", message))

    def shows(self, name: str) -> bool:
        return str(self.columns.get(name)).lower() != "false"

    def text(self, name: str) -> str:
        value = self.fields.get(name)
        return "" if value in (None, "null", "empty") else " ".join(str(value).split())

    def flag(self, name: str) -> bool | None:
        if (text := self.text(name).lower()) not in ("", "true", "false"):
            self.refuse(name, "Give true or false.")
        return {"true": True, "false": False}.get(text)

    def number(self, name: str) -> float | None:
        try:
            text = self.text(name)
            return read_number(text, "fraction", "", points_only=True) if text else None
        except CellError as error:
            self.refuse(name, str(error))
            return None

    def part(self, name: str) -> "Record":
        return Record(self.contents, _object(self.fields.get(name)), f"{self.at}/{name}", {})

    def each(self, name: str) -> Iterator["Record"]:
        items: Any = self.fields.get(name) or []
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            self.refuse(name, "Give a list of objects.")
            return
        columns = _object(self.columns.get(f"{name}_Children"))
        for index, item in enumerate(items):
            if not _is_placeholder(item):
                yield Record(self.contents, item, f"{self.at}/{name}/{index}", columns)


def _object(value: Any) -> Json:
    return value if isinstance(value, dict) else {}


def _is_placeholder(item: Any) -> bool:
    """One that has been filled in, itself or below, is none."""
    if not isinstance(item, dict) or item.get("ID") != "empty":
        return False
    if item.get("Frequency") or item.get("Lopa_Required") == "true":
        return False
    below = (item.get(name) or [] for name in _CHILDREN)
    return all(isinstance(items, list) and all(map(_is_placeholder, items)) for items in below)


class Study:
    def __init__(self, contents: Contents, document: Json) -> None:
        self.contents = contents
        visibility = _object(_object(document.get("Settings")).get("Column_Visibility"))
        self.root = root = Record(contents, document, "", visibility)
        mode = root.part("Settings").text("Lopa_Mode") or "Explicit"
        if mode not in ("Explicit", "Implicit"):
            raise InvalidInputError.at("/Settings/Lopa_Mode", "Give Explicit or Implicit.")
        self.implicit = mode == "Implicit"
        self.frequency_field = "Likelihood_ID" if self.implicit else "Frequency"
        self.safeguards = _by_id(root, "Safeguards")
        self.severities = _by_id(root.part("Risk_Criteria"), "Severities")
        self.likelihoods = _by_id(root.part("Risk_Criteria"), "Likelihoods")


def _by_id(holder: Record, name: str) -> dict[str, Record]:
    return {record.text("ID"): record for record in holder.each(name)}
