"""Nested calculations that are not independent: they share a part, or their tests.

A LOPA's layers and a fault tree's events both come here.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hepsil.core.arithmetic import HOURS_PER_YEAR, Number, greatest, least
from hepsil.core.run import Run
from hepsil.core.tags import Tag
from hepsil.protection.tagged import Path, Piece, added_by, pieces_of, tested_parts

_INSTANTS = (np.arange(5040) + 0.5) / 5040
_NOTABLE_FACTOR = 1.05


class Member(NamedTuple):
    """A layer or an event: its pointer, what was given for it, and the chance that it counts at."""

    at: str
    given: Any
    chance: Number


@dataclass
class Sharing:
    """Each member that shares is down with its `rest`, or with any of its shared `events`."""

    events: dict[str, Number] = field(default_factory=dict)
    events_of: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    rest: dict[str, Number] = field(default_factory=dict)
    tags_of: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


def _overlaps(name: str, piece: Piece, places: set[tuple[str, Path]]) -> bool:
    """Whether a piece is one of these places, holds one, or lies within one."""
    return any(n == name and p[: len(piece.path)] == piece.path[: len(p)] for n, p in places)


def _shared_parts(members: Mapping[str, Member]) -> list[tuple[list[Tag], dict[str, list[Path]]]]:
    """Tags that stand in several members, joined where one piece holds two, with their places."""
    pieces = [
        (name, piece) for name, member in members.items() for piece in pieces_of(member.given)
    ]
    holders = defaultdict(list)
    for index, (_, piece) in enumerate(pieces):
        for tag in piece.tags:
            holders[tag.key].append((index, tag))
    parts: list[tuple[list[Tag], set[int]]] = []
    for found in holders.values():
        for tag in {tag.area: tag for _, tag in found}.values():
            indices = {index for index, other in found if tag.matches(other)}
            if len({pieces[index][0] for index in indices}) > 1:
                places = {(pieces[index][0], pieces[index][1].path) for index in indices}
                joined = [p for p in parts if any(_overlaps(*pieces[i], places) for i in p[1])]
                parts = [part for part in parts if part not in joined]
                tags = [each for part in joined for each in part[0]]
                parts.append(([*tags, tag], indices.union(*(part[1] for part in joined))))
    listed = []
    for tags, indices in parts:
        paths = defaultdict(list)
        for name, piece in (pieces[index] for index in sorted(indices)):
            paths[name].append(piece.path)
        listed.append((tags, dict(paths)))
    return listed


def sharing_of(run: Run, members: Mapping[str, Member]) -> Sharing:
    """Where members give one part different chances, the lesser failure is taken to lie within the
    greater. That is the most that they can have in common."""
    found, spared = Sharing(), defaultdict[str, Number](lambda: 1.0)
    for tags, paths in _shared_parts(members):
        label, added = " and ".join(dict.fromkeys(tag.text for tag in tags)), {}
        for name, places in paths.items():
            at, given, chance = members[name]
            added[name] = (
                chance if () in places else least(added_by(run, at, given, places), chance)
            )
            found.tags_of[name].append(label)
        below, events = 0.0, list[str]()
        for name in sorted(added, key=lambda name: float(np.mean(added[name]))):
            step = greatest(added[name] - below, 0.0)
            if np.any(step > 1e-9 * below):
                events.append(f"{label} (shared{f', {len(events) + 1}' if events else ''})")
                found.events[events[-1]] = step / greatest(1.0 - below, 1e-300)
                below = below + step
            found.events_of[name] += events
            spared[name] = spared[name] * (1.0 - below)
    for name, working in spared.items():
        left = greatest(members[name].chance - (1.0 - working), 0.0)
        found.rest[name] = least(left / greatest(working, 1e-300), 1.0)
    return found


def check_averages(
    run: Run, at: str, members: Mapping[str, Member], trips: Sequence[str] = ()
) -> None:
    """Of members whose chances are multiplied. `trips` are those that are known to be tested,
    though their figure does not say how often.

    Each tested part is taken as a ramp from 0 to twice its average, and all tests to fall together.
    """
    tested = {name: tested_parts(member.given) for name, member in members.items()}
    longest = max((hours for parts in tested.values() for hours in parts.values()), default=0.0)
    longest = longest or HOURS_PER_YEAR
    tested = {
        name: parts or {(): longest} for name, parts in tested.items() if parts or name in trips
    }
    if len(tested) < 2 or not run.point:
        return
    product = np.ones(len(_INSTANTS))
    for name, parts in tested.items():
        here, given, chance = members[name]
        relative = np.ones(len(_INSTANTS))
        for path, hours in parts.items():
            share = added_by(run, here, given, [path]) / chance if path and chance else 1.0
            relative += min(share, 1.0) * (2 * (_INSTANTS * longest / hours % 1) - 1)
        product *= relative
    factor = max(float(product.mean()), 1.0)
    names = " and ".join(f"'{name}'" for name in list(tested)[:8])
    message = (
        f"The average PFDs of {names} are multiplied, but tested on the same days they are at "
        f"their worst together. The true figure is then about {factor:.3g} times this, or more "
        "with redundancy. State them as functions of a study, with their devices and tests."
    )
    run.find("averages_multiplied", at, message, None if factor >= _NOTABLE_FACTOR else "info")
