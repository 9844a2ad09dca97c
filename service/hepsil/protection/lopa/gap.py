"""The gap between a frequency and its tolerable value, as an RRF and a SIL."""

from hepsil.core.arithmetic import Number, at_most, below, greatest
from hepsil.core.bands import PFD_BOUNDS, sil_of
from hepsil.core.run import Run
from hepsil.core.sources import KOSMOWSKI


def gap(run: Run, at: str, actual: Number, tolerable: float) -> tuple[Number, int, bool]:
    """The RRF still required, its SIL, and whether none is (Kosmowski, Eq. 2).

    >>> gap(Run(), "", 1e-2, 1e-5)[1:]  # A PFD of exactly 1e-3 lies in SIL 2.
    (2, False)
    """
    rrf = actual / tolerable
    inputs = {"actual": actual, "tolerable": tolerable}
    run.step(at, "Required RRF", "actual / tolerable", inputs, rrf, f"{KOSMOWSKI}, Eq. 2")
    pfd = 1 / greatest(rrf, 1.0)
    sil, met = sil_of(pfd), at_most(actual, tolerable)
    run.step(at, "Required SIL", "table: sil-bands", {"pfd": pfd}, sil, f"{KOSMOWSKI}, Table 1")
    if run.point and below(pfd, PFD_BOUNDS[4]):
        message = f"An RRF of {rrf:.3g} is more than SIL 4 can give. Change the design."
        run.find("beyond_sil_4", at, message, "violation")
    return rrf, sil, met
