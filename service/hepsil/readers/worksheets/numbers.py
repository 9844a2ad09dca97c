"""Numbers and units as people type them. What could be read in two ways is refused."""

import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from hepsil.readers.worksheets.grid import Percent

Measure = Literal["number", "fraction", "hours", "per_hour", "per_year"]


class CellError(ValueError):
    """Why a cell cannot be read, and how to mend it."""


_MINUTES = {
    1: "min mins minute minutes",
    60: "h hr hrs hour hours",
    24 * 60: "d day days",
    168 * 60: "wk wks week weeks",
    730 * 60: "mo mos mth mths month months",
    8760 * 60: "a y yr yrs year years annum",
}
_HOURS = {word: Fraction(m, 60) for m, words in _MINUTES.items() for word in words.split()}
_COUNTED = [f"{what}{per}{{}}" for what in ("", "failures", "events") for per in ("/", "per")]
_PER_HOUR = {
    form.format(word): 1 / hours
    for word, hours in _HOURS.items()
    for form in ("1/{}", "{}-1", "{}^-1", *_COUNTED)
} | {"fit": Fraction(1, 10**9), "fits": Fraction(1, 10**9), "fpmh": Fraction(1, 10**6)}
_PERCENT = dict.fromkeys(("%", "percent", "pct"), Fraction(1, 100))
UNITS: dict[Measure, dict[str, Fraction]] = {
    "number": {"": Fraction(1)},
    "fraction": {"": Fraction(1), **_PERCENT},
    "hours": _HOURS,
    "per_hour": _PER_HOUR,
    "per_year": {unit: 8760 * rate for unit, rate in _PER_HOUR.items()},
}
_EXAMPLES: dict[Measure, str] = {
    "number": "no unit",
    "fraction": "no unit, or %",
    "hours": "hours, months or years",
    "per_hour": "FIT, per hour or per year",
    "per_year": "per year or per hour",
}

# Below this, a rate per hour has been typed under a header in FIT.
_LEAST_RATE_PER_HOUR = 1e-13

_NUMBER = re.compile(
    r"\+?(?P<digits>-?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[\d.,]*\d\.?))"
    r"(?:\s*(?:e|[x×*]\s*10\^?)\s*(?P<exponent>[-+]?\d{1,3})(?!\d))?(?P<unit>.*)",
    re.DOTALL,
)
_EITHER_WAY = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"-?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d+)?")
    for mark, other in (",.", ".,")
}
DECIMAL_COMMA = re.compile(r"\d*,\d+")


def plain_text(text: str) -> str:
    """Lower case, with typographic digits, spaces and minus signs made ordinary."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return text.translate({0x2212: "-", 0x2013: "-", 0x2019: "'"}).strip()


def unit_key(text: str) -> str:
    return re.sub(r"[\s_()\[\]]|\.$", "", text)


@lru_cache(maxsize=4096, typed=True)
def read_number(cell: str | float, measure: Measure, unit: str, *, points_only: bool) -> float:
    """A cell in the measure's own unit. `unit` is the header's, which a cell's own overrides.

    `points_only` says that in this sheet a point can only be a decimal point.

    >>> read_number("2,5E2 FIT", "per_hour", "", points_only=False)
    2.5e-07
    """
    if isinstance(cell, str):
        amount, own = _split(cell, points_only=points_only)
        unit = own or unit
    elif isinstance(cell, bool) or not math.isfinite(cell):
        raise CellError("Give a number.")
    elif isinstance(cell, Percent) and measure != "fraction":
        raise CellError("A percentage does not fit here. Change the cell's format.")
    else:
        amount = Fraction(repr(float(cell)))
        unit = "" if isinstance(cell, Percent) else unit
    if unit not in UNITS[measure]:
        problem = f"'{unit[:30]}' is not a unit here" if unit else "The number has no unit"
        raise CellError(f"{problem}. In the header or the cell, use {_EXAMPLES[measure]}.")
    if amount and not Fraction(1, 10**100) < abs(amount) < 10**100:
        raise CellError("The number is out of range. Check its exponent.")
    if measure == "per_hour" and 0 < amount * UNITS[measure][unit] < _LEAST_RATE_PER_HOUR:
        raise CellError(f"No device fails so rarely. Is this number really in '{unit}'?")
    return float(amount * UNITS[measure][unit])


def _split(cell: str, *, points_only: bool) -> tuple[Fraction, str]:
    # Before superscripts are flattened, or 10⁻² would read as 10-2 and 10² as 102.
    text = re.sub(r"^10(\^|(?=[⁻⁰¹²³⁴-⁹]))", "1e", cell)
    text = re.sub(r"(?<=\d)(?=[⁻⁰¹²³⁴-⁹])", "^", text)
    found = _NUMBER.fullmatch(plain_text(text)) if len(cell) < 100 else None
    if found is None:
        raise CellError(f"'{cell[:40]}' is not a number.")
    digits = re.sub("[ ']", "", found["digits"])
    if re.fullmatch(r"0\d+", digits):
        raise CellError(f"'{cell}' starts with a zero. Did a decimal comma split the cell before?")
    certain = found["exponent"] or (points_only and "." in digits)
    if _EITHER_WAY.fullmatch(digits):
        if not certain:
            whole, decimal = re.sub("[.,]", "", digits), float(digits.replace(",", "."))
            raise CellError(f"'{cell}' could mean {whole} or {decimal:g}. Write it without doubt.")
    else:
        for mark, grouped in _GROUPED.items():
            if grouped.fullmatch(digits):
                digits = digits.replace(mark, "")
                break
    try:
        amount = Fraction(digits.replace(",", "."))
    except ValueError:
        raise CellError(f"'{cell}' is not a number.") from None
    return amount * Fraction(10) ** int(found["exponent"] or 0), unit_key(found["unit"])
