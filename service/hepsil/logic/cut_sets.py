"""The most probable minimal cut sets, without listing the rest."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hepsil.core.result import Result
from hepsil.logic.diagram import FALSE, TRUE, Diagram
from hepsil.logic.importance import Span

# Costs are whole numbers, so that equally probable sets tie exactly and the search stays narrow.
_COST_PER_NEPER = 2**32
_IMPOSSIBLE = 2**62


@dataclass
class CutSet(Result):
    events: list[str]
    probability: float


def most_probable(diagram: Diagram, events: dict[str, float], wanted: int) -> list[CutSet]:
    """Best-first search over the diagram's paths, a path costing −ln p for each event that occurs.

    Every event costs something, so a set is found before any that contains it, and a path that
    contains a found set is dropped.
    """
    cost = {n: 1 + round(-math.log(max(p, 1e-320)) * _COST_PER_NEPER) for n, p in events.items()}
    rest = np.zeros(len(diagram.high), np.int64)  # The cheapest way on from each row.
    level_of = np.zeros(len(diagram.high), np.int32)
    rest[FALSE] = _IMPOSSIBLE
    for level, (name, start, end) in enumerate(diagram.levels):
        high, low = rest[diagram.high[start:end]], rest[diagram.low[start:end]]
        rest[start:end], level_of[start:end] = np.minimum(high + cost[name], low), level

    found: list[frozenset[str]] = []
    # Among equal bounds the lowest row goes first, which finishes one path before the next.
    queue: list[tuple[int, int, tuple[str, ...]]] = [(int(rest[diagram.root]), diagram.root, ())]
    while queue and len(found) < wanted:
        bound, row, chosen = heapq.heappop(queue)
        occurring = frozenset(chosen)
        if row == FALSE or any(cut <= occurring for cut in found):
            continue
        if row == TRUE:
            found.append(occurring)
            continue
        name, spent = diagram.levels[level_of[row]][0], bound - int(rest[row])
        high_row, low_row = int(diagram.high[row]), int(diagram.low[row])
        with_event = spent + cost[name] + int(rest[high_row])
        heapq.heappush(queue, (with_event, high_row, (*chosen, name)))
        heapq.heappush(queue, (spent + int(rest[low_row]), low_row, chosen))
    return [CutSet(c, math.prod((events[n] for n in c), start=1.0)) for c in map(sorted, found)]


def most_probable_on_average(diagram: Diagram, spans: Iterable[Span], wanted: int) -> list[CutSet]:
    """A set's probability is the average of its events' product. `spans` is walked twice.

    Sets are found by the product of their events' averages, which ranks them only nearly so.
    Hence more are found than are wanted.
    """
    averages = dict.fromkeys((name for name, _, _ in diagram.levels), 0.0)
    for span in spans:
        for name in averages:
            averages[name] += np.asarray(span.mean(span.chances[name][0])).item()
    found = most_probable(diagram, {n: min(p, 1.0) for n, p in averages.items()}, 2 * wanted + 20)
    means = np.zeros(len(found))
    for span in spans:
        products = (math.prod(span.chances[name][0] for name in cut.events) for cut in found)
        means += [np.asarray(span.mean(product)).item() for product in products]
    ranked = [CutSet(cut.events, p) for cut, p in zip(found, means.tolist(), strict=True)]
    return sorted(ranked, key=lambda cut: -cut.probability)[:wanted]
