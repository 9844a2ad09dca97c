"""The likeliest ways in which a function fails: its minimal cut sets, weighed and put in words."""

import math
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hepsil.core.run import Run
from hepsil.hardware.timeline import Block, Timeline
from hepsil.logic.likeliest import Cut, likeliest
from hepsil.plant.batches import Batch, gates_of
from hepsil.plant.result import Way, WayEvent
from hepsil.plant.tree import Case, Chain, Shape

LISTED = 10
_ALL_UP_TO, _KEPT_OF_MORE = 200, 40


class Factors(NamedTuple):
    """A cut set, as the independent things whose chances multiply."""

    events: tuple[str, ...]
    errors: tuple[tuple[Chain, tuple[int, ...]], ...]
    """Each error, with which of its list it is made on."""


def _leaves(shape: Shape) -> dict[str, tuple[Chain, int]]:
    return {gate: (c, index) for c in shape.chains for index, gate in enumerate(c.defeats)}


def _factors(cut: Cut, leaves: Mapping[str, tuple[Chain, int]]) -> Factors:
    errors: dict[Chain, list[int]] = {}
    events = []
    for name in sorted(cut, key=lambda name: (name[0], int(name[1:]))):
        if name in leaves:
            errors.setdefault(leaves[name][0], []).append(leaves[name][1])
        else:
            events.append(name)
    return Factors(tuple(events), tuple((chain, tuple(on)) for chain, on in errors.items()))


def _made(chain: Chain, on: tuple[int, ...], p: Mapping[str, Any]) -> Any:
    """The chance that the error is made on these, and that no comparison shows it."""
    chance = hep = p[chain.fresh[0]]
    for before, index in pairwise(on):
        repeat = math.prod(p[name] for name in chain.repeats[before:index])
        chance = chance * (repeat + (1 - repeat) * hep)
    if chain.unseen is None or len(on) == len(chain.fresh):
        return chance
    on_all = _made(chain, tuple(range(len(chain.fresh))), p)
    return on_all + p[chain.unseen] * (chance - on_all)


def _chance(factors: Factors, p: Mapping[str, Any]) -> Any:
    chances = [p[chain.stands] * _made(chain, on, p) for chain, on in factors.errors]
    chances += [p[name] for name in factors.events]
    return math.prod(chances[1:], start=chances[0])


@lru_cache(maxsize=128)
def _all_of(shape: Shape) -> list[Factors] | None:
    """Every cut set, where there are few enough to weigh them all."""
    leaves = _leaves(shape)
    cuts, whole = likeliest(shape.top, gates_of(shape), leaves, _ALL_UP_TO)
    return sorted(_factors(cut, leaves) for cut in cuts) if whole else None


def _search(run: Run, batch: Batch, horizon: float) -> list[Factors]:
    """Those that are likeliest for any of the cases, going by the events' mean chances."""
    shape, mission = batch.cases[0].shape, Timeline(run, batch.solver, batch.events, horizon)
    means = np.zeros((len(shape.events), mission.width))
    for block in mission:
        for row, name in zip(means, shape.events, strict=True):
            row[block.columns] += block.mean(block.chances[name][0])
    leaves, tree, found = _leaves(shape), gates_of(shape), set()
    for column in means.T.tolist():
        p, known = dict(zip(shape.events, column, strict=True)), dict[Cut, float]()

        def weight(cut: Cut, p: dict[str, float] = p, known: dict[Cut, float] = known) -> float:
            if cut not in known:
                known[cut] = _chance(_factors(cut, leaves), p)
            return known[cut]

        found.update(likeliest(shape.top, tree, leaves, _KEPT_OF_MORE, weight)[0])
    return sorted(_factors(cut, leaves) for cut in found)


class Ways:
    """The mean chance of each candidate, for each case of a batch."""

    def __init__(self, run: Run, batch: Batch, horizon: float, width: int) -> None:
        self.candidates = _all_of(batch.cases[0].shape) or _search(run, batch, horizon)
        self.means = np.zeros((len(self.candidates), width))

    def add(self, block: Block) -> None:
        p = {name: chances[0] for name, chances in block.chances.items()}
        for row, factors in zip(self.means, self.candidates, strict=True):
            row[block.columns] += block.mean(_chance(factors, p))

    def of(self, case: Case, column: int) -> list[Way]:
        means = self.means[:, column]
        ranked = np.argsort(-means, kind="stable")[:LISTED].tolist()
        return [_in_words(case, self.candidates[i], float(means[i])) for i in ranked if means[i]]


_PHRASES = {
    "device": "{} failed",
    "common_cause": "common cause '{}'",
    "test": "out of service for the test '{}'",
}


def _in_words(case: Case, factors: Factors, probability: float) -> Way:
    events, phrases = [], []
    for chain, on in factors.errors:
        name = case.sources[chain.stands].name
        tags = [case.subjects[chain.defeats[index]] for index in on]
        events.append(WayEvent("human_error", name, tags))
        subject = " and ".join(filter(None, [", ".join(tags[:-1]), tags[-1]]))
        # "left isolated" reads on from a tag; "root valve left shut" does not.
        first = name.split()[0].casefold()
        reads_on = first in ("left", "not", "set", "wrongly") or first.endswith("ed")
        phrases.append(f"{subject} {name}" if reads_on else f"{name} ({subject})")
    for event in factors.events:
        kind, name = case.sources[event]
        events.append(WayEvent(kind, name, []))
        phrases.append(_PHRASES[kind].format(name))
    return Way(", and ".join(phrases), probability, events)
