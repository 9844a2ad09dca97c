"""The tagged parts within a nested SIF, subsystem or alarm layer, and what each adds to its PFD."""

import copy
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from hepsil.core.arithmetic import Number, greatest
from hepsil.core.inputs import fold, present
from hepsil.core.run import Quantity, Run
from hepsil.core.tags import Tag, between_tags, parts_of, tags_in
from hepsil.hardware.fields import COUNTS
from hepsil.hardware.subsystem import Subsystem
from hepsil.protection.alarm_layer import AlarmLayer
from hepsil.protection.sif.verification import Sif

# A vessel's tag stands in the names of all that protects it, and a crew or a steel is no part.
_VESSELS = {"T", "TK", "V", "D", "R", "C", "E", "F", "H", "U"}
_NOT_EQUIPMENT = {"OP", "CREW", "SHIFT", "TEAM", "TECH", "SS", "AISI", "ANSI", "ASTM", "IP"}
_CALLED_A_DEVICE = re.compile(r"(?i)(?:valve|contactor|relay|breaker|switch|damper) ([\w-]+)")
_FAILING = (
    "pfd",
    "lambda_du_per_hour",
    "lambda_dd_per_hour",
    "lambda_d_per_hour",
    "test_duration_hours",
    "detection_failure",
)

Path = tuple[str | int, ...]


class Piece(NamedTuple):
    """What is taken to be down when any of these tags has failed. `()` is the whole."""

    tags: tuple[Tag, ...]
    path: Path


def _equipment_of(part: str) -> list[Tag]:
    # "xv 101" is a tag where it stands alone, though "valve 101" is none.
    spaced = (t for t in tags_in(part.upper()) if t.text == part.upper() and t.is_instrument())
    spaced = (tag for tag in spaced if len(tag.key[0].rstrip("HL")) <= 3)
    tags = [tag for tag in tags_in(part) or spaced if tag.key[0] not in _NOT_EQUIPMENT]
    if not any(any(map(str.isalpha, words)) for words in between_tags(part)):
        return tags
    # Beside an instrument's tag, other codes are its maker's model, or what it stands on.
    if instruments := [tag for tag in tags if tag.is_instrument()]:
        return [tag for tag in instruments if not tag.text.isalnum()] or instruments
    called = [found.casefold() for found in _CALLED_A_DEVICE.findall(part)]
    return [tag for tag in tags if tag.key[0] not in _VESSELS or tag.text.casefold() in called]


@lru_cache(maxsize=4096)
def equipment_in(text: str | None) -> tuple[Tag, ...]:
    """
    >>> names = "T-1 radar LT-100 on P-1", "valve", "valve V-2", "V-2 radar", "crew-2", "xv 1"
    >>> [[tag.text for tag in equipment_in(name)] for name in names]
    [['LT-100'], [], ['V-2'], [], [], ['XV 1']]
    """
    if not text or not any(map(str.isdigit, text)):
        return ()
    return tuple(tag for part in parts_of(text) for tag in _equipment_of(part))


def _in_hardware(given: Any, path: Path, whole: Path) -> Iterator[Piece]:
    """Any channel of a redundant vote stands for the whole vote, which is the cautious side."""
    m, n = COUNTS[given.vote] if given.vote else (1, 1)
    for field in ("devices", "channels"):
        for index, item in enumerate(getattr(given, field) or ()):
            place = (*path, field, index)
            yield Piece(equipment_in(item.name), place if m == n else whole)
            for number, device in enumerate(getattr(item, "devices", None) or ()):
                inner = (*place, "devices", number)
                yield Piece(equipment_in(device.name), inner if m == n else whole)


def _pieces(given: Any, path: Path, whole: Path) -> Iterator[Piece]:
    if isinstance(given, float):
        return
    named = equipment_in(getattr(given, "tag", None))
    yield Piece(tuple(tag for tag in named if tag.key[0] not in _VESSELS), whole)
    if isinstance(given, Subsystem):
        yield from _in_hardware(given, path, whole)
    elif isinstance(given, Sif | AlarmLayer):
        field = "subsystems" if isinstance(given, Sif) else "equipment"
        for index, part in enumerate(getattr(given, field)):
            place = (*path, field, index)
            yield Piece(equipment_in(part.name), place)
            if part.pfd is not None:
                yield from _pieces(part.pfd, (*place, "pfd"), place)
            elif field == "subsystems":
                yield from _in_hardware(part, place, place)
        for index, error in enumerate(getattr(given, "human_errors", ())):
            yield Piece(equipment_in(error.name), (*path, "human_errors", index))
    elif (design := getattr(given, "design_pfd", None)) is not None:
        yield from (Piece(piece.tags, whole) for piece in _pieces(design, path, whole))
    else:
        # A fault tree's event may stand anywhere in it. One that is certain has been allowed for.
        for name, event in getattr(given, "leaves", tuple)():
            inner = [Piece(equipment_in(name), whole), *_pieces(event, path, whole)]
            yield from (Piece(piece.tags, whole) for piece in inner if event != 1)


def pieces_of(given: Any) -> list[Piece]:
    """Of a number, a distribution or a nested calculation."""
    return [piece for piece in _pieces(given, (), ()) if piece.tags]


def _perfect(part: Any) -> Any:
    changes: dict[str, Any] = {}
    for field, value in part.__dict__.items():
        if field in ("devices", "channels") and value:
            changes[field] = [*map(_perfect, value)]
        elif field in _FAILING and value is not None:
            changes[field] = _perfect(value) if isinstance(value, Subsystem) else 0.0
    return part.model_copy(update=changes)


def _without(given: Any, path: Path) -> Any:
    """A copy in which one part never fails. Nothing moves, so that each draw keeps its pointer."""
    if not path:
        return _perfect(given)
    key, rest = path[0], path[1:]
    if isinstance(key, int):
        return [_without(item, rest) if i == key else item for i, item in enumerate(given)]
    changes = {key: _without(getattr(given, key), rest)}
    if key == "subsystems" and len(rest) == 1:
        name = fold(given.subsystems[rest[0]].name)
        errors = given.human_errors
        changes["human_errors"] = [
            _perfect(error) if fold(error.subsystem or "") == name else error for error in errors
        ]
    return given.model_copy(update=changes)


class _Aside(Run):
    """Reads values as the run does, but reports nothing, and keeps a part made perfect at 0."""

    __slots__ = ("run",)

    def __init__(self, run: Run) -> None:
        super().__init__(budget=run.budget, sampler=run.sampler)
        self.run = copy.copy(run)
        self.run.tracing, self.run.findings = False, []

    def rate(self, given: float | Quantity, at: str) -> Number:
        return self.run.rate(given, at) if given else 0.0

    def probability(self, given: float | Quantity, at: str) -> Number:
        if isinstance(given, Subsystem):
            return given.value(self, at)
        return self.run.probability(given, at) if given else 0.0


def added_by(run: Run, at: str, given: Any, paths: Iterable[Path]) -> Number:
    """How much of a nested calculation's own PFD goes if these parts never fail."""
    quiet, bare = _Aside(run), given
    for path in sorted(set(paths), key=len, reverse=True):
        bare = _without(bare, path)
    whole, rest = (present(each.evaluate(quiet, at).pfd) for each in (given, bare))
    added: Number = greatest(whole - rest, 0.0)
    return added


def tested_parts(given: Any) -> dict[Path, float]:
    """The parts that are periodically tested, with their intervals. `()` is the whole."""
    if isinstance(given, Subsystem):
        return {(): given.proof_test_interval_hours}
    found: dict[Path, float] = {}
    if isinstance(given, Sif | AlarmLayer):
        field = "subsystems" if isinstance(given, Sif) else "equipment"
        for index, part in enumerate(getattr(given, field)):
            for each in (part, part.pfd):
                if hours := getattr(each, "proof_test_interval_hours", None):
                    found[field, index] = hours
    for _, event in getattr(given, "leaves", tuple)():
        hours = getattr(event, "interval_hours", None) or max(
            tested_parts(event).values(), default=0
        )
        found |= {(): max(hours, found.get((), 0))} if hours else {}
    return found
