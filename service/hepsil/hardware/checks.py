"""What an assessor asks of hardware figures. Each check takes plain numbers and their pointer."""

import math
import re

from hepsil.core import customary
from hepsil.core.arithmetic import HOURS_PER_YEAR, at_most
from hepsil.core.run import Run
from hepsil.hardware.architecture import sil_by_fault_tolerance

UNUSUAL_RATE_PER_HOUR = 1e-4
LEAST_LIKELY_RATE_PER_HOUR = 1e-12

_DAY_HOURS, _WEEK_HOURS, _YEAR_DAYS = 24, 168, 365
LEAST_RATES: dict[str | None, customary.Customary] = {
    "sensor": customary.LEAST_SENSOR_RATE_PER_HOUR,
    "final_element": customary.LEAST_FINAL_ELEMENT_RATE_PER_HOUR,
}
UNQUESTIONED_RATE_PER_HOUR = max(usual.limit for usual in LEAST_RATES.values())
# A common cause keeps redundant channels from doing much better than this share of one.
_REDUNDANT_SHARE = 0.02
_VALVE = re.compile(r"valve|\b(x|xz|sd|es|esd|bd)v(?![a-z])")
_FIELD_DEVICE = re.compile(f"{_VALVE.pattern}|transmitter")
_INTERFACE = re.compile(r"relay|barrier|isolator|amplifier|splitter|driver|card|module|supply")
_PILOT = re.compile("solenoid|sov|pilot|exhaust|booster")


def check_high_rate(run: Run, at: str, rate: float) -> None:
    if run.point and rate > UNUSUAL_RATE_PER_HOUR:
        message = f"{rate:g} per hour is about one failure a year or more. Check the unit."
        run.find("high_failure_rate", at, message)


def check_low_rate(run: Run, at: str, du: float) -> None:
    """Of any single device."""
    if run.point and 0 < du < LEAST_LIKELY_RATE_PER_HOUR:
        message = f"{du:g} per hour is under 0.001 FIT. Was the unit converted twice?"
        run.find("implausible_value", at, message)


def _field_role(role: str | None, name: str | None) -> str | None:
    """None for logic, and for a barrier or a relay, which may well have 1 FIT."""
    if role not in LEAST_RATES:
        return None
    words = (name or "").casefold()
    return None if _INTERFACE.search(words) and not _FIELD_DEVICE.search(words) else role


def _is(kind: re.Pattern[str], name: str | None) -> bool:
    """
    >>> _is(_VALVE, "Ball valve"), _is(_VALVE, "XV-101"), _is(_VALVE, "valve driver")
    (True, True, False)
    """
    words = (name or "").casefold()
    return bool(kind.search(words)) and not (_INTERFACE.search(words) or _PILOT.search(words))


def _question_rate(run: Run, at: str, du: float, usual: customary.Customary) -> None:
    message = f"{du:.3g} per hour is {du * 1e9:.3g} FIT. {usual} Check the unit and the source."
    run.find("low_failure_rate", at, message)


def check_field_rate(
    run: Run,
    at: str,
    role: str | None,
    du: float,
    name: str | None = None,
    *,
    redundant: bool = False,
) -> bool:
    """Whether the rate of a whole channel was questioned.

    With `redundant`, it is the PFH of several channels together.
    """
    usual = LEAST_RATES.get(_field_role(role, name), customary.LEAST_CHANNEL_RATE_PER_HOUR)
    low = run.point and 0 < du < usual.limit * (_REDUNDANT_SHARE if redundant else 1.0)
    if low:
        _question_rate(run, at, du, usual)
    return low


def check_device_rate(run: Run, at: str, name: str | None, du: float) -> None:
    """Of one device in a channel, where the rates of the others could hide it."""
    usual = customary.LEAST_FIELD_DEVICE_RATE_PER_HOUR
    if run.point and 0 < du < usual.limit and _is(_FIELD_DEVICE, name):
        _question_rate(run, at, du, usual)


def check_diagnostics(run: Run, at: str, name: str | None, du: float, dd: float) -> None:
    """Diagnostics in place of a partial stroke would get round the limit on its coverage."""
    usual = customary.MOST_VALVE_DIAGNOSTICS
    if run.point and du and not at_most(dd / (du + dd), usual.limit) and _is(_VALVE, name):
        message = f"Diagnostics are taken to reveal {dd / (du + dd):.2%}. {usual} Show how."
        run.find("high_test_coverage", at, message)


def check_field_pfd(
    run: Run, at: str, role: str, pfd: float, name: str | None = None, *, redundant: bool = False
) -> None:
    """Of a PFD that is given."""
    usual = customary.LEAST_FIELD_PFD if _field_role(role, name) else customary.LEAST_CHANNEL_PFD
    if run.point and 0 < pfd < usual.limit * (_REDUNDANT_SHARE if redundant else 1.0):
        run.find("low_failure_rate", at, f"A PFD of {pfd:.3g} is claimed. {usual} Is it a PFH?")


def check_repair(run: Run, at: str, hours: float) -> None:
    """Of the time to restore, where there are detected failures."""
    usual = customary.LEAST_REPAIR_HOURS
    if hours < usual.limit:
        message = f"Detected failures then count for next to nothing. {usual} Is it in days?"
        run.find("implausible_value", at, message)


def check_partial_coverage(run: Run, at: str, coverage: float) -> None:
    usual = customary.MOST_PARTIAL_COVERAGE
    if coverage > usual.limit:
        message = f"A coverage of {coverage:g} is claimed. {usual} Show the failure modes it finds."
        run.find("high_test_coverage", at, message)


def _years_in_days(hours: float) -> int:
    """The whole years that these would be as days, with or without leap days; else 0."""
    years, rest = divmod(hours, _YEAR_DAYS)
    return int(years) if rest <= math.ceil(years / 4) else 0


def check_interval(run: Run, at: str, hours: float, *, partial: bool = False) -> None:
    """Days or months written for hours. A partial test or a round may well be daily.

    >>> run = Run()
    >>> for hours in (12, 168, 365, 730, 1095, 1826, 2190, 3650, 8760):
    ...     check_interval(run, str(hours), hours)
    >>> [finding.pointer for finding in run.findings if finding.severity == "warning"]
    ['12', '365', '1095', '1826', '3650']
    """
    if hours >= 11 * _YEAR_DAYS:
        return
    usual = customary.SHORTEST_PROOF_INTERVAL_HOURS
    years = _years_in_days(hours)
    if hours < usual.limit:
        odd = hours % (_DAY_HOURS if partial else _WEEK_HOURS) != 0
    else:
        odd = years not in (0, 2, 4, 6, 8)  # A month in hours is two years in days.
    if odd or (not partial and years in (2, 4)):
        message = f"This is {hours / _DAY_HOURS:.3g} days. Were days or months written for hours?"
        message += "" if partial else f" {usual}"
        # 730 and 1460 are whole months in hours, but also whole years in days.
        run.find("implausible_value", at, message, None if odd else "info")


def check_mission(run: Run, at: str, hours: float, interval: float) -> None:
    """A mission of 25 years, written in days, still outlasts a yearly test."""
    years = _years_in_days(hours)
    if 0 < years <= 50 and years % _DAY_HOURS and hours % interval:  # 8760 is meant as hours.
        message = (
            f"This is {hours / HOURS_PER_YEAR:.3g} years, or {years} if days were "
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


def check_fault_tolerance(
    run: Run, at: str, name: str, sil: int, fault_tolerance: int | None, *, low_demand: bool = True
) -> None:
    """Of one part of a function that claims this SIL with no route. None is no stated vote."""
    if sil_by_fault_tolerance(fault_tolerance or 0, low_demand=low_demand) >= sil:
        return
    usual = customary.LEAST_SIL_WITH_TOLERANCE
    has = f"has a fault tolerance of {fault_tolerance}"
    mend = "Add a channel, or give an architecture_route that allows it."
    if fault_tolerance is None:
        has, mend = "states no vote", "Give its vote."
    rule = str(usual) if low_demand else f"{usual} Outside low demand, SIL 2 needs 1 too."
    message = f"SIL {sil} is claimed, but '{name}' {has}. {rule} {mend}"
    run.find("fault_tolerance_not_shown", at, message, None if sil >= usual.limit else "info")
