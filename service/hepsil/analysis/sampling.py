"""Drawing every uncertain input as an array, and ranking the inputs by their influence."""

from hashlib import sha256
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from hepsil.core.arithmetic import Number, is_sampled
from hepsil.core.run import Drawable

Array = NDArray[np.float64]


class Draws:
    """The draws of one block of samples at a time.

    Each input has its own generator, seeded by its key, so that adding an input to a model leaves
    the draws of the others as they were.
    """

    def __init__(self, seed: int, *, published_bounds: bool) -> None:
        self.seed, self.published_bounds = seed, published_bounds
        self.generators: dict[str, np.random.Generator] = {}
        self.pointers: dict[str, str] = {}
        self.start(0)

    def start(self, size: int) -> None:
        self.size = size
        self.drawn: dict[str, Array] = {}
        self.capped = np.zeros(size, bool)

    def draw(self, key: str, at: str, distribution: Drawable) -> Number:
        if key not in self.generators:
            entropy = int.from_bytes(sha256(key.encode()).digest()[:16])
            self.generators[key] = np.random.Generator(np.random.PCG64([self.seed, entropy]))
            self.pointers[key] = at
        if key not in self.drawn:
            self.drawn[key] = distribution.draw(self.generators[key], self.size)
        return cast("Number", self.drawn[key])

    def cap(self, probability: Number) -> Number:
        values: Any = probability
        if not is_sampled(values) or values.max() <= 1.0:
            return probability
        self.capped |= values > 1.0
        return cast("Number", np.minimum(values, 1.0))


def _centred_ranks(values: Array) -> Array:
    order = np.argsort(values)
    ordered, ranks = values[order], np.empty(len(values))
    positions = np.arange(len(values), dtype=float)
    if (ordered[1:] == ordered[:-1]).any():  # Ties share the mean of their ranks.
        ends = np.searchsorted(ordered, ordered, "left"), np.searchsorted(ordered, ordered, "right")
        positions = (ends[0] + ends[1] - 1) / 2
    ranks[order] = positions - (len(values) - 1) / 2
    return ranks


def rank_correlations(inputs: dict[str, Array], output: Array) -> dict[str, float]:
    """Spearman's coefficient of each input with the output; 0 where either is constant."""
    y, correlations = _centred_ranks(output), {}
    y_squared = float((y * y).sum())
    for key, values in inputs.items():
        x = _centred_ranks(values)
        scale = (float((x * x).sum()) * y_squared) ** 0.5
        correlations[key] = float((x * y).sum()) / scale if scale else 0.0
    return correlations
