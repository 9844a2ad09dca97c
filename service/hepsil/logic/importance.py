"""How much each event matters to the top."""

from dataclasses import dataclass

import numpy as np

from hepsil.core.arithmetic import ratio
from hepsil.core.result import Result
from hepsil.logic.solver import Solver

_EVENTS_AT_ONCE = 256


@dataclass
class EventImportance(Result):
    """With P the top's probability, and P1 and P0 the same with the event certain or ruled out."""

    event: str
    probability: float
    birnbaum: float
    """P1 − P0."""
    fussell_vesely: float | None
    """(P − P0) / P. Each ratio is null where its divisor is 0."""
    raw: float | None
    """Risk achievement worth, P1 / P."""
    rrw: float | None
    """Risk reduction worth, P / P0."""


def importance(solver: Solver, events: dict[str, float], top: float) -> list[EventImportance]:
    """Ranked by Fussell-Vesely. P1 and P0 are solved for, so that a P0 of 0 is exactly 0."""
    names, measures = list(events), []
    for first in range(0, len(names), _EVENTS_AT_ONCE):
        block = names[first : first + _EVENTS_AT_ONCE]
        cases = {name: np.full(2 * len(block), events[name]) for name in block}
        for index, name in enumerate(block):
            cases[name][2 * index : 2 * index + 2] = 1.0, 0.0
        chances = {name: (p, 1.0 - p) for name, p in (events | cases).items()}
        solved = np.broadcast_to(solver.solve(chances)[solver.top][0], 2 * len(block))
        for name, (certain, never) in zip(block, solved.reshape(-1, 2).tolist(), strict=True):
            p, birnbaum = events[name], certain - never
            ratios = ratio(p * birnbaum, top), ratio(certain, top), ratio(top, never)
            measures.append(EventImportance(name, p, birnbaum, *ratios))
    return sorted(measures, key=lambda m: (-m.probability * m.birnbaum, m.event))
