"""From a function's figures to its SIL, its verdict and the working."""

import math
from dataclasses import dataclass
from operator import attrgetter

from hepsil.core.arithmetic import HOURS_PER_YEAR, Number, greatest, least, ratio, share
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, band, sil_of
from hepsil.core.errors import InvalidInputError
from hepsil.core.pointers import escape
from hepsil.core.sources import OWN
from hepsil.plant.architecture import Architecture
from hepsil.plant.figures import Figures, curve_of
from hepsil.plant.inventory import Inventory
from hepsil.plant.result import FunctionContribution, FunctionResult
from hepsil.plant.spurious import spurious_trips_per_year
from hepsil.plant.tree import Case

_SECTIONS = {
    "device": "devices",
    "common_cause": "common_causes",
    "human_error": "human_errors",
    "test": "tests",
}


@dataclass
class Assessed:
    """A function taken alone, before its scenarios say what is asked of it."""

    tag: str
    case: Case
    figures: Figures
    architecture: Architecture

    def onsets(self, plant: Inventory, critical: dict[str, Number]) -> dict[str, Number]:
        """What each failure adds to the PFH."""
        trips = plant.model.functions[self.tag].trips_on_detected_failure
        failing = self.case.failing
        return {
            name: chance * (failing[name].du if trips else failing[name].du + failing[name].dd)
            for name, chance in critical.items()
        }


def _demands(plant: Inventory, found: Assessed, asked: Number | None) -> Number | None:
    at, function = found.case.at, plant.model.functions[found.tag]
    if function.demands_per_year is not None:
        stated = plant.run.rate(function.demands_per_year, f"{at}/demands_per_year")
        return stated if asked is None else greatest(stated, asked)
    kinds = {source.kind for source in found.case.sources.values()}
    if asked is None and not function.low_demand and kinds & {"human_error", "test"}:
        message = "Give demands_per_year: a defeated function fails at the rate of its demands."
        raise InvalidInputError.at(f"{at}/demands_per_year", message)
    return asked


def _pfh(
    plant: Inventory, found: Assessed, onsets: dict[str, Number], demands: Number | None
) -> tuple[Number, Number]:
    """With and without the human errors."""
    run, at, figures = plant.run, found.case.at, found.figures
    failures = sum(onsets.values()) if onsets else math.nan
    if run.tracing:
        label = "PFH of the failures (each is its rate times the chance that it decides)"
        run.step(at, label, "sum(failures)", {"failures": [*onsets.values()]}, failures, OWN)
    if plant.model.functions[found.tag].low_demand:
        return failures, failures
    hourly = 0.0 if demands is None else demands / HOURS_PER_YEAR
    hardware = sum(found.onsets(plant, figures.critical_hardware).values())
    defeated, tested = (
        greatest(pfd - figures.pfd_failures, 0.0) for pfd in (figures.pfd, figures.pfd_hardware)
    )
    total = failures + defeated * hourly
    if demands is not None:
        label = "PFH (defeated is what errors and test durations add to the PFD)"
        inputs = {"failures": failures, "defeated": defeated, "demands": demands}
        run.step(at, label, "failures + defeated * demands / 8760", inputs, total, OWN)
    return total, hardware + tested * hourly


def _contributions(
    plant: Inventory, found: Assessed, onsets: dict[str, Number]
) -> list[FunctionContribution]:
    removed, pfd = found.figures.removed, found.figures.pfd
    listed = [
        FunctionContribution(
            name,
            kind,
            f"{plant.at}/{_SECTIONS[kind]}/{escape(name)}",
            removed[event],
            share(removed[event], pfd),
            onsets.get(event, 0.0),
        )
        for event, (kind, name) in found.case.sources.items()
    ]
    return sorted(listed, key=attrgetter("value"), reverse=True)


def result_of(
    plant: Inventory, found: Assessed, asked: Number | None, required: Number | None
) -> FunctionResult:
    """`asked` is the demands a year from its scenarios, and `required` the PFD that they need."""
    run, at, function = plant.run, found.case.at, plant.model.functions[found.tag]
    figures, limits = found.figures, found.architecture
    demands, onsets = _demands(plant, found, asked), found.onsets(plant, figures.critical)
    pfh, pfh_hardware = _pfh(plant, found, onsets, demands)
    figure, hardware, bounds = figures.pfd, figures.pfd_hardware, PFD_BOUNDS
    if not function.low_demand:
        figure, hardware, bounds = pfh, pfh_hardware, PFH_BOUNDS
    by_probability = band(run, at, figure, bounds)
    sil = least(by_probability, limits.ceiling)
    label = "SIL (the limit is that of architecture and capability)"
    inputs = {"by_probability": by_probability, "limit": limits.ceiling}
    run.step(at, label, "min(by_probability, limit)", inputs, sil, "")
    detail, target = bool(figures.removed), function.target
    wants_curve = plant.model.curve if function.curve is None else function.curve
    return FunctionResult(
        kind=function.kind,
        mode=function.mode,
        pfd=figures.pfd,
        rrf=ratio(1, figures.pfd),
        pfd_hardware=figures.pfd_hardware,
        pfh_per_hour=pfh,
        sil_hardware_only=least(sil_of(hardware, bounds), limits.ceiling),
        sil_by_probability=by_probability,
        sil_by_architecture=limits.by_architecture,
        sil_by_capability=limits.by_capability,
        sil=sil,
        target=None if target is None else str(target),
        meets_target=None if target is None else target.is_met(figure, sil),
        required_pfd=required,
        demands_per_year=demands,
        peak_pfd=figures.peak,
        sil_time_shares=figures.sil_time_shares,
        spurious_trips_per_year=spurious_trips_per_year(plant, at, found.tag) if detail else None,
        roles=limits.roles,
        devices=plant.parts[found.tag],
        contributions=_contributions(plant, found, onsets) if detail else [],
        cut_sets=figures.ways,
        curve=(
            curve_of(run, found.case, plant.model.mission_time_hours)
            if detail and wants_curve
            else None
        ),
    )
