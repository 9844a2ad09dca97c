"""Averaging over a mission: Gauss-Legendre between the instants at which a probability jumps.

The study, the fault tree and the time-dependent subsystem all integrate here. Arrays have the axes
(piece of time, point within it, column). A column is a sample, or one of several like cases.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from hepsil.core.arithmetic import is_sampled
from hepsil.core.bands import PFD_BOUNDS
from hepsil.core.run import Run
from hepsil.hardware.downtime import Event, Law, Pieces
from hepsil.hardware.schedule import Array
from hepsil.logic.diagram import Chances
from hepsil.logic.solver import Solver

# No piece spans more than this many expected failures, so that eight nodes reach 1e-12.
_FAILURES_PER_PIECE = 2.0
_MOST_PIECES = 400_000
_LEAST_POINT_NODES, _MOST_NODES = 8, 40
_BLOCK = 2**13  # Values per array: enough to amortise a call, few enough to stay in cache.
_VALUES_AT_ONCE = 2**22
_CURVE_PIECES = 120
# An even grid over a piece, to find where the PFD crosses a SIL boundary.
_GRID = np.linspace(0.0, 1.0, 65)
_BOUNDARIES = np.array(PFD_BOUNDS[:4])


class Rule(NamedTuple):
    """Points within a piece, as fractions of it, with weights that add up to 1."""

    fractions: Array
    weights: Array


_BOTH_ENDS = Rule(np.array([0.0, 1.0]), np.array([0.5, 0.5]))


@cache
def _gauss_legendre(nodes: int, *, ends: bool) -> Rule:
    """`ends` adds the piece's two ends, at no weight, for a peak to be read from."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    points, weights = (points + 1) / 2, weights / 2
    if ends:
        return Rule(np.concatenate(([0.0], points, [1.0])), np.concatenate(([0.0], weights, [0.0])))
    return Rule(points, weights)


@cache
def _onto_grid(points: int) -> Array:
    """From the values at a rule's points to those of their polynomial on the grid."""
    vander, fractions = np.polynomial.legendre.legvander, _gauss_legendre(points - 2, ends=True)[0]
    known, wanted = vander(2 * fractions - 1, points - 1), vander(2 * _GRID - 1, points - 1)
    return np.asarray(np.linalg.solve(known.T, wanted.T), float)


def edges_of(laws: Iterable[Law], horizon: float, pieces: int) -> Array:
    """Times from 0 to the horizon between which every law is smooth, in at least `pieces` parts."""
    distinct = set(laws)
    times = [np.arange(pieces + 1) * (horizon / pieces)]
    times += [jump.instants(horizon) for jump in {j for law in distinct for j in law.jumps()}]
    times.append(np.array([t for law in distinct for t in law.bends(horizon) if 0 < t < horizon]))
    merged = np.sort(np.concatenate(times))
    # Tests that coincide but for rounding would leave a sliver between them.
    return merged[np.concatenate(([True], merged[1:] - merged[:-1] > 1e-12 * horizon))]


@lru_cache(maxsize=256)
def _cut(laws: frozenset[Law], horizon: float, pieces: int) -> tuple[Array, float]:
    """The edges and the widest piece. Plants repeat a few schedules many times over."""
    edges = edges_of(laws, horizon, pieces)
    return edges, float((edges[1:] - edges[:-1]).max())


def count_jumps(laws: Iterable[Law], horizon: float) -> int:
    jumps = {jump for law in set(laws) for jump in law.jumps()}
    return sum(math.ceil(horizon / jump.interval) for jump in jumps)


class Block:
    """The events' chances in some of the pieces and columns."""

    def __init__(
        self, events: Mapping[str, Event], edges: Array, rule: Rule, columns: slice, horizon: float
    ) -> None:
        widths = edges[1:] - edges[:-1]
        self.columns, self.shares = columns, widths / horizon
        self.shape = (len(widths), len(rule.fractions), columns.stop - columns.start)
        self._weights = (self.shares[:, None] * rule.weights).ravel()
        pieces = Pieces(
            edges[:-1], edges[:-1] + widths / 2, (widths[:, None] * rule.fractions)[:, :, None]
        )
        self.chances: dict[str, Chances] = {}
        known: dict[Any, Chances] = {}
        for name, (law, values) in events.items():
            key = law, *[(id(v),) if is_sampled(v) else v for v in values]
            if key not in known:
                known[key] = law.chances(pieces, *map(self.take, values))
            self.chances[name] = known[key]

    def take(self, value: Any) -> Any:
        """This block's columns of a number."""
        return value[self.columns] if is_sampled(value) else value

    def mean(self, values: Any) -> Any:
        """By column, what this block adds to an average over the horizon."""
        if getattr(values, "ndim", 0) < 3:
            return values * self.shares.sum()
        if values.shape[1] == 1:
            return self.shares @ values[:, 0]
        return self._weights @ values.reshape(len(self._weights), -1)


class Timeline:
    """A mission cut into pieces for these events, to be walked a block at a time."""

    def __init__(
        self,
        run: Run,
        solver: Solver,
        events: Mapping[str, Event],
        horizon: float,
        *,
        ends: bool = False,
    ) -> None:
        self.events, self.horizon = events, horizon
        self.width = max(
            [np.size(v) for _, vs in events.values() for v in vs if is_sampled(v)] or [1]
        )
        paces = {name: law.pace(*values) for name, (law, values) in events.items()}
        pace = sum(paces.values())
        pace = float(np.max(pace)) if is_sampled(pace) else pace
        pieces = min(1 + int(pace * horizon / _FAILURES_PER_PIECE), _MOST_PIECES)
        laws = frozenset([event.law for event in events.values()])
        instants = count_jumps(laws, horizon) + pieces
        run.spend(200 + solver.size * (10 + instants * self.width / 3))
        self.edges, widest = (_cut if instants < 1000 else _cut.__wrapped__)(laws, horizon, pieces)

        # A product of k ramps is of degree k. Further nodes take up the exponentials' curvature.
        degree = solver.order([name for name, p in paces.items() if is_sampled(p) or p])
        failures = pace * widest
        # Among many samples the worst is a rare one, and may be integrated less closely.
        gentle = 0.05 if run.point or self.width < 1000 else 0.5
        nodes = degree // 2 + (2 if failures < gentle else 4 if failures < 0.5 else 7)
        nodes = min(max(nodes, _LEAST_POINT_NODES if run.point else 1), _MOST_NODES)
        self._block = min(_BLOCK, _VALUES_AT_ONCE // (len(events) + len(solver.tree)))
        self.rule = _gauss_legendre(nodes, ends=ends)

    def __iter__(self) -> Iterator[Block]:
        points = len(self.rule.fractions)
        across = min(self.width, max(1, self._block // 32))
        along = max(1, self._block // (points * across))
        for column in range(0, self.width, across):
            columns = slice(column, min(column + across, self.width))
            for first in range(0, len(self.edges) - 1, along):
                edges = self.edges[first : first + along + 1]
                yield Block(self.events, edges, self.rule, columns, self.horizon)


def average(run: Run, solver: Solver, events: Mapping[str, Event], horizon: float) -> Array:
    """By column, the mean chance of the top event."""
    timeline = Timeline(run, solver, events, horizon)
    total = np.zeros(timeline.width)
    for block in timeline:
        total[block.columns] += block.mean(solver.solve(block.chances)[solver.top][0])
    return np.minimum(total, 1.0)


def given_up(top: Chances) -> Any:
    """What turns a rate of failing into one given that the top is up, so that neglect cannot
    lower a PFH. It is 0 while the top is surely down."""
    return (top[1] > 0) / np.maximum(top[1], 1e-300)


class Profile:
    """By column, the peak and the time in each SIL band. Its timeline needs `ends`."""

    def __init__(self, width: int) -> None:
        self.peak = np.zeros(width)
        self._below = np.zeros((4, width))

    def add(self, block: Block, down: Any) -> None:
        columns = block.columns
        if getattr(down, "shape", None) != block.shape:
            down = np.broadcast_to(down, block.shape)
        self.peak[columns] = np.maximum(self.peak[columns], down.max(axis=(0, 1)))
        # Within a piece the PFD only rises, so its ends say which boundaries it crosses.
        under = down[:, -1] < _BOUNDARIES[:, None, None]
        below = under * 1.0
        bound, piece, column = np.nonzero((down[:, 0] < _BOUNDARIES[:, None, None]) & ~under)
        if len(bound):
            grid = down[piece, :, column] @ _onto_grid(block.shape[1])
            rise = np.maximum(grid[:, 1:] - grid[:, :-1], 1e-300)
            gap = np.maximum(_BOUNDARIES[bound, None] - grid[:, :-1], 0.0)
            below[bound, piece, column] = np.minimum(gap / rise, 1.0).sum(axis=1) / rise.shape[1]
        self._below[:, columns] += block.shares @ below

    def sil_time_shares(self) -> list[list[float]]:
        """For each column, the shares of SIL 0 to SIL 4."""
        ones = np.ones((1, len(self.peak)))
        at_or_above = np.concatenate((ones, self._below, 0 * ones))
        shares = np.maximum((at_or_above[:-1] - at_or_above[1:]).round(12), 0.0)
        listed: list[list[float]] = shares.T.tolist()
        return listed


def curves(
    run: Run, trees: Iterable[tuple[Solver, Mapping[str, Event]]], horizon: float
) -> tuple[Array, list[Array]]:
    """Hours, and each tree's chance then. An instant at which one jumps stands twice."""
    trees = list(trees)
    laws = frozenset(event.law for _, events in trees for event in events.values())
    size = sum(solver.size for solver, _ in trees)
    run.spend(300 * len(trees) + size * (_CURVE_PIECES + count_jumps(laws, horizon)) / 2)
    edges = edges_of(laws, horizon, _CURVE_PIECES)
    hours, values = np.repeat(edges, 2)[1:-1], []
    for solver, events in trees:
        parts = []
        for first in range(0, len(edges) - 1, _BLOCK):
            span = edges[first : first + _BLOCK + 1]
            block = Block(events, span, _BOTH_ENDS, slice(0, 1), horizon)
            parts.append(np.broadcast_to(solver.solve(block.chances)[solver.top][0], block.shape))
        values.append(np.concatenate(parts).ravel())
    same = np.all([np.isclose(each[1:], each[:-1], atol=0) for each in values], axis=0)
    kept = np.concatenate(([True], (np.diff(hours) > 0) | ~same))
    return hours[kept], [each[kept] for each in values]
