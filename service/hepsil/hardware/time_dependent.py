"""A voted subsystem's PFD at every instant, with no assumption that λ·T is small."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from hepsil.core.arithmetic import Number, least, plain, share
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.hardware import timeline
from hepsil.hardware.design import Design, Figures
from hepsil.hardware.downtime import Event, Failure, OutOfService, shared_rate
from hepsil.hardware.schedule import Array, Schedule, part_interval
from hepsil.hardware.timeline import Profile, Timeline
from hepsil.logic.solver import Solver
from hepsil.logic.tree import Node

_COMMON = "common cause"
_RULE = (
    "rule: the time average of Qc + (1 - Qc) * P(to_fail or more channels down), where Qc is "
    "1 - exp(-beta * du * age) / (1 + beta_d * dd * mttr) at the geometric mean of the two highest "
    "rates, a channel is the same with its own rates less beta or beta_d times the lower of its "
    "own and that mean, and age is the share-weighted time since the last test before t - mrt"
)
_PFH_RULE = (
    "rule: the time average of the sum, over the channels and the common cause, of the rate times "
    "the chance that its failure would defeat the vote, given that the vote works"
)


@cache
def _solver(n: int, to_fail: int, *, bypassed: bool) -> Solver:
    channels = [f"channel {index}" for index in range(n)]
    tree = {name: Node("or", [f"{name} fails", f"{name} tested"]) for name in channels if bypassed}
    inputs = channels if bypassed else [f"{name} fails" for name in channels]
    tree["vote"] = Node("atleast", inputs, to_fail)
    tree["down"] = Node("or", [_COMMON, "vote"])
    return Solver(Run(), "down", tree)


def _tree(design: Design) -> tuple[Solver, dict[str, Event], dict[str, Number]]:
    """The vote, its events, and the rates at which they count towards the PFH."""
    tested = [*zip(design.intervals, accumulate(design.shares), strict=True)]
    renewal = None
    if len(tested) > 1 and tested[-2][0] == design.proof_interval:
        renewal = tested.pop()[0]
    events, rates = {}, {}

    def add(name: str, du: Number, dd: Number, offsets: list[float]) -> None:
        tests = {Schedule(hours, offset): c for offset in offsets for hours, c in tested}
        law = Failure(tuple(tests), design.mrt, renewal)
        events[name] = Event(law, (du, dd * design.mttr, *tests.values()))
        rates[name] = du if design.trips_on_detected else du + dd

    # With no redundancy one failure is enough, and a common cause would only lower the count.
    beta, beta_d = (design.beta, design.beta_d) if design.to_fail > 1 else (0.0, 0.0)
    du = shared_rate(channel.du for channel in design.channels)
    dd = shared_rate(channel.dd for channel in design.channels)
    # No channel gives up more than the common cause takes, or a poor one would lose failures.
    own = {
        id(c): (c.du - beta * least(c.du, du), c.dd - beta_d * least(c.dd, dd))
        for c in design.channels
    }
    left = [i for i in range(design.n) if i not in design.defeated]
    for index, position in enumerate(left):
        channel, offset = design.channels[position], design.offsets[position]
        add(f"channel {index} fails", *own[id(channel)], [offset])
        if design.test_duration:
            law = OutOfService(Schedule(design.proof_interval, offset), design.test_duration)
            events[f"channel {index} tested"] = Event(law, ())
    # A test of any channel reveals a common cause.
    add(_COMMON, beta * du, beta_d * dd, design.offsets)
    to_fail = design.to_fail - len(design.defeated)
    return _solver(len(left), to_fail, bypassed=bool(design.test_duration)), events, rates


def time_dependent(run: Run, at: str, design: Design) -> Figures:
    """The PFD and the PFH, averaged over the horizon.

    >>> from hepsil.hardware.design import Rates
    >>> valve = Design(1, 1, [Rates(1e-3, 0, 0)], 0, 0, [1], [1000], 1000, None, [0], 0, 0)
    >>> round(time_dependent(Run(), "", valve).pfd, 6)  # 1 − (1 − exp(−λT)) / λT
    0.367879
    """
    solver, events, rates = _tree(design)
    mission = Timeline(run, solver, events, design.horizon, ends=run.point)
    pfd, pfh, common = np.zeros((3, mission.width))
    profile = Profile(1)
    for block in mission:
        chances = solver.solve(block.chances)
        down, birnbaum = chances[solver.top], solver.birnbaum(chances)
        critical = sum(block.take(r) * chances[n][1] * birnbaum[n] for n, r in rates.items())
        pfd[block.columns] += block.mean(down[0])
        pfh[block.columns] += block.mean(critical * timeline.given_up(down))
        if run.point:
            common += block.mean(chances[_COMMON][0])
            profile.add(block, down[0])
    average, hourly = least(plain(pfd.squeeze()), 1.0), plain(pfh.squeeze())
    if not run.point:
        return Figures(average, 0.0, hourly)

    if message := part_interval(design.horizon, design.proof_interval):
        run.find("part_interval", f"{at}/mission_time_hours", message)
    inputs = {
        "to_fail": design.to_fail,
        "du": [channel.du for channel in design.channels],
        "dd": [channel.dd for channel in design.channels],
        "beta": design.beta,
        "beta_d": design.beta_d,
        "shares": design.shares,
        "intervals": design.intervals,
        "offsets": design.offsets,
        "mttr": design.mttr,
        "mrt": design.mrt,
        "hours_averaged": design.horizon,
    }
    if design.test_duration:
        inputs["hours_out_of_service"] = design.test_duration
    run.step(at, "PFD", _RULE, inputs, average, OWN)
    run.step(at, "PFH", _PFH_RULE, {"rates": list(rates.values())}, hourly, OWN)
    peak, (shares,) = float(profile.peak[0]), profile.sil_time_shares()
    return Figures(average, share(float(common[0]), average), hourly, peak, shares)


def curve(run: Run, designs: Sequence[Design], horizon: float) -> tuple[Array, list[Array]]:
    """Hours, and each design's PFD then. A test instant has a point before and after."""
    return timeline.curves(run, (_tree(design)[:2] for design in designs), horizon)
