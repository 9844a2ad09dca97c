"""A SIF's PFD over its mission."""

import numpy as np

from hepsil.core.errors import InvalidInputError
from hepsil.core.run import Run
from hepsil.hardware import schedule, time_dependent
from hepsil.protection.sif.mixed import Mixed
from hepsil.protection.sif.result import SifCurve
from hepsil.protection.sif.subsystems import Part


def sif_curve(
    run: Run, at: str, parts: list[Part], mixed: list[Mixed], constant: float
) -> SifCurve | None:
    """Over the longest mission or test interval. `constant` is the PFD of errors and process."""
    assessed = [part.hardware for part in parts if part.hardware is not None]
    if not assessed:
        message = "A curve needs a subsystem with failure rates and a test interval."
        run.find("figure_not_available", at, message)
        return None
    designs = [found.design for found in assessed]
    horizon = max(design.horizon for design in designs)
    instants = sum(schedule.count_instants(horizon, d.intervals, d.offsets) for d in designs)
    if instants > schedule.MAX_TEST_INSTANTS:
        message = (
            f"The curve would span {instants} test instants; the limit is "
            f"{schedule.MAX_TEST_INSTANTS}. Leave the curve out."
        )
        raise InvalidInputError.at(at, message)
    if any(found.model != "time_dependent" for found in assessed):
        message = (
            "The simplified equations give no curve. This one is the time-dependent model's, so "
            "its average can differ from pfd."
        )
        run.find("figure_not_available", at, message)
    designs += [design for term in mixed for design in term.designs[1:]]
    hours, rows = time_dependent.curve(run, designs, horizon)
    pfd_of = dict(zip(map(id, designs), rows, strict=True))
    hardware = np.sum([pfd_of[id(f.design)] + f.figures.unswitched_pfd for f in assessed], axis=0)
    hardware += sum(part.result.pfd or 0.0 for part in parts if part.hardware is None)
    total = hardware + constant
    for term in mixed:
        if term.designs:
            each = np.array([pfd_of[id(design)] for design in term.designs])
            total += np.maximum(term.chances @ each - each[0] + term.excess, 0.0)
        else:
            total += term.pfd
    return SifCurve(hours.tolist(), *np.minimum([total, hardware], 1.0).tolist())
