"""A binary decision diagram, held as arrays to evaluate."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_DIAGRAM_NODES = 2**24
_VALUES_IN_CACHE, _VALUES_AT_ONCE = 2**18, 2**22
# From this many values on, a NumPy call for each row costs less than gathering a level's rows.
_WIDE = 2**10

TRUE, FALSE = 0, 1

# The chance that something occurs and that it does not. Keeping both spares every subtraction.
Chances = tuple[Any, Any]
_Sweep = tuple[slice, list[Chances], NDArray[np.float64]]
_WaysDown = tuple[Any, Any, list[tuple[Any, Any]]]


@dataclass
class Diagram:
    """Row 2i is node i and row 2i + 1 its negation. Children come before their parents."""

    root: int
    high: NDArray[np.int32]
    low: NDArray[np.int32]
    levels: list[tuple[str, int, int]]
    """Each variable with its span of rows, from the bottom up."""

    def _sweep(self, given: Mapping[str, Chances]) -> tuple[tuple[int, ...], Iterator[_Sweep]]:
        """The shape of the chances; and for a few of them at a time, the chance of every row."""
        pairs = [given[name] for name, _, _ in self.levels]
        shape = np.broadcast_shapes(*{np.shape(p) for p, _ in pairs})
        width, rows = math.prod(shape), len(self.high)
        step = max(_VALUES_IN_CACHE // rows, min(64, _VALUES_AT_ONCE // rows), 1)

        def flat(value: Any) -> Any:
            if not np.ndim(value):
                return value
            return (value if value.shape == shape else np.broadcast_to(value, shape)).reshape(-1)

        def sweeps() -> Iterator[_Sweep]:
            flattened = [(flat(p), flat(q)) for p, q in pairs]
            for first in range(0, width, step):
                columns, part = slice(first, first + step), flattened
                if width > step:
                    part = [(p[columns], q[columns]) if np.ndim(p) else (p, q) for p, q in part]
                values = np.empty((rows, min(step, width - first)))
                values[TRUE], values[FALSE] = 1.0, 0.0
                for (_, start, end), (p, q) in zip(self.levels, part, strict=True):
                    high = values.take(self.high[start:end], 0)
                    low = values.take(self.low[start:end], 0)
                    high *= p
                    low *= q
                    np.add(high, low, out=values[start:end])
                yield columns, part, values

        return shape, sweeps()

    @cached_property
    def _steps(self) -> list[tuple[str, int, int, int]]:
        """From the bottom, each row that the root or its negation reaches, with its children."""
        reached, steps = {self.root, self.root ^ 1}, []
        for name, start, end in reversed(self.levels):
            for row in filter(reached.__contains__, range(start, end)):
                steps.append((name, row, int(self.high[row]), int(self.low[row])))
                reached.update(steps[-1][2:])
        return steps[::-1]

    def _row_by_row(self, given: Mapping[str, Chances]) -> Chances:
        """Nothing is copied, and what does not vary with time stays as small as it is."""
        values: dict[int, Any] = {}
        for name, row, *children in self._steps:
            first, *second = (
                chance if child == TRUE else chance * values[child]
                for chance, child in zip(given[name], children, strict=True)
                if child != FALSE
            )
            values[row] = first + second[0] if second else first
        return values[self.root], values[self.root ^ 1]

    def chances(self, given: Mapping[str, Chances]) -> Chances:
        width = max((np.size(given[name][0]) for name, _, _ in self.levels), default=0)
        if _WIDE <= width <= _VALUES_AT_ONCE // len(self.high):
            return self._row_by_row(given)
        shape, sweeps = self._sweep(given)
        found = np.empty((2, math.prod(shape)))
        for columns, _, values in sweeps:
            found[0, columns], found[1, columns] = values[self.root], values[self.root ^ 1]
        if not shape:
            return float(found[0, 0]), float(found[1, 0])
        return found[0].reshape(shape), found[1].reshape(shape)

    @cached_property
    def _ways_down(self) -> list[_WaysDown]:
        """For each level from the top, the rows that the root reaches and where they lead."""
        reached, ways = np.zeros(len(self.high), bool), []
        reached[self.root] = True
        for _, start, end in reversed(self.levels):
            rows = start + np.flatnonzero(reached[start:end])
            children = np.concatenate((self.high[rows], self.low[rows]))
            reached[children] = True
            inner = np.flatnonzero(children > FALSE)
            inner = inner[children[inner].argsort()]
            # Each round adds to a row at most once, which plain indexing can do.
            turn = np.arange(len(inner)) - np.searchsorted(children[inner], children[inner])
            rounds = [inner[turn == number] for number in range(turn.max(initial=-1) + 1)]
            ways.append((rows, children, [(edges, children[edges]) for edges in rounds]))
        return ways

    def slopes(self, given: Mapping[str, Chances]) -> dict[str, Any]:
        """The slope of the root's chance against each variable's, in one pass down."""
        shape, sweeps = self._sweep(given)
        found = np.empty((len(self.levels), math.prod(shape)))
        for columns, part, values in sweeps:
            reach = np.zeros_like(values)
            reach[self.root] = 1.0
            # Subtract on the side of the smaller chances, where digits are not lost.
            likely: Any = values[self.root] > 0.5
            if likely.any():
                values = np.where(likely, -values.take(np.arange(len(values)) ^ 1, 0), values)
            for up, (rows, children, rounds) in enumerate(self._ways_down, 1):
                here, (p, q) = reach.take(rows, 0), part[-up]
                below: Any = values.take(children, 0)
                found[-up, columns] = (here * (below[: len(rows)] - below[len(rows) :])).sum(0)
                flow = np.concatenate((here * p, here * q))
                for edges, targets in rounds:
                    reach[targets] += flow.take(edges, 0)
        return {name: found[i].reshape(shape) for i, (name, _, _) in enumerate(self.levels)}


class TooLargeError(Exception):
    """The gates under `root` need a diagram of more than `most_nodes`."""

    def __init__(self, root: str, most_nodes: int) -> None:
        self.root, self.most_nodes = root, most_nodes
