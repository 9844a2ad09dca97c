"""The highest SIL that a subsystem's fault tolerance allows."""

from typing import Literal

from hepsil.core.arithmetic import Number, below
from hepsil.core.catalog import Catalog
from hepsil.hardware.design import Rates

Route = Literal["iec_61511", "route_1h", "route_2h"]
ElementType = Literal["A", "B"]

# From each safe failure fraction: the SIL at fault tolerance 0, 1 and 2. 0 is "not allowed".
_SFF_FROM = (0.0, 0.6, 0.9, 0.99)
_ROUTE_1H = {
    "A": ((1, 2, 3), (2, 3, 4), (3, 4, 4), (3, 4, 4)),
    "B": ((0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4, 4)),
}
# By whether demand is low: the least fault tolerance for SIL 1 to 4.
_LEAST_TOLERANCE = {True: (0, 0, 1, 2), False: (0, 1, 1, 2)}

ROUTE_1H = Catalog(
    "architecture-route-1h",
    "Highest SIL by element type, safe failure fraction and fault tolerance",
    "IEC 61508-2 Route 1H, second-hand",
    "two_sources",
    [
        {"element_type": kind, "sff_from": sff, "fault_tolerance": tolerance, "sil": sil}
        for kind, rows in _ROUTE_1H.items()
        for sff, row in zip(_SFF_FROM, rows, strict=True)
        for tolerance, sil in enumerate(row)
    ],
)
FAULT_TOLERANCE = Catalog(
    "architecture-fault-tolerance",
    "Least fault tolerance by SIL",
    "IEC 61511-1:2016 and IEC 61508-2 Route 2H, second-hand",
    "two_sources",
    [
        {"low_demand": low, "sil": sil, "fault_tolerance": tolerance}
        for low, row in _LEAST_TOLERANCE.items()
        for sil, tolerance in enumerate(row, 1)
    ],
)


def safe_failure_fraction(rates: Rates) -> Number:
    """(λS + λDD) / (λS + λD), or 0 with no failures at all.

    >>> safe_failure_fraction(Rates(du=1, dd=2, safe=1))
    0.75
    """
    benign = rates.safe + rates.dd
    return benign / (benign + rates.du + 1e-300)


def sil_by_route_1h(element_type: ElementType, sff: float, fault_tolerance: int) -> int:
    """
    >>> sil_by_route_1h("B", 0.9, 1), sil_by_route_1h("B", 0.59, 0)
    (3, 0)
    """
    column = [row[min(fault_tolerance, 2)] for row in _ROUTE_1H[element_type]]
    # A sum of steps, not a look-up, so that it holds for sampled fractions too.
    return column[-1] - sum(
        (column[band] - column[band - 1]) * below(sff, _SFF_FROM[band]) for band in (1, 2, 3)
    )


def sil_by_fault_tolerance(fault_tolerance: int, *, low_demand: bool) -> int:
    """
    >>> sil_by_fault_tolerance(0, low_demand=True), sil_by_fault_tolerance(0, low_demand=False)
    (2, 1)
    """
    return sum(needed <= fault_tolerance for needed in _LEAST_TOLERANCE[low_demand])
