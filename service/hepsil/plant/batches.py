"""Sharing work: cases of one shape get one diagram, and those of one timing too are one array."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hepsil.core.arithmetic import Number, is_sampled
from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.run import Run
from hepsil.hardware import timeline
from hepsil.hardware.downtime import Event
from hepsil.hardware.schedule import MAX_TEST_INSTANTS, Array
from hepsil.logic.diagram import TooLargeError
from hepsil.logic.modules import flatten
from hepsil.logic.solver import Solver
from hepsil.logic.tree import Node, Tree
from hepsil.plant.tree import Case, Shape

MAX_DIAGRAM_NODES = 2**17
MAX_EVENTS = 10_000
# A diagram's size times the instants at which it is evaluated: some seconds of work.
MAX_WORK = 10**8

_SIMPLER = "Split it, or let fewer errors and common causes span its branches."


def gates_of(shape: Shape) -> Tree:
    return {name: Node(kind, list(inputs), needed) for name, kind, inputs, needed in shape.gates}


@lru_cache(maxsize=128)
def solver_for(shape: Shape) -> Solver:
    tree = flatten(shape.top, gates_of(shape))
    return Solver(Run(), shape.top, tree, MAX_DIAGRAM_NODES, shape.events)


@dataclass
class Batch:
    """Each case is a column of the events; a case whose numbers are samples is alone."""

    indices: list[int]
    cases: list[Case]
    solver: Solver
    events: dict[str, Event]
    sampled: bool

    def split(self, figures: Array) -> list[Number]:
        """A figure by column, as one for each case."""
        if self.sampled:
            return [figures]  # type: ignore[list-item]  # A Number may be an array.
        listed: list[float] = figures.tolist()
        return listed if len(listed) == len(self.cases) else listed * len(self.cases)


def stack(values: Sequence[Number]) -> Any:
    """The cases' numbers as columns, or as one where they are all equal."""
    first = values[0]
    return first if len(values) == 1 or all(v == first for v in values) else np.array(values)


def _too_large(case: Case, reason: str) -> InputError:
    return InputError(case.at, f"This is too large to calculate: {reason}")


def batches(run: Run, cases: Sequence[Case], horizon: float) -> Iterator[Batch]:
    """Cases past a limit are refused, all together, before any is evaluated."""
    alike: dict[Shape, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, case in enumerate(cases):
        given = case.events.values()
        sampled = not run.point and any(is_sampled(v) for _, values in given for v in values)
        alike[case.shape][index if sampled else tuple(law for law, _ in given)].append(index)
    ready, errors = [], list[InputError]()
    for shape, timings in alike.items():
        solver, reason = None, f"it has more than {MAX_EVENTS} events. {_SIMPLER}"
        try:
            # After a few refusals, the time that each further one takes buys nothing.
            if len(shape.events) <= MAX_EVENTS and len(errors) < 5:
                solver = solver_for(shape)
            elif len(shape.events) <= MAX_EVENTS:
                continue
        except TooLargeError:
            reason = f"its decision diagram needs more than {MAX_DIAGRAM_NODES} nodes. {_SIMPLER}"
        for timing, indices in timings.items():
            laws = frozenset(event.law for event in cases[indices[0]].events.values())
            instants = timeline.count_jumps(laws, horizon)
            if solver is not None:
                most = min(MAX_TEST_INSTANTS, MAX_WORK // solver.size)
                if instants <= most:
                    ready.append((indices, solver, isinstance(timing, int)))
                    continue
                reason = (
                    f"its tests give {instants} instants in the mission, and the limit is {most}. "
                    "Count very frequent tests as diagnostics."
                )
            errors += [_too_large(cases[index], reason) for index in indices]
    if errors:
        raise InvalidInputError.of(list({error.pointer: error for error in errors}.values()))
    for indices, solver, sampled in ready:
        members = [cases[index] for index in indices]
        events = members[0].events
        if len(members) > 1:
            rows = {name: [case.events[name].values for case in members] for name in events}
            events = {
                name: Event(law, tuple(map(stack, zip(*rows[name], strict=True))))
                for name, (law, _) in events.items()
            }
        yield Batch(indices, members, solver, events, sampled)


def averages(run: Run, cases: Sequence[Case], horizon: float) -> list[Number]:
    """Each case's mean chance over the mission."""
    found: dict[int, Number] = {}
    for batch in batches(run, cases, horizon):
        means = timeline.average(run, batch.solver, batch.events, horizon)
        found.update(zip(batch.indices, batch.split(means), strict=True))
    return [found[index] for index in range(len(cases))]
