"""Closed-form PFD and PFH of identical channels, valid while λ·T is small."""

import math
from operator import mul
from typing import Any

from hepsil.core.arithmetic import Number, at_most, greatest, share
from hepsil.core.inputs import present
from hepsil.core.run import Run
from hepsil.core.sources import KOSMOWSKI, OWN
from hepsil.hardware.design import Design, Figures

SOURCE = "IEC 61508-6 Annex B, second-hand"
_SWITCHED_SOURCE = f"{SOURCE}, from one source"
MAX_LAMBDA_T = 0.1
# The share of the PFD from which a term that an equation leaves out is warned of.
_NOTABLE = 0.05

_DOWN_TIME = "(du * sum(shares * (intervals / k + mrt)) + dd * mttr) / (du + dd)"
_RATE = "((1 - beta) * du + (1 - beta_d) * dd)"
_COMMON = "beta * du * hidden_hours + beta_d * dd * mttr"
_VOTED_PFD = f"min(1, orders * {_RATE}^r * prod(down_times) + {_COMMON})"
_ALL_BUT_ONE = f"orders * {_RATE}^(r - 1) * prod(down_times)"
# By whether detected failures trip.
_VOTED_PFH = {
    True: f"{_ALL_BUT_ONE} * (1 - beta) * du + beta * du",
    False: f"{_ALL_BUT_ONE} * {_RATE} + beta * du + beta_d * dd",
}
_ONE_OUT = f"2 * ({_RATE} + sd) * t2"
_UNSWITCHED = "2 * (1 - switchover) * dd"
_SWITCHED_PFD = f"min(1, {_ONE_OUT} * (1 - beta) * du * t3 + {_UNSWITCHED} * t2 + {_COMMON})"
_SWITCHED_PFH = {
    True: f"{_ONE_OUT} * (1 - beta) * du + {_UNSWITCHED} + beta * du",
    False: f"{_ONE_OUT} * {_RATE} + {_UNSWITCHED} + beta * du + beta_d * dd",
}
_KOSMOWSKI = (
    "min(1, ((1 - beta) * (du + dd))^2 * (T^2 / 3 + T * mttr + mttr^2)"
    " + beta * du * (T / 2 + mttr))"
)


def _check_range(run: Run, at: str, design: Design) -> None:
    worst = design.channels[0].du * max(map(mul, design.shares, design.intervals))
    if not at_most(worst, MAX_LAMBDA_T):
        message = f"λ·T is {worst:.3g}, above 0.1, so the PFD is overstated. Use time_dependent."
        run.find("approximation_out_of_range", at, message)


def iec_61508(run: Run, at: str, design: Design) -> Figures:
    """The simplified equations, with the time out of service added to the PFD.

    >>> from hepsil.hardware.design import Rates
    >>> valve = Design(1, 1, [Rates(1e-6, 1.5e-6, 0)], 0, 0, [1], [8760], 8760, None, [0], 8, 8)
    >>> round(iec_61508(Run(), "", valve).pfd, 6)
    0.0044
    """
    if run.point and design.channels[0].du * design.intervals[-1] > MAX_LAMBDA_T:
        _check_range(run, at, design)
    plain = design.switchover is None or design.defeated
    figures = _voted(run, at, design) if plain else _switched(run, at, design)
    if design.test_duration:
        failed, formula = figures.pfd, "min(1, pfd + duration / interval)"
        figures.pfd = run.cap(failed + design.outage_share, at)
        figures.common_cause_share *= share(failed, figures.pfd)
        inputs = {
            "pfd": failed,
            "duration": design.test_duration,
            "interval": design.proof_interval,
        }
        run.step(at, "PFD with the time out of service", formula, inputs, figures.pfd, OWN)
    return figures


def _down_times(
    run: Run, at: str, design: Design, dd: Number, interval: float, count: int
) -> list[Number]:
    """t(2) onwards. `interval` is the mean of the design's, by their shares."""
    du, mrt, times = design.channels[0][0], design.mrt, []
    detected = dd * design.mttr
    dangerous = du + dd + 1e-300  # With no failures at all, every term is 0 anyway.
    for k in range(2, count + 2):
        times.append(hours := (du * (interval / k + mrt) + detected) / dangerous)
        if run.tracing:
            inputs = {
                "du": du,
                "dd": dd,
                "shares": design.shares,
                "intervals": design.intervals,
                "k": k,
                "mrt": mrt,
                "mttr": design.mttr,
            }
            run.step(at, "Equivalent down time t(k), hours", _DOWN_TIME, inputs, hours, SOURCE)
    return times


def _voted(run: Run, at: str, design: Design) -> Figures:
    """Any MooN, with N the channels that are not defeated, r = N − M + 1 and rates per hour.

    With h(k) = Σ s·(T/k + MRT) over the shares, t(k) = (λDU·h(k) + λDD·MTTR) / λD and
    L = (1 − β)·λDU + (1 − βD)·λDD:

    NooN: PFD = N·λD·t(2), PFH = N·λDU
    MooN: PFD = N!/(M − 1)!·Lʳ·t(2)⋯t(r + 1) + β·λDU·h(2) + βD·λDD·MTTR
          PFH = N!/(M − 1)!·Lʳ⁻¹·t(2)⋯t(r)·(1 − β)·λDU + β·λDU

    Where detected failures do not trip, the last failure in each term of the PFH may be one.
    """
    du, dd, _ = design.channels[0]
    n, trips = design.n - len(design.defeated), design.trips_on_detected
    r, interval = n - design.m + 1, sum(map(mul, design.shares, design.intervals))
    down_times = _down_times(run, at, design, dd, interval, r)
    hours = down_times[-1]

    inputs: dict[str, Any]
    if r == 1:
        pfd, pfh = run.cap(n * (du + dd) * hours, at), n * (du if trips else du + dd)
        if run.tracing:
            inputs = {"n": n, "du": du, "dd": dd}
            formula = "min(1, n * (du + dd) * down_time)"
            run.step(at, "PFD", formula, {**inputs, "down_time": hours}, pfd, SOURCE)
            run.step(at, "PFH", "n * du" if trips else "n * (du + dd)", inputs, pfh, SOURCE)
        return Figures(pfd, 0.0, pfh)

    beta, beta_d, mttr, orders = design.beta, design.beta_d, design.mttr, math.perm(n, r)
    hidden, earlier = interval / 2 + design.mrt, down_times[:-1]
    rate = (1.0 - beta) * du + (1.0 - beta_d) * dd
    all_but_one = orders * rate ** (r - 1) * math.prod(earlier)
    common = beta * du * hidden + beta_d * (dd * mttr)
    total = all_but_one * rate * hours + common
    pfd, pfh = run.cap(total, at), (all_but_one * (1.0 - beta) + beta) * du
    if not trips:
        pfh = pfh + (all_but_one * (1 - beta_d) + beta_d) * dd
    if run.point and beta_d > beta:
        # L averages the two betas, though nearly all the down time is of undetected failures.
        cautious = orders * ((1 - beta) * (du + dd)) ** r * math.prod(down_times) + common
        _check_term(run, f"{at}/beta_d", "A beta_d above beta", cautious - total, total, 0.005)
    if run.tracing:
        inputs = {
            "orders": orders,
            "r": r,
            "beta": beta,
            "du": du,
            "beta_d": beta_d,
            "dd": dd,
            "down_times": earlier,
        }
        for_pfd = inputs.copy()
        for_pfd["down_times"], for_pfd["hidden_hours"], for_pfd["mttr"] = down_times, hidden, mttr
        label = "PFD (orders is N!/(M-1)!; hidden_hours is t(2) with no detected failures)"
        run.step(at, label, _VOTED_PFD, for_pfd, pfd, SOURCE)
        run.step(at, "PFH", _VOTED_PFH[trips], inputs, pfh, SOURCE)
    return Figures(pfd, share(common, total), pfh)


def _check_term(run: Run, at: str, cause: str, missed: float, total: float, notable: float) -> None:
    if missed > notable * total:
        message = (
            f"{cause} makes the equation understate undetected failures of several channels, by "
            f"{missed:.2g} of PFD. Compare with a plain vote under time_dependent."
        )
        run.find("approximation_out_of_range", at, message)


def _switched(run: Run, at: str, design: Design) -> Figures:
    """1oo2D, which switches over after a share K of the detected failures.

    Detected safe failures, λSD = λS·λDD/λD, take a channel out too, so they join λDD in t(k):

    PFD = 2(L + λSD)·t(2)·(1 − β)·λDU·t(3) + 2(1 − K)·λDD·t(2) + β·λDU·h(2) + βD·λDD·MTTR
    PFH = 2(L + λSD)·t(2)·(1 − β)·λDU + 2(1 − K)·λDD + β·λDU

    >>> from hepsil.hardware.design import Rates
    >>> rates, tests = [Rates(5e-8, 4.95e-6, 5e-6)], ([1], [8760], 8760, None, [0, 0], 8, 8)
    >>> pair = Design(1, 2, rates, 0.02, 0.01, *tests, switchover=1.0)
    >>> round(_switched(Run(), "", pair).pfd, 7)
    4.8e-06
    """
    du, dd, safe = design.channels[0]
    beta, beta_d, mttr, switchover = design.beta, design.beta_d, design.mttr, design.switchover
    sd = safe * dd / greatest(du + dd, 1e-300)
    interval = sum(map(mul, design.shares, design.intervals))
    h2, h3 = interval / 2 + design.mrt, interval / 3 + design.mrt
    inputs: dict[str, Any] = {"du": du, "dd": dd, "safe": safe}
    label = "Detected safe rate (it joins dd in the down times)"
    run.step(at, label, "safe * dd / max(du + dd, 1e-300)", inputs, sd, _SWITCHED_SOURCE)
    t2, t3 = _down_times(run, at, design, dd + sd, interval, 2)
    one_out = 2 * ((1 - beta) * du + (1 - beta_d) * dd + sd) * t2
    unswitched, common = 2 * (1 - present(switchover)) * dd, beta * du * h2 + beta_d * dd * mttr
    total = one_out * (1 - beta) * du * t3 + unswitched * t2 + common
    pfd, pfh = run.cap(total, at), (one_out * (1 - beta) + beta) * du + unswitched
    if not design.trips_on_detected:
        pfh = pfh + (one_out * (1 - beta_d) + beta_d) * dd
    if run.point:
        # The last failure is undetected, so it lasts h(3) and not t(3), as one source has it.
        _check_term(run, at, "1oo2D", one_out * (1 - beta) * du * (h3 - t3), total, _NOTABLE)
    if run.tracing:
        inputs = {"du": du, "dd": dd, "sd": sd, "beta": beta, "beta_d": beta_d, "t2": t2}
        inputs["switchover"] = switchover
        for_pfd = {**inputs, "t3": t3, "hidden_hours": h2, "mttr": mttr}
        run.step(at, "PFD", _SWITCHED_PFD, for_pfd, pfd, _SWITCHED_SOURCE)
        run.step(at, "PFH", _SWITCHED_PFH[design.trips_on_detected], inputs, pfh, _SWITCHED_SOURCE)
    return Figures(pfd, share(common, total), pfh, unswitched_pfd=unswitched * t2)


def kosmowski(run: Run, at: str, design: Design) -> Figures:
    """((1 − β)·λD)²·(T²/3 + T·MTTR + MTTR²) + β·λDU·(T/2 + MTTR), for 1oo2 (Kosmowski, Eq. 9).

    >>> from hepsil.hardware.design import Rates
    >>> pair = Design(1, 2, [Rates(1e-6, 0, 0)], 0, 0, [1], [3000], 3000, None, [0, 0], 0, 0)
    >>> round(kosmowski(Run(), "", pair).pfd, 9)
    3e-06
    """
    if run.point:
        _check_range(run, at, design)
    du, dd, _ = design.channels[0]
    beta, hours, mttr = design.beta, design.proof_interval, design.mttr
    common = beta * du * (hours / 2 + mttr)
    total = ((1 - beta) * (du + dd)) ** 2 * (hours**2 / 3 + hours * mttr + mttr**2) + common
    pfd = run.cap(total, at)
    if run.point and beta * dd * mttr > _NOTABLE * total:
        message = "It leaves out the common cause of detected failures, which matters here."
        run.find("approximation_out_of_range", f"{at}/model", f"{message} Use iec_61508.")
    inputs = {"du": du, "dd": dd, "beta": beta, "T": hours, "mttr": mttr}
    run.step(at, "PFD", _KOSMOWSKI, inputs, pfd, f"{KOSMOWSKI}, Eq. 9")
    return Figures(pfd, share(common, total))
