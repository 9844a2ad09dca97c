"""THERP's event tree: how many errors stand after a sequence of dependent steps."""

from collections.abc import Iterator, Sequence
from itertools import starmap
from operator import add
from typing import Literal

from hepsil.core.arithmetic import Number, any_of
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2012, BRIDGES_2023
from hepsil.human.dependence import after_error

ChainModel = Literal["therp", "compounding"]

MAX_COMPOUNDING_STEPS = 16
SOURCES = {"therp": f"{BRIDGES_2023}, Table 3", "compounding": f"{BRIDGES_2012}, Fig. 4"}


# One step: its HEP, the β of its dependence on the step before, and its non-recovery.
Link = tuple[Number, float, Number]


def cost(steps: int, model: ChainModel) -> float:
    """Rough microseconds of work."""
    return 2.0 * 2**steps if model == "compounding" else 0.15 * steps**2


def error_counts(links: Sequence[Link], model: ChainModel) -> list[Number]:
    """The probability that exactly 0, 1, ... n errors stand.

    A step errs with β + (1 − β)·p after a standing error and with (1 − β)·p otherwise. Under
    `therp` only the count and the last outcome matter, so this takes O(n²).

    >>> valves = [(0.02, 0, 1), (0.02, 0.5, 1), (0.02, 0.5, 1)]
    >>> [round(error_counts(valves, model)[3], 4) for model in ("therp", "compounding")]
    [0.0052, 0.0077]
    """
    if model == "compounding":
        counts = [0.0] * (len(links) + 1)
        for errors, probability in paths(links, model):
            counts[sum(errors)] = counts[sum(errors)] + probability
        return counts
    # By the count so far: the chance of it with the last step right, and with it wrong.
    states = [(1.0, 0.0)]
    for hep, beta, non_recovery in links:
        fresh = (1.0 - beta) * hep * non_recovery
        repeat = fresh + beta * non_recovery
        no_fresh, no_repeat = 1.0 - fresh, 1.0 - repeat
        following, erred = [], 0.0
        for right, wrong in states:
            following.append((right * no_fresh + wrong * no_repeat, erred))
            erred = right * fresh + wrong * repeat
        following.append((0.0, erred))
        states = following
    return list(starmap(add, states))


def patterns(links: Sequence[Link], model: ChainModel) -> list[Number]:
    """The probability of each set of standing errors. Bit i of its index is step i.

    >>> [round(p, 4) for p in patterns([(0.1, 0, 1), (0.1, 0.5, 1)], "therp")]
    [0.855, 0.045, 0.045, 0.055]
    """
    if model == "compounding":
        return [p for _, p in sorted(paths(links, model), key=lambda path: path[0][::-1])]
    hep, _, non_recovery = links[0]
    chances, half = [1.0 - hep * non_recovery, hep * non_recovery], 1
    for hep, beta, non_recovery in links[1:]:
        fresh = (1.0 - beta) * hep * non_recovery
        repeat = fresh + beta * non_recovery
        # In the first half of the sets so far the last step went right, and in the second wrong.
        for members in range(2 * half):
            errs = chances[members] * (fresh if members < half else repeat)
            chances[members] = chances[members] - errs
            chances.append(errs)
        half *= 2
    return chances


def on_all(hep: Number, beta: float, steps: int, model: ChainModel) -> Number:
    """The probability that each of so many like steps errs.

    >>> [round(on_all(0.02, 0.5, 3, model), 4) for model in ("therp", "compounding")]
    [0.0052, 0.0077]
    """
    chance = errs = hep
    for _ in range(steps - 1):
        errs = beta + (1.0 - beta) * (errs if model == "compounding" else hep)
        chance = chance * errs
    return chance


def paths(links: Sequence[Link], model: ChainModel) -> Iterator[tuple[tuple[bool, ...], float]]:
    """Every path through the tree, as which errors stand, with its probability."""
    pending: list[tuple[tuple[bool, ...], float, float]] = [((), 1.0, links[0][0])]
    while pending:
        errors, probability, previous = pending.pop()
        if len(errors) == len(links):
            yield errors, probability
            continue
        hep, beta, non_recovery = links[len(errors)]
        basis = previous if model == "compounding" else hep
        errs = after_error(basis, beta) if errors and errors[-1] else (1.0 - beta) * basis
        stands = errs * non_recovery
        pending.append(((*errors, True), probability * stands, errs))
        pending.append(((*errors, False), probability * (1.0 - stands), errs))


def check_series(run: Run, at: str, links: Sequence[Link], probability: float) -> None:
    """Where one error is enough, THERP's dependence also makes one success follow another."""
    independent = any_of(hep * non_recovery for hep, _, non_recovery in links)
    if run.point and probability < 0.99 * independent:
        message = (
            f"Dependence lowers this from {independent:.3g} to {probability:.3g}, since one error "
            "is enough. Unless you can show that dependence, 'zero' is the cautious level."
        )
        run.find("dependence_lowers_result", at, message)


def branching_rule(model: ChainModel) -> str:
    """The tree's branches in words, for the trace."""
    basis = "hep" if model == "therp" else "the conditional hep of the step before"
    return (
        f"a step errs with beta + (1 - beta) * p after an error, else (1 - beta) * p; p is {basis}"
    )
