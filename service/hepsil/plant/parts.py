"""How a function's devices are wired: a tag, parts in series, or a vote of parts."""

import re
from collections.abc import Container, Iterator
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeAlias

from pydantic import Discriminator, Field, Tag, model_validator
from typing_extensions import TypeAliasType

from hepsil.core.errors import RuleError
from hepsil.core.inputs import Input, Name
from hepsil.core.unions import BRANCH

MAX_BRANCHES = 100
MAX_NESTING = 8
MAX_PARTS = 1000

_VOTE = re.compile(r"([1-9][0-9]{0,2})oo([1-9][0-9]{0,2})")


class VotedPart(Input):
    """M of N parts must work."""

    vote: Annotated[str, Field(max_length=20)]
    """As in `2oo3`."""
    of: Annotated[list["Part"], Field(min_length=1, max_length=MAX_BRANCHES)]
    """The N parts."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        found = _VOTE.fullmatch(self.vote)
        if not found or int(found[1]) > int(found[2]):
            message = "Write the vote as MooN, such as '2oo3', with M ≤ N."
            if self.vote.lower().endswith("d"):
                message += " Work out a 1oo2D as a subsystem, and give that as one device's pfd."
            raise RuleError("vote", message)
        if int(found[2]) != len(self.of):
            message = f"The vote {self.vote} needs {found[2]} parts, but has {len(self.of)}."
            raise RuleError("of", f"{message} Mend the vote or the list.")
        return self

    @property
    def m(self) -> int:
        return int(self.vote.partition("oo")[0])

    @property
    def to_fail(self) -> int:
        """How many failed branches defeat the vote."""
        return len(self.of) - self.m + 1


def _form(given: Any) -> str:
    if isinstance(given, dict | VotedPart):
        return f"{BRANCH}vote"
    return f"{BRANCH}series" if isinstance(given, list) else f"{BRANCH}tag"


if TYPE_CHECKING:
    Part: TypeAlias = str | list["Part"] | VotedPart
else:
    _Series = Annotated[list["Part"], Field(min_length=1, max_length=MAX_PARTS)]
    Part = TypeAliasType(
        "Part",
        Annotated[
            Annotated[Name, Tag(f"{BRANCH}tag")]
            | Annotated[_Series, Tag(f"{BRANCH}series")]
            | Annotated[VotedPart, Tag(f"{BRANCH}vote")],
            Discriminator(_form),
        ],
    )


def walk(part: Part, at: str, depth: int = 0) -> Iterator[tuple[Part, str, int]]:
    """A part and all within it, each with its pointer and how deep it lies."""
    yield part, at, depth
    if not isinstance(part, str):
        inner, here = (part, at) if isinstance(part, list) else (part.of, f"{at}/of")
        for index, each in enumerate(inner):
            yield from walk(each, f"{here}/{index}", depth + 1)


def tags_in(part: Part) -> list[str]:
    """Its devices in order, as often as they stand."""
    if isinstance(part, str):
        return [part]
    return [tag for each in (part if isinstance(part, list) else part.of) for tag in tags_in(each)]


def in_series(part: Part) -> list[str]:
    """The devices each of which takes the part down by standing in series in it."""
    if isinstance(part, str):
        return [part]
    if isinstance(part, list) or part.to_fail == 1:
        inner = part if isinstance(part, list) else part.of
        return [tag for each in inner for tag in in_series(each)]
    return []


def defeated(part: Part, down: Container[str]) -> bool:
    if isinstance(part, str):
        return part in down
    inner, needed = (part, 1) if isinstance(part, list) else (part.of, part.to_fail)
    return sum(defeated(each, down) for each in inner) >= needed


def in_words(part: Part) -> str:
    """
    >>> in_words(["PLC-1", VotedPart(vote="1oo2", of=[["SOV-1", "XV-1"], "XV-2"])])
    'PLC-1 and 1oo2 of (SOV-1 and XV-1; XV-2)'
    """
    if isinstance(part, str):
        return part
    if isinstance(part, list):
        return " and ".join(map(in_words, part))
    return f"{part.vote} of ({'; '.join(map(in_words, part.of))})"
