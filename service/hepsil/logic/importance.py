"""How much each event matters to the top, at one instant or on average over a mission."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from hepsil.core.arithmetic import ratio
from hepsil.core.result import Result
from hepsil.logic.diagram import Chances
from hepsil.logic.solver import Solver

_CASES_AT_ONCE = 32
# A difference this far below the top's probability has lost digits, and may really be 0.
_CANCELLED = 1e-3


class Span(Protocol):
    """Some of the time that is averaged over."""

    chances: dict[str, Chances]

    def mean(self, values: Any) -> Any: ...


@dataclass
class Always:
    """The one span of events that never change."""

    chances: dict[str, Chances]

    def mean(self, values: Any) -> Any:
        return values


@dataclass
class EventImportance(Result):
    """With P the top's probability, and P1 and P0 the same with the event certain or ruled out.
    Over a mission, each is its average."""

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
    rrw_infinite: bool
    """The top can occur, but never without this event. A null `rrw` is otherwise undefined."""


def _solved_for(solver: Solver, spans: Iterable[Span], cases: list[tuple[str, int]]) -> list[float]:
    """The top's probability in each case, which is an event and its own probability."""
    found = np.zeros(len(cases))
    for span in spans if cases else ():
        for first in range(0, len(cases), _CASES_AT_ONCE):
            some, chances = cases[first : first + _CASES_AT_ONCE], dict(span.chances)
            for column, (name, given) in enumerate(some):
                here, (p, q) = np.arange(len(some)) == column, chances[name]
                chances[name] = np.where(here, given, p), np.where(here, 1 - given, q)
            found[first : first + len(some)] += span.mean(solver.solve(chances)[solver.top][0])
    return [float(value) for value in found]


def importance(solver: Solver, spans: Iterable[Span], top: float) -> list[EventImportance]:
    """Ranked by Fussell-Vesely. `spans` is walked twice."""
    sums: dict[str, Any] = {}
    for span in spans:
        slopes = solver.birnbaum(solver.solve(span.chances))
        for name, (p, q) in span.chances.items():
            parts = [
                np.asarray(span.mean(v)).item() for v in (p, p * slopes[name], q * slopes[name])
            ]
            sums[name] = sums.get(name, 0.0) + np.array(parts)
    with_event = {(name, 0): top - float(lost) for name, (_, lost, _) in sums.items()}
    with_event |= {(name, 1): top + float(gained) for name, (_, _, gained) in sums.items()}
    doubtful = [case for case, value in with_event.items() if value < _CANCELLED * top]
    with_event |= dict(zip(doubtful, _solved_for(solver, spans, doubtful), strict=True))

    measures = []
    for name in sorted(sums, key=lambda name: (-float(f"{sums[name][1]:.12g}"), name)):
        (p, lost, gained), never = sums[name].tolist(), with_event[name, 0]
        ratios = ratio(lost, top), ratio(with_event[name, 1], top), ratio(top, never)
        infinite = top > 0 and ratios[2] is None
        measures.append(EventImportance(name, min(p, 1.0), lost + gained, *ratios, infinite))
    return measures
