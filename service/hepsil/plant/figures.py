"""The figures of each function over the mission, from one walk through its batch."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hepsil.core.arithmetic import Number
from hepsil.core.run import Run
from hepsil.hardware import timeline
from hepsil.hardware.downtime import steady
from hepsil.hardware.timeline import Block, Profile, Timeline
from hepsil.logic.diagram import Chances
from hepsil.plant.batches import Batch, batches, solver_for
from hepsil.plant.result import Way
from hepsil.plant.tree import Case
from hepsil.plant.ways import Ways
from hepsil.protection.sif.result import SifCurve


@dataclass
class Figures:
    """What was not asked for is NaN, or empty."""

    pfd: Number
    pfd_hardware: Number = math.nan
    pfd_failures: Number = math.nan
    """With neither errors nor the time that tests take."""
    critical: dict[str, Number] = field(default_factory=dict)
    """For each failure, the mean chance that it is absent and would bring the function down."""
    critical_hardware: dict[str, Number] = field(default_factory=dict)
    means: dict[str, float] = field(default_factory=dict)
    removed: dict[str, float] = field(default_factory=dict)
    """For each source, how much of the PFD goes without it."""
    peak: float = math.nan
    sil_time_shares: list[float] = field(default_factory=list)
    ways: list[Way] = field(default_factory=list)


def _of_kind(case: Case, *kinds: str) -> list[str]:
    return [name for name, source in case.sources.items() if source.kind in kinds]


def _at_points(batch: Batch, block: Block, wanted: Collection[str]) -> dict[Any, Any]:
    """Each figure at the block's points, by its field or by its field and event."""
    solver, case = batch.solver, batch.cases[0]
    chances = solver.solve(block.chances)
    values: dict[Any, Any] = {"pfd": chances[solver.top][0]}

    def without(known: Mapping[str, Chances], kind: str) -> Mapping[str, Chances]:
        absent = dict.fromkeys(_of_kind(case, kind), (0.0, 1.0))
        return solver.solve({**known, **absent}) if absent else known

    def add_critical(figure: str, known: Mapping[str, Chances]) -> dict[str, Any]:
        slopes, given_up = solver.birnbaum(known), timeline.given_up(known[solver.top])
        for name in case.failing:
            values[figure, name] = known[name][1] * slopes[name] * given_up
        return slopes

    if "pfd_hardware" in wanted or "demands" in wanted:
        hardware = without(chances, "human_error")
        values["pfd_hardware"] = hardware[solver.top][0]
        if "demands" in wanted:
            values["pfd_failures"] = without(hardware, "test")[solver.top][0]
            add_critical("critical_hardware", hardware)
    if "pfh_per_hour" in wanted:
        slopes = add_critical("critical", chances)
        for name in case.sources if "detail" in wanted else ():
            values["means", name] = chances[name][0]
            values["removed", name] = chances[name][0] * slopes[name]
    return values


def _of_batch(run: Run, batch: Batch, horizon: float, wanted: Collection[str]) -> list[Figures]:
    detail = "detail" in wanted
    mission = Timeline(run, batch.solver, batch.events, horizon, ends=detail)
    width, totals = mission.width, {}
    profile, ways = Profile(width), Ways(run, batch, horizon, width) if detail else None
    for block in mission:
        values = _at_points(batch, block, wanted)
        for key, value in values.items():
            if key not in totals:
                totals[key] = np.zeros(width)
            totals[key][block.columns] += block.mean(value)
        if ways is not None:
            profile.add(block, values["pfd"])
            ways.add(block)
    found = [Figures(math.nan) for _ in batch.cases]
    for key, total in totals.items():
        for figures, value in zip(found, batch.split(np.clip(total, 0.0, 1.0)), strict=True):
            if isinstance(key, str):
                setattr(figures, key, value)
            else:
                getattr(figures, key[0])[key[1]] = value
    if ways is not None:
        peaks, shares = profile.peak.clip(max=1.0).tolist(), profile.sil_time_shares()
        for index, (figures, case) in enumerate(zip(found, batch.cases, strict=True)):
            column = index % width  # Cases whose numbers are all equal share one column.
            figures.peak, figures.sil_time_shares = peaks[column], shares[column]
            figures.ways = ways.of(case, column)
    return found


def figures_of(
    run: Run, cases: Sequence[Case], horizon: float, wanted: Sequence[frozenset[str]]
) -> list[Figures]:
    """`wanted` names, for each case, what is needed besides its PFD: `pfd_hardware`,
    `pfh_per_hour`, what a PFH by `demands` needs, and the `detail` of a point result."""
    found: dict[int, Figures] = {}
    for batch in batches(run, cases, horizon):
        needed = frozenset().union(*(wanted[index] for index in batch.indices))
        found.update(zip(batch.indices, _of_batch(run, batch, horizon, needed), strict=True))
    return [found[index] for index in range(len(cases))]


def curve_of(run: Run, case: Case, horizon: float) -> SifCurve:
    solver = solver_for(case.shape)
    hardware = case.events | dict.fromkeys(_of_kind(case, "human_error"), steady(0.0))
    hours, values = timeline.curves(run, [(solver, case.events), (solver, hardware)], horizon)
    return SifCurve(hours.tolist(), *(np.minimum(each, 1.0).tolist() for each in values))
