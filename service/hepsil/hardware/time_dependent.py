"""The PFD at every instant, with no assumption that λ·T is small."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hepsil.core.arithmetic import Number, least, plain, share
from hepsil.core.bands import PFD_BOUNDS
from hepsil.core.quantities import MAX_RATE_PER_HOUR
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.hardware import schedule
from hepsil.hardware.design import Design, Figures
from hepsil.hardware.schedule import Array

# Eight nodes integrate the product of eight channels' ramps exactly, and reach 1e-6 on the
# exponentials as long as no piece spans more than this many expected failures.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_FAILURES_PER_PIECE = 2.0
_AT_NODES = (_NODES + 1) / 2
# An even grid over each piece, to find where the PFD crosses a SIL boundary.
_AT_GRID = np.linspace(0.0, 1.0, 65)
_AT_BOTH = np.concatenate((_AT_NODES, _AT_GRID))
_BOUNDARIES = np.array(PFD_BOUNDS[:4])[:, None, None]
_BLOCK = 2**15  # Values per array: enough to amortise a call, few enough to stay in cache.
_CURVE_PIECES = 120
_NOTABLE_LOWERING = 0.025

_RULE = (
    "rule: the time average of Qc + (1 - Qc) * P(to_fail or more channels down), where a channel "
    "is down with 1 - exp(-(1 - beta) * du * age) / (1 + (1 - beta_d) * dd * mttr), Qc is the same "
    "with beta, beta_d and the geometric mean of the to_fail highest rates, and age is the "
    "share-weighted time since the last test before t - mrt"
)


def _shared_rate(rates: list[Number], to_fail: int) -> Number:
    """The geometric mean of the worst channels that together defeat the vote.

    Over all channels, one very good one would erase the common cause among the others.
    """
    if all(rate is rates[0] for rate in rates):
        return rates[0]
    worst = np.sort(np.broadcast_arrays(*rates), axis=0)[-to_fail:]
    return plain(np.prod(worst ** (1 / to_fail), axis=0))


def _check_mission(run: Run, at: str, design: Design) -> None:
    whole, part = divmod(design.horizon / design.proof_interval, 1)
    if (lowered := 1 - (whole + part**2) / (whole + part)) > _NOTABLE_LOWERING:
        message = (
            f"The mission spans {whole + part:.3g} test intervals. The part at its end lowers the "
            f"average, by about {lowered:.0%} for one channel. Make it a whole number of them."
        )
        run.find("part_interval", f"{at}/mission_time_hours", message)


def pfd_at(design: Design, starts: Array, ends: Array, fractions: Array) -> tuple[Array, Array]:
    """The PFD and its common-cause part, by piece, by fraction of the piece, and by sample."""
    times = starts[:, None] + (ends - starts)[:, None] * fractions
    own, common = schedule.exposure_starts(design, (starts + ends) / 2)

    def down(du: Number, dd: Number, since: Array) -> Array:
        age = (times - since[:, None])[:, :, None]
        probability: Array = -np.expm1(age * -du - np.log1p(dd * design.mttr))
        return probability

    # With no redundancy one failure is enough, and a common cause would only lower the count.
    beta, beta_d = (design.beta, design.beta_d) if design.to_fail > 1 else (0.0, 0.0)
    at_least: list[Any] = [1.0] + [0.0] * design.to_fail
    for done, (rates, since) in enumerate(zip(design.channels, own, strict=True), 1):
        failed = down((1 - beta) * rates.du, (1 - beta_d) * rates.dd, since)
        working = 1 - failed
        for count in range(min(done, design.to_fail), 0, -1):
            at_least[count] = at_least[count] * working + at_least[count - 1] * failed
    du = _shared_rate([rates.du for rates in design.channels], design.to_fail)
    dd = _shared_rate([rates.dd for rates in design.channels], design.to_fail)
    together = down(beta * du, beta_d * dd, common)
    return together + (1 - together) * at_least[-1], together


def time_dependent(run: Run, at: str, design: Design) -> Figures:
    """Average the PFD over the horizon by Gauss-Legendre between test instants.

    >>> from hepsil.hardware.design import Rates
    >>> valve = Design(1, 1, [Rates(1e-3, 0, 0)], 0, 0, [1], [1000], 1000, None, [0], 0, 0)
    >>> round(time_dependent(Run(), "", valve).pfd, 6)  # 1 − (1 − exp(−λT)) / λT
    0.367879
    """
    horizon = design.horizon
    total_rate = sum(rates.du for rates in design.channels)
    fastest = total_rate if run.point else float(np.max(total_rate))
    failures = min(fastest, 10 * design.n * MAX_RATE_PER_HOUR) * horizon
    pieces = 1 + int(failures / _FAILURES_PER_PIECE)
    instants = schedule.count_instants(horizon, design.intervals, design.offsets)
    run.spend(200 + 3 * design.n * (instants + pieces))
    edges = schedule.edges([design], horizon, pieces)

    fractions = _AT_BOTH if run.point else _AT_NODES
    step = _BLOCK // len(fractions) if run.point else 1
    area: Any = 0.0
    common_area, peak, hours_below = 0.0, 0.0, np.zeros(4)
    for first in range(0, len(edges) - 1, step):
        block = edges[first : first + step + 1]
        widths = block[1:] - block[:-1]
        pfd, common = pfd_at(design, block[:-1], block[1:], fractions)
        area = area + widths @ (_WEIGHTS @ pfd[:, :8])
        if run.point:
            common_area += float(widths @ (common[:, :8, 0] @ _WEIGHTS))
            grid = pfd[:, 8:, 0]
            peak = max(peak, grid[:, -1].max())
            hours_below += _fractions_below(grid) @ widths
    average = least(plain(np.squeeze(area) / (2 * horizon)), 1.0)
    if not run.point:
        return Figures(average, 0.0)

    _check_mission(run, at, design)
    inputs = {
        "to_fail": design.to_fail,
        "du": [rates.du for rates in design.channels],
        "dd": [rates.dd for rates in design.channels],
        "beta": design.beta,
        "beta_d": design.beta_d,
        "shares": design.shares,
        "intervals": design.intervals,
        "offsets": design.offsets,
        "mttr": design.mttr,
        "mrt": design.mrt,
        "hours_averaged": horizon,
    }
    run.step(at, "PFD", _RULE, inputs, average, OWN)
    at_or_above = [1.0, *(hours_below / horizon).tolist(), 0.0]
    shares = [max(0.0, round(at_or_above[sil] - at_or_above[sil + 1], 12)) for sil in range(5)]
    common_share = share(common_area, float(area[0]))
    return Figures(average, common_share, None, float(peak), shares)


def _fractions_below(grid: Array) -> Array:
    """By boundary and piece, the fraction of time below it. The PFD only rises within a piece."""
    rise = np.maximum(grid[:, 1:] - grid[:, :-1], 1e-300)
    below = np.minimum(np.maximum(_BOUNDARIES - grid[:, :-1], 0.0) / rise, 1.0)
    fractions: Array = below.sum(axis=2) / rise.shape[1]
    return fractions


def curve(run: Run, designs: Sequence[Design], horizon: float) -> tuple[Array, Array]:
    """Hours, and the designs' summed PFD then. A test instant has a point before and after."""
    instants = sum(schedule.count_instants(horizon, d.intervals, d.offsets) for d in designs)
    run.spend(len(designs) * (300 + 2 * instants))
    edges = schedule.edges(designs, horizon, _CURVE_PIECES)
    hours = np.repeat(edges, 2)[1:-1]
    pfd = np.zeros(len(hours))
    for design in designs:
        pfd += pfd_at(design, edges[:-1], edges[1:], np.array([0.0, 1.0]))[0].ravel()
    jumps = np.concatenate(([True], (np.diff(hours) > 0) | ~np.isclose(pfd[1:], pfd[:-1], atol=0)))
    return hours[jumps], pfd[jumps]
