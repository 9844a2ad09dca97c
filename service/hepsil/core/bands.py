"""SIL bands. A lower bound belongs to its band, so a PFD of exactly 0.01 is SIL 1."""

from hepsil.core.arithmetic import Number, at_most, below, rounds_to
from hepsil.core.catalog import Catalog
from hepsil.core.run import Run
from hepsil.core.sources import KOSMOWSKI

Bounds = tuple[float, float, float, float, float]

# Entry n is the lower bound of SIL n, and the upper bound of SIL n + 1.
PFD_BOUNDS: Bounds = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)
PFH_BOUNDS: Bounds = (1e-5, 1e-6, 1e-7, 1e-8, 1e-9)
_PFD_EDGES, _PFH_EDGES = ([rounds_to(b)[0] for b in bounds] for bounds in (PFD_BOUNDS, PFH_BOUNDS))
SOURCE = f"{KOSMOWSKI}, Table 1"

SIL_BANDS = Catalog(
    "sil-bands",
    "SIL bands for PFD and PFH",
    SOURCE,
    "paper",
    [
        {
            "sil": sil,
            "pfd_from": PFD_BOUNDS[sil],
            "pfd_below": PFD_BOUNDS[sil - 1],
            "pfh_per_hour_from": PFH_BOUNDS[sil],
            "pfh_per_hour_below": PFH_BOUNDS[sil - 1],
        }
        for sil in (1, 2, 3, 4)
    ],
)


def sil_of(value: Number, bounds: Bounds = PFD_BOUNDS) -> int:
    """The SIL, 0 to 4, of a PFD or a PFH.

    >>> sil_of(0.01), sil_of(0.0099), sil_of(5e-8, PFH_BOUNDS)
    (1, 2, 3)
    """
    one, two, three, four, _ = _PFD_EDGES if bounds is PFD_BOUNDS else _PFH_EDGES
    # The leading 0 makes arrays of booleans count rather than merge.
    return 0 + (value < one) + (value < two) + (value < three) + (value < four)


def band(run: Run, at: str, value: Number, bounds: Bounds = PFD_BOUNDS) -> int:
    """The SIL of an achieved PFD or PFH, with its trace step and findings."""
    sil = sil_of(value, bounds)
    if not run.point:
        return sil
    name = "pfd" if bounds is PFD_BOUNDS else "pfh_per_hour"
    run.step(at, "SIL by probability", "table: sil-bands", {name: value}, sil, SOURCE)
    if below(value, bounds[4]):
        message = "The figure is better than the SIL 4 band. Claim no more than SIL 4."
        run.find("beyond_sil_4", at, message)
    elif at_most(value, bounds[sil]):
        message = f"{bounds[sil]:g} lies on a band boundary, which belongs to SIL {sil}."
        run.find("on_band_boundary", at, message)
    return sil
