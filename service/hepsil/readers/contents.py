"""What any file becomes: calculations, and notes on how it was read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.engine import read_request


@dataclass
class Contents:
    calculations: list[Json] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was ignored or assumed, so that nothing is dropped in silence."""
    errors: list[InputError] = field(default_factory=list)
    single: bool = False
    """Whether the file is one calculation rather than a list, which may also hold one."""

    def add(self, request: Any, locate: Callable[[InputError], InputError | None]) -> None:
        """Take a calculation. `locate` moves each of its errors to its place in the file."""
        try:
            read_request(request)
        except InvalidInputError as refusal:
            self.errors += filter(None, map(locate, refusal.problem.errors))
        self.calculations.append(request)

    def accepted(self) -> Self:
        """Raises `InvalidInputError` with every error found, and the notes beside them."""
        if self.errors:
            error = InvalidInputError.of(self.errors)
            error.problem.detail = " ".join([error.problem.detail, *self.notes])
            raise error
        return self


def nearest(places: dict[str, Any], pointer: str) -> Any:
    """What is known of a pointer, or else of the closest object that holds it."""
    while pointer not in places:
        pointer = pointer.rpartition("/")[0]
    return places[pointer]
