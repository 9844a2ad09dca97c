"""Figures, fields and places as an engineer would write them."""

from functools import lru_cache
from typing import Any

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import figure, label
from hepsil.reports.verdict import counted

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS = {
    "_per_hour": "per hour",
    "_per_year": "a year",
    "_hours": "h",
    "_minutes": "min",
    "_seconds": "s",
}
# Fields, choices and methods whose names do not read as words once their underscores are gone.
WORDS = {
    "alarm-layer": "alarm layer",
    "atleast": "at least",
    "auto": "chosen to suit the design",
    "baseline-hep": "baseline HEP",
    "beta": "β",
    "beta_d": "β for detected failures",
    "beta_scaling": "scaling of β",
    "bpcs": "control system",
    "bpcs_is_initiator": "the control system is the cause",
    "cream": "CREAM",
    "demands_per_year": "demands",
    "floored_averages": "averages within those limits",
    "heart": "HEART",
    "iec_61508": "IEC 61508",
    "iec_61511": "IEC 61511",
    "kosmowski": "Kosmowski",
    "lambda_d": "λD",
    "lambda_dd": "λDD",
    "lambda_du": "λDU",
    "lambda_s": "λS",
    "linear-psf": "linear PSF model",
    "lopa": "LOPA",
    "loto": "lock-out",
    "max": "maximum",
    "media": "MEDIA",
    "media-calibration": "MEDIA calibration",
    "media-hep": "MEDIA HEP",
    "min": "minimum",
    "max_margins": "number of margins shown",
    "p05": "5th percentile",
    "p50": "median",
    "p95": "95th percentile",
    "p70": "70th percentile",
    "p90": "90th percentile",
    "fussell_vesely": "Fussell-Vesely",
    "safety_related": "safety-related",
    "pds": "PDS",
    "pfd_hardware": "PFD of the hardware",
    "route_1h": "Route 1H",
    "route_2h": "Route 2H",
    "separate_from_bpcs": "separate from the control system",
    "sif": "SIF",
    "slim": "SLIM",
    "spar-h": "SPAR-H",
    "spar-h-dependence": "SPAR-H dependence",
    "weibull": "Weibull",
    "teseo": "TESEO",
    "therp": "THERP",
    "therp-diagnosis": "THERP diagnosis",
    "time_dependent": "time-dependent",
}


def raised(figures: str) -> str:
    """
    >>> raised("1.2e-05"), raised("0.02")
    ('1.2×10⁻⁵', '0.02')
    """
    mantissa, _, exponent = figures.partition("e")
    return f"{mantissa}×10{str(int(exponent)).translate(_RAISED)}" if exponent else figures


@lru_cache(maxsize=4096)
def number(value: float | None, *bounds: float | None, digits: int = 3) -> str:
    """Rounded, but never onto or across a power of ten or a bound."""
    return "" if value is None else raised(figure(value, *bounds, digits=digits))


def percent(share: float | None) -> str:
    """
    >>> percent(0.4567), percent(0.012), percent(0.0001), percent(0.9996), percent(1)
    ('46%', '1.2%', '< 0.1%', '99.96%', '100%')
    """
    if share is None:
        return ""
    return "< 0.1%" if 0 < share < 0.001 else f"{figure(100 * share, digits=2)}%"


def duration(hours: float) -> str:
    """In the largest unit that holds it exactly.

    >>> duration(17520), duration(2190), duration(168), duration(1000)
    ('2 years', '3 months', '1 week', '1000 h')
    """
    for unit, size in (("year", HOURS_PER_YEAR), ("month", 730), ("week", 168), ("day", 24)):
        if hours >= size and hours % size == 0:
            return counted(int(hours / size), unit)
    return f"{number(hours, digits=6)} h"


def every(hours: float) -> str:
    return f"every {duration(hours).removeprefix('1 ') if hours > 1 else duration(hours)}"


def clipped(text: str, most: int = 40) -> str:
    """For a name that stands whole elsewhere."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def capital(text: str) -> str:
    """For our own words only. A Greek symbol keeps its case."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def unit_of(field: str) -> str:
    return next((unit for ending, unit in _UNITS.items() if field.endswith(ending)), "")


@lru_cache(maxsize=1024)
def term(name: str) -> str:
    """A field, a choice or a method in words, without its unit.

    >>> term("lambda_du_per_hour"), term("mttr_hours"), term("low_demand"), term("sil-band")
    ('λDU', 'MTTR', 'low demand', 'SIL band')
    """
    stem = next((name.removesuffix(end) for end in _UNITS if name.endswith(end)), name)
    return WORDS.get(name) or WORDS.get(stem) or label(f"_{stem.replace('-', '_')}")[1:]


def given(value: Any, field: str = "") -> str:
    """A figure of a request with all its digits, and its unit."""
    return f"{number(value, digits=12)} {unit_of(field)}".rstrip()
