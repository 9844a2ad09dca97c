"""The strict base of every input model, and the plain field types."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import CoreSchema

from hepsil.core.descriptions import field_descriptions
from hepsil.core.errors import RuleError
from hepsil.core.limits import MAX_LIST_ITEMS, MAX_TEXT_LENGTH

_T = TypeVar("_T")
_FALLBACK = vars(BaseModel).get("__getattr__")


def read_fields_directly() -> None:
    """Pydantic's `__getattr__` serves only private attributes and extra fields, but its presence
    slows every read of a field, by 7% of a SIF in all. Removing it touches every model in the
    process, so this is for the service's own processes and never for the library.
    """
    if "__getattr__" in vars(BaseModel):
        delattr(BaseModel, "__getattr__")


class Input(BaseModel):
    """Refuses unknown fields, NaN, infinities, and text or booleans in place of numbers."""

    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        if cls.__private_attributes__ and _FALLBACK:  # See `read_fields_directly`.
            cls.__getattr__ = _FALLBACK  # type: ignore[attr-defined]

    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        schema = handler(core_schema)
        fields = handler.resolve_ref_schema(schema).get("properties", {})
        for name, text in field_descriptions(cls).items():
            if name in cls.model_fields:
                fields[cls.model_fields[name].alias or name]["description"] = text
        return schema

    def one_of(self, *names: str) -> str:
        """Demand exactly one of several fields, and say which was given."""
        values = self.__dict__
        given = [name for name in names if values[name] is not None]
        if len(given) == 1:
            return given[0]
        listed = f"{', '.join(names[:-1])} or {names[-1]}"
        if given:
            raise RuleError(given[1], f"Give only one of {listed}; remove {given[1]}.")
        raise RuleError(names[0], f"Give one of {listed}.")

    def need(self, name: str, reason: str) -> None:
        """Demand a field that other fields make necessary."""
        if self.__dict__[name] is None:
            raise RuleError(name, f"Give {name}: {reason}.")

    def forbid(self, names: Iterable[str], reason: str) -> None:
        """Refuse fields that other fields would silence."""
        given = self.__pydantic_fields_set__
        for name in names:
            if name in given and self.__dict__[name] is not None:
                raise RuleError(name, f"Remove {name}: {reason}.")


@cache
def default_values(model: type[Input]) -> dict[str, Any]:
    """The defaults of a model that are worth tracing."""
    return {
        name: field.default
        for name, field in model.model_fields.items()
        if isinstance(field.default, str | int | float)
    }


def present(value: _T | None) -> _T:
    """A field that validation has already demanded."""
    assert value is not None
    return value


def fold(name: str) -> str:
    """A name as it is matched: without regard to case, spacing or how Unicode spells it.

    >>> fold(" O\\u0308l\\u200b  tank") == fold("öl Tank")
    True
    """
    if not name.isascii():
        visible = (
            c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf"
        )
        name = "".join(visible)
    return " ".join(name.split()).casefold()


def fold_tag(name: str) -> str:
    """A tag as it is matched: also without regard to punctuation, unless that parts two numbers.

    >>> fold_tag("LT-100 A") == fold_tag("lt100a"), fold_tag("1.11") == fold_tag("11.1")
    (True, False)
    """
    folded = fold(name)
    return re.sub(r"(?<!\d)\.|\.(?!\d)", "", re.sub(r"[\W_]+", ".", folded)) or folded


def refuse_repeats(field: str, key: str, values: Iterable[object]) -> None:
    """Refuse a list in which two items have the same `key`."""
    seen = set()
    for index, value in enumerate(values):
        folded = fold(value) if isinstance(value, str) else value
        if folded in seen:
            message = f"{value!r} is listed twice. Remove one, or give each its own {key}."
            raise RuleError(f"{field}/{index}/{key}", message)
        seen.add(folded)


# JSON has one kind of number, so 3.0 and 1e5 are whole numbers too.
WHOLE = BeforeValidator(lambda v: int(v) if isinstance(v, float) and v.is_integer() else v)

# Upper bounds keep every product finite.
Name = Annotated[str, Field(min_length=1, max_length=MAX_TEXT_LENGTH)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Weight = Annotated[float, Field(ge=0, le=1e6)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Multiplier = Annotated[float, Field(ge=1e-6, le=1000)]
ErrorFactor = Annotated[float, Field(ge=1, le=1000)]
Duration = Annotated[float, Field(ge=0, le=1e6)]
Count = Annotated[int, Field(ge=1, le=1_000_000), WHOLE]
Sil = Annotated[int, Field(ge=1, le=4), WHOLE]
Items = Annotated[list[_T], Field(max_length=MAX_LIST_ITEMS)]
SomeItems = Annotated[list[_T], Field(min_length=1, max_length=MAX_LIST_ITEMS)]
