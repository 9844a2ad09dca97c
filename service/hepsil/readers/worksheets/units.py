"""The units that a number may carry, in its header or in its cell."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import Literal

# An interval is a time that may also be given as how often, and in which M is months.
Measure = Literal["number", "fraction", "hours", "interval", "per_hour", "per_year"]

_MINUTES = {
    1: "min mins minute minutes",
    60: "h hr hrs hour hours",
    24 * 60: "d day days",
    168 * 60: "w wk wks week weeks",
    730 * 60: "mo mos mon mth mths mnth mnths month months monthly",
    8760 * 60: "a y yr yrs year years annum yearly",
}
HOURS = {word: Fraction(m, 60) for m, words in _MINUTES.items() for word in words.split()}
_PER = r"(?:1|f|failures?|events?|times?|demands?|tests?|occurrences?|x)?(?:/|per|a(?=year))"
_RATE = re.compile(
    rf"(?:[x×*]?(?:10\^?|1?e)-0?(?P<small>[1-9]))?{_PER}"
    r"(?:(?:10\^?|1?e\+?)0?(?P<large>[69])|(?P<named>million|mio\.?|m(?=h)|billion))?(?P<time>\D+)"
    r"|(?P<inverse>[a-z]+)\^?-1"
)
_NAMED_RATES = {
    **dict.fromkeys(("fit", "fits"), Fraction(1, 10**9)),
    **dict.fromkeys(("fpmh", "pmh"), Fraction(1, 10**6)),
    **dict.fromkeys(("pa", "p.a"), 1 / HOURS["year"]),
}
_PLAIN = {"": Fraction(1)}
_FIXED: dict[Measure, dict[str, Fraction]] = {
    "number": _PLAIN,
    "fraction": _PLAIN | dict.fromkeys(("%", "percent", "pct"), Fraction(1, 100)),
    "hours": HOURS,
    "interval": HOURS | {"m": HOURS["month"]},
}
EXAMPLES: dict[Measure, str] = {
    "number": "no unit",
    "fraction": "no unit, or %",
    "hours": "hours, months or years",
    "interval": "hours, months or years",
    "per_hour": "FIT, per hour or per year",
    "per_year": "per year or per hour",
}


def unit_key(text: str) -> str:
    return re.sub(r"[\s_()\[\]]|\.$", "", text)


@lru_cache(maxsize=1024)
def factor(measure: Measure, unit: str) -> Fraction | None:
    """What one of this unit is in the measure's own. None if it is no unit of that measure.

    >>> factor("per_hour", "permillionhours") == factor("per_hour", "10-6/h") == Fraction("1e-6")
    True
    """
    if measure in _FIXED:
        return _FIXED[measure].get(unit)
    rate = _NAMED_RATES.get(unit)
    if (found := _RATE.fullmatch(unit)) and (time := HOURS.get(found["time"] or found["inverse"])):
        named = {None: 0, "billion": 9}.get(found["named"], 6)
        rate = 1 / time / 10 ** (int(found["small"] or 0) + int(found["large"] or 0) + named)
    return rate and rate * (HOURS["year"] if measure == "per_year" else 1)


def fits(measure: Measure, unit: str) -> bool:
    return bool(factor(measure, unit) or (measure == "interval" and factor("per_hour", unit)))
