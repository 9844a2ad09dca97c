"""A firm's own form, described once: what its headers and its words stand for."""

import re
import unicodedata
from functools import cached_property
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from hepsil.core import jsontext
from hepsil.core.errors import InputError, InvalidInputError, RuleError
from hepsil.core.inputs import Input, fold
from hepsil.core.pointers import escape
from hepsil.core.refusals import validate

_T = TypeVar("_T")
DateOrder = Literal["day-first", "month-first", "year-first"]

# What `hepsil map` writes where a person has to decide.
UNDECIDED = "?"


def header_key(text: str) -> str:
    """A header as a mapping matches it: by its letters, digits and units alone."""
    return re.sub(r"[\s_.,:;/()\[\]-]", "", unicodedata.normalize("NFKC", fold(text))) or text


class SheetMapping(Input):
    columns: dict[str, str | None] = Field(default_factory=dict)
    """The sheet's header to ours, or to null to set the column aside."""
    values: dict[str, str | float | dict[str, str | float]] = Field(default_factory=dict)
    """A cell's text to ours; or a header to such a table, which holds for that column alone."""
    targets: dict[str, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    """A severity to its tolerable frequency per year."""
    defaults: dict[str, str | float] = Field(default_factory=dict)
    """Our header to the value that holds throughout, for a column that the sheet lacks."""
    skip_sheets: list[str] = Field(default_factory=list)
    skip_rows: list[str] = Field(default_factory=list)
    """A row is set aside if one of its cells holds just one of these texts."""
    decimal_mark: Literal[".", ","] | None = None
    date_order: DateOrder | None = None

    @model_validator(mode="after")
    def _rules(self) -> Self:
        for name, key in (("columns", header_key), ("values", fold), ("targets", fold)):
            seen: dict[str, object] = {}
            for text, meaning in getattr(self, name).items():
                if seen.setdefault(key(text), meaning) != meaning:
                    message = "This is listed twice, with two meanings. Keep one."
                    raise RuleError(f"{name}/{escape(text)}", message)
        return self

    @cached_property
    def by_header(self) -> dict[str, str | None]:
        return {header_key(text): ours for text, ours in self.columns.items()}

    def values_under(self, *headers: str) -> dict[str, str | float]:
        """The translations for a column, given its header in the sheet and ours."""
        own = {header_key(header) for header in headers}
        values = {text: v for text, v in self.values.items() if not isinstance(v, dict)}
        for header, table in self.values.items():
            if isinstance(table, dict) and header_key(header) in own:
                values |= table
        return {text: value for text, value in folded(values).items() if value != UNDECIDED}


def folded(table: dict[str, _T]) -> dict[str, _T]:
    return {fold(text): value for text, value in table.items()}


def read_mapping(data: bytes) -> SheetMapping:
    try:
        return validate(SheetMapping, jsontext.parse(data))
    except InvalidInputError as refusal:
        # An error in a union comes once for each branch, under the branch's name.
        places = {
            re.sub(r"/(str|float|dict\[[^/]*)(/.*)?$", "", error.pointer): error.message
            for error in reversed(refusal.problem.errors)
        }
        errors = [InputError(at, f"In the mapping: {text}") for at, text in places.items()]
        raise InvalidInputError.of(errors[::-1]) from None
