"""The top event over a mission: at its end, on average, and at its worst."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hepsil.core.arithmetic import Number, least, plain
from hepsil.core.errors import InvalidInputError
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.hardware import timeline
from hepsil.hardware.downtime import STEADY, Event
from hepsil.hardware.schedule import MAX_TEST_INSTANTS, part_interval
from hepsil.logic.importance import Always, Span
from hepsil.logic.solver import Solver
from hepsil.protection.fault_tree.histories import ShareOf, Tested
from hepsil.protection.fault_tree.markov import MarkovTest

# Products in all: about a minute's work.
_MAX_WORK = 3e10
_AVERAGE = (
    "rule: the time average of the top event's probability, solved at each instant as it is above "
    "for the mission's end, by Gauss-Legendre between the instants at which an event jumps"
)


@dataclass
class ProbabilityCurve(Result):
    """An hour at which the probability jumps stands twice."""

    hours: list[float]
    probability: list[float]


@dataclass
class Course:
    end: Number
    average: Number
    peak: float
    spans: Iterable[Span]
    """The mission, to be walked again."""

    @property
    def varies(self) -> bool:
        return isinstance(self.spans, timeline.Timeline)


def follow(
    run: Run, at: str, solver: Solver, events: Mapping[str, Event], hours: float | None
) -> Course:
    if hours is None or all(event.law is STEADY for event in events.values()):
        always = Always({name: (p, 1.0 - p) for name, (_, (p,)) in events.items()})
        chances = solver.solve(always.chances)
        if run.tracing:
            solver.trace(run, at, chances)
        probability = least(chances[solver.top][0], 1.0)
        return Course(probability, probability, probability, [always])

    line = _timeline(run, f"{at}/mission_time_hours", solver, events, hours)
    (end, average), peak = np.zeros((2, line.width)), 0.0
    for block in line:
        chances = solver.solve(block.chances)
        top = np.broadcast_to(chances[solver.top][0], block.shape)
        end[block.columns], peak = top[-1, -1], max(peak, float(top.max()))
        average[block.columns] += block.mean(top)
    course = Course(_figure(end), _figure(average), min(peak, 1.0), line)
    if run.tracing:
        solver.trace(run, at, {name: (_last(p), _last(q)) for name, (p, q) in chances.items()})
        inputs = {"hours_averaged": hours, "pieces": len(line.edges) - 1}
        run.step(at, "Average probability", _AVERAGE, inputs, course.average, OWN)
    return course


def _figure(by_sample: Any) -> Number:
    return least(plain(np.squeeze(by_sample)), 1.0)


def _last(values: Any) -> float:
    return float(np.ravel(values)[-1])


def _timeline(
    run: Run, at: str, solver: Solver, events: Mapping[str, Event], hours: float
) -> timeline.Timeline:
    laws = {law.whole if isinstance(law, ShareOf) else law for law, _ in events.values()}
    if (instants := timeline.count_jumps(laws, hours)) > MAX_TEST_INSTANTS:
        message = f"The tests come at {instants} instants; the limit is {MAX_TEST_INSTANTS}."
        raise InvalidInputError.at(at, f"{message} Shorten the mission.")
    line = timeline.Timeline(run, solver, events, hours, ends=True)
    points = len(line.edges) * len(line.rule.fractions)
    if points * (solver.size + 10 * len(events)) > _MAX_WORK:
        message = f"This tree is too large to solve at {points} instants."
        raise InvalidInputError.at(at, f"{message} Shorten the mission, or split the tree.")
    run.spend(len(events) * (40 + points / 30))
    intervals = {law.test.interval for law in laws if isinstance(law, Tested | MarkovTest)}
    remarks = (part_interval(hours, interval) for interval in sorted(intervals, reverse=True))
    if remark := next(filter(None, remarks), None):
        run.find("part_interval", at, remark)
    return line


def curve(run: Run, solver: Solver, events: Mapping[str, Event], hours: float) -> ProbabilityCurve:
    times, (probability,) = timeline.curves(run, [(solver, events)], hours)
    return ProbabilityCurve(times.tolist(), np.minimum(probability, 1.0).tolist())
