"""One exception tree for the library, the service and the client."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from http import HTTPStatus
from typing import Any, ClassVar, Self

from hepsil.core.limits import MAX_ERRORS_LISTED
from hepsil.core.result import Result

_TYPE_PREFIX = "urn:hepsil:problem:"


@dataclass
class InputError(Result):
    """One thing to mend."""

    pointer: str
    """A JSON pointer into the request; for a worksheet, `/sheet/row/column`."""
    message: str


@dataclass
class Problem(Result):
    """Why there is no result (RFC 9457)."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[InputError]
    tag: str | None = None
    """The tag of the refused calculation, where it could be read."""


class HepsilError(Exception):
    """Any failure that hepsil reports. `problem` is its problem document."""

    status: ClassVar[int] = 500

    def __init__(
        self, detail: str, errors: Sequence[InputError] = (), *, status: int | None = None
    ) -> None:
        code = HTTPStatus(status or self.status)
        kind, title = _KINDS.get(code, (code.name.lower().replace("_", "-"), code.phrase))
        self.problem = Problem(_TYPE_PREFIX + kind, title, code.value, detail, list(errors))
        super().__init__(detail)

    def __reduce__(self) -> tuple[Any, ...]:
        return error_from, (self.problem,)


class InvalidInputError(HepsilError):
    """The request must change before it can be answered."""

    status = 422

    @classmethod
    def at(cls, pointer: str, message: str, *, status: int | None = None) -> Self:
        return cls.of([InputError(pointer, message)], status=status)

    @classmethod
    def of(cls, errors: Sequence[InputError], *, status: int | None = None) -> Self:
        first = errors[0]
        detail = f"{first.pointer}: {first.message}" if first.pointer else first.message
        if len(errors) > MAX_ERRORS_LISTED:
            detail += f" The first {MAX_ERRORS_LISTED} of {len(errors)} errors are listed."
        elif len(errors) > 1:
            detail += f" ({len(errors)} errors in all.)"
        return cls(detail, errors[:MAX_ERRORS_LISTED], status=status)


class AccessDeniedError(HepsilError):
    """The credentials are missing, wrong, or lack the scope."""

    status = 401


class NotFoundError(HepsilError):
    """There is no such route, catalog or record."""

    status = 404


class UnavailableError(HepsilError):
    """The service or its store cannot answer now; the same request may succeed later."""

    status = 503


class SetupError(HepsilError):
    """The settings or the store need an operator's attention."""

    status = 503


# Spelt out where Python's own names for a status differ between its versions.
_KINDS = {
    400: ("unreadable", "The request could not be read"),
    413: ("too-large", "The request is too large"),
    422: ("invalid-input", "The input is not valid"),
}
_BY_STATUS: dict[int, type[HepsilError]] = {
    **dict.fromkeys((400, 413, 415, 422), InvalidInputError),
    **dict.fromkeys((401, 403), AccessDeniedError),
    **dict.fromkeys((429, 502, 503, 504), UnavailableError),
    404: NotFoundError,
}


def error_from(problem: Problem) -> HepsilError:
    """The exception that carries this problem document."""
    error = _BY_STATUS.get(problem.status, HepsilError)(problem.detail)
    error.problem = problem
    return error


class RuleError(ValueError):
    """A rule over several fields is broken. `field` is the one to change, relative to its model."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class RuleErrors(ValueError):  # noqa: N818
    """Several rules are broken, and perhaps single fields too, which `failure` then holds."""

    def __init__(self, rules: Sequence[RuleError], failure: Any = None) -> None:
        super().__init__("Several rules are broken.")
        self.rules, self.failure = rules, failure


def suggest(given: str, valid: Iterable[str]) -> str:
    """Name the nearest valid word, or else list them.

    >>> suggest("Hihg", ["low", "high"])
    "Did you mean 'high'?"
    """
    folded = {word.casefold(): word for word in valid}
    word = given[:100].strip().casefold()
    nearest = get_close_matches(word, folded, n=1) or [w for w in folded if word and word in w]
    if nearest:
        return f"Did you mean '{folded[nearest[0]]}'?"
    more = ", ..." if len(folded) > 30 else "."
    return f"Use one of: {', '.join(list(folded.values())[:30])}{more}"
