"""Numbers as people type them. What could be read in two ways is refused."""

import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from hepsil.readers.worksheets.grid import Cell, Percent
from hepsil.readers.worksheets.units import EXAMPLES, HOURS, Measure, factor, unit_key


class CellError(ValueError):
    """Why a cell cannot be read, and how to mend it."""


# Below these, a rate per hour has been typed under a header in FIT or per million hours.
_LEAST_RATE_PER_HOUR, _LEAST_SCALED_AMOUNT = 1e-13, 1e-4

_MONTHS_APART = {
    1: "monthly",
    3: "quarterly",
    6: "semiannual semiannually halfyearly sixmonthly",
    12: "annual annually yearly",
    24: "biennial biennially twoyearly",
    36: "triennial triennially threeyearly",
}
_HOURS_APART = {
    word: months * HOURS["month"]
    for months, words in _MONTHS_APART.items()
    for word in words.split()
} | {"daily": HOURS["day"], "weekly": HOURS["week"], "fortnightly": 2 * HOURS["week"]}
_TIMES = {"once": "1", "one": "1", "twice": "2", None: "1"}
_TIMES |= {"ten": "10", "hundred": "100", "thousand": "1000"}
_RATIO = re.compile(
    r"(?:(?P<times>once|one|twice|\d+)(?: ?(?:x|times?))? ?(?P<by>/|:|in|per|an?\b|every)|every)"
    r" ?(?:every )?(?P<among>\d[\d.,' ]*(?:e\+?\d)?)?(?P<unit>\D*)"
)
_NUMBER = re.compile(
    r"\+?(?P<digits>-?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[\d.,]*\d\.?))"
    r"(?:\s*(?:e|[x×*·]\s*10\^?)\s*(?P<exponent>[-+]?\d{1,3})(?!\d))?(?P<unit>(?!-$).*)",
    re.DOTALL,
)
_EITHER_WAY = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"-?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d+)?")
    for mark, other in (",.", ".,")
}
_RAISED = re.compile("[⁰¹²³⁴-⁹]")
DECIMAL_COMMA = re.compile(r"\d*,\d+")


def plain_text(text: str) -> str:
    """Lower case, with typographic digits, spaces and minus signs made ordinary."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return text.translate({0x2212: "-", 0x2013: "-", 0x2019: "'"}).strip()


def with_decimal_point(cell: str, mark: str) -> str:
    """A number from a sheet whose decimal mark is known.

    >>> with_decimal_point("8.760 h", ","), with_decimal_point("1,250", ",")
    ('8760 h', '1.250')
    """
    other = "," if mark == "." else "."
    grouped = _GROUPED[other].match(cell)
    if grouped and not re.match(r"[\d.,eE]", cell[grouped.end() :]):
        cell = cell.replace(other, "")
    return cell.replace(mark, ".")


def looks_numeric(cell: Cell) -> bool:
    """Whether a cell holds a figure of some kind, readable or not, rather than a name."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    return _looks_numeric(plain_text(cell[:100]))


@lru_cache(maxsize=4096)
def _looks_numeric(text: str) -> bool:
    figure = r"[<>~≈≤≥=+-]? ?[.,]?\d[\d.,' ]*(?:(?:e|[x×*] ?10\^?|\^) ?)?[-+]?\d* ?"
    after = r"[%*]*|(?:/|in|per|oo|:) ?[\w .,]*|[^\W\d]+\.?|[(\[].*"
    worded = r"(?:once|twice|every) (?:an?|per|in|every|\d+|year|month)\b.*|sil ?-?\d"
    return bool(re.fullmatch(f"{figure}(?:{after})|{worded}", text)) or _word(text) in _HOURS_APART


def _word(text: str) -> str:
    return re.sub(r"[\s-]", "", text)


@lru_cache(maxsize=4096, typed=True)
def read_number(cell: str | float, measure: Measure, unit: str, *, points_only: bool) -> float:
    """A cell in the measure's own unit. `unit` is the header's, which a cell's own overrides.

    `points_only` says that in this sheet a point can only be a decimal point.

    >>> read_number("2,5E2 FIT", "per_hour", "", points_only=False)
    2.5e-07
    >>> read_number("1 in 20 years", "per_year", "", points_only=False)
    0.05
    """
    if isinstance(cell, str):
        amount, own = _in_words(cell, measure) or _split(cell, points_only=points_only)
        unit = own or unit
    elif isinstance(cell, bool) or not math.isfinite(cell):
        raise CellError("Give a number.")
    elif isinstance(cell, Percent) and measure != "fraction":
        raise CellError("A percentage does not fit here. Change the cell's format.")
    else:
        amount = Fraction(repr(float(cell)))
        unit = "" if isinstance(cell, Percent) else unit
    if amount and not Fraction(1, 10**100) < abs(amount) < 10**100:
        raise CellError("The number is out of range. Check its exponent.")
    if measure == "interval" and amount and (rate := factor("per_hour", unit)):
        return float(1 / (amount * rate))
    if (scale := factor(measure, unit)) is None:
        problem = f"'{unit[:30]}' is not a unit here" if unit else "The number has no unit"
        raise CellError(f"{problem}. In the header or the cell, use {EXAMPLES[measure]}.")
    if measure == "per_hour" and amount > 0:
        scaled_twice = scale <= Fraction(1, 10**6) and amount < _LEAST_SCALED_AMOUNT
        if scaled_twice or amount * scale < _LEAST_RATE_PER_HOUR:
            raise CellError(f"No device fails so rarely. Is this number really in '{unit}'?")
    return float(amount * scale)


def _in_words(cell: str, measure: Measure) -> tuple[Fraction, str] | None:
    """Such as `1 in 100`, `1/10 yr`, `twice a year` and `Annual`."""
    text = " ".join(plain_text(cell[:100]).split())
    if hours := _HOURS_APART.get(_word(text)):
        return (hours, "h") if measure == "hours" else (1 / hours, "/h")
    text = re.sub(r"[()]| demands$", "", text)
    text = re.sub(r"(a|per|every) decade$", "per 10 years", text)
    found = _RATIO.fullmatch(re.sub(r"\b(ten|hundred|thousand)\b", lambda m: _TIMES[m[0]], text))
    if found is None or _RAISED.search(cell):
        return None
    unit, among = unit_key(found["unit"]), (found["among"] or "1").strip()
    if not (unit in HOURS or found["among"]):
        return None
    if found["among"] and found["by"] == "/" and unit and measure in ("hours", "interval"):
        raise CellError(f"'{cell}' could be a part of that time, or a multiple. Write the time.")
    if re.fullmatch(r"[1-9]\d{0,2}([.,' ]\d{3})+", among):
        among = re.sub(r"\D", "", among)
    try:
        amount = Fraction(_TIMES.get(found["times"], found["times"]))
        amount /= Fraction(among.replace(",", "."))
    except (ValueError, ZeroDivisionError):
        raise CellError(f"'{cell}' is not a number.") from None
    if measure in ("hours", "interval") and not unit:
        raise CellError(f"'{cell}' is no time. Write it as in 12 months.")
    # 1 in 100 is no percentage, whatever the header says.
    return (
        (100 * amount, "%") if measure == "fraction" and not unit else (amount, unit and f"/{unit}")
    )


def _split(cell: str, *, points_only: bool) -> tuple[Fraction, str]:
    # Before superscripts are flattened, or 10⁻² would read as 10-2 and 10² as 102.
    text = re.sub(r"^10(\^|(?=[⁻⁰¹²³⁴-⁹]))", "1e", cell)
    text = re.sub(r"(?<=\d)(?=[⁻⁰¹²³⁴-⁹])", "^", text)
    if re.search(r"[ªº\u02b0-\u02ff\u1d2c-\u1dbf]|(?<=\d)(?<!10)\^", text):
        raise CellError(f"'{cell[:40]}' seems to carry a footnote. Write the plain number.")
    found = _NUMBER.fullmatch(plain_text(text)) if len(cell) < 100 else None
    if found is None:
        raise CellError(f"'{cell[:40]}' is not a number.")
    if re.fullmatch(r" ?(-|to) ?\d*[.,]\d+| ?(\*+|[(\[]\d[)\]])", found["unit"]):
        raise CellError(f"'{cell[:40]}' is a range or has a footnote. Write one plain number.")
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
    unit = unit_key(found["unit"]).removeprefix("-")  # As in 5-yearly.
    return amount * Fraction(10) ** int(found["exponent"] or 0), unit
