"""What an assessor asks of hardware figures. Each check takes plain numbers and their pointer."""

from hepsil.core import customary
from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.run import Run
from hepsil.hardware.architecture import sil_by_fault_tolerance

UNUSUAL_RATE_PER_HOUR = 1e-4
LEAST_LIKELY_RATE_PER_HOUR = 1e-12

_DAY_HOURS, _WEEK_HOURS, _YEAR_DAYS = 24, 168, 365
_LEAST_RATES = {
    "sensor": customary.LEAST_SENSOR_RATE_PER_HOUR,
    "final_element": customary.LEAST_FINAL_ELEMENT_RATE_PER_HOUR,
}
# A common cause keeps redundant channels from doing much better than this share of one.
_REDUNDANT_SHARE = 0.02


def check_high_rate(run: Run, at: str, rate: float) -> None:
    if run.point and rate > UNUSUAL_RATE_PER_HOUR:
        message = f"{rate:g} per hour is about one failure a year or more. Check the unit."
        run.find("high_failure_rate", at, message)


def check_low_rate(run: Run, at: str, du: float) -> None:
    """Of any single device."""
    if run.point and 0 < du < LEAST_LIKELY_RATE_PER_HOUR:
        message = f"{du:g} per hour is under 0.001 FIT. Was the unit converted twice?"
        run.find("implausible_value", at, message)


def check_field_rate(
    run: Run, at: str, role: str | None, du: float, *, redundant: bool = False
) -> None:
    """`du` is that of a whole channel, since a barrier or a relay in it may well have 1 FIT.

    With `redundant`, it is the PFH of several channels together.
    """
    usual = _LEAST_RATES.get(role or "")
    if usual is None or not run.point:
        return
    if 0 < du < usual.limit * (_REDUNDANT_SHARE if redundant else 1.0):
        message = f"{du:.3g} per hour is {du * 1e9:.3g} FIT. {usual} Check the unit and the source."
        run.find("low_failure_rate", at, message)


def check_field_pfd(run: Run, at: str, role: str, pfd: float, *, redundant: bool = False) -> None:
    """Of a PFD that is given for a sensor or a final element."""
    usual = customary.LEAST_FIELD_PFD
    limit = usual.limit * (_REDUNDANT_SHARE if redundant else 1.0)
    if run.point and role in _LEAST_RATES and 0 < pfd < limit:
        run.find("low_failure_rate", at, f"A PFD of {pfd:.3g} is claimed. {usual} Is it a PFH?")


def check_partial_coverage(run: Run, at: str, coverage: float) -> None:
    usual = customary.MOST_PARTIAL_COVERAGE
    if coverage > usual.limit:
        message = f"A coverage of {coverage:g} is claimed. {usual} Show the failure modes it finds."
        run.find("high_test_coverage", at, message)


def check_interval(run: Run, at: str, hours: float, *, partial: bool = False) -> None:
    """Days or months written for hours. A partial test or a round may well be daily.

    >>> run = Run()
    >>> for hours in (12, 168, 365, 730, 1095, 2190, 3650, 8760):
    ...     check_interval(run, str(hours), hours)
    >>> [finding.pointer for finding in run.findings if finding.severity == "warning"]
    ['12', '365', '1095', '3650']
    """
    if hours > 10 * _YEAR_DAYS:
        return
    usual = customary.SHORTEST_PROOF_INTERVAL_HOURS
    months, years = hours * 12 / HOURS_PER_YEAR, hours / _YEAR_DAYS
    if hours < usual.limit:
        odd = hours % (_DAY_HOURS if partial else _WEEK_HOURS) != 0
    else:
        odd = years.is_integer() and months not in (1, 2, 3, 4)
    if odd or (not partial and months in (1, 2)):
        message = f"This is {hours / _DAY_HOURS:.3g} days. Were days or months written for hours?"
        message += "" if partial else f" {usual}"
        # 730 and 1460 are whole months in hours, but also whole years in days.
        run.find("implausible_value", at, message, None if odd else "info")


def check_mission(run: Run, at: str, hours: float, interval: float) -> None:
    """A mission of 25 years, written in days, still outlasts a yearly test."""
    if hours <= 50 * _YEAR_DAYS and hours % _YEAR_DAYS == 0 and hours % interval:
        message = (
            f"This is {hours / HOURS_PER_YEAR:.3g} years, or {hours / _YEAR_DAYS:g} if days were "
            "written for hours. A year is 8760."
        )
        run.find("implausible_value", at, message)


def check_life(run: Run, at: str, hours: float, useful_life_hours: float | None) -> None:
    """`hours` is how long the device stays in service."""
    usual = customary.LONGEST_LIFE_HOURS
    if hours > (useful_life_hours or usual.limit):
        limit = str(usual)
        if useful_life_hours:
            limit = f"Its useful life is {useful_life_hours / HOURS_PER_YEAR:.3g}."
        message = (
            f"The device serves {hours / HOURS_PER_YEAR:.3g} years. {limit} Wear is not counted: "
            "replace it sooner."
        )
        run.find("beyond_useful_life", at, message)


def check_beta(run: Run, at: str, beta: float) -> None:
    usual = customary.LEAST_BETA
    if run.point and 0 < beta < usual.limit:
        message = f"This is under 0.5%. {usual} Was a percentage divided twice?"
        run.find("implausible_value", at, message)


def check_fault_tolerance(run: Run, at: str, name: str, sil: int, fault_tolerance: int) -> None:
    """Of one part of a function that claims this SIL with no architecture route."""
    usual = customary.LEAST_SIL_WITH_TOLERANCE
    if sil >= usual.limit and sil_by_fault_tolerance(fault_tolerance, low_demand=True) < sil:
        message = (
            f"SIL {sil} is claimed, but '{name}' has a fault tolerance of {fault_tolerance}. "
            f"{usual} Add a channel, or give an architecture_route that allows it."
        )
        run.find("fault_tolerance_not_shown", at, message)
